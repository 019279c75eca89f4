/** Some of a VectorEnv's envs, and what is done to them. The same code runs in a Worker and in the calling thread. */
import { ArgumentError, ConfigError, describe, messageOf } from "../core/errors.ts";
import { LOG_LEVELS, Logger, logLevel, setLogLevel } from "../core/log.ts";
import { Space } from "../core/spaces.ts";
import { didYouMean } from "../core/suggest.ts";
import { type AnyClass, type ClassRef, isBuiltIn, resolveClass } from "../engine/classes.ts";
import { AbstractEnv } from "../envs/abstract_env.ts";
import type { ActionInput, Env, ResetResult } from "../envs/env.ts";
import { recycleState } from "../observations/state_memory.ts";
import { type Batch, readAction, writeRow } from "./batch.ts";
import { type InfoTable, type Loose, writeInfo } from "./info_table.ts";

/** When an env whose episode has ended starts its next: in that same step, in the next one, or when you reset it. */
export type AutoReset = "same_step" | "next_step" | "disabled";

/** A class of envs. */
export type EnvClass<Made = Env<unknown, object>> = new (config: never) => Made;

/** What the caller and the shards share. Every array has a row for each env. */
export interface Board {
  autoReset: AutoReset;
  actions: Batch;
  obs: Batch;
  /** Under "same_step", the last observation of an episode that has just ended. */
  finalObs: Batch | null;
  reward: Float64Array;
  terminated: Uint8Array;
  truncated: Uint8Array;
  info: InfoTable;
}

/** What a shard is asked to do. "coast" is a step with no actions. */
export type Order =
  | { kind: "step" | "coast" | "close" }
  | { kind: "reset"; seeds: readonly (number | null)[]; mask: readonly boolean[] }
  | { kind: "call"; name: string; args: readonly unknown[] };

/** What went wrong in which env. */
export interface Failure {
  index: number;
  error: unknown;
}

/** What comes of an order, beyond what the board holds. */
export interface Outcome {
  /** The failure of the first env that had one. */
  failure: Failure | null;
  loose: Loose[];
  /** What each env gave to a call. */
  results: unknown[];
}

/** The spaces of one env. */
export interface Spaces {
  observationSpace: Space;
  actionSpace: Space;
}

/** The class that `ref` stands for, once its static `prepare`, if it has one, has loaded what this config needs. */
export async function prepareEnv(ref: ClassRef<EnvClass>, config: unknown): Promise<EnvClass> {
  const type = typeof ref === "function" ? ref : resolveClass<EnvClass>(ref, Object, "env");
  await (type as { prepare?(config: unknown): Promise<void> }).prepare?.(config);
  return type;
}

/** Runs `work` with nothing logged below a warning. */
function quietly<Result>(work: () => Result): Result {
  const level = logLevel();
  setLogLevel(Math.max(level, LOG_LEVELS.WARNING));
  try {
    return work();
  } finally {
    setLogLevel(level);
  }
}

/** The envs from index `first` on. */
export class Shard {
  readonly #first: number;
  readonly #envs: Env<unknown, object>[] = [];
  /** The envs that have not been prepared for their next reset, the longest playing first. */
  readonly #unprepared = new Set<AbstractEnv>();
  #board!: Board;
  #keysChecked: boolean;
  /** Whether no code of the user's sees an observation, so that none can be kept. */
  #recycles = true;

  constructor(first: number) {
    this.#first = first;
    this.#keysChecked = first > 0;
  }

