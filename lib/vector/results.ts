/** What a VectorEnv takes and gives. */
import { messageOf, RoadbookError } from "../core/errors.ts";
import type { ArrayInput, NdArray } from "../core/ndarray.ts";
import type { Info } from "../envs/env.ts";
import type { AutoReset } from "./shard.ts";

/** Options of `VectorEnv.create`. */
export interface VectorOptions<Key extends string = string> {
  /** How many envs there are. */
  numEnvs: number;
  /** How many Workers step them: by default one for each core. With 0, the calling thread does. */
  workers?: number;
  /** When an ended episode is followed by the next. `"same_step"` by default. */
  autoReset?: AutoReset;
  /** The keys of `info` to give. None by default. */
  info?: readonly Key[];
}

/** Options of a VectorEnv's `reset`. */
export interface VectorResetOptions {
  /** Env `i` is reset with `seed + i`, or with its own entry of a list. */
  seed?: number | readonly (number | null)[] | null;
  /** A flag for each env: only those that are set are reset. */
  mask?: ArrayLike<number | boolean> | NdArray;
}

/** The actions of all envs: flat, or with a row for each env. A Dict space takes an object of these. */
export type VectorActions = ArrayLike<ArrayInput> | NdArray | { readonly [key: string]: VectorActions };

/** Observations with one more axis in front, for the envs. */
export type Batched<Obs> = Obs extends NdArray<infer D> ? NdArray<D>
  : Obs extends object ? { [Key in keyof Obs]: Batched<Obs[Key]> }
  : NdArray;

/** A column for each key: numbers and flags as arrays, and anything else as a list. */
export type VectorInfo<Key extends string> = {
  [Each in Key]: Info[Each] extends number ? NdArray<"float64">
    : Info[Each] extends boolean ? NdArray<"bool">
    : unknown extends Info[Each] ? NdArray | unknown[]
    : Info[Each][];
};

/** What a VectorEnv's `reset` returns. */
export interface VectorReset<Obs = unknown, Key extends string = string> {
  /** Every env's observation, to act on. Later steps leave it alone. */
  obs: Batched<Obs>;
  /** The fields that were asked for. After a step they tell of that step, even where a new episode has begun. */
  info: VectorInfo<Key>;
}

/** What a VectorEnv's `step` returns. */
export interface VectorStep<Obs = unknown, Key extends string = string> extends VectorReset<Obs, Key> {
  /** Every env's reward. */
  reward: NdArray<"float64">;
  /** Whose task has ended. */
  terminated: NdArray<"bool">;
  /** Whose episode was cut off. */
  truncated: NdArray<"bool">;
  /** The last observation of each episode that has just ended, by the env's index. */
  finalObs: Map<number, Batched<Obs>>;
}

/** One of a VectorEnv's envs threw. `cause` is what it threw. */
export class EnvError extends RoadbookError {
  /** The index of that env. */
  readonly index: number;

  /** `action` is what was being done to it, such as "step". */
  constructor(action: string, index: number, cause: unknown) {
    super(`Cannot ${action} env ${index}: ${messageOf(cause)}`, { cause });
    this.index = index;
  }
}
