import { ArgumentError, ConfigError, describe, FileError, StateError } from "../core/errors.ts";
import { NdArray } from "../core/ndarray.ts";
import { checkValues } from "../core/options.ts";
import { integer, listOf, oneOf, optional, type Rule, STRING } from "../core/rules.ts";
import type { Space } from "../core/spaces.ts";
import { checkOptions } from "../core/suggest.ts";
import type { ClassRef } from "../engine/classes.ts";
import type { Env, EnvOptions, ImageState } from "../envs/env.ts";
import { allocate, batchSpace, readAll, readRow, shared, writeActions } from "./batch.ts";
import { type Crew, soloCrew, WorkerCrew } from "./crew.ts";
import { allocateInfo, readInfo } from "./info_table.ts";
import {
  type Batched,
  EnvError,
  type VectorActions,
  type VectorInfo,
  type VectorOptions,
  type VectorReset,
  type VectorResetOptions,
  type VectorStep,
} from "./results.ts";
import type { AutoReset, Board, EnvClass, Order, Outcome, Spaces } from "./shard.ts";

const RULES: Record<keyof VectorOptions, Rule> = {
  numEnvs: integer(1, 16_384),
  workers: integer(0, 1024),
  autoReset: oneOf("same_step", "next_step", "disabled"),
  info: listOf(STRING),
};

/** Ends the Workers of a VectorEnv that was dropped unclosed, as when a cell is run again. */
const forgotten = new FinalizationRegistry<Crew>((crew) => crew.dismiss());

/** The config of a class of envs, where its type tells. */
export type ConfigOf<Type> = Type extends { defaultConfig(): infer Settings } ? EnvOptions<Settings> : object;

/** What an env of this class observes, under this config. */
export type ObservedBy<Type, Given> = Given extends { agent_observation: unknown } ? NdArray
  : Given extends { image_observation: true } ? ImageState
  : Type extends EnvClass<Env<infer Obs, object>>
    ? (unknown extends Obs ? NdArray : [Extract<Obs, NdArray>] extends [never] ? Obs : Extract<Obs, NdArray>)
  : NdArray;

/** Throws the failure of the first env that had one. An error from a Worker gets its class back, if it is ours. */
function check(action: string, outcomes: Outcome[], remote: boolean): void {
  const failure = outcomes.find((outcome) => outcome.failure !== null)?.failure;
  if (!failure) return;
  if (!remote) throw new EnvError(action, failure.index, failure.error);
  const { name, message, stack } = failure.error as Error;
  const Type = [ArgumentError, ConfigError, FileError, StateError].find((type) => type.name === name) ?? Error;
  throw new EnvError(action, failure.index, Object.assign(new Type(message), { name, stack }));
}

function commonSpaces(outcomes: Outcome[]): Spaces {
  const all = outcomes.flatMap((outcome) => outcome.results) as (Spaces | null)[];
  const textOf = (spaces: Spaces): string => `${spaces.observationSpace} and ${spaces.actionSpace}`;
  const odd = all.findIndex((spaces) => spaces !== null && textOf(spaces) !== textOf(all[0]!));
  if (odd < 0) return all[0]!;
  throw new ConfigError(
    `Cannot batch env ${odd}: its spaces are ${textOf(all[odd]!)}, and env 0 has ${textOf(all[0]!)}.`,
  );
}

/**
 * Many envs that step together, on Workers and over shared memory. The results do not depend on how many Workers.
 *
 * ```ts
 * import { MetaDriveEnv } from "@roadbook/sim";
 *
 * const config = { num_scenarios: 100, physics: "planar", log_level: "ERROR" } as const;
 * await using envs = await VectorEnv.create(MetaDriveEnv, config, { numEnvs: 8, workers: 2, info: ["arrive_dest"] });
 * envs.reset({ seed: 0 });
 * const { obs, reward, terminated, info } = envs.step(new Float32Array(8 * 2)); // obs has the shape [8, 259]
 * ```
 */
