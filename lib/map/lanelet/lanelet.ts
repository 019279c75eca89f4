import { FormatError } from "../../formats/text.ts";
import type { Point } from "../../geometry/vector.ts";
import { centerlineBetween } from "./centerline.ts";
import { distance, endsMeet, lengthOf, midpoint, nearestSegment, ringContains, sideOf } from "./polylines.ts";
import {
  flagOf,
  invertLine,
  type LaneletAttributes,
  type LaneletId,
  type LaneletPoint,
  type LineString,
  type RegulatoryElement,
} from "./primitives.ts";

/** The most lanelets that start at one pair of nodes. */
const MAX_BRANCHES = 100;

const VEHICLE_SUBTYPES = ["", "road", "highway", "play_street", "exit"];

/**
 * What a {@linkcode Lanelet} is made of.
 * @internal
 */
export interface LaneletParts {
  /** Its id. */
  id: LaneletId;
  /** Its left bound, in the direction of travel. */
  leftBound: LineString;
  /** Its right bound, in the direction of travel. */
  rightBound: LineString;
  /** Its centre line, where the file has one. */
  centerline?: LineString;
  /** Its tags. */
  attributes: LaneletAttributes;
}

/** A stretch of one lane between two bounds. It runs the way that puts its left bound on the left. */
export class Lanelet {
  /** Its id. */
  readonly id: LaneletId;
  /** Its left bound. */
  readonly leftBound: LineString;
  /** Its right bound. */
  readonly rightBound: LineString;
  /** Its tags. */
  readonly attributes: LaneletAttributes;
  /** The rules that apply to it. */
  readonly regulatoryElements: RegulatoryElement[];
  /** Whether this is the view of a lanelet against its own direction. */
  readonly inverted: boolean;
  /** Whether its centre line comes from the file. */
  readonly hasOwnCenterline: boolean;
  /** The lanelets that a car may drive on into. A two-way one that is entered from its end is an inverted view. */
  readonly successors: Lanelet[] = [];
  /** The lanelets that lead into it. */
  readonly predecessors: Lanelet[] = [];
  #centerline: LineString | undefined;
  #opposite: Lanelet | undefined;
  #polygon: LaneletPoint[] | undefined;

  /**
   * A lanelet with no links yet. `opposite` makes it the inverted view of that one.
   * @internal
   */
  constructor({ id, leftBound, rightBound, centerline, attributes }: LaneletParts, opposite?: Lanelet) {
    this.id = id;
    this.leftBound = leftBound;
    this.rightBound = rightBound;
    this.attributes = attributes;
    this.regulatoryElements = opposite?.regulatoryElements ?? [];
    this.inverted = opposite !== undefined;
    this.hasOwnCenterline = opposite?.hasOwnCenterline ?? centerline !== undefined;
    this.#centerline = centerline;
    this.#opposite = opposite;
  }

