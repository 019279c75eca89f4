/** How IDM drives in a town: the model in metres and seconds, slowing for bends and stop lines, and steering by pursuit. */
import { radians } from "../../geometry/angles.ts";
import { clamp, type Vec2 } from "../../geometry/vector.ts";
import { LanePoint } from "../../map/lane.ts";
import type { Vehicle } from "../vehicle.ts";
import type { Journey } from "./journey.ts";
import type { Layout } from "./layout.ts";

/** The model's acceleration and comfortable braking in m/s², its headway in seconds, and its gap at rest in metres. */
const ACCELERATION = 2, BRAKING = 2, HEADWAY = 1.2, REST_GAP = 2;

/** A car that must change lane and cannot waits this many metres before its lane ends, so as to have room to. */
const ROOM_TO_CHANGE = 12;

const beside = new LanePoint();

/** The acceleration that gets a car down to `target` m/s within `distance` metres, braking as late as is comfortable. */
function slowingTo(speed: number, target: number, distance: number): number {
  const allowed = Math.sqrt(target * target + 2 * BRAKING * Math.max(0, distance - 0.3 * speed));
  if (speed <= allowed) return 2 * (allowed - speed);
  return Math.max(
    (target * target - speed * speed) / (2 * Math.max(distance, 0.05)),
    target > 0 ? 2 * (target - speed) : -9,
  );
}

function accelerationOf(journey: Journey, layout: Layout, cruise: number): number {
  const { legs, travelled, nose, gap, vehicle: { speed } } = journey;
  const wanted = Math.max(0.1, Math.min(cruise, journey.lane.speedLimit / 3.6));
  const safeGap = REST_GAP +
    Math.max(0, speed * (HEADWAY + (speed - journey.leaderSpeed) / (2 * Math.sqrt(ACCELERATION * BRAKING))));
  const free = Math.max(-BRAKING, ACCELERATION * (1 - (speed / wanted) ** 4));
  let acceleration = gap === Infinity ? free : free - ACCELERATION * (safeGap / Math.max(gap, 0.05)) ** 2;

  const reach = travelled + 5 + speed * speed / BRAKING;
  for (let i = journey.place; i < legs.length && legs[i].start < reach; i++) {
    const { lane, start } = legs[i], bends = layout.bends[lane.id];
    if (lane.speedLimit < Infinity) {
      acceleration = Math.min(acceleration, slowingTo(speed, lane.speedLimit / 3.6, start - travelled));
    }
    for (let n = 0; n < bends.length && start + bends[n] < reach; n += 2) {
      const distance = start + bends[n] - travelled;
      if (distance > -2) acceleration = Math.min(acceleration, slowingTo(speed, bends[n + 1], distance));
    }
  }
  const hold = Math.min(journey.hold, journey.seesEnd ? Infinity : journey.end - ROOM_TO_CHANGE);
  if (hold - nose < 0.2) return -Math.max(BRAKING, 4 * speed);
  return Math.min(acceleration, slowingTo(speed, 0, hold - nose));
}

/** The pedal that gives an acceleration. Each of four wheels pushes, or brakes with an impulse in each substep. */
function pedalFor(vehicle: Vehicle, acceleration: number): number {
  const { config, model, engine } = vehicle, force = acceleration * (config.mass ?? model.mass) / 4;
  if (force >= 0) return Math.min(1, force / config.max_engine_force);
  if (!config.enable_reverse) {
    return Math.max(-1, force * engine.config.physics_world_step_size / config.max_brake_force);
  }
  const forwards = vehicle.vx * vehicle.cos + vehicle.vy * vehicle.sin;
  return forwards < 0.3 ? 0 : Math.max(-1, force / config.max_engine_force);
}

/**
 * The steering towards a point of the path a little ahead. It lies between the angle that takes the rear axle there,
 * which swings the nose wide, and the one that takes the front axle there, which cuts the corner.
 */
function steeringOf(journey: Journey): number {
  const { vehicle } = journey, { frontAxle, rearAxle } = vehicle.model;
  const [ahead, left] = vehicle.toLocal(journey.pointAt(journey.travelled + frontAxle + 1 + 0.3 * vehicle.speed));
  const byRear = Math.atan(2 * left * (frontAxle + rearAxle) / ((ahead + rearAxle) ** 2 + left * left || 1));
  const byFront = Math.atan2(left, ahead - frontAxle);
  return clamp((byRear + byFront) / 2 / radians(vehicle.config.max_steering), -1, 1);
}

/** The action of a car that would like to go at `cruise` m/s. */
export function townAction(journey: Journey, layout: Layout, cruise: number): Vec2 {
  return [steeringOf(journey), pedalFor(journey.vehicle, accelerationOf(journey, layout, cruise))];
}

/** Moves a journey to the lane that its route needs, once the car has settled in its own and there is a safe gap. */
export function changeLaneIfFree(journey: Journey): void {
  const lane = journey.wantedLane, { vehicle } = journey, { world } = vehicle.engine;
  if (lane === null || vehicle.lane !== journey.lane || Math.abs(vehicle.at.lateral) > 0.7) return;
  lane.project(vehicle, beside);
  const { s } = beside;
  for (let n = world.near(vehicle, 50) - 1; n >= 0; n--) {
    const other = world.found[n];
    lane.project(other, beside);
    if (other === vehicle || Math.abs(beside.lateral) > lane.width / 2 + 0.5) continue;
    const [rear, front] = beside.s < s ? [other, vehicle] : [vehicle, other];
    const needed = REST_GAP + 0.6 * rear.speed + Math.max(0, rear.speed ** 2 - front.speed ** 2) / (2 * BRAKING);
    if (Math.abs(beside.s - s) - vehicle.halfLength - other.halfLength < needed) return;
  }
  journey.changeTo(lane);
}
