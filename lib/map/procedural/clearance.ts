import { type Bounds, boundsOfPoints, boundsOverlap } from "../../geometry/box.ts";
import { ArcLane } from "../arc_lane.ts";
import { type Lane, LanePoint } from "../lane.ts";
import type { Road } from "../road.ts";

const MARGIN = 3;
const QUARTER = Math.PI / 2;

/**
 * A rough rectangle around a road. It is not always a true bound, and a crossing outside it goes unseen.
 * It has MetaDrive's shape, because that decides which blocks are accepted.
 */
function roughBounds(lanes: readonly Lane[]): Bounds {
  const points: number[] = [];
  for (const [lane, side] of [[lanes[0], -1], [lanes.at(-1)!, 1]] as const) {
    const lateral = side * (lane.width / 2 + MARGIN);
    points.push(...lane.position(0.1, lateral), ...lane.position(lane.length - 0.1, lateral));
    if (!(lane instanceof ArcLane)) continue;
    const { center, direction } = lane, radius = lane.radius - lateral * direction;
    const first = Math.floor(lane.startPhase / QUARTER) * QUARTER + (direction < 0 ? QUARTER : 0);
    for (let quarters = 0; quarters < 4; quarters++) {
      const phase = first + quarters * QUARTER * direction;
      if (direction * phase > direction * lane.endPhase) break;
      points.push(center[0] + radius * Math.cos(phase), center[1] + radius * Math.sin(phase));
    }
  }
  return boundsOfPoints(points);
}

/** The roads of one block, as something that later blocks must keep clear of. */
export class Obstacle {
  readonly #roads: readonly Road[];
  readonly #bounds: Bounds[];

  constructor(roads: readonly Road[]) {
    this.#roads = roads;
    this.#bounds = roads.map((road) => roughBounds(road.lanes));
  }

  /** Whether a line `lateral` metres right of `lane`, tried at each metre, runs over any of the obstacles. */
  static blocks(obstacles: readonly Obstacle[], lane: Lane, lateral: number): boolean {
    const bounds = roughBounds([lane]);
    const near = obstacles.flatMap((obstacle) =>
      obstacle.#roads.filter((_, i) => boundsOverlap(obstacle.#bounds[i], bounds))
    );
    const at = new LanePoint(), point = { x: NaN, y: NaN };
    for (let s = 1; near.length > 0 && s < Math.floor(lane.length); s++) {
      [point.x, point.y] = lane.position(s, lateral);
      for (const road of near) {
        for (const other of road.lanes) {
          other.project(point, at);
          if (Math.abs(at.lateral) <= other.width / 2 && at.s >= 0 && at.s <= other.length) return true;
        }
      }
    }
    return false;
  }
}
