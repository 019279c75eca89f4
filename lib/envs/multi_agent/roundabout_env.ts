import type { Config } from "../../core/config.ts";
import type { Random } from "../../core/random.ts";
import { registerBuiltIns } from "../../engine/classes.ts";
import type { LaneIndex } from "../../map/lane.ts";
import { facing } from "../../map/procedural/draft.ts";
import type { MapRecipe } from "../../map/procedural/procedural_map.ts";
import type { MultiAgentConfig } from "./config.ts";
import { MultiAgentMetaDrive } from "./multi_agent_env.ts";

/** What `MultiAgentRoundaboutEnv` changes. */
export const ROUNDABOUT_DEFAULT_CONFIG = {
  num_agents: 40,
  spawn_roads: [[">>", ">>>"], ["-1O0_3_", "-1O0_2_"], ["-1O1_3_", "-1O1_2_"], ["-1O2_3_", "-1O2_2_"]],
  map_config: { exit_length: 60, lane_num: 2 },
  top_down_camera_initial_x: 95,
  top_down_camera_initial_y: 15,
  top_down_camera_initial_z: 120,
};

/** Agents enter a roundabout by its four arms, and each leaves by one that is drawn for it. */
export class MultiAgentRoundaboutEnv<
  Settings extends MultiAgentConfig = MultiAgentConfig,
  Image extends boolean = false,
  Custom = never,
> extends MultiAgentMetaDrive<Settings, Image, Custom> {
  /** Every key with its default. */
  static override defaultConfig(): Config<MultiAgentConfig> {
    return super.defaultConfig().update<object>(ROUNDABOUT_DEFAULT_CONFIG);
  }

  /** {@inheritDoc} */
  protected override layout(): Partial<MapRecipe> {
    const parameters = { exit_radius: 10, inner_radius: 30, angle: 70, arm_length: this.config.map_config.exit_length };
    return { seed: 0, blocks: [{ id: "O", parameters }] };
  }

  /** {@inheritDoc} */
  protected override destinationFor(_agentId: string, _lane: LaneIndex, random: Random): string {
    return facing(random.choice(this.config.spawn_roads!)[0]);
  }
}

registerBuiltIns(MultiAgentRoundaboutEnv);
