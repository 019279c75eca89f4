/** What drivers need to know about each lane of a town. It is worked out once for a map. */
import { Grid } from "../../geometry/grid.ts";
import { clamp, type Point } from "../../geometry/vector.ts";
import { type Conflict, conflictsOf } from "../../map/controls/conflicts.ts";
import type { Lane } from "../../map/lane.ts";
import type { RoadMap } from "../../map/road_map.ts";
import type { StopPoint } from "../../map/scenery.ts";

/** The sideways acceleration that drivers accept in a bend, in m/s². */
const CORNERING = 2;

/** Cars start at places this many metres apart. */
const SPACING = 10;

/** A car does not start within this many metres before a junction or a stop line, or half as many after one. */
const KEEP_CLEAR = 10;

/** A place where a car may start. */
export interface Spot extends Point {
  readonly lane: Lane;
  readonly s: number;
}

/** Something on a lane that a car needs leave to pass: a stop line, or a stretch that another lane crosses. */
export type Hazard =
  & { readonly from: number; readonly to: number }
  & (
    | { readonly stop: StopPoint; readonly conflict: null }
    | { readonly stop: null; readonly conflict: Conflict }
  );

/** The most speed for each place on a lane that bends, as s, m/s, s, m/s and so on. */
function bendsOf(lane: Lane): number[] {
  const bends = [], steps = Math.ceil(lane.length / 2);
  for (let i = 0; i <= steps; i++) {
    const s = lane.length * i / steps, from = Math.max(0, s - 3), to = Math.min(lane.length, s + 3);
    const curvature = Math.abs(lane.headingThetaAt(to) - lane.headingThetaAt(from)) / Math.max(3, to - from);
    if (curvature > 0.003) bends.push(s, Math.max(2, Math.sqrt(CORNERING / curvature)));
  }
  return bends;
}

const known = new WeakMap<RoadMap, Layout>();

/** The hazards, bends and starting places of a map. */
export class Layout {
  /** By lane id, in the order in which a car meets them. */
  readonly hazards: readonly (readonly Hazard[])[];
  /** By lane id. */
  readonly bends: readonly (readonly number[])[];
  readonly spots: readonly Spot[];
  /** The index over `spots`. */
  readonly spotGrid: Grid;

  static of(map: RoadMap): Layout {
    return known.get(map) ?? known.set(map, new Layout(map)).get(map)!;
  }

  private constructor(map: RoadMap) {
    const hazards = conflictsOf(map).map((conflicts) =>
      conflicts.map((conflict): Hazard => ({ from: conflict.from, to: conflict.to, stop: null, conflict }))
    );
    for (const stop of map.stopPoints) {
      for (const lane of stop.lanes) {
        const s = clamp(lane.localCoordinates([stop.x, stop.y])[0], 0, lane.length);
        hazards[lane.id].push({ from: s - Math.min(0.5, stop.halfLength), to: s, stop, conflict: null });
      }
    }
    this.hazards = hazards.map((some) => some.sort((a, b) => a.from - b.from));
    this.bends = map.lanes.map(bendsOf);
    const spots = map.lanes.flatMap((lane) => {
      const count = Math.round(lane.length / SPACING);
      return Array.from({ length: count }, (_, i) => (i + 0.5) * lane.length / count).map((s) => {
        const [x, y] = lane.position(s, 0);
        return { lane, s, x, y };
      });
    });
    this.spots = spots.filter(({ lane, s }) =>
      lane.widthAt(s) > 2.4 && this.isCalm(lane, s - KEEP_CLEAR / 2, s + KEEP_CLEAR)
    );
    this.spotGrid = Grid.ofPoints(this.spots, 40);
  }

  /** Whether a stretch of a lane, which may run on into the lanes at either end, has no hazard. */
  isCalm(lane: Lane, from: number, to: number, depth = 4): boolean {
    if (this.hazards[lane.id].some((hazard) => hazard.to > from && hazard.from < to)) return false;
    if (depth === 0) return true;
    return (to <= lane.length || lane.successors.every((next) => this.isCalm(next, 0, to - lane.length, depth - 1))) &&
      (from >= 0 || lane.predecessors.every((last) => this.isCalm(last, from + last.length, last.length, depth - 1)));
  }
}
