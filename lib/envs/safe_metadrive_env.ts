import type { Config } from "../core/config.ts";
import { registerBuiltIns } from "../engine/classes.ts";
import type { Judged } from "./env.ts";
import type { MetaDriveConfig } from "./metadrive_config.ts";
import { MetaDriveEnv } from "./metadrive_env.ts";

/** What `SafeMetaDriveEnv` adds to the keys of `MetaDriveEnv`, and what it changes. */
export const SAFE_METADRIVE_DEFAULT_CONFIG = {
  num_scenarios: 100,
  accident_prob: 0.8,
  traffic_density: 0.05,
  crash_vehicle_done: false,
  crash_object_done: false,
  /** Take each step's cost off its reward. */
  cost_to_reward: false,
};

/** The keys of `SafeMetaDriveEnv`. */
export type SafeMetaDriveConfig = MetaDriveConfig & Pick<typeof SAFE_METADRIVE_DEFAULT_CONFIG, "cost_to_reward">;

/** For safe RL: the road has accidents, and a crash has a cost but does not end the episode. */
export class SafeMetaDriveEnv<
  Settings extends SafeMetaDriveConfig = SafeMetaDriveConfig,
  Image extends boolean = false,
  Custom = never,
> extends MetaDriveEnv<Settings, Image, Custom> {
  /** The sum of this episode's costs, which is also `info.total_cost`. */
  episodeCost: number = 0;

  /** Every key with its default. */
  static override defaultConfig(): Config<SafeMetaDriveConfig> {
    return super.defaultConfig().update(SAFE_METADRIVE_DEFAULT_CONFIG);
  }

  /** {@inheritDoc} */
  override rewardFunction(agentId: string): Judged<number> {
    const judged = super.rewardFunction(agentId);
    return this.config.cost_to_reward ? [judged[0] - super.costFunction(agentId)[0], judged[1]] : judged;
  }

  /** {@inheritDoc} */
  override costFunction(agentId: string): Judged<number> {
    const [cost] = super.costFunction(agentId);
    this.episodeCost = this.episodeStep === 0 ? 0 : this.episodeCost + cost;
    return [cost, { cost, total_cost: this.episodeCost }];
  }
}

registerBuiltIns(SafeMetaDriveEnv);
