import { Config } from "../core/config.ts";
import { LOG_LEVELS, type LogLevel } from "../core/log.ts";
import {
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
} from "../core/rules.ts";
import type { CameraConfig } from "../trace/camera/camera.ts";
import { CAR_DEFAULTS, CAR_RULES, type CarConfig } from "../trace/car_config.ts";
import type { EventCameraConfig } from "../trace/events/event_config.ts";
import type { LidarConfig } from "../trace/lidar/lidar.ts";
import { TRACE_DEFAULTS, TRACE_RULES, type TraceConfig } from "../trace/trace.ts";

/** One sensor of a `TraceEnv`: its type, and any keys of that type's config. */
export type TraceSensorConfig =
  | { type: "camera" } & Partial<CameraConfig>
  | { type: "lidar" } & Partial<LidarConfig>
  | { type: "event_camera" } & Partial<EventCameraConfig>;

/** The keys of a `TraceEnv`. */
export interface TraceEnvConfig {
  /** The folders of the traces. There must be one at least. */
  trace_paths: readonly string[];
  /** How they are read, and where episodes start. */
  trace_config: TraceConfig;
  /** The car's build. */
  car_config: CarConfig;
  /** What the agent observes. */
  sensors_configs: readonly TraceSensorConfig[];
  /** The seconds in a step. */
  dt: number;
  /** The steps after which an episode is truncated, if its segment has not ended by then. */
  horizon: number | null;
  /** Whether an action is `[curvature, speed]`. Otherwise it is `[curvature]`, at the recorded speed. */
  control_speed: boolean;
  /** The greatest curvature of an action, in 1/m. */
  max_curvature: number;
  /** The greatest speed of an action, in m/s. */
  max_speed: number;
  /** The car fails when it turns further than this from the recorded heading, in radians. */
  max_yaw: number;
  /** An episode starts up to this many metres to either side of the recorded path. */
  initial_lateral: number;
  /** It starts turned by up to this many radians. */
  initial_yaw: number;
  /** What failing costs. */
  failure_penalty: number;
  /** This env's log level. With `null`, it follows `setLogLevel`. */
  log_level: LogLevel | null;
}

const TYPE = oneOf("camera", "lidar", "event_camera");
const SENSOR: Rule = {
  expected: `an object whose "type" is ${TYPE.expected}`,
  test: (value) => isPlainObject(value) && TYPE.test(value.type),
};

const within = (group: string, rules: Record<string, Rule>) =>
  Object.fromEntries(Object.entries(rules).map(([key, rule]) => [`${group}.${key}`, rule]));

/** Every key with its default. */
export function traceEnvConfig(): Config<TraceEnvConfig> {
  return new Config<TraceEnvConfig>({
    trace_paths: [],
    trace_config: TRACE_DEFAULTS,
    car_config: CAR_DEFAULTS,
    sensors_configs: [{ type: "camera" }],
    dt: 1 / 30,
    horizon: null,
    control_speed: false,
    max_curvature: 0.2,
    max_speed: 40,
    max_yaw: Math.PI / 10,
    initial_lateral: 0.5,
    initial_yaw: 0.05,
    failure_penalty: 1,
    log_level: null,
  }).registerRules({
    trace_paths: listOf(STRING),
    ...within("trace_config", TRACE_RULES),
    ...within("car_config", CAR_RULES),
    sensors_configs: listOf(SENSOR),
    dt: positive(1),
    horizon: optional(integer(1)),
    max_curvature: positive(1),
    max_speed: positive(),
    max_yaw: positive(Math.PI),
    initial_lateral: number(0),
    initial_yaw: number(0, Math.PI),
    log_level: optional(either(number(0), oneOf(...Object.keys(LOG_LEVELS)))),
  });
}
