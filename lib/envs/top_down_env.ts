import type { Config } from "../core/config.ts";
import type { NdArray } from "../core/ndarray.ts";
import { registerBuiltIns } from "../engine/classes.ts";
import { DEFAULT_AGENT } from "../engine/config.ts";
import type { BaseObservation } from "../observations/base_observation.ts";
import { type ChannelStack, TopDownMultiChannel } from "../observations/top_down/top_down_multi_channel.ts";
import {
  SINGLE_FRAME_SIZE,
  TOP_DOWN_RULES,
  TopDownObservation,
} from "../observations/top_down/top_down_observation.ts";
import type { MetaDriveConfig } from "./metadrive_config.ts";
import { MetaDriveEnv } from "./metadrive_env.ts";

/** What the top-down envs add to the keys of `MetaDriveEnv`. */
export const TOP_DOWN_DEFAULT_CONFIG = {
  /** Pixels on a side. A single frame has 200 unless this is given, as in MetaDrive. */
  resolution_size: 84,
  /** Metres from the agent to each side of the picture. */
  distance: 30,
  /** How many channels show the traffic, now and earlier. */
  frame_stack: 3,
  /** How many positions the agent's trail has. */
  post_stack: 5,
  /** The steps between those channels, and between those positions. */
  frame_skip: 5,
};

/** The keys of the top-down envs. */
export type TopDownConfig = MetaDriveConfig & typeof TOP_DOWN_DEFAULT_CONFIG;

/** `MetaDriveEnv`, observed as one RGB picture from above. See {@linkcode TopDownObservation}. */
export class TopDownSingleFrameMetaDriveEnv<
  Settings extends TopDownConfig = TopDownConfig,
  Image extends boolean = false,
  Custom = NdArray,
> extends MetaDriveEnv<Settings, Image, Custom> {
  /** Every key with its default. */
  static override defaultConfig(): Config<TopDownConfig> {
    return super.defaultConfig().update(TOP_DOWN_DEFAULT_CONFIG).registerRules(TOP_DOWN_RULES);
  }

  /** The class of its observation, unless `agent_observation` gives another. */
  protected get Observation(): typeof TopDownObservation {
    return TopDownObservation;
  }

  /** {@inheritDoc} */
  override getSingleObservation(): BaseObservation {
    const own = this.roster.roleOf(DEFAULT_AGENT).Observation !== null;
    return own ? super.getSingleObservation() : new this.Observation(this.engine);
  }

  /** {@inheritDoc} */
  protected override postProcessConfig(given: Partial<Settings>): void {
    super.postProcessConfig(given);
    const config: TopDownConfig = this.config, usual = TOP_DOWN_DEFAULT_CONFIG;
    if (this.Observation !== TopDownObservation || config.agent_observation !== null) return;
    if (given.resolution_size === undefined && config.resolution_size === usual.resolution_size) {
      config.resolution_size = SINGLE_FRAME_SIZE;
    }
    for (const key of ["frame_stack", "post_stack", "frame_skip"] as const) {
      if (config[key] !== usual[key]) this.logger.warning(`${key} has no effect on one frame. Use TopDownMetaDrive.`);
    }
  }
}

/**
 * `MetaDriveEnv`, observed as five channels from above. See {@linkcode TopDownMultiChannel}.
 *
 * ```ts
 * import assert from "node:assert/strict";
 *
 * using env = new TopDownMetaDrive({ log_level: "ERROR" });
 * assert.deepEqual(env.reset().obs.shape, [84, 84, 5]);
 * ```
 */
export class TopDownMetaDrive<
  Settings extends TopDownConfig = TopDownConfig,
  Image extends boolean = false,
  Custom = ChannelStack,
> extends TopDownSingleFrameMetaDriveEnv<Settings, Image, Custom> {
  /** {@inheritDoc} */
  protected override get Observation(): typeof TopDownObservation {
    return TopDownMultiChannel;
  }
}

registerBuiltIns(TopDownSingleFrameMetaDriveEnv, TopDownMetaDrive);
