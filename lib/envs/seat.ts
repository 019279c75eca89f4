import type { Space } from "../core/spaces.ts";
import type { Tape } from "../core/tape.ts";
import type { ObservationClass } from "../engine/config.ts";
import type { PolicyClass } from "../engine/policy.ts";
import { Vehicle } from "../engine/vehicle.ts";
import type { VehicleSpec } from "../engine/vehicle_config.ts";
import { norm } from "../geometry/vector.ts";
import type { BaseObservation } from "../observations/base_observation.ts";
import type { Info } from "./env.ts";

/** What the config says of one agent. Agents with no entry in `agent_configs` share one. */
export interface Role {
  readonly spec: VehicleSpec;
  readonly Policy: PolicyClass;
  readonly Observation: ObservationClass | null;
  readonly actionSpace: Space;
  /** It is found from the role's first observation. */
  observationSpace: Space | null;
  /** Observations that no agent is using. */
  spare: BaseObservation[];
}

/** An agent notices the cars that it passes within this many metres. */
const OVERTAKE_SIGHT = 50;

/** One agent's run through an episode. */
export class Seat {
  readonly id: string;
  readonly role: Role;
  readonly vehicle: Vehicle;
  readonly observation: BaseObservation;
  /** How many steps it has taken. */
  length: number = 0;
  /** The sum of its rewards. */
  reward: number = NaN;
  terminated: boolean = false;
  #energy = NaN;
  /** The cars that have been ahead of it on its road, and whether each is now behind. */
  #passed: Map<Vehicle, boolean> | null;

  constructor(id: string, role: Role, vehicle: Vehicle, observation: BaseObservation) {
    this.id = id;
    this.role = role;
    this.vehicle = vehicle;
    this.observation = observation;
    this.reward = this.#energy = 0;
    this.#passed = vehicle.config.overtake_stat ? new Map() : null;
  }

  /** The keys of `info` that every task has. Call it once for each step. */
  report(): Info {
    const { vehicle } = this, { steering, throttleBrake, speed, last, policy } = vehicle;
    const command = vehicle.navigation?.command ?? "forward";
    // MetaDrive's fuel model: 3.25 litres for 100 km, and more with speed.
    const energy = 0.0325 * Math.exp(0.036 * speed) * norm(vehicle.x - last.x, vehicle.y - last.y);
    const info: Partial<Info> = {
      env_seed: vehicle.engine.seed,
      velocity: speed,
      steering,
      acceleration: throttleBrake,
      action: [steering, throttleBrake],
      raw_action: [steering, throttleBrake],
      policy: policy?.name ?? null,
      step_energy: energy,
      episode_energy: this.#energy += energy,
      overtake_vehicle_num: this.#passed === null ? 0 : this.#countPassed(this.#passed),
      navigation_command: command,
      navigation_forward: command === "forward",
      navigation_left: command === "left",
      navigation_right: command === "right",
      episode_reward: this.reward,
      episode_length: this.length,
    };
    const extra = policy?.actionInfo;
    return (extra ? Object.assign(info, extra) : info) as Info;
  }

  #countPassed(passed: Map<Vehicle, boolean>): number {
    const { vehicle } = this, { lane, engine: { world } } = vehicle;
    for (let i = lane ? world.near(vehicle, OVERTAKE_SIGHT) - 1 : -1; i >= 0; i--) {
      const other = world.found[i];
      if (other === vehicle || !(other instanceof Vehicle) || other.lane?.road !== lane!.road) continue;
      const behind = lane!.localCoordinates(other.position)[0] < vehicle.at.s;
      if (!behind || passed.has(other)) passed.set(other, behind);
    }
    return passed.values().filter(Boolean).toArray().length;
  }

  exchange(tape: Tape): void {
    this.length = tape.value(this.length);
    this.reward = tape.number(this.reward);
    this.terminated = tape.value(this.terminated);
    this.#energy = tape.number(this.#energy);
    this.#passed = tape.data(this.#passed);
    this.observation.exchange(tape);
  }
}
