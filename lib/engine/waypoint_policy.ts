import { radians, wrapAngle } from "../geometry/angles.ts";
import { clamp, norm, type Vec2 } from "../geometry/vector.ts";
import { type Actor, FULL_PACE, FULL_TURN } from "./actor.ts";
import { registerBuiltIns } from "./classes.ts";
import { BasePolicy } from "./policy.ts";
import { Vehicle } from "./vehicle.ts";

/** The usual speed of each kind, in m/s. */
const USUAL = { vehicle: 8, pedestrian: 1.4, cyclist: 4 };
/** A car slows for its last point at this rate, in m/s². */
const GENTLE_BRAKING = 2.5;

/** Takes any actor through a list of points at a set speed, and stops at the last. It gives way to nobody. */
export class WaypointPolicy extends BasePolicy<Actor> {
  /** The points, in metres. */
  waypoints: readonly Readonly<Vec2>[] = [];
  /** The place in `waypoints` of the point that it is heading for. */
  next: number = 0;
  /** In m/s. */
  speed: number = USUAL[this.vehicle.kind as keyof typeof USUAL] ?? USUAL.pedestrian;

  /** {@inheritDoc} */
  act(): Vec2 {
    const actor = this.vehicle, { waypoints } = this, car = actor instanceof Vehicle;
    const reach = car ? 3 + 0.3 * actor.speed : 0.3;
    while (this.next < waypoints.length) {
      const [ahead, left] = actor.toLocal(waypoints[this.next]), distance = norm(ahead, left);
      const last = this.next === waypoints.length - 1, passed = car && ahead < 0 && distance < 3 * reach;
      if (passed || distance < (last ? (car ? 0.5 : 0.05) : reach)) this.next++;
      else if (car) return this.#drive(actor, left, distance, last);
      else return this.#walk(Math.atan2(left, ahead), distance);
    }
    return car ? [0, actor.config.enable_reverse ? 0 : -1] : [0, 0];
  }

  /** Steers along the arc that meets the point. */
  #drive(car: Vehicle, left: number, distance: number, last: boolean): Vec2 {
    const { frontAxle, rearAxle } = car.chassis!.spec, curvature = 2 * left / (distance * distance);
    const steering = Math.atan(curvature * (frontAxle + rearAxle)) / radians(Math.max(1, car.config.max_steering));
    const wanted = last ? Math.min(this.speed, Math.sqrt(2 * GENTLE_BRAKING * distance)) : this.speed;
    return [clamp(steering, -1, 1), clamp(2 * (wanted - car.speed), -1, 1)];
  }

  #walk(bearing: number, distance: number): Vec2 {
    const { stepSeconds } = this.engine, turn = clamp(bearing / (FULL_TURN * stepSeconds), -1, 1);
    const facing = Math.max(0, Math.cos(wrapAngle(bearing - turn * FULL_TURN * stepSeconds)));
    const full = FULL_PACE[this.vehicle.kind === "cyclist" ? "cyclist" : "pedestrian"];
    return [turn, facing * Math.min(this.speed, distance / stepSeconds) / full];
  }
}

registerBuiltIns(WaypointPolicy);
