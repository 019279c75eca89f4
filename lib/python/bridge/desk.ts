/** What Python may ask for by name. Each call is one message, however much it does. */
import type { NdArray } from "../../core/ndarray.ts";
import type { Space } from "../../core/spaces.ts";
import { generateGif } from "../../display/mod.ts";
import type { ClassRef } from "../../engine/classes.ts";
import type { Vehicle } from "../../engine/vehicle.ts";
import type { AbstractEnv } from "../../envs/abstract_env.ts";
import type { ActionInput, Env } from "../../envs/env.ts";
import { loadExpert } from "../../policies/expert.ts";
import "../../vector/built_ins.ts";
import type { VectorActions, VectorOptions, VectorResetOptions } from "../../vector/results.ts";
import { type EnvClass, prepareEnv } from "../../vector/shard.ts";
import { VectorEnv } from "../../vector/vector_env.ts";

/** The env or the vector env of this process. */
export class Desk {
  env!: Env<unknown, object>;
  envs!: VectorEnv;
  readonly #drivers = new Map<string | null, ReturnType<typeof loadExpert>>();

  async make(type: ClassRef<EnvClass>, config: object): Promise<Env<unknown, object>> {
    return this.env = new (await prepareEnv(type, config))(config as never);
  }

  reset(seed: number | null): unknown[] {
    const { obs, info } = this.env.reset({ seed });
    return [obs, info];
  }

  step(action: ActionInput): unknown[] {
    const { obs, reward, terminated, truncated, info } = this.env.step(action);
    return [obs, reward, terminated, truncated, info];
  }

  /** The spaces of an agent, even one that has yet to enter. */
  spacesOf(agentId: string): Space[] {
    const roster = (this.env as unknown as AbstractEnv)["roster"];
    return [roster.observationSpaceOf(agentId), roster.roleOf(agentId).actionSpace];
  }

  expert(vehicle: Vehicle, path: string | null): number[] {
    if (!this.#drivers.has(path)) this.#drivers.set(path, loadExpert(path ?? undefined));
    return this.#drivers.get(path)!(vehicle);
  }

  saveGif(frames: NdArray[], gifName: string, duration: number): void {
    generateGif(frames, { gifName, duration });
  }

  async makeAll(type: ClassRef<EnvClass>, configs: object[], options: VectorOptions): Promise<Space[]> {
    const envs = await VectorEnv.create(type as string, (index) => configs[index % configs.length], options);
    envs["copiesObs"] = false;
    this.envs = envs;
    return [envs.singleObservationSpace, envs.singleActionSpace];
  }

  resetAll(options: VectorResetOptions): unknown[] {
    const { obs, info } = this.envs.reset(options);
    return [obs, info];
  }

  /** Gymnasium's same-step mode gives the `info` of both the last step and the reset, so `restart` resets apart. */
  stepAll(actions: VectorActions | null, restart: boolean): unknown[] {
    const { obs, reward, terminated, truncated, info, finalObs } = this.envs.step(actions);
    if (!restart || finalObs.size === 0) return [obs, reward, terminated, truncated, info, null];
    const fresh = this.envs.reset({ mask: Array.from(reward.data, (_, i) => finalObs.has(i)) });
    return [fresh.obs, reward, terminated, truncated, fresh.info, [[...finalObs], info]];
  }

  callAll(name: string, args: unknown[]): unknown[] {
    return this.envs.call(name, ...args);
  }

  close(): void {
    this.env?.close();
    this.envs?.close();
  }
}