export class VectorEnv<Obs = NdArray, Key extends string = string> implements Disposable, AsyncDisposable {
  /** How many envs there are. */
  readonly numEnvs: number;
  /** How many Workers step them. */
  readonly workers: number;
  /** When an ended episode is followed by the next. */
  readonly autoReset: AutoReset;
  /** The space of one env's observations. */
  readonly singleObservationSpace: Space;
  /** The space of one env's actions. */
  readonly singleActionSpace: Space;
  /**
   * Whether `obs` is a copy. The Python bridge turns that off, since it sends each on before the next call.
   * @internal
   */
  protected copiesObs: boolean = true;
  readonly #board: Board;
  #crew: Crew | null;
  #loose = new Map<number, unknown>();
  /** Why a full reset must come next, or null. */
  #unready: string | null = "no episode has begun";
  #spaces: Partial<Spaces> = {};

  private constructor(crew: Crew, spaces: Spaces, { numEnvs, workers, autoReset, info }: Required<VectorOptions>) {
    this.#crew = crew;
    forgotten.register(this, crew);
    this.numEnvs = numEnvs;
    this.workers = workers;
    this.autoReset = autoReset;
    this.singleObservationSpace = spaces.observationSpace;
    this.singleActionSpace = spaces.actionSpace;
    crew.attach(
      this.#board = {
        autoReset,
        actions: allocate(spaces.actionSpace, numEnvs, true),
        obs: allocate(spaces.observationSpace, numEnvs),
        finalObs: autoReset === "same_step" ? allocate(spaces.observationSpace, numEnvs) : null,
        reward: shared("float64", numEnvs),
        terminated: shared("bool", numEnvs),
        truncated: shared("bool", numEnvs),
        info: allocateInfo([...info], numEnvs),
      },
    );
  }

  /**
   * Makes the envs. `type` is a built-in class, its name, or `{ module, name }`, and so is each class in the config.
   * Any other class needs `workers: 0`. A function in place of the config gives each env its own.
   */
  static async create<
    Type extends ClassRef<EnvClass>,
    const Given extends ConfigOf<Type>,
    const Key extends string = never,
  >(
    type: Type,
    config: Given | ((index: number) => Given),
    options: VectorOptions<Key>,
  ): Promise<VectorEnv<ObservedBy<Type, Given>, Key>> {
    checkOptions("make a VectorEnv", options, Object.keys(RULES));
    const { numEnvs, workers = navigator.hardwareConcurrency, autoReset = "same_step", info = [] } = options;
    const settings = { numEnvs, workers, autoReset, info };
    checkValues("make a VectorEnv", { ...settings, numEnvs: numEnvs ?? null }, RULES);
    settings.workers = Math.min(workers, numEnvs);
    const configs = Array.from({ length: numEnvs }, (_, i) => typeof config === "function" ? config(i) : config ?? {});
    const crew = workers === 0 ? soloCrew() : new WorkerCrew(settings.workers);
    try {
      const outcomes = await crew.build(type, configs);
      check("make", outcomes, workers > 0);
      return new VectorEnv(crew, commonSpaces(outcomes), settings);
    } catch (error) {
      crew.dismiss();
      // A wrong config is reported as it is by one env, so that `instanceof ConfigError` holds for both.
      const wrong = error instanceof EnvError && error.cause instanceof ConfigError;
      throw wrong ? new ConfigError(error.message, { cause: error.cause }) : error;
    }
  }

  /** The space of `obs`, which has a row for each env. */
  get observationSpace(): Space {
    return this.#spaces.observationSpace ??= batchSpace(this.singleObservationSpace, this.numEnvs);
  }

  /** The space of what `step` takes. */
  get actionSpace(): Space<NdArray> {
    return (this.#spaces.actionSpace ??= batchSpace(this.singleActionSpace, this.numEnvs)) as Space<NdArray>;
  }

  /** Starts an episode in every env, or in those of a `mask`. A seed also fixes the episodes that follow. */
  reset(options: VectorResetOptions = {}): VectorReset<Obs, Key> {
    checkOptions("reset", options, ["seed", "mask"]);
    const count = this.numEnvs, { seed = null, mask = Array(count).fill(true) } = options;
    const seeds = Array.isArray(seed)
      ? seed
      : Array.from({ length: count }, (_, i) => typeof seed === "number" ? seed + i : seed);
    const flags = Array.from(mask instanceof NdArray ? mask.data : mask ?? [], Boolean);
    if (seeds.length !== count || !listOf(optional(integer())).test(seeds)) {
      throw new ArgumentError(
        `Cannot reset with the seed ${describe(seed)}: expected a whole number, or ${count} of them.`,
      );
    }
    if (flags.length !== count) {
      throw new ArgumentError(`Cannot reset with the mask ${describe(mask)}: expected ${count} flags.`);
    }
    if (flags.includes(false)) this.#checkReady("reset only some envs");
    const kept = [...this.#loose].filter(([cell]) => !flags[cell % count]);
    this.#play("reset", { kind: "reset", seeds, mask: flags });
    for (const [cell, value] of kept) this.#loose.set(cell, value);
    return this.#observe();
  }

  /** Steps every env. Under a policy that drives by itself, the actions may be left out. */
  step(actions?: VectorActions | null): VectorStep<Obs, Key> {
    const board = this.#board, count = this.numEnvs, acting = actions !== undefined && actions !== null;
    this.#checkReady("step");
    for (let i = 0; i < count && this.autoReset === "disabled"; i++) {
      if (!board.terminated[i] && !board.truncated[i]) continue;
      throw new StateError(
        `Cannot step env ${i}: its episode has ended, and autoReset is "disabled". Call reset({ mask }).`,
      );
    }
    if (acting) writeActions(board.actions, count, actions);
    this.#play("step", { kind: acting ? "step" : "coast" });
    const { obs, info } = this.#observe(), finalObs = new Map<number, Batched<Obs>>();
    for (let i = 0; i < count; i++) {
      if (board.terminated[i] || board.truncated[i]) {
        finalObs.set(i, readRow(board.finalObs ?? board.obs, i) as Batched<Obs>);
      }
    }
    return {
      obs,
      reward: new NdArray(board.reward.slice()),
      terminated: new NdArray(board.terminated.slice(), [count], "bool"),
      truncated: new NdArray(board.truncated.slice(), [count], "bool"),
      info,
      finalObs,
    };
  }

  /** Calls a method of every env, such as "render", or reads a property. From Workers, only data and arrays come back. */
  call<Result = unknown>(name: string, ...args: unknown[]): Result[] {
    return this.#run(`call ${name} on`, { kind: "call", name, args }).flatMap(({ results }) => results as Result[]);
  }

  /** Closes the envs and ends the Workers. */
  close(): void {
    if (this.#crew === null) return;
    try {
      this.#run("close", { kind: "close" });
    } finally {
      this.#dismiss();
    }
  }

  /** Closes it, at the end of a `using` block. */
  [Symbol.dispose](): void {
    this.close();
  }

  /** Closes it, at the end of an `await using` block. */
  [Symbol.asyncDispose](): Promise<void> {
    return Promise.try(() => this.close());
  }

  #dismiss(): void {
    this.#crew?.dismiss();
    this.#crew = this.#unready = null;
  }

  #checkReady(action: string): void {
    if (this.#unready !== null) throw new StateError(`Cannot ${action}: ${this.#unready}. Call reset() first.`);
  }

  #run(action: string, order: Order): Outcome[] {
    if (this.#crew === null) throw new StateError(`Cannot ${action} the envs: they are closed. Make a new VectorEnv.`);
    let outcomes: Outcome[];
    try {
      outcomes = this.#crew.run(order);
    } catch (error) {
      if (error instanceof StateError) this.#dismiss(); // A Worker has died.
      throw error;
    }
    check(action, outcomes, this.workers > 0);
    return outcomes;
  }

  /** Runs a reset or a step. If that throws or is interrupted, the envs are no longer in step with the caller. */
  #play(action: string, order: Order): void {
    if (this.#crew !== null) this.#unready = `the last ${action} did not finish`;
    this.#loose = new Map(this.#run(action, order).flatMap((outcome) => outcome.loose));
    this.#unready = null;
  }

  #observe(): VectorReset<Obs, Key> {
    const obs = readAll(this.#board.obs, this.numEnvs, this.copiesObs) as Batched<Obs>;
    return { obs, info: readInfo(this.#board.info, this.#loose) as VectorInfo<Key> };
  }
}
