import type { Config } from "../../core/config.ts";
import { listOf, type Rule, STRING, tuple } from "../../core/rules.ts";
import type { BaseConfig } from "../../engine/config.ts";
import { type MetaDriveConfig, withMetaDriveKeys } from "../metadrive_config.ts";

/** A road's address: its first and last nodes. */
export type RoadIndex = readonly [from: string, to: string];

/** What the multi-agent envs add to the keys of `MetaDriveEnv`, and what they change. */
export const MULTI_AGENT_DEFAULT_CONFIG = {
  is_multi_agent: true,
  num_agents: 15,
  allow_respawn: true,
  delay_done: 25,
  horizon: 1000,
  truncate_as_terminate: true,
  traffic_density: 0,
  out_of_road_penalty: 10,
  crash_vehicle_penalty: 10,
  crash_object_penalty: 10,
  out_of_road_cost: 0,
  camera_height: 4,
  /** The roads that agents start on. Each lane has a slot every 8 m. */
  spawn_roads: [[">>", ">>>"]] as readonly RoadIndex[] | null,
  /** The scenario's seed draws the slots and destinations. Otherwise the seed last given to `reset` does. */
  force_seed_spawn_manager: false,
  /** A crash ends an agent's task. */
  crash_done: true,
  vehicle_config: {
    vehicle_model: "static_default",
    random_color: true,
    spawn_lane_index: [">", ">>", 0],
    lidar: { num_lasers: 72, distance: 40 },
    /** The agent starts where its spawn keys say, and not in a slot. A spawn key in `agent_configs` implies it. */
    _specified_spawn_lane: false,
    /** The agent's destination is `destination`, even if that is null, and is not drawn. */
    _specified_destination: false,
  },
};

/** The keys of `MultiAgentMetaDrive`. */
export type MultiAgentConfig =
  & MetaDriveConfig
  & Omit<typeof MULTI_AGENT_DEFAULT_CONFIG, keyof MetaDriveConfig>
  & { vehicle_config: { _specified_spawn_lane: boolean; _specified_destination: boolean } };

/** The rule of a list of roads. */
export const ROADS: Rule = listOf(tuple("[from, to]", STRING, STRING));

/** Adds the keys of `MultiAgentMetaDrive` to those that every env has. */
export function withMultiAgentKeys(base: Config<BaseConfig>): Config<MultiAgentConfig> {
  const config = withMetaDriveKeys(base).update(MULTI_AGENT_DEFAULT_CONFIG).registerRules({ spawn_roads: ROADS });
  return config as unknown as Config<MultiAgentConfig>;
}
