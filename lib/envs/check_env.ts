import { isDeepStrictEqual } from "node:util";
import { describe, RoadbookError } from "../core/errors.ts";
import { NdArray } from "../core/ndarray.ts";
import { isPlainObject } from "../core/rules.ts";
import { Space } from "../core/spaces.ts";
import type { ResetOptions } from "./env.ts";

/** An env breaks the contract that `checkEnv` holds it to. */
export class ContractError extends RoadbookError {}

/** What `checkEnv` takes: any env, with one agent or many. */
export interface CheckableEnv {
  /** The space of its observations. */
  readonly observationSpace: Space;
  /** The space of its actions. */
  readonly actionSpace: Space;
  /** The keys of `info` that sum up earlier episodes, and so need not repeat with a seed. */
  readonly cumulativeInfo?: readonly string[];
  /** Starts an episode. */
  reset(options?: ResetOptions): { obs: unknown; info: unknown };
  /** Takes one step. */
  step(action: never): { obs: unknown; reward: unknown; terminated: unknown; truncated: unknown; info: unknown };
  /** Frees what it holds. */
  close(): void;
}

/** Options of {@linkcode checkEnv}. */
export interface CheckOptions {
  /** The most steps in each of its three episodes. 30 by default. */
  steps?: number;
  /** The seed of those episodes and their actions. 0 by default. */
  seed?: number;
}

/** A deep copy of a result, as plain data. */
function copyOf(value: unknown): unknown {
  if (value instanceof NdArray) return { shape: [...value.shape], data: value.data.slice() };
  if (Array.isArray(value)) return value.map(copyOf);
  if (typeof value !== "object" || value === null) return value;
  return Object.fromEntries(Object.entries(value).map(([key, item]) => [key, copyOf(item)]));
}

function refuses(call: () => unknown): boolean {
  try {
    call();
    return false;
  } catch {
    return true;
  }
}

/**
 * Plays an env, and throws a {@linkcode ContractError} at the first rule that it breaks. Observations lie in their
 * space, and later steps leave them alone. Rewards are finite, and flags are booleans. A seed repeats bit for bit, also
 * after `close` and after an action that was refused. The env is left closed.
 *
 * ```ts
 * import { MetaDriveEnv } from "@roadbook/sim";
 *
 * checkEnv(new MetaDriveEnv({ physics: "planar", log_level: "ERROR" }));
 * ```
 */
export function checkEnv(env: CheckableEnv, { steps = 30, seed = 0 }: CheckOptions = {}): void {
  const expect = (holds: boolean, fault: () => string): void => {
    if (!holds) throw new ContractError(`${env.constructor.name} breaks the env contract: ${fault()}.`);
  };
  const checkSeen = ({ obs, info }: { obs: unknown; info: unknown }, when: string): void => {
    expect(env.observationSpace.contains(obs), () => `the observation ${when} is not in ${env.observationSpace}`);
    expect(isPlainObject(info), () => `the info ${when} is ${describe(info)}, and not an object`);
  };
  const each = (value: unknown): unknown[] => isPlainObject(value) ? Object.values(value) : [value];
  const ended = (flag: unknown): boolean => (isPlainObject(flag) ? flag.__all__ : flag) === true;
  const actions: unknown[] = [];

  const play = (withBadActions: boolean): unknown[] => {
    const results: unknown[] = [env.reset({ seed })], copies = [copyOf(results[0])];
    checkSeen(results[0] as ReturnType<typeof env.reset>, "after reset");
    for (let step = 1; step <= steps; step++) {
      const action = actions[step] ??= env.actionSpace.seed(seed + step).sample(), when = `at step ${step}`;
      expect(env.actionSpace.contains(action), () => `a sample of ${env.actionSpace} ${when} is not in it`);
      if (withBadActions) expect(refuses(() => env.step([NaN, NaN] as never)), () => "it takes the action [NaN, NaN]");
      const result = env.step(action as never), { reward, terminated, truncated } = result;
      checkSeen(result, when);
      expect(each(reward).every(Number.isFinite), () => `the reward ${when} is ${describe(reward)}`);
      for (const flag of [terminated, truncated]) {
        const whole = each(flag).every((value) => typeof value === "boolean") &&
          (!isPlainObject(flag) || "__all__" in flag);
        expect(whole, () => `a flag ${when} is ${describe(flag)}, and not true or false`);
      }
      results.push(result);
      copies.push(copyOf(result));
      if (ended(terminated) || ended(truncated)) break;
    }
    const changed = results.findIndex((result, i) => !isDeepStrictEqual(copyOf(result), copies[i]));
    expect(changed < 0, () => `a later step changed the result of step ${changed}`);
    for (const { info } of copies as { info: object }[]) {
      for (const key of env.cumulativeInfo ?? []) Reflect.deleteProperty(info, key);
    }
    return copies;
  };

  try {
    for (const name of ["observationSpace", "actionSpace"] as const) {
      expect(env[name] instanceof Space, () => `its ${name} is ${describe(env[name])}, and not a space`);
    }
    const first = play(false),
      repeats = (again: unknown[], when: string): void => {
        const step = first.findIndex((result, i) => !isDeepStrictEqual(result, again[i]));
        expect(step < 0, () => `the seed ${seed} gives another result at step ${step} ${when}`);
      };
    env.reset({ seed: seed + 1 });
    repeats(play(true), "when it is played again, with refused actions between the steps");
    env.close();
    env.close();
    expect(refuses(() => env.step(actions[1] as never)), () => "it steps after close, with no reset");
    repeats(play(false), "after close");
  } finally {
    env.close();
  }
}
