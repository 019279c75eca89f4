import { boxGap, type OrientedBox, rayToBox } from "../geometry/box.ts";
import { Grid } from "../geometry/grid.ts";
import { norm, type Pose } from "../geometry/vector.ts";
import { LINE_WIDTH, type PaintedLine, type Scenery } from "./scenery.ts";

/** What a wheel can be on, as bits. */
export const Mark = { WHITE_LINE: 1, YELLOW_LINE: 2, BROKEN_LINE: 4, KERB: 8, CROSSWALK: 16 } as const;

/** The solid lines of either colour. */
export const SOLID_LINES: number = Mark.WHITE_LINE | Mark.YELLOW_LINE;

/** As in MetaDrive, a line is felt over half of its painted width. */
const LINE_HALF_WIDTH = LINE_WIDTH / 4;

/** Longer segments are cut up, so that each reaches few cells of the index. */
const LONGEST = 8;

const FIELDS = 7;

/** A polyline that has a box along every `stride`th segment, moved `right` by some metres. */
interface Strip {
  readonly points: readonly number[];
  readonly kind: number;
  readonly halfWidth: number;
  readonly right: number;
  readonly stride: number;
}

/** Writes a strip's boxes from the place `at` on, and returns the place after them. With no `values`, it only counts. */
function writeBoxes(
  { points, kind, halfWidth, right, stride }: Strip,
  values: Float64Array | null,
  at: number,
): number {
  for (let i = 0; i + 3 < points.length; i += 2 * stride) {
    const dx = points[i + 2] - points[i], dy = points[i + 3] - points[i + 1], length = norm(dx, dy);
    const pieces = Math.ceil(length / LONGEST);
    for (let piece = 0; piece < pieces; piece++, at += FIELDS) {
      if (values === null) continue;
      const t = (piece + 0.5) / pieces, cos = dx / length, sin = dy / length;
      values[at] = points[i] + t * dx + right * sin;
      values[at + 1] = points[i + 1] + t * dy - right * cos;
      values[at + 2] = cos;
      values[at + 3] = sin;
      values[at + 4] = length / pieces / 2;
      values[at + 5] = halfWidth;
      values[at + 6] = kind;
    }
  }
  return at;
}

/** Collects the boxes of a {@linkcode Marks}. */
export class MarkList {
  readonly #strips: Strip[] = [];

  /** For each box: x, y, cos, sin, half length, half width and kind. */
  values(): Float64Array {
    const values = new Float64Array(this.#strips.reduce((at, strip) => writeBoxes(strip, null, at), 0));
    this.#strips.reduce((at, strip) => writeBoxes(strip, values, at), 0);
    return values;
  }

  /** Adds a box along every `stride`th segment of a polyline, moved `right` by some metres. */
  addPolyline(
    points: readonly number[],
    kind: number,
    { halfWidth = LINE_HALF_WIDTH, right = 0, stride = 1 } = {},
  ): void {
    this.#strips.push({ points, kind, halfWidth, right, stride });
  }

  /** Adds the outlines of some areas. */
  addRings(rings: readonly (readonly number[])[], kind: number): void {
    for (const ring of rings) this.addPolyline([...ring, ring[0], ring[1]], kind);
  }

  /** Adds a painted line. */
  addLine({ points, style, colour }: PaintedLine): void {
    if (style === "broken") this.addPolyline(points, Mark.BROKEN_LINE, { stride: 2 });
    else this.addPolyline(points, colour === "yellow" ? Mark.YELLOW_LINE : Mark.WHITE_LINE);
  }

  /** The lines of some scenery, and the outlines of its pavements and crosswalks. */
  static of({ lines, pavements, crosswalks }: Scenery): MarkList {
    const list = new MarkList();
    for (const line of lines) list.addLine(line);
    list.addRings(pavements, Mark.KERB);
    list.addRings(crosswalks, Mark.CROSSWALK);
    return list;
  }
}

/** A map's lines and kerbs as thin boxes in a spatial index, for contacts and detectors. */
export class Marks {
  /** The index over the boxes. */
  readonly grid: Grid;
  readonly #values: Float64Array;
  readonly #box: OrientedBox = { x: NaN, y: NaN, cos: NaN, sin: NaN, halfLength: NaN, halfWidth: NaN };

  /** Indexes the boxes of a list. */
  constructor(list: MarkList) {
    const values = this.#values = list.values(), sides = new Float64Array(4 * this.count);
    for (let at = 0, side = 0; at < values.length; at += FIELDS) {
      const cos = Math.abs(values[at + 2]), sin = Math.abs(values[at + 3]);
      const reachX = cos * values[at + 4] + sin * values[at + 5], reachY = sin * values[at + 4] + cos * values[at + 5];
      sides[side++] = values[at] - reachX;
      sides[side++] = values[at + 1] - reachY;
      sides[side++] = values[at] + reachX;
      sides[side++] = values[at + 1] + reachY;
    }
    this.grid = new Grid(sides, 6);
  }

  /** How many boxes there are. */
  get count(): number {
    return this.#values.length / FIELDS;
  }

  /** The {@linkcode Mark} bit of box `i`. */
  kind(i: number): number {
    return this.#values[i * FIELDS + 6] | 0;
  }

  /** Box `i`, in an object that the next call overwrites. */
  box(i: number): OrientedBox {
    const values = this.#values, at = i * FIELDS, box = this.#box;
    box.x = values[at];
    box.y = values[at + 1];
    box.cos = values[at + 2];
    box.sin = values[at + 3];
    box.halfLength = values[at + 4];
    box.halfWidth = values[at + 5];
    return box;
  }

  /** The {@linkcode Mark} bits of all that a box overlaps. */
  under(box: OrientedBox): number {
    const { x, y, cos, sin, halfLength, halfWidth } = box, values = this.#values, found = this.grid.found;
    const count = this.grid.near(box, norm(halfLength, halfWidth));
    let kinds = 0;
    for (let n = 0; n < count; n++) {
      const i = found[n], at = i * FIELDS;
      // Most marks run beside the car, so test sideways first.
      const across = Math.abs(cos * values[at + 3] - sin * values[at + 2]);
      const side = Math.abs((values[at + 1] - y) * cos - (values[at] - x) * sin);
      if (side > halfWidth + values[at + 4] * across + values[at + 5]) continue;
      if ((kinds & this.kind(i)) === 0 && boxGap(box, this.box(i)) < 0) kinds |= this.kind(i);
    }
    return kinds;
  }

  /** Metres along a ray to the first box of these kinds, or `range`. A box that holds the ray's start is passed over. */
  cast(ray: Pose, range: number, kinds: number): number {
    const middle = { x: ray.x + ray.cos * range / 2, y: ray.y + ray.sin * range / 2 };
    let nearest = range;
    for (let n = this.grid.near(middle, range / 2) - 1; n >= 0; n--) {
      const i = this.grid.found[n];
      if ((this.kind(i) & kinds) !== 0) nearest = Math.min(nearest, rayToBox(ray, this.box(i)));
    }
    return nearest;
  }
}
