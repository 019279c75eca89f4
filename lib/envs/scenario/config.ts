import type { Config, Overrides } from "../../core/config.ts";
import type { PathLike } from "../../core/files.ts";
import { either, integer, number, optional, positive, type Rule } from "../../core/rules.ts";
import type { BaseConfig } from "../../engine/config.ts";
import { PATH } from "../../engine/config_rules.ts";
import { TrajectoryNavigation } from "../../engine/scenario/trajectory_navigation.ts";
import type { VehicleConfig } from "../../engine/vehicle_config.ts";

/** What `ScenarioEnv` adds to the keys that every env has, and what it changes. */
export const SCENARIO_ENV_CONFIG = {
  // Scenarios
  /** A ScenarioNet data set's folder, or one scenario's file. The default is a bundled sample of three drives. */
  data_directory: new URL("sample", import.meta.url).href as PathLike,
  /** The index of the first scenario in the data set. */
  start_scenario_index: 0,
  /** How many scenarios there are to draw from. -1 takes all the rest, as the default does where there are fewer. */
  num_scenarios: 3,
  /** A reset with no seed plays the next scenario, and not a random one. */
  sequential_seed: false,
  /** Which of the `num_workers` shares of the scenarios this env draws from. */
  worker_index: 0,
  /** How many envs share the scenarios out, each taking every `num_workers`th. */
  num_workers: 1,
  /** Keep recent scenarios in a bounded cache. */
  store_data: true,

  // Curriculum
  /** How many equal levels the scenarios are split into, from the easiest. Above 1, all are read once to rank them. */
  curriculum_level: 1,
  /** How many of the latest scenarios the success rate covers, over all workers. If null, as many as a level has. */
  episodes_to_evaluate_curriculum: null as number | null,
  /** The success rate at which the next level opens. */
  target_success_rate: 0.8,

  // Map
  /** Keep recent maps in a bounded cache. */
  store_map: true,
  /** Each actor finds its `lane`. The task does not need it, so turning it off saves time. */
  need_lane_localization: true,
  /** Leave out the lanes, lines and lights, and keep the recorded path. */
  no_map: false,
  /** The side of the square of map about the start, in metres. It grows to hold the recorded path. */
  map_region_size: 512,
  /** Remove the lanes and lines beyond that square. */
  cull_lanes_outside_map: true,
  /** Draw pavements, and let cars and detectors feel their kerbs. */
  show_sidewalk: false,
  /** Leave out the traffic lights. */
  no_light: false,
  /** Leave out a light whose lane the log lacks. Otherwise it is an error. */
  skip_missing_light: true,

  // Traffic
  /** Leave out every actor but the agent. */
  no_traffic: false,
  /** Leave out the parked vehicles. */
  no_static_vehicles: false,
  /** Cars that appear behind the agent, or would run into it, follow their paths under IDM and brake for it. */
  reactive_traffic: false,
  /** A car waits to appear while it would stand on top of the agent. */
  filter_overlapping_car: true,
  /** Every car in traffic has the default model, and not the one that suits its length. */
  default_vehicle_in_traffic: false,
  /** Cones and barriers stay put when they are hit. */
  static_traffic_object: true,
  /** Replayed vehicles and people do not give way in a crash, as if they had no end of mass. */
  set_static: false,
  /** Every actor has its recorded size and not its class's, and cameras draw vehicles and people as boxes. */
  use_bounding_box: false,
  /** Top-down pictures draw each car in traffic at its recorded size. */
  top_down_show_real_size: false,
  /** Only null: MetaDrive has withdrawn it. */
  even_sample_vehicle_class: null,

  // Agent
  /** The keys of the agent's vehicle. */
  vehicle_config: {
    navigation_module: TrajectoryNavigation,
    lidar: { num_lasers: 120, distance: 50 },
    lane_line_detector: { num_lasers: 0, distance: 50 },
    side_detector: { num_lasers: 12, distance: 50 },
  } as Overrides<VehicleConfig>,

  // Reward
  /** The reward for each metre along the recorded path. */
  driving_reward: 1,
  /** The penalty for a step at `max_lateral_dist` from the path. It falls to 0 on the path. */
  lateral_penalty: 0.5,
  /** The penalty for a step that faces against the path. It falls to 0 along the path. */
  heading_penalty: 1,
  /** The penalty for each unit of steering above 1 / speed, with the speed in m/s. */
  steering_range_penalty: 0.5,
  /** The sum of those four terms is never below 0. */
  no_negative_reward: true,
  /** The reward of the step that arrives. */
  success_reward: 5,
  /** The penalty for a step out of the road. */
  out_of_road_penalty: 5,
  /** The penalty for a step over a solid line, a road's edge or a kerb. */
  on_lane_line_penalty: 1,
  /** The penalty for a step that touches a vehicle. */
  crash_vehicle_penalty: 1,
  /** The penalty for a step that touches a cone or a barrier. */
  crash_object_penalty: 1,
  /** The penalty for a step that touches a pedestrian or a cyclist. */
  crash_human_penalty: 1,

  // Cost
  /** The cost of a step out of the road. */
  out_of_road_cost: 1,
  /** The cost of a step that touches a vehicle. */
  crash_vehicle_cost: 1,
  /** The cost of a step that touches a cone or a barrier. */
  crash_object_cost: 1,
  /** The cost of a step that touches a pedestrian or a cyclist. */
  crash_human_cost: 1,

  // Endings
  /** Out of the road means over `max_lateral_dist` from the path. Otherwise it means over a solid line or a kerb. */
  relax_out_of_road_done: true,
  /** That distance, in metres. It also scales the lateral penalty, and the offset in the observation. */
  max_lateral_dist: 4,
  /** Without `relax_out_of_road_done`, being over 10 m from the path is out of the road too. */
  out_of_route_done: false,
  /** Touching a vehicle ends the task. */
  crash_vehicle_done: false,
  /** Touching a cone or a barrier ends the task. */
  crash_object_done: false,
  /** Touching a pedestrian or a cyclist ends the task. */
  crash_human_done: false,
  /** The episode is truncated this many steps after the log's length. With null, only `horizon` truncates it. */
  allowed_more_steps: null as number | null,
};

/** The keys of `ScenarioEnv`. */
export type ScenarioConfig = BaseConfig & Omit<typeof SCENARIO_ENV_CONFIG, keyof BaseConfig>;

const RULES: Record<string, Rule> = {
  data_directory: PATH,
  start_scenario_index: integer(0),
  num_scenarios: either(integer(1), { expected: "-1", test: (value) => value === -1 }),
  worker_index: integer(0),
  num_workers: integer(1),
  curriculum_level: integer(1),
  episodes_to_evaluate_curriculum: optional(integer(1)),
  target_success_rate: number(0, 1),
  even_sample_vehicle_class: { expected: "null, since MetaDrive has withdrawn it", test: (value) => value === null },
  max_lateral_dist: positive(),
  allowed_more_steps: optional(integer(0)),
};

/** Adds the keys of `ScenarioEnv` to those that every env has. */
export function withScenarioKeys(base: Config<BaseConfig>): Config<ScenarioConfig> {
  return base.update(SCENARIO_ENV_CONFIG).registerRules(RULES) as unknown as Config<ScenarioConfig>;
}
