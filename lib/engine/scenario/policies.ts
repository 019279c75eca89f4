/** The drivers that follow a recorded drive. */

import { radians } from "../../geometry/angles.ts";
import type { Vec2 } from "../../geometry/vector.ts";
import { type Lane, LanePoint } from "../../map/lane.ts";
import { registerBuiltIns } from "../classes.ts";
import { IDMPolicy } from "../idm_policy.ts";
import { Neighbour } from "../occupancy.ts";
import { BasePolicy } from "../policy.ts";
import type { Vehicle } from "../vehicle.ts";
import { egoPathOf } from "./trajectory_navigation.ts";

/** MetaDrive's: the speed on an open road in km/h, the least sight in metres, and how near the end counts as there. */
const CRUISE = 40, SIGHT = 20, ARRIVED = 2;
/** It sees far enough to stop at this many m/s², with this many metres left between centres. */
const BRAKING = 4, MARGIN = 8;

/** It aims this many metres along the path, and this many seconds further. */
const LEAD = 2, LEAD_SECONDS = 0.35;
/** It takes bends at this many m/s² sideways at most, and measures them over this many metres. */
const CORNERING = 3.5, CHORD = 6;

const own = new LanePoint(), other = new LanePoint(), front = new Neighbour();

/** Puts the agent where the scenario's ego car was, at every step. Nothing can push it. */
export class ReplayEgoCarPolicy extends BasePolicy {
  /** The vehicle must be in a `ScenarioEnv`. */
  constructor(vehicle: Vehicle, seed: number) {
    super(vehicle, seed);
    egoPathOf(vehicle.engine, new.target.name);
  }

  /** No action: the log moves the vehicle. */
  act(): null {
    return null;
  }
}

/** The intelligent driver model along a recorded path. It slows for bends, and for whatever stands on that path. */
export class TrajectoryIDMPolicy extends IDMPolicy {
  readonly #path: Lane;

  /** By default it follows the ego car's path. It cruises at 40 km/h, or at the speed that it starts with if higher. */
  constructor(vehicle: Vehicle, seed: number, path: Lane = egoPathOf(vehicle.engine, new.target.name)) {
    super(vehicle, seed);
    this.#path = path;
    this.normalSpeed = Math.max(CRUISE, vehicle.speedKmH);
  }

  /** Whether it is at the end of its path. */
  get arriveDestination(): boolean {
    this.#path.project(this.vehicle, own);
    return own.s > this.#path.length - ARRIVED;
  }

  /** {@inheritDoc} */
  override act(): Vec2 {
    const { vehicle } = this, path = this.#path;
    path.project(vehicle, own);
    this.#look(vehicle, path);
    return [this.#steering(vehicle, path), own.s < path.length ? this.acceleration(front, this.#safeSpeed(path)) : -1];
  }

  /** Steers along the arc that meets the path a little way ahead. */
  #steering(vehicle: Vehicle, path: Lane): number {
    const [ahead, left] = vehicle.toLocal(path.position(own.s + LEAD + LEAD_SECONDS * vehicle.speed, 0));
    const { frontAxle, rearAxle } = vehicle.chassis!.spec, curvature = 2 * left / ((ahead + rearAxle) ** 2 + left ** 2);
    return Math.atan(curvature * (frontAxle + rearAxle)) / radians(Math.max(1, vehicle.config.max_steering));
  }

  /** The speed from which it can still slow for every bend in sight, in km/h. */
  #safeSpeed(path: Lane): number {
    let squared = Infinity;
    // A car that creeps to a halt leaves a ragged end, which is no bend.
    for (let ahead = 0; ahead < SIGHT && own.s + ahead + CHORD < path.length - ARRIVED; ahead += CHORD / 2) {
      const turn = Math.abs(path.headingThetaAt(own.s + ahead + CHORD) - path.headingThetaAt(own.s + ahead));
      squared = Math.min(squared, CORNERING * CHORD / turn + BRAKING * ahead);
    }
    return Math.min(this.normalSpeed, 3.6 * Math.sqrt(squared));
  }

  /** Puts in `front` the nearest actor ahead whose box reaches onto the path. */
  #look(vehicle: Vehicle, path: Lane): void {
    const { world } = vehicle.engine;
    front.actor = null;
    front.distance = Math.max(SIGHT, vehicle.speed ** 2 / (2 * BRAKING) + MARGIN);
    for (let i = world.near(vehicle, front.distance) - 1; i >= 0; i--) {
      const actor = world.found[i];
      if (actor === vehicle) continue;
      path.project(actor, other);
      const along = Math.abs(actor.cos * other.cos + actor.sin * other.sin);
      const across = Math.abs(actor.cos * other.sin - actor.sin * other.cos), ahead = other.s - own.s;
      const clearance = Math.abs(other.lateral) - actor.halfWidth * along - actor.halfLength * across;
      if (ahead <= 0 || ahead >= front.distance || clearance > path.width / 2) continue;
      front.actor = actor;
      front.distance = ahead;
    }
  }
}

registerBuiltIns(ReplayEgoCarPolicy, TrajectoryIDMPolicy);
