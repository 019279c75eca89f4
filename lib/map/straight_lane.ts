import { clamp, norm, type Point, type Vec2 } from "../geometry/vector.ts";
import { Lane, type LanePoint, SEAM } from "./lane.ts";

/** Options of a {@linkcode StraightLane}. */
export interface StraightLaneOptions {
  /** A lane whose direction and length it takes exactly, where rounding would make them differ. */
  parallelTo?: StraightLane;
  /** Makes it a wedge against its left edge, which opens from nothing or closes to nothing. */
  taper?: "opening" | "closing";
}

/** A straight lane. */
export class StraightLane extends Lane {
  /** The cosine of its heading. */
  readonly cos: number;
  /** The sine of its heading. */
  readonly sin: number;
  readonly #x: number;
  readonly #y: number;
  readonly #end: Readonly<Vec2>;
  readonly #heading: number;
  readonly #taper: StraightLaneOptions["taper"];
  /** As in MetaDrive, the surface runs on to the next whole metre. That decides when a car enters the next lane. */
  readonly #reach: number;

  /** The lane between two points. */
  constructor(
    start: Readonly<Vec2>,
    end: Readonly<Vec2>,
    width: number,
    { parallelTo, taper }: StraightLaneOptions = {},
  ) {
    const dx = end[0] - start[0], dy = end[1] - start[1];
    super(parallelTo?.length ?? norm(dx, dy), width);
    this.cos = parallelTo?.cos ?? dx / this.length;
    this.sin = parallelTo?.sin ?? dy / this.length;
    this.#x = start[0];
    this.#y = start[1];
    this.#end = end;
    this.#heading = Math.atan2(this.sin, this.cos);
    this.#taper = taper;
    this.#reach = Math.ceil(this.length + 1) - 1 + SEAM;
  }

  /** {@inheritDoc} */
  override get end(): Vec2 {
    return [this.#end[0], this.#end[1]];
  }

  /** {@inheritDoc} */
  position(s: number, lateral: number): Vec2 {
    return [this.#x + s * this.cos + lateral * this.sin, this.#y + s * this.sin - lateral * this.cos];
  }

  /** {@inheritDoc} */
  headingThetaAt(_s: number): number {
    return this.#heading;
  }

  /** {@inheritDoc} */
  project(point: Point, out: LanePoint): void {
    const dx = point.x - this.#x, dy = point.y - this.#y;
    out.s = dx * this.cos + dy * this.sin;
    out.lateral = dx * this.sin - dy * this.cos;
    out.cos = this.cos;
    out.sin = this.sin;
  }

  /** {@inheritDoc} */
  override edgeAt(s: number, side: -1 | 1): number {
    if (side < 0 || this.#taper === undefined) return side * this.width / 2;
    const along = clamp(s / this.length, 0, 1);
    return this.width * (this.#taper === "opening" ? along - 0.5 : 0.5 - along);
  }

  /** {@inheritDoc} */
  covers({ s, lateral }: LanePoint): boolean {
    return s >= -SEAM && s <= this.#reach && lateral >= -this.width / 2 - SEAM && lateral <= this.edgeAt(s, 1) + SEAM;
  }

  /** {@inheritDoc} */
  stations(): number[] {
    return [0, this.length];
  }
}
