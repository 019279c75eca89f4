import { ArgumentError, describe } from "../core/errors.ts";
import { wrapAngle } from "../geometry/angles.ts";
import { clamp, norm, type Point, type Vec2 } from "../geometry/vector.ts";
import { Lane, type LanePoint } from "./lane.ts";

/** Segments are searched in runs of this many, each passed over when it cannot hold the nearest point. */
const RUN = 8;

/** How far past its ends and edges the lane still holds a point, in metres. Surveyed lanes seldom meet exactly. */
const SLACK = 0.25;

/** A lane along surveyed points, whose width may vary. Beyond its ends it runs straight on. */
export class PolylineLane extends Lane {
  readonly #xs: number[];
  readonly #ys: number[];
  readonly #widths: number[];
  /** The `s` of each point. */
  readonly #stations: number[];
  /** The heading of each segment, unwrapped so that it never jumps by a full turn. */
  readonly #headings: number[] = [];

  /** `width` is one number, or one for each point. Repeated points are dropped. */
  constructor(points: readonly Readonly<Vec2>[], width: number | readonly number[]) {
    if (typeof width !== "number" && !(width?.length === points.length && width.every(Number.isFinite))) {
      throw new ArgumentError(
        `Cannot make a lane: expected one width, or one for each of its ${points.length} points, got ${
          describe(width)
        }.`,
      );
    }
    const xs: number[] = [], ys: number[] = [], widths: number[] = [], stations: number[] = [];
    points.forEach(([x, y], i) => {
      const step = xs.length > 0 ? norm(x - xs.at(-1)!, y - ys.at(-1)!) : 0;
      if (xs.length > 0 && step < 1e-6) return;
      stations.push((stations.at(-1) ?? 0) + step);
      xs.push(x);
      ys.push(y);
      widths.push(typeof width === "number" ? width : width[i]);
    });
    if (xs.length < 2 || !Number.isFinite(stations.at(-1))) {
      throw new ArgumentError("Cannot make a lane: expected at least two distinct points, with finite coordinates.");
    }
    super(stations.at(-1)!, widths.toSorted((a, b) => a - b)[widths.length >> 1]);
    [this.#xs, this.#ys, this.#widths, this.#stations] = [xs, ys, widths, stations];
    for (let i = 1; i < xs.length; i++) {
      const last = this.#headings.at(-1) ?? 0;
      this.#headings.push(last + wrapAngle(Math.atan2(ys[i] - ys[i - 1], xs[i] - xs[i - 1]) - last));
    }
  }

  /** The segment that holds `s`, or the nearer end's. */
  #segmentAt(s: number): number {
    let low = 0, high = this.#stations.length - 2;
    while (low < high) {
      const middle = (low + high + 1) >> 1;
      if (this.#stations[middle] <= s) low = middle;
      else high = middle - 1;
    }
    return low;
  }

  /** {@inheritDoc} */
  position(s: number, lateral: number): Vec2 {
    const i = this.#segmentAt(s), along = s - this.#stations[i], length = this.#stations[i + 1] - this.#stations[i];
    const cos = (this.#xs[i + 1] - this.#xs[i]) / length, sin = (this.#ys[i + 1] - this.#ys[i]) / length;
    return [this.#xs[i] + along * cos + lateral * sin, this.#ys[i] + along * sin - lateral * cos];
  }

  /** {@inheritDoc} */
  headingThetaAt(s: number): number {
    return this.#headings[this.#segmentAt(s)];
  }

  /** {@inheritDoc} */
  project({ x, y }: Point, out: LanePoint): void {
    const xs = this.#xs, ys = this.#ys, stations = this.#stations, segments = xs.length - 1;
    let nearest = Infinity, best = 0;
    for (let i = 0; i < segments; i += RUN) nearest = Math.min(nearest, (x - xs[i]) ** 2 + (y - ys[i]) ** 2);
    const bound = Math.sqrt(nearest);
    nearest = Infinity;
    for (let first = 0; first < segments; first += RUN) {
      const last = Math.min(segments, first + RUN), reach = bound + stations[last] - stations[first];
      if ((x - xs[first]) ** 2 + (y - ys[first]) ** 2 > reach * reach) continue;
      for (let i = first; i < last; i++) {
        const dx = x - xs[i], dy = y - ys[i], runX = xs[i + 1] - xs[i], runY = ys[i + 1] - ys[i];
        const t = clamp((dx * runX + dy * runY) / (runX * runX + runY * runY), 0, 1);
        const squared = (dx - t * runX) ** 2 + (dy - t * runY) ** 2;
        if (squared >= nearest) continue;
        nearest = squared;
        best = i;
      }
    }
    const length = stations[best + 1] - stations[best], dx = x - xs[best], dy = y - ys[best];
    const cos = out.cos = (xs[best + 1] - xs[best]) / length, sin = out.sin = (ys[best + 1] - ys[best]) / length;
    const along = dx * cos + dy * sin, lateral = dx * sin - dy * cos;
    const within = clamp(along, best === 0 ? -Infinity : 0, best === segments - 1 ? Infinity : length);
    out.s = stations[best] + within;
    // Outside a corner the nearest point is the corner itself.
    out.lateral = within === along ? lateral : Math.sqrt(nearest) * (lateral < 0 ? -1 : 1);
  }

  /** {@inheritDoc} */
  override edgeAt(s: number, side: -1 | 1): number {
    const i = this.#segmentAt(s),
      t = clamp((s - this.#stations[i]) / (this.#stations[i + 1] - this.#stations[i]), 0, 1);
    return side * (this.#widths[i] + t * (this.#widths[i + 1] - this.#widths[i])) / 2;
  }

  /** {@inheritDoc} */
  covers({ s, lateral }: LanePoint): boolean {
    return s >= -SLACK && s <= this.length + SLACK && Math.abs(lateral) <= this.edgeAt(s, 1) + SLACK;
  }

  /** {@inheritDoc} */
  stations(): number[] {
    return [...this.#stations];
  }
}
