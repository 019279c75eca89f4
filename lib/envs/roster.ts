import type { Config } from "../core/config.ts";
import { ArgumentError, ConfigError, describe } from "../core/errors.ts";
import { Space } from "../core/spaces.ts";
import type { Tape } from "../core/tape.ts";
import type { BaseConfig } from "../engine/config.ts";
import type { Engine } from "../engine/engine.ts";
import type { Vehicle } from "../engine/vehicle.ts";
import type { BaseObservation } from "../observations/base_observation.ts";
import { roleOf } from "./roles.ts";
import { type Role, Seat } from "./seat.ts";

/** An env's agents: what the config says of each, who is driving, and the observations that they take turns to use. */
export class Roster {
  /** The agents that are driving, by id. */
  seats: Map<string, Seat> = new Map();
  /** The role whose observation is being made, and at other times the first. */
  building: Role;
  readonly #engine: Engine;
  readonly #roles = new Map<string | null, Role>();
  readonly #makeObservation: () => BaseObservation;

  /** Checks every agent's config. `given` is what the user passed. */
  constructor(engine: Engine, given: Partial<BaseConfig>, makeObservation: () => BaseObservation) {
    const config = engine.config as Config<BaseConfig>;
    this.#engine = engine;
    this.#makeObservation = makeObservation;
    for (const id of [...Object.keys(config.agent_configs), ...config.is_multi_agent ? [null] : []]) {
      this.#roles.set(id, roleOf(config, given, id));
    }
    this.building = this.roles[0];
    engine.observed = this.building.spec;
  }

  /** Every role. */
  get roles(): Role[] {
    return [...this.#roles.values()];
  }

  /** What the config says of an agent. */
  roleOf(agentId: string): Role {
    return this.#roles.get(agentId) ?? this.#roles.get(null)!;
  }

  /** The agent of this id. */
  seatOf(agentId: string): Seat {
    const seat = this.seats.get(agentId);
    if (seat) return seat;
    throw new ArgumentError(
      `Cannot find the agent ${describe(agentId)}: those driving are ${describe([...this.seats.keys()])}.`,
    );
  }

  /** The space of an agent's observations. */
  observationSpaceOf(agentId: string): Space {
    const role = this.roleOf(agentId);
    if (role.observationSpace === null) role.spare.push(this.#observationFor(role));
    return role.observationSpace!;
  }

  #observationFor(role: Role): BaseObservation {
    const spare = role.spare.pop(), usual = this.building;
    if (spare) return spare;
    [this.building, this.#engine.observed] = [role, role.spec];
    try {
      const observation = this.#makeObservation(), space = role.observationSpace ?? observation.observationSpace;
      if (!(space instanceof Space)) {
        throw new ConfigError(
          `Cannot use ${observation.constructor.name}: its observationSpace is ${describe(space)}, not a space.`,
        );
      }
      role.observationSpace = space;
      return observation;
    } finally {
      [this.building, this.#engine.observed] = [usual, usual.spec];
    }
  }

  /** Puts an agent at the wheel of a vehicle. */
  seat(agentId: string, vehicle: Vehicle): void {
    const role = this.roleOf(agentId);
    this.seats.set(agentId, new Seat(agentId, role, vehicle, this.#observationFor(role)));
    this.#engine.agents.set(agentId, vehicle);
  }

  /** Ends an agent's run. Its vehicle stays in the world, with no policy. */
  retire({ id, role, vehicle, observation }: Seat): void {
    this.seats.delete(id);
    this.#engine.agents.delete(id);
    this.#engine.setPolicy(vehicle, null);
    role.spare.push(observation);
  }

  /** Forgets every agent, at the end of an episode. */
  vacate(): void {
    for (const { role, observation } of this.seats.values()) role.spare.push(observation);
    this.seats = new Map();
  }

  exchange(tape: Tape): void {
    const seats = tape.value(tape.restoring ? [] : [...this.seats.values()]);
    if (tape.restoring) {
      this.vacate();
      for (const seat of seats) {
        const { spare } = seat.role, place = spare.indexOf(seat.observation);
        if (place >= 0) spare.splice(place, 1);
        this.seats.set(seat.id, seat);
      }
    }
    for (const seat of seats) seat.exchange(tape);
  }
}
