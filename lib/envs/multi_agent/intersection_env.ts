import type { Config } from "../../core/config.ts";
import type { Random } from "../../core/random.ts";
import { registerBuiltIns } from "../../engine/classes.ts";
import type { LaneIndex } from "../../map/lane.ts";
import { facing } from "../../map/procedural/draft.ts";
import type { MapRecipe } from "../../map/procedural/procedural_map.ts";
import type { MultiAgentConfig } from "./config.ts";
import { MultiAgentMetaDrive } from "./multi_agent_env.ts";

/** What `MultiAgentIntersectionEnv` changes. */
export const INTERSECTION_DEFAULT_CONFIG = {
  num_agents: 30,
  spawn_roads: [[">>", ">>>"], ["-1X0_1_", "-1X0_0_"], ["-1X1_1_", "-1X1_0_"], ["-1X2_1_", "-1X2_0_"]],
  map_config: { exit_length: 60, lane_num: 2 },
  top_down_camera_initial_x: 80,
  top_down_camera_initial_z: 120,
};

function hasUTurns({ random_lane_num, map_config }: MultiAgentConfig): boolean {
  return random_lane_num || map_config.lane_num > 1;
}

/** Agents cross a junction of four arms with no lights. With two lanes or more, some make U-turns. */
export class MultiAgentIntersectionEnv<
  Settings extends MultiAgentConfig = MultiAgentConfig,
  Image extends boolean = false,
  Custom = never,
> extends MultiAgentMetaDrive<Settings, Image, Custom> {
  /** Every key with its default. */
  static override defaultConfig(): Config<MultiAgentConfig> {
    return super.defaultConfig().update<object>(INTERSECTION_DEFAULT_CONFIG);
  }

  /** {@inheritDoc} */
  protected override layout(): Partial<MapRecipe> {
    const parameters = { arm_length: this.config.map_config.exit_length, u_turns: Number(hasUTurns(this.config)) };
    return { seed: 0, blocks: [{ id: "X", parameters }] };
  }

  /** {@inheritDoc} */
  protected override destinationFor(_agentId: string, lane: LaneIndex, random: Random): string | null {
    const arms = this.config.spawn_roads!.filter(([from]) => hasUTurns(this.config) || from !== lane[0]);
    return arms.length > 0 ? facing(random.choice(arms)[0]) : null;
  }
}

registerBuiltIns(MultiAgentIntersectionEnv);
