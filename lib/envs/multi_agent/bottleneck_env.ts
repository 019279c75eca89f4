import type { Config } from "../../core/config.ts";
import { ConfigError } from "../../core/errors.ts";
import { integer, number } from "../../core/rules.ts";
import { registerBuiltIns } from "../../engine/classes.ts";
import type { Vehicle } from "../../engine/vehicle.ts";
import { Mark } from "../../map/marks.ts";
import type { MapRecipe } from "../../map/procedural/procedural_map.ts";
import { drivingReward, isOutOfRoad, progressReward } from "../driving_task.ts";
import type { Judged } from "../env.ts";
import type { MultiAgentConfig } from "./config.ts";
import { MultiAgentMetaDrive } from "./multi_agent_env.ts";

/** What `MultiAgentBottleneckEnv` adds, and what it changes. */
export const BOTTLENECK_DEFAULT_CONFIG = {
  num_agents: 20,
  spawn_roads: [[">>", ">>>"], ["-2Y0_1_", "-2Y0_0_"]],
  map_config: {
    exit_length: 60,
    lane_num: 4,
    /** Lanes each way before and after the neck. Setting `lane_num` does the same. */
    bottle_lane_num: 4,
    /** Lanes each way in the neck. */
    neck_lane_num: 1,
    /** The length of the neck, in metres. */
    neck_length: 20,
  },
  /** Touching the yellow line counts as out of the road. */
  cross_yellow_line_done: true,
  vehicle_config: { side_detector: { num_lasers: 4 }, lane_line_detector: { num_lasers: 4 } },
  top_down_camera_initial_x: 95,
  top_down_camera_initial_y: 15,
  top_down_camera_initial_z: 120,
};

/** The keys of `MultiAgentBottleneckEnv`. */
export type BottleneckConfig =
  & MultiAgentConfig
  & Pick<typeof BOTTLENECK_DEFAULT_CONFIG, "map_config" | "cross_yellow_line_done">;

/** Agents from both ends squeeze through a road that narrows and widens again. */
export class MultiAgentBottleneckEnv<
  Settings extends BottleneckConfig = BottleneckConfig,
  Image extends boolean = false,
  Custom = never,
> extends MultiAgentMetaDrive<Settings, Image, Custom> {
  /** Every key with its default. */
  static override defaultConfig(): Config<BottleneckConfig> {
    return super.defaultConfig().update(BOTTLENECK_DEFAULT_CONFIG).registerRules({
      "map_config.bottle_lane_num": integer(1, 10),
      "map_config.neck_lane_num": integer(1, 10),
      "map_config.neck_length": number(1, 10_000),
    }) as unknown as Config<BottleneckConfig>;
  }

  /** {@inheritDoc} */
  protected override postProcessConfig(given: Partial<Settings>): void {
    const { map_config: map, random_lane_num } = this.config as BottleneckConfig,
      usual = BOTTLENECK_DEFAULT_CONFIG.map_config.lane_num;
    const counts = new Set([map.lane_num, map.bottle_lane_num].filter((count) => count !== usual));
    map.lane_num = map.bottle_lane_num = [...counts][0] ?? usual;
    if (counts.size > 1 || random_lane_num || map.neck_lane_num > map.lane_num) {
      throw new ConfigError(
        'Cannot build the bottleneck: set its lanes with "map_config.bottle_lane_num" alone, to at least neck_lane_num.',
      );
    }
    super.postProcessConfig(given);
  }

  /** {@inheritDoc} */
  protected override layout(): Partial<MapRecipe> {
    const { bottle_lane_num, neck_lane_num, neck_length, exit_length } = this.config.map_config;
    const lane_num = bottle_lane_num - neck_lane_num;
    const blocks = [{ id: "y", parameters: { lane_num, length: neck_length } }, {
      id: "Y",
      parameters: { lane_num, length: exit_length },
    }];
    return { seed: 0, blocks };
  }

  /** {@inheritDoc} */
  override isOutOfRoad(vehicle: Vehicle): boolean {
    const yellow = this.config.cross_yellow_line_done ? Mark.YELLOW_LINE : 0;
    return isOutOfRoad(this.config, vehicle, Mark.WHITE_LINE | Mark.KERB | yellow);
  }

  /** {@inheritDoc} */
  override rewardFunction(agentId: string): Judged<number> {
    const car = this.roster.seatOf(agentId).vehicle, step_reward = progressReward(this.config, car, false);
    return [drivingReward(this.config, car, step_reward, this.isArriveDestination(car), this.isOutOfRoad(car)), {
      step_reward,
    }];
  }
}

registerBuiltIns(MultiAgentBottleneckEnv);
