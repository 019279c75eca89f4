/**
 * New lanes from old ones.
 *
 * The order of the arithmetic here matters. MetaDrive counts traffic slots by flooring lengths that are whole numbers
 * but for rounding, so the same seed gives the same traffic only while the last bits agree.
 *
 * @module
 */
import { TAU } from "../../geometry/angles.ts";
import { norm, type Vec2 } from "../../geometry/vector.ts";
import { ArcLane } from "../arc_lane.ts";
import { StraightLane } from "../straight_lane.ts";

/** The lanes that blocks are made of. */
export type BlockLane = StraightLane | ArcLane;

/** The two ways to turn, as an arc's `direction`. */
export const LEFT = 1, RIGHT = -1;

/** A right angle, in radians. */
export const QUARTER = Math.PI / 2;

/** A bend, and the straight that follows it. */
export interface Turn {
  arc: ArcLane;
  after: StraightLane;
}

/** The phase in (-π, π], by way of [0, 2π). */
function wrapPhase(phase: number): number {
  const rest = phase % TAU, positive = rest < 0 ? rest + TAU : rest;
  return positive > Math.PI ? positive - TAU : positive;
}

/** The lane that carries straight on for `length` metres. */
export function extend(lane: StraightLane, length: number): StraightLane {
  return new StraightLane(lane.end, lane.position(lane.length + length, 0), lane.width);
}

/** The part of a straight between two values of `s`, moved to the right by `lateral`. */
export function stretch(lane: StraightLane, from: number, to: number, lateral = 0): StraightLane {
  return new StraightLane(lane.position(from, lateral), lane.position(to, lateral), lane.width);
}

/** A turn by `angle` radians from the end of a straight, and `length` metres of straight after it. */
export function turn(lane: StraightLane, direction: 1 | -1, radius: number, angle: number, length: number): Turn {
  const center = lane.position(lane.length, -direction * radius);
  const startPhase = wrapPhase(Math.atan2(-lane.cos, lane.sin) + (direction === RIGHT ? Math.PI : 0));
  const arc = new ArcLane({ center, radius, startPhase, angle, direction }, lane.width);
  const start = arc.position(radius * angle, 0), dx = start[0] - center[0], dy = start[1] - center[1];
  const scale = direction * norm(dx, dy), end: Vec2 = [-dy / scale * length + start[0], dx / scale * length + start[1]];
  return { arc, after: new StraightLane(start, end, lane.width) };
}

/** Two opposite bends that shift a lane sideways by `shift` within `span` metres, and the straight after them. */
export function swerve(
  lane: StraightLane,
  direction: 1 | -1,
  shift: number,
  span: number,
  length = 5,
): [ArcLane, Turn] {
  const angle = Math.PI - 2 * Math.atan(span / shift), radius = span / (2 * Math.sin(angle));
  const { arc, after } = turn(lane, direction, radius, angle, 10);
  return [arc, turn(stretch(after, -10, after.length - 10), direction === LEFT ? RIGHT : LEFT, radius, angle, length)];
}

/** The next lane to the left (-1) or right (1). */
export function beside<L extends BlockLane>(lane: L, side: -1 | 1): L {
  const lateral = side * lane.width;
  if (lane instanceof ArcLane) {
    return new ArcLane({ ...lane, radius: lane.radius + lateral * lane.direction }, lane.width) as L;
  }
  return new StraightLane(lane.position(0, lateral), lane.position(lane.length, lateral), lane.width, {
    parallelTo: lane,
  }) as L;
}

/** The lane that runs the other way, `lanes` widths to the left. */
export function opposite<L extends BlockLane>(lane: L, lanes: number): L {
  const lateral = -lanes * lane.width;
  if (lane instanceof StraightLane) return stretch(lane, lane.length, 0, lateral) as L;
  const radius = lane.radius + lateral * lane.direction, direction = lane.direction === LEFT ? RIGHT : LEFT;
  return new ArcLane({ ...lane, radius, direction, startPhase: wrapPhase(lane.endPhase) }, lane.width) as L;
}