  /** Makes an env for each config. The results are their spaces, where they are not those of the env before. */
  async build(type: ClassRef<EnvClass>, configs: readonly unknown[]): Promise<Outcome> {
    const results: (Spaces | null)[] = [];
    let last = "";
    try {
      for (const config of configs) {
        const Type = await prepareEnv(type, config), make = () => new Type(config as never);
        // One line about the set-up says as much as a thousand.
        const env = this.#first + results.length === 0 ? make() : quietly(make), spaces = spacesOf(env);
        const text = `${spaces.observationSpace} ${spaces.actionSpace}`;
        this.#envs.push(env);
        this.#recycles &&= observesAsBuilt(env);
        results.push(text === last ? null : spaces);
        last = text;
      }
      return { failure: null, loose: [], results };
    } catch (error) {
      return { failure: { index: this.#first + results.length, error }, loose: [], results: [] };
    }
  }

  /** Takes the board, which can be laid out once the spaces are known. */
  attach(board: Board): void {
    this.#board = board;
  }

  /** Carries an order out on every env. One that fails does not stop the rest, so it matters not how they are shared. */
  run(order: Order): Outcome {
    const outcome: Outcome = { failure: null, loose: [], results: [] }, envs = this.#envs;
    for (let n = 0; n < envs.length; n++) {
      const env = envs[n], index = this.#first + n;
      try {
        if (order.kind === "reset") {
          if (order.mask[index]) this.#reset(env, index, order.seeds[index], outcome.loose);
        } else if (order.kind === "call") outcome.results.push(call(env, order.name, order.args));
        else if (order.kind === "close") env.close();
        else this.#step(env, index, order.kind === "step", outcome.loose);
      } catch (error) {
        outcome.failure ??= { index, error };
      }
    }
    return outcome;
  }

  /** Prepares one env's next reset. Returns false if none is left. */
  prepareOne(): boolean {
    const [env] = this.#unprepared;
    if (!this.#unprepared.delete(env)) return false;
    try {
      env["prepareReset"]();
    } catch { /* The reset itself will fail, and be reported in its turn. */ }
    return true;
  }

  #restart(env: Env<unknown, object>, seed: number | null): ResetResult<unknown, object> {
    if (env instanceof AbstractEnv) this.#unprepared.add(env);
    return env.reset(seed === null ? {} : { seed });
  }

  #reset(env: Env<unknown, object>, index: number, seed: number | null, loose: Loose[]): void {
    const board = this.#board, { obs, info } = this.#restart(env, seed);
    this.#write(board.obs, index, obs);
    writeInfo(board.info, index, info as Record<string, unknown>, loose);
    board.reward[index] = board.terminated[index] = board.truncated[index] = 0;
  }

  #step(env: Env<unknown, object>, index: number, acting: boolean, loose: Loose[]): void {
    const board = this.#board;
    if (board.autoReset === "next_step" && (board.terminated[index] || board.truncated[index])) {
      return this.#reset(env, index, null, loose);
    }
    const { obs, reward, terminated, truncated, info } = env.step(
      acting ? readAction(board.actions, index) as ActionInput : undefined,
    );
    board.reward[index] = reward;
    board.terminated[index] = terminated ? 1 : 0;
    board.truncated[index] = truncated ? 1 : 0;
    writeInfo(board.info, index, info as Record<string, unknown>, loose);
    if (!this.#keysChecked) this.#checkKeys(info);
    if (board.finalObs === null || !(terminated || truncated)) return this.#write(board.obs, index, obs);
    this.#write(board.finalObs, index, obs);
    this.#write(board.obs, index, this.#restart(env, null).obs);
  }

  #write(batch: Batch, index: number, obs: unknown): void {
    writeRow(batch, index, obs);
    if (this.#recycles) recycleState(obs);
  }

  /** A missing key is no error, since an env may tell some things only now and then. */
  #checkKeys(info: object): void {
    this.#keysChecked = true;
    for (const key of this.#board.info.keys.filter((key) => !(key in info))) {
      new Logger("VectorEnv").warning(`The first step's info has no "${key}".${didYouMean(key, Object.keys(info))}`);
    }
  }
}

function observesAsBuilt(env: object): boolean {
  return env instanceof AbstractEnv && isBuiltIn(env.constructor as AnyClass) &&
    env["roster"].roles.every(({ Observation }) => Observation === null || isBuiltIn(Observation));
}

function spacesOf(env: Env<unknown, object>): Spaces {
  const { name } = env.constructor;
  if (env instanceof AbstractEnv && env.config.is_multi_agent) {
    throw new ConfigError(`${name} has many agents, which come and go, and a VectorEnv takes envs with one.`);
  }
  const { observationSpace, actionSpace } = env;
  if (observationSpace instanceof Space && actionSpace instanceof Space) return { observationSpace, actionSpace };
  throw new ConfigError(`${name} is not an env: it needs an observationSpace and an actionSpace.`);
}

function call(env: object, name: string, args: readonly unknown[]): unknown {
  if (!(name in env)) throw new ArgumentError(`${env.constructor.name} has no member ${describe(name)}.`);
  const member = Reflect.get(env, name);
  return typeof member === "function" ? member.apply(env, args) : member;
}

/** An error as plain data, for a message. */
export function flatten(error: unknown): { name: string; message: string; stack?: string } {
  return { name: (error as Error)?.name ?? "Error", message: messageOf(error), stack: (error as Error)?.stack };
}
