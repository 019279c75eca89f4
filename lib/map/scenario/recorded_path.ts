import { norm, type Point, type Vec2 } from "../../geometry/vector.ts";
import type { LanePoint } from "../lane.ts";
import { PolylineLane } from "../polyline_lane.ts";
import { Road } from "../road.ts";

/** As in MetaDrive: the path is 2 m wide, its points are over 1 m apart, and a leap of 100 m ends it. */
const WIDTH = 2, SPACING = 1, LEAP = 100;
/** A segment's direction holds for this many metres past its end, so that a car on a recorded point has one answer. */
const CARRY_ON = 0.1;

function thinned(points: readonly Readonly<Vec2>[]): Readonly<Vec2>[] {
  const gap = (a: Readonly<Vec2>, b: Readonly<Vec2>): number => norm(a[0] - b[0], a[1] - b[1]);
  const leap = points.findIndex((point, i) => i > 0 && gap(point, points[i - 1]) > LEAP);
  const last = (leap < 0 ? points.length : leap) - 1, kept = [points[0]];
  for (let i = 1; i <= last; i++) if (gap(points[i], kept.at(-1)!) > (i < last ? SPACING : 1e-5)) kept.push(points[i]);
  return kept;
}

/** Where a recorded car drove, as a lane of its own. It is no part of the map's network. */
export class RecordedPath extends PolylineLane {
  /** The path through these points. For a car that never moved, it is 10 cm along `heading`. */
  constructor(points: readonly Readonly<Vec2>[], heading: number) {
    const kept = thinned(points), [x, y] = kept[0];
    super(kept.length > 1 ? kept : [[x, y], [x + 0.1 * Math.cos(heading), y + 0.1 * Math.sin(heading)]], WIDTH);
    new Road("path>", "path<", [this]);
  }

  override project(point: Point, out: LanePoint): void {
    super.project(point, out);
    const heading = this.headingThetaAt(out.s - CARRY_ON);
    out.cos = Math.cos(heading);
    out.sin = Math.sin(heading);
  }
}
