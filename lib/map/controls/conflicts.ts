/** Where lanes cross or merge, so that only one of them may be used at a time. */
import { norm, type Point } from "../../geometry/vector.ts";
import { type Lane, LanePoint } from "../lane.ts";
import type { RoadMap } from "../road_map.ts";

/** Cars whose lanes' centre lines come nearer than this may touch, in metres. */
const CLEARANCE = 3;

/** A van's nose is this many metres ahead of its rear axle, and needs this many to the middle of another lane. */
const NOSE = 4, NOSE_CLEARANCE = 2.6;

/** The nose swings out of a lane that turns by this many radians within that length. */
const TIGHT_TURN = 0.25;

/** A stretch of a lane on which a car is in the way of one on another lane. */
export interface Conflict {
  /** Where it starts, in metres along the lane. */
  readonly from: number;
  /** Where it ends. */
  readonly to: number;
  readonly other: Lane;
  /** Where the matching stretch of the other lane starts. */
  readonly otherFrom: number;
  /** Where that ends. */
  readonly otherTo: number;
}

/** Whether two lanes set off together. Cars on them follow each other until they have parted. */
function areForks(a: Lane, b: Lane): boolean {
  const [x, y] = a.start, [otherX, otherY] = b.start;
  return norm(x - otherX, y - otherY) < 1 && Math.cos(a.headingThetaAt(0) - b.headingThetaAt(0)) > 0.7;
}

function findConflicts(map: RoadMap): Conflict[][] {
  const found = map.lanes.map(() => new Map<Lane, { from: number; to: number }>()), at = new LanePoint();
  const note = (lane: Lane, other: Lane, s: number): void => {
    const { from = s, to = s } = found[lane.id].get(other) ?? {};
    found[lane.id].set(other, { from: Math.min(from, s), to: Math.max(to, s) });
  };
  /** Notes the lanes that pass near a place which a car takes up when it is `s` metres along its own. */
  const probe = (lane: Lane, s: number, place: Point, clearance: number): void => {
    for (let n = map.laneGrid.near(place, 0) - 1; n >= 0; n--) {
      const other = map.lanes[map.laneGrid.found[n]];
      if (other === lane || (other.road === lane.road && lane.road.parallel)) continue;
      other.project(place, at);
      // Narrow lanes that merely lie side by side are not in conflict.
      const reach = Math.min(clearance, (lane.widthAt(s) + other.widthAt(at.s)) / 2 - 0.4);
      if (at.s < 0 || at.s > other.length || Math.abs(at.lateral) >= reach) continue;
      const linked = lane.successors.includes(other) || other.successors.includes(lane);
      if (linked && Math.cos(lane.headingThetaAt(s) - other.headingThetaAt(at.s)) > -0.9) continue;
      note(lane, other, s);
      note(other, lane, at.s);
    }
  };
  for (const lane of map.lanes) {
    const steps = Math.ceil(lane.length);
    for (let i = 0; i < steps; i++) {
      const s = (i + 0.5) * lane.length / steps, [x, y] = lane.position(s, 0), heading = lane.headingThetaAt(s);
      probe(lane, s, { x, y }, CLEARANCE);
      if (Math.abs(lane.headingThetaAt(Math.min(lane.length, s + NOSE)) - heading) < TIGHT_TURN) continue;
      probe(lane, s, { x: x + NOSE * Math.cos(heading), y: y + NOSE * Math.sin(heading) }, NOSE_CLEARANCE);
    }
  }
  return map.lanes.map((lane) =>
    [...found[lane.id]].filter(([other]) => !areForks(lane, other)).map(([other, stretch]) => {
      const { from: otherFrom, to: otherTo } = found[other.id].get(lane)!;
      return { ...stretch, other, otherFrom, otherTo };
    }).sort((a, b) => a.from - b.from || a.other.id - b.other.id)
  );
}

const known = new WeakMap<RoadMap, Conflict[][]>();

/** The conflicts of each lane, by its id, in the order in which a car meets them. They are found once for a map. */
export function conflictsOf(map: RoadMap): readonly (readonly Conflict[])[] {
  return known.get(map) ?? known.set(map, findConflicts(map)).get(map)!;
}
