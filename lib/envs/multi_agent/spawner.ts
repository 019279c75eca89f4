import type { Random } from "../../core/random.ts";
import type { Tape } from "../../core/tape.ts";
import type { Engine } from "../../engine/engine.ts";
import { configuredLane } from "../../engine/start.ts";
import { isClear } from "../../engine/traffic.ts";
import type { VehicleSpec } from "../../engine/vehicle_config.ts";
import { boxContains } from "../../geometry/box.ts";
import type { MultiAgentConfig } from "./config.ts";
import { checkRoom, slotsOn, type SpawnSlot } from "./slots.ts";

/** A start in a slot is moved by up to this many metres, along and across. */
const JITTER = { along: 1, across: 0.25 };

/** Where an agent starts. */
export type Start = Pick<VehicleSpec, "spawn_lane_index" | "spawn_longitude" | "spawn_lateral">;

/** Picks where the agents of one episode start. */
export class Spawner {
  readonly slots: readonly SpawnSlot[];
  /** The generator for starts and destinations. */
  random: Random;
  /** How many agents there have been. */
  count: number = 0;
  readonly #engine: Engine;
  readonly #config: MultiAgentConfig;
  readonly #entrances: readonly SpawnSlot[];

  constructor(engine: Engine, config: MultiAgentConfig, random: Random) {
    this.#engine = engine;
    this.#config = config;
    this.random = random;
    this.slots = slotsOn(engine.map, config);
    this.#entrances = this.slots.filter((slot) => slot.entrance);
  }

  /** A start for each of the first agents. Those that have a spec in `own` keep its start, and no other is put there. */
  firstStarts(own: readonly (VehicleSpec | null)[]): (Start | null)[] {
    const taken = own.filter((spec) => spec !== null).map((spec) => {
      const [x, y] = spec.spawn_position_heading?.[0] ??
        configuredLane(this.#engine.map, spec.spawn_lane_index ?? [">", ">>", 0], "spawn_lane_index")
          .position(spec.spawn_longitude, spec.spawn_lateral);
      return { x, y };
    });
    const free = this.slots.filter(({ box }) =>
      !taken.some((at) => boxContains({ ...box, halfLength: 1.6 * box.halfLength }, at))
    );
    const order = this.#config.num_agents > 1 ? this.random.shuffle(free) : free;
    if (this.#config.num_agents > 0) checkRoom(this.#config, order.length + taken.length);
    let next = 0;
    return own.slice(0, order.length + taken.length).map((spec) => spec ? null : this.#startIn(order[next++], true));
  }

  /** A start at one of the clear entrances that `allowed` accepts, or null if there is none. */
  nextStart(allowed: (slot: SpawnSlot) => boolean): Start | null {
    const open = this.#entrances.filter((slot) => allowed(slot) && isClear(this.#engine, slot.box));
    return open.length > 0 ? this.#startIn(this.random.choice(open), this.#config.random_traffic) : null;
  }

  #startIn({ lane, longitude }: SpawnSlot, jitter: boolean): Start {
    return {
      spawn_lane_index: lane,
      spawn_longitude: longitude + (jitter ? this.random.uniform(JITTER.along, -JITTER.along) : 0),
      spawn_lateral: jitter ? this.random.uniform(-JITTER.across, JITTER.across) : 0,
    };
  }

  exchange(tape: Tape): void {
    this.random = tape.data(this.random);
    this.count = tape.value(this.count);
  }
}
