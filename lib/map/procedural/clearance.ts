import { type Bounds, boundsOfPoints, boundsOverlap, unionOfBounds } from "../../geometry/box.ts";
import type { Point } from "../../geometry/vector.ts";
import { ArcLane } from "../arc_lane.ts";
import { type Lane, LanePoint } from "../lane.ts";
import type { Road } from "../road.ts";
import { QUARTER } from "./shapes.ts";

const MARGIN = 3;

/**
 * A rough rectangle around a road. It is not always a true bound, and a crossing outside it goes unseen.
 * It has MetaDrive's shape, because that decides which blocks are accepted.
 */
function roughBounds(lanes: readonly Lane[]): Bounds {
  const points: number[] = [];
  for (let side = -1; side <= 1; side += 2) {
    const lane = lanes[side < 0 ? 0 : lanes.length - 1], lateral = side * (lane.width / 2 + MARGIN);
    const from = lane.position(0.1, lateral), to = lane.position(lane.length - 0.1, lateral);
    points.push(from[0], from[1], to[0], to[1]);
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

/** The roads of one block. */
interface Obstacle {
  readonly roads: readonly Road[];
  readonly bounds: readonly Bounds[];
  /** As in a Fenwick tree, the `n`th block's span bounds the `n & -n` blocks that end with it. */
  readonly span: Bounds;
}

const at = new LanePoint();

/** Whether a line `lateral` metres right of `lane`, tried at each metre, runs over any of the `others`. */
export function runsOver(lane: Lane, lateral: number, others: readonly Lane[]): boolean {
  const end = Math.floor(lane.length), points: (Point | undefined)[] = new Array(others.length > 0 ? end : 0);
  const pace = lane instanceof ArcLane ? Math.abs(1 + lateral * lane.direction / lane.radius) : 1;
  for (const other of others) {
    for (let s = 1; s < end;) {
      if (points[s] === undefined) {
        const place = lane.position(s, lateral);
        points[s] = { x: place[0], y: place[1] };
      }
      other.project(points[s]!, at);
      const aside = Math.abs(at.lateral) - other.width / 2, beyond = Math.max(-at.s, at.s - other.length);
      if (aside <= 0 && beyond <= 0) return true;
      // A point that is some way off rules out the next few too.
      s += Math.max(1, Math.floor((other instanceof ArcLane ? aside : Math.max(aside, beyond)) / pace));
    }
  }
  return false;
}

/** The blocks that have been laid so far, which the next must keep clear of. */
export class Obstacles {
  readonly #blocks: Obstacle[] = [];

  /** Adds the roads of a block. */
  push(roads: readonly Road[]): void {
    const blocks = this.#blocks, n = blocks.length + 1, bounds = roads.map((road) => roughBounds(road.lanes));
    const spanned = [...bounds];
    for (let i = n - 1; i > n - (n & -n); i -= i & -i) spanned.push(blocks[i - 1].span);
    blocks.push({ roads, bounds, span: unionOfBounds(spanned) });
  }

  /** Takes the last block away. */
  pop(): void {
    this.#blocks.pop();
  }

  /** The lanes of the roads whose rough bounds meet these. */
  #near(place: Bounds): Lane[] {
    const near: Lane[] = [];
    for (let n = this.#blocks.length; n > 0;) {
      const { roads, bounds, span } = this.#blocks[n - 1], within = boundsOverlap(span, place);
      for (let i = 0; within && i < roads.length; i++) {
        if (boundsOverlap(bounds[i], place)) near.push(...roads[i].lanes);
      }
      n -= within ? 1 : n & -n;
    }
    return near;
  }

  /** Whether a line `lateral` metres right of `lane` runs over any of them. */
  areUnder(lane: Lane, lateral: number): boolean {
    return runsOver(lane, lateral, this.#near(roughBounds([lane])));
  }
}
