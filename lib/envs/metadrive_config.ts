import type { Config, Overrides } from "../core/config.ts";
import { ANYTHING, integer, number, oneOf, optional, type Rule } from "../core/rules.ts";
import { CLASS_REF, type ClassRef } from "../engine/classes.ts";
import type { AgentOverrides, BaseConfig } from "../engine/config.ts";
import { BLOCKS, MAP_RULES, POINT } from "../map/procedural/recipe_rules.ts";
import { NodeNetworkNavigation } from "../engine/node_navigation.ts";
import { TrafficMode } from "../engine/traffic.ts";
import type { VehicleConfig } from "../engine/vehicle_config.ts";
import type { Vec2 } from "../geometry/vector.ts";
import { PGBlockDistConfig } from "../map/procedural/block_types.ts";

/** What `MetaDriveEnv` adds to the keys that every env has, and what it changes. */
export const METADRIVE_DEFAULT_CONFIG = {
  // Scenarios
  /** The seed of the first scenario. */
  start_seed: 0,
  /** How many scenarios there are to draw from. */
  num_scenarios: 1,

  // Map
  /** How many blocks follow the first, or their letters, such as "SCrRXTO". */
  map: 3 as number | string,
  /** The rest of what shapes the map. */
  map_config: {
    /** Whether `config` is a count or letters. */
    type: "block_num" as "block_num" | "block_sequence",
    /** A count or letters, in place of `map`. */
    config: null as number | string | null,
    /** The width of a lane, in metres. */
    lane_width: 3.5,
    /** Lanes each way. */
    lane_num: 3,
    /** The length of the first block, in metres. */
    exit_length: 50,
    /** Where the first block's rightmost lane starts. */
    start_position: [0, 0] as Readonly<Vec2>,
  },
  /** A subclass of `PGBlockDistConfig` with the odds of each kind of block. */
  block_dist_config: PGBlockDistConfig as ClassRef<typeof PGBlockDistConfig>,
  /** Each scenario draws its lane width, from 3 to 4.5 m. */
  random_lane_width: false,
  /** Each scenario draws its number of lanes, 2 or 3. */
  random_lane_num: false,
  /** Keep recent maps in a bounded cache that all envs share. */
  store_map: true,

  // Traffic
  /** The share of places, 10 m apart in each lane, that hold a car. */
  traffic_density: 0.1,
  /** "trigger": cars wait for the agent. "respawn": they always drive, and come back. "hybrid": they wait and come back. */
  traffic_mode: "trigger" as TrafficMode,
  /** Waiting cars stand on the oncoming side too. */
  need_inverse_traffic: false,
  /** The traffic differs each time that a scenario is played. */
  random_traffic: false,
  /** Any keys of `vehicle_config`, for the cars in traffic. */
  traffic_vehicle_config: {
    show_navi_mark: false,
    show_dest_mark: false,
    enable_reverse: false,
    show_lidar: false,
    show_lane_line_detector: false,
    show_side_detector: false,
  } as Overrides<VehicleConfig>,
  /** The chance of road works, a broken-down car or a barrier in each straight, curve and ramp. */
  accident_prob: 0,
  /** Cones, signs and barriers stay put when they are hit. */
  static_traffic_object: true,

  // Agent
  /** The keys of every agent's vehicle. */
  vehicle_config: { navigation_module: NodeNetworkNavigation } as Overrides<VehicleConfig>,
  /** By agent id, what overrides `vehicle_config` for that agent. */
  agent_configs: {
    default_agent: { use_special_color: true, spawn_lane_index: [">", ">>", 0] },
  } as Record<string, AgentOverrides>,
  /** Each scenario draws which lane of its road the agent starts in. */
  random_spawn_lane_index: true,
  /** The driver of `expert_driver` takes over when the agent is about to crash or leave the road. */
  use_AI_protector: false,
  /** How readily it does, from 0 (never) to 1 (always). */
  save_level: 0.5,

  // Reward
  /** The reward for each metre along the route. */
  driving_reward: 1,
  /** The reward for a step at top speed. */
  speed_reward: 0.1,
  /** The driving reward falls to 0 at the edge of the lane. */
  use_lateral_reward: false,
  /** The reward of the step that arrives. */
  success_reward: 10,
  /** The penalty for a step out of the road. */
  out_of_road_penalty: 5,
  /** The penalty for a step that touches a vehicle. */
  crash_vehicle_penalty: 5,
  /** The penalty for a step that touches a cone, a sign or a barrier. */
  crash_object_penalty: 5,
  /** The penalty for a step over a kerb, where that is not out of the road. */
  crash_sidewalk_penalty: 0,

  // Cost
  /** The cost of a step out of the road. */
  out_of_road_cost: 1,
  /** The cost of a step that touches a vehicle. */
  crash_vehicle_cost: 1,
  /** The cost of a step that touches a cone, a sign or a barrier. */
  crash_object_cost: 1,

  // Endings
  /** Being out of the road ends the task. */
  out_of_road_done: true,
  /** Touching a solid line or a kerb counts as out of the road. */
  on_continuous_line_done: true,
  /** Touching a broken line counts as out of the road. */
  on_broken_line_done: false,
  /** Leaving the route counts as out of the road, in place of touching a solid line. */
  out_of_route_done: false,
  /** Touching a vehicle ends the task. */
  crash_vehicle_done: true,
  /** Touching a cone, a sign or a barrier ends the task. */
  crash_object_done: true,
  /** Touching a pedestrian or a cyclist ends the task. */
  crash_human_done: true,
};

/** The keys of `MetaDriveEnv`. */
export type MetaDriveConfig = BaseConfig & Omit<typeof METADRIVE_DEFAULT_CONFIG, keyof BaseConfig>;

const RULES: Record<string, Rule> = {
  start_seed: integer(0),
  map: BLOCKS,
  "map_config.type": oneOf("block_num", "block_sequence"),
  "map_config.config": optional(BLOCKS),
  "map_config.lane_width": MAP_RULES.lane_width,
  "map_config.lane_num": MAP_RULES.lane_num,
  "map_config.exit_length": MAP_RULES.exit_length,
  "map_config.start_position": POINT,
  block_dist_config: CLASS_REF,
  traffic_density: number(0, 1),
  traffic_mode: oneOf(...Object.values(TrafficMode)),
  "traffic_vehicle_config.*": ANYTHING,
  accident_prob: number(0, 1),
  save_level: number(0, 1),
};

/** Adds the keys of `MetaDriveEnv` to those that every env has. */
export function withMetaDriveKeys(base: Config<BaseConfig>): Config<MetaDriveConfig> {
  return base.update(METADRIVE_DEFAULT_CONFIG).registerRules(RULES) as unknown as Config<MetaDriveConfig>;
}
