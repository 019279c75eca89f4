import type { Config, Overrides } from "../core/config.ts";
import { ANYTHING, integer, number, optional, positive, type Rule, tuple } from "../core/rules.ts";
import type { AgentOverrides, BaseConfig } from "../engine/config.ts";
import { LaneletNavigation } from "../engine/town/lanelet_navigation.ts";
import type { VehicleConfig } from "../engine/vehicle_config.ts";
import { BUNDLED_TOWN } from "../map/lanelet/find_map.ts";
import { TOWN_SOURCE, type TownSource } from "../map/lanelet/open_town.ts";
import { METADRIVE_DEFAULT_CONFIG } from "./metadrive_config.ts";

/** The keys of `MetaDriveEnv` that mean the same in a town. */
export const LANELET_SHARED_KEYS = [
  "start_seed",
  "traffic_density",
  "traffic_vehicle_config",
  "driving_reward",
  "speed_reward",
  "use_lateral_reward",
  "success_reward",
  "out_of_road_penalty",
  "crash_vehicle_penalty",
  "crash_object_penalty",
  "crash_sidewalk_penalty",
  "out_of_road_cost",
  "crash_vehicle_cost",
  "crash_object_cost",
  "out_of_road_done",
  "on_broken_line_done",
  "out_of_route_done",
  "crash_vehicle_done",
  "crash_object_done",
  "crash_human_done",
] as const;

/** What `LaneletEnv` adds to the keys that every env has and to `MetaDriveEnv`'s rewards, and what it changes. */
export const LANELET_DEFAULT_CONFIG = {
  /** How many scenarios there are to draw from. Each has its own route, traffic and timing of the lights. */
  num_scenarios: 1000,
  /** An episode is cut off after this many steps. */
  horizon: 3000 as number | null,
  /** A town's name or folder, a Lanelet2 file, a `metadata.json`, a `MapConfig`, a `LaneletMap` or a `TownMap`. */
  map: BUNDLED_TOWN as TownSource,
  /** The least and the most metres of a drawn route. Where the map has none so long, its longest is taken. */
  route_length: [150, 400] as readonly [least: number, most: number],
  /** Cars drive within this many metres of the agent. With null, they fill the whole map. */
  traffic_radius: 120 as number | null,
  /** The lights work. Without them, their junctions go by right of way. */
  traffic_lights: true,
  /** The keys of every agent's vehicle. */
  vehicle_config: { navigation_module: LaneletNavigation } as Overrides<VehicleConfig>,
  /** By agent id, what overrides `vehicle_config` for that agent. */
  agent_configs: { default_agent: { use_special_color: true } } as Record<string, AgentOverrides>,
  /** Touching a solid line counts as out of the road. */
  on_continuous_line_done: false,
  /** The penalty for the step that runs a red light. */
  red_light_penalty: 5,
  /** The cost of that step. */
  red_light_cost: 1,
  /** Running a red light ends the task. */
  red_light_done: false,
  /** The penalty for each step against the traffic. */
  wrong_way_penalty: 1,
  /** The cost of such a step. */
  wrong_way_cost: 1,
  /** Driving against the traffic ends the task. */
  wrong_way_done: false,
};

/** The keys of `LaneletEnv`. */
export type LaneletConfig =
  & BaseConfig
  & Pick<typeof METADRIVE_DEFAULT_CONFIG, typeof LANELET_SHARED_KEYS[number]>
  & Omit<typeof LANELET_DEFAULT_CONFIG, keyof BaseConfig>;

const RULES: Record<string, Rule> = {
  start_seed: integer(0),
  map: TOWN_SOURCE,
  route_length: {
    expected: "[least, most], in metres above 0",
    test: (range) => tuple("", positive(), positive()).test(range) && (range as number[])[0] <= (range as number[])[1],
  },
  traffic_density: number(0, 1),
  traffic_radius: optional(positive()),
  "traffic_vehicle_config.*": ANYTHING,
};

/** Adds the keys of `LaneletEnv` to those that every env has. */
export function withLaneletKeys(base: Config<BaseConfig>): Config<LaneletConfig> {
  const shared = Object.fromEntries(LANELET_SHARED_KEYS.map((key) => [key, METADRIVE_DEFAULT_CONFIG[key]]));
  return base.update({ ...shared, ...LANELET_DEFAULT_CONFIG }).registerRules(RULES) as unknown as Config<LaneletConfig>;
}
