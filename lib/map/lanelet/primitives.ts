/** The simple parts of a Lanelet2 map. */
import { parseId } from "../../formats/osm.ts";
import type { Lanelet } from "./lanelet.ts";

/** An element's id: a number, or a bigint where a number would round it. */
export type LaneletId = number | bigint;

/** An element's tags. */
export type LaneletAttributes = Readonly<Record<string, string>>;

/** A point of a map, in metres. */
export interface LaneletPoint {
  /** Its id, or 0 for a point that is not in the file. */
  readonly id: LaneletId;
  /** East. */
  readonly x: number;
  /** North. */
  readonly y: number;
  /** Up, from the `ele` tag. */
  readonly z: number;
  /** Its tags. */
  readonly attributes: LaneletAttributes;
}

/** A line through points: a lanelet's bound, a stop line, a sign or a polygon's outline. */
export interface LineString {
  /** Its id, or 0 for a line that is not in the file. */
  readonly id: LaneletId;
  /** Its points, in the direction of use. */
  readonly points: readonly LaneletPoint[];
  /** Whether that is against their order in the file. */
  readonly inverted: boolean;
  /** Its tags. */
  readonly attributes: LaneletAttributes;
}

/** A surface with no direction of travel, such as a car park. */
export interface LaneletArea {
  /** Its id. */
  readonly id: LaneletId;
  /** The lines of its outline, end to end. */
  readonly outerBound: readonly LineString[];
  /** The outlines of its holes. */
  readonly innerBounds: readonly (readonly LineString[])[];
  /** The rules that apply to it. */
  readonly regulatoryElements: RegulatoryElement[];
  /** Its tags. */
  readonly attributes: LaneletAttributes;
}

/** A traffic rule. `attributes.subtype` tells which, such as `traffic_light` or `right_of_way`. */
export interface RegulatoryElement {
  /** Its id. */
  readonly id: LaneletId;
  /** What it refers to, by role, such as `refers`, `ref_line` and `yield`. */
  readonly parameters: Readonly<Record<string, readonly (LaneletPoint | LineString | Lanelet | LaneletArea)[]>>;
  /** Its tags. */
  readonly attributes: LaneletAttributes;
}

/** Elements by id. An id may be given as a number, a bigint or a string. */
export class LaneletLayer<T> extends Map<LaneletId, T> {
  #key(id: LaneletId | string): LaneletId {
    if (typeof id !== "number") return parseId(String(id)) ?? NaN;
    if (Number.isSafeInteger(id) || !Number.isInteger(id)) return id;
    // A 64-bit id that has passed through JSON is rounded, but still names its element unless two round alike.
    const matches = [...this.keys()].filter((key) => Number(key) === id);
    return matches.length === 1 ? matches[0] : NaN;
  }

  /** The element with this id. */
  override get(id: LaneletId | string): T | undefined {
    return super.get(this.#key(id));
  }

  /** Whether an element has this id. */
  override has(id: LaneletId | string): boolean {
    return super.has(this.#key(id));
  }
}

/** The same line, walked the other way. */
export function invertLine(line: LineString): LineString {
  return { ...line, points: line.points.toReversed(), inverted: !line.inverted };
}

/** A tag as a boolean, or `undefined` if it is absent or says neither yes nor no. */
export function flagOf(value: string | undefined): boolean | undefined {
  const word = value?.toLowerCase();
  if (word === "yes" || word === "true" || word === "1") return true;
  return word === "no" || word === "false" || word === "0" ? false : undefined;
}
