/** What each key accepts, where its default does not say it all. The bounds are Roadbook's stated limits. */
import { Config, ConfigMethods } from "../core/config.ts";
import { LOG_LEVELS } from "../core/log.ts";
import {
  ANYTHING,
  either,
  integer,
  isPlainObject,
  listOf,
  number,
  oneOf,
  optional,
  positive,
  type Rule,
  STRING,
  tuple,
} from "../core/rules.ts";
import { POINT } from "../map/procedural/recipe_rules.ts";
import { CLASS_REF, resolveClass } from "./classes.ts";
import { BaseNavigation } from "./navigation.ts";
import { VEHICLE_DEFAULT_CONFIG, type VehicleConfig, type VehicleSpec } from "./vehicle_config.ts";
import { VEHICLE_MODELS } from "./vehicle_models.ts";

export { POINT };

/** The most agents that drive at once. */
export const MAX_AGENTS = 2000;

/** The most entries of `actors`. */
const MAX_ACTORS = 10_000;

/** A lane's address. */
export const LANE_INDEX: Rule = tuple("[from, to, place]", STRING, STRING, integer(0));

/** An object of keys. */
export const GROUP: Rule = {
  expected: "an object",
  test: (value) => isPlainObject(value) || value instanceof ConfigMethods,
};

/** A path, or a URL. */
export const PATH: Rule = { expected: "a path", test: (value) => typeof value === "string" || value instanceof URL };
const FUNCTION: Rule = { expected: "a function", test: (value) => typeof value === "function" };
const SIZE = optional(number(0.1, 50)), PIXELS = integer(1, 4096);
const IMAGE_SIZE = optional(tuple("[width, height], each a whole number from 1 to 4096", PIXELS, PIXELS));

function beamRules(name: string): Record<string, Rule> {
  return {
    [`${name}.num_lasers`]: integer(0, 100_000),
    [`${name}.distance`]: number(0, 10_000),
    [`${name}.gaussian_noise`]: number(0),
    [`${name}.dropout_prob`]: number(0, 1),
  };
}

/** The rules of `vehicle_config`. */
export const VEHICLE_RULES: Record<string, Rule> = {
  vehicle_model: oneOf(...Object.keys(VEHICLE_MODELS)),
  width: SIZE,
  length: SIZE,
  height: SIZE,
  mass: optional(number(10, 1e6)),
  max_engine_force: optional(number(0, 1e6)),
  max_brake_force: optional(number(0, 1e6)),
  max_steering: optional(number(0, 89)),
  wheel_friction: optional(number(0, 100)),
  max_speed_km_h: optional(positive(1000)),
  navigation_module: optional(CLASS_REF),
  spawn_lane_index: optional(LANE_INDEX),
  destination: optional(STRING),
  spawn_longitude: number(-1e6, 1e6),
  spawn_lateral: number(-1e6, 1e6),
  spawn_position_heading: optional(
    tuple("[[x, y], heading]", either(POINT, tuple("[x, y, z]", number(), number(), number())), number()),
  ),
  spawn_velocity: optional(tuple("[x, y], each from -300 to 300", number(-300, 300), number(-300, 300))),
  ...beamRules("lidar"),
  "lidar.num_others": integer(0, 1000),
  ...beamRules("side_detector"),
  ...beamRules("lane_line_detector"),
  scale: optional(tuple("[width, length, height], each above 0", positive(100), positive(100), positive(100))),
  rgb_camera: IMAGE_SIZE,
  depth_camera: IMAGE_SIZE,
  top_down_width: SIZE,
  top_down_length: SIZE,
};

/** The rules of the keys that every env has. */
export const BASE_RULES: Record<string, Rule> = {
  ...Object.fromEntries(Object.entries(VEHICLE_RULES).map(([key, rule]) => [`vehicle_config.${key}`, rule])),
  num_scenarios: integer(1),
  horizon: optional(integer(1)),
  actors: {
    expected: `a list of up to ${MAX_ACTORS} objects`,
    test: (value) => Array.isArray(value) && value.length <= MAX_ACTORS && value.every(GROUP.test),
  },
  "agent_configs.*": GROUP,
  num_agents: either(integer(1, MAX_AGENTS), { expected: "-1", test: (value) => value === -1 }),
  delay_done: integer(0),
  agent_policy: CLASS_REF,
  expert_driver: optional(either(FUNCTION, PATH)),
  controller: oneOf("keyboard", "steering_wheel", "xbox"),
  discrete_steering_dim: integer(2, 10_000),
  discrete_throttle_dim: integer(2, 10_000),
  agent_observation: optional(CLASS_REF),
  stack_size: integer(1, 64),
  "sensors.*": {
    expected: "[class, ...arguments]",
    test: (value) => listOf(ANYTHING).test(value) && CLASS_REF.test((value as unknown[])[0]),
  },
  physics: oneOf("rapier", "planar"),
  physics_world_step_size: number(1e-4, 0.1),
  decision_repeat: integer(1, 1000),
  map_region_size: number(16, 65_536),
  drivable_area_extension: number(0, 1000),
  height_scale: number(0, 1000),
  window_size: IMAGE_SIZE,
  camera_pitch: optional(number(-90, 90)),
  camera_fov: number(1, 179),
  camera_smooth_buffer_size: integer(1, 10_000),
  prefer_track_agent: optional(STRING),
  top_down_camera_initial_z: positive(),
  daytime: { expected: 'a time as "HH:MM"', test: (value) => /^([01]?\d|2[0-3]):[0-5]\d$/.test(value as string) },
  shadow_range: number(0),
  force_render_fps: optional(positive()),
  interface_panel: listOf(STRING),
  _render_mode: oneOf("none", "offscreen", "onscreen"),
  replay_episode: optional(either({ expected: "a recording", test: (value) => Object(value) === value }, PATH)),
  log_level: either(number(0), oneOf(...Object.keys(LOG_LEVELS))),
};

/** The defaults of a vehicle, with their rules. */
export function defaultVehicleConfig(): Config<VehicleConfig> {
  return new Config(VEHICLE_DEFAULT_CONFIG).registerRules(VEHICLE_RULES);
}

/** Checks `overrides`, which the user gave under `key`, and lays them over a copy of `base`. */
export function overrideVehicle(base: Config<VehicleConfig>, overrides: object, key: string): Config<VehicleConfig> {
  const values = overrides instanceof ConfigMethods ? overrides.getDict() : overrides;
  const outer = new Config({ [key]: base }).update({ [key]: values }, { allowAddNewKey: false, owner: "a vehicle" });
  return outer[key] as unknown as Config<VehicleConfig>;
}

/** A vehicle's config as the plain values that make it. */
export function vehicleSpecOf(config: Config<VehicleConfig>): VehicleSpec {
  const { navigation_module: ref } = config;
  const navigation_module = ref === null ? null : resolveClass(ref, BaseNavigation, "vehicle_config.navigation_module");
  return { ...config.getDict() as VehicleConfig, navigation_module };
}
