/** What every env does with its config, once, when it is made. */
import { Config } from "../core/config.ts";
import { ArgumentError, ConfigError } from "../core/errors.ts";
import { Logger } from "../core/log.ts";
import { resolveClass } from "../engine/classes.ts";
import { BASE_DEFAULT_CONFIG, type BaseConfig } from "../engine/config.ts";
import { BASE_RULES } from "../engine/config_rules.ts";
import type { Engine } from "../engine/engine.ts";
import { Sensor } from "../engine/sensor.ts";
import { EnvInputPolicy } from "../policies/env_input_policy.ts";
import { LaneLineDetector, Lidar, SideDetector } from "../sensors/distance_detector.ts";
import { MAIN_CAMERA } from "./cameras.ts";

/** The keys that every env has, with their rules. */
export function baseConfig(): Config<BaseConfig> {
  const sensors = { lidar: [Lidar], side_detector: [SideDetector], lane_line_detector: [LaneLineDetector] };
  const config = new Config(BASE_DEFAULT_CONFIG).registerRules(BASE_RULES);
  config.update({ agent_policy: EnvInputPolicy, sensors });
  return config;
}

/** An env's logger. It follows `setLogLevel` unless the config names a level. */
export function loggerFor(name: string, config: BaseConfig, given: Partial<BaseConfig>): Logger {
  const named = given.log_level !== undefined || config.log_level !== BASE_DEFAULT_CONFIG.log_level;
  return new Logger(name, named ? config.log_level : config.debug ? "DEBUG" : null);
}

/** Refuses keys that contradict each other. */
export function checkTogether(config: BaseConfig): void {
  const refuse = (key: string, reason: string): never => {
    throw new ConfigError(`Cannot set "${key}": ${reason}.`);
  };
  if (config.use_mesh_terrain && config.physics !== "rapier") refuse("use_mesh_terrain", 'it needs physics: "rapier"');
  if (config.use_multi_discrete && !config.discrete_action) {
    refuse("use_multi_discrete", "it needs discrete_action too");
  }
  if (config.only_reset_when_replay && !config.replay_episode) {
    refuse("only_reset_when_replay", "it needs replay_episode");
  }
}

/** Makes each entry of `sensors`. */
export function makeSensors(engine: Engine): void {
  for (const [name, [ref, ...args]] of Object.entries(engine.config.sensors)) {
    const Type = resolveClass(ref, Sensor, `sensors.${name}`);
    try {
      engine.sensors.set(name, new Type(engine, ...args as never[]));
    } catch (cause) {
      if (!(cause instanceof ArgumentError)) throw cause;
      throw new ConfigError(`Cannot set "sensors.${name}". ${cause.message}`, { cause });
    }
  }
}

/** The line that an env logs when it starts. */
export function summaryOf({ config, sensors, observed }: Engine, firstSeed: number): string {
  const { num_scenarios: count, horizon } = config;
  const chased = config.use_render || MAIN_CAMERA in config.sensors || observed.image_source === MAIN_CAMERA;
  const names = [...sensors.keys()].filter((name) => chased || name !== MAIN_CAMERA);
  const scenarios = count > 1 ? `scenarios ${firstSeed} to ${firstSeed + count - 1}` : `scenario ${firstSeed}`;
  return `${config.physics} physics, ${scenarios}, horizon ${horizon ?? "none"}, sensors ${names.join(", ")}`;
}
