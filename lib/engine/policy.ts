import { ArgumentError, describe } from "../core/errors.ts";
import { NdArray } from "../core/ndarray.ts";
import { Random } from "../core/random.ts";
import { Box, type Space } from "../core/spaces.ts";
import { Part, type Tape } from "../core/tape.ts";
import type { Vec2 } from "../geometry/vector.ts";
import type { Actor } from "./actor.ts";
import type { BaseConfig } from "./config.ts";
import type { Engine } from "./engine.ts";
import type { Vehicle } from "./vehicle.ts";

/** `[steering, throttle]`, each from -1 to 1. Positive steering is to the left, and a negative throttle brakes. */
export type Action = ArrayLike<number> | NdArray;

/** A function that picks a vehicle's action, such as `loadExpert` gives. */
export type Driver = (vehicle: Vehicle) => Action;

/** The two numbers of an action. `source` begins the error, such as "Cannot step". */
export function readPair(action: unknown, source: string, form = "[steering, throttle]"): Vec2 {
  const values = (action instanceof NdArray ? action.data : action) as ArrayLike<number> | null;
  if (typeof values === "object" && values?.length === 2 && Number.isFinite(values[0]) && Number.isFinite(values[1])) {
    return [values[0], values[1]];
  }
  throw new ArgumentError(`${source}: expected two finite numbers, ${form}, got ${describe(values)}.`);
}

/**
 * Picks one actor's action at each step. Each actor has its own instance, made anew for each episode.
 * A snapshot covers a policy's public fields.
 *
 * ```ts
 * import { MetaDriveEnv } from "@roadbook/sim";
 *
 * class Cruise extends BasePolicy {
 *   act() {
 *     return [0, this.vehicle.speed < 10 ? 1 : 0];
 *   }
 * }
 * using env = new MetaDriveEnv({ agent_policy: Cruise, log_level: "ERROR" });
 * env.reset();
 * env.step();
 * ```
 */
export abstract class BasePolicy<Controlled extends Actor = Vehicle> extends Part {
  readonly #actor: Controlled;
  #random: Random;
  #input: unknown = null;
  #name: string | undefined;

  /** A policy for this actor, whose `random` starts from `seed`. */
  constructor(actor: Controlled, seed: number) {
    super();
    this.#actor = actor;
    this.#random = new Random(seed);
  }

  /** What `env.step` takes for an agent with this policy. */
  static getInputSpace(_config: BaseConfig): Space {
    return new Box(-1, 1, { shape: [2] });
  }

  /**
   * Checks what `env.step` was given, before anything moves, and returns it as `input` will hold it.
   * A policy with an input space of its own is given any member of that space as it is.
   */
  static readInput(input: unknown, space: Space, _config: BaseConfig): unknown {
    if (input === undefined || input === null) return null;
    if (this.getInputSpace === BasePolicy.getInputSpace) return readPair(input, "Cannot take the action");
    if (space.contains(input)) return input;
    throw new ArgumentError(`Cannot take the action ${describe(input)}: expected a member of ${space}.`);
  }

  /** The actor that it controls. */
  get vehicle(): Controlled {
    return this.#actor;
  }

  /** The world. */
  get engine(): Engine {
    return this.#actor.engine;
  }

  /** The env's config. */
  get config(): BaseConfig {
    return this.#actor.engine.config;
  }

  /** Its own seeded generator. */
  get random(): Random {
    return this.#random;
  }

  /** What `env.step` was given for this agent, or null. */
  get input(): unknown {
    return this.#input;
  }

  set input(value: unknown) {
    this.#input = value;
  }

  /** What `info.policy` calls it. */
  get name(): string {
    return this.#name ??= this.constructor.name;
  }

  /** Keys that it adds to the agent's `info`. */
  get actionInfo(): Record<string, unknown> | null {
    return null;
  }

  /** The action for the coming step. With null, the controls stay as they are. */
  abstract act(): Action | null;

  /** Saves or restores its state. Public fields are covered; override it to add private ones. */
  override exchange(tape: Tape): void {
    super.exchange(tape);
    this.#random = tape.data(this.#random);
  }
}

/** A class of policies. */
export type PolicyClass =
  & (new (actor: never, seed: number) => BasePolicy<Actor>)
  & Pick<typeof BasePolicy, "getInputSpace" | "readInput">;