  /** Its centre line, made on first use. One from the file keeps its order, even against the bounds, as in Lanelet2. */
  get centerline(): LineString {
    if (this.inverted) return this.#centerline ??= invertLine(this.invert().centerline);
    return this.#centerline ??= {
      id: 0,
      points: centerlineBetween(this.leftBound.points, this.rightBound.points),
      inverted: false,
      attributes: {},
    };
  }

  /** The length of its centre line on the ground, in metres. */
  get length(): number {
    return lengthOf(this.centerline.points);
  }

  /** Its outline: up the left bound, down the right, and back to the first point. */
  get polygon(): readonly LaneletPoint[] {
    return this.#polygon ??= this.leftBound.points.concat(
      this.rightBound.points.toReversed(),
      this.leftBound.points[0],
    );
  }

  /** Whether cars may use it, by its `subtype` and `participant` tags. */
  get passable(): boolean {
    const { attributes } = this;
    if (this.inverted && !this.twoWay) return false;
    if (Object.keys(attributes).some((key) => key.startsWith("participant"))) {
      return flagOf(attributes.participant ?? attributes["participant:vehicle"]) ?? false;
    }
    return VEHICLE_SUBTYPES.includes(attributes.subtype ?? "");
  }

  /** Whether its `one_way` tags let cars go both ways. */
  get twoWay(): boolean {
    return (flagOf(this.attributes.one_way) ?? flagOf(this.attributes["one_way:vehicle"])) === false;
  }

  /** The same lanelet, seen from its other end. */
  invert(): Lanelet {
    const { id, attributes, leftBound, rightBound } = this;
    return this.#opposite ??= new Lanelet(
      { id, attributes, leftBound: invertLine(rightBound), rightBound: invertLine(leftBound) },
      this,
    );
  }

  /** Metres from a point to its surface, which is 0 on it. */
  distanceTo(x: number, y: number): number {
    return ringContains(this.polygon, { x, y }) ? 0 : nearestSegment(this.polygon, { x, y }).gap;
  }

  /** The heading of its centre line where that is nearest to a point, or `null` if it has no length. */
  directionAt(x: number, y: number): number | null {
    const { points } = this.centerline, { index, t } = nearestSegment(points, { x, y });
    if (index < 0) return null;
    let from = points[index], to = points[index + 1];
    // Outside a corner two segments are equally near. The shorter one counts, as in TorchDriveSim.
    const before = points[index - 1], after = points[index + 2];
    const shorter = (end: Point | undefined, corner: Point, other: Point): boolean =>
      end !== undefined && !endsMeet(end, corner) && distance(end, corner) < distance(other, corner);
    if (t === 0 && shorter(before, from, to)) [from, to] = [before, from];
    else if (t === 1 && shorter(after, to, from)) [from, to] = [to, after];
    return Math.atan2(to.y - from.y, to.x - from.x);
  }
}

function middleOf({ points }: LineString): Point {
  return points.length > 2 ? points[points.length >> 1] : midpoint(points[0], points.at(-1)!);
}

/** The same parts, with each bound turned to run the way that puts the left bound on the left. */
export function aligned(parts: LaneletParts): LaneletParts {
  let { leftBound, rightBound } = parts;
  if (leftBound.points.length > 1 && !(sideOf(leftBound.points, middleOf(rightBound)) < 0)) {
    leftBound = invertLine(leftBound);
  }
  if (rightBound.points.length > 1 && !(sideOf(rightBound.points, middleOf(leftBound)) > 0)) {
    rightBound = invertLine(rightBound);
  }
  return { ...parts, leftBound, rightBound };
}

/** Names the two points at which a lanelet starts (0) or ends (-1). One lanelet follows another where these agree. */
export function gateOf({ leftBound, rightBound }: Lanelet, end: 0 | -1): string {
  return `${leftBound.points.at(end)!.id}/${rightBound.points.at(end)!.id}`;
}

/** Each way in which cars may use these lanelets. A two-way lanelet gives two. */
export function drivableViews(lanelets: Iterable<Lanelet>): Lanelet[] {
  return [...lanelets].filter((lanelet) => lanelet.passable).flatMap((l) => l.twoWay ? [l, l.invert()] : [l]);
}

/** Fills in the successors and predecessors of a map's lanelets. */
export function linkLanelets(lanelets: Iterable<Lanelet>): void {
  const views = drivableViews(lanelets), starting = Map.groupBy(views, (view) => gateOf(view, 0));
  for (const [gate, { length }] of starting) {
    if (length <= MAX_BRANCHES) continue;
    throw new FormatError(`${length} lanelets start at the nodes ${gate}, and the limit is ${MAX_BRANCHES}`);
  }
  for (const view of views) {
    for (const next of starting.get(gateOf(view, -1)) ?? []) {
      if (next.id === view.id && next !== view) continue;
      view.successors.push(next);
      next.predecessors.push(view);
    }
  }
}
