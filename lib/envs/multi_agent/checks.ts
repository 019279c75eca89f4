/** Keys that a multi-agent env cannot honour, and would otherwise ignore. */
import { ConfigError } from "../../core/errors.ts";
import { DEFAULT_AGENT } from "../../engine/config.ts";
import { METADRIVE_DEFAULT_CONFIG } from "../metadrive_config.ts";
import type { MultiAgentConfig } from "./config.ts";

/** Refuses ids that no agent will have, and one start for all agents. `given` is what the user passed. */
export function checkAgentKeys(config: MultiAgentConfig, given: Partial<MultiAgentConfig>, name: string): void {
  if (!config.is_multi_agent) throw new ConfigError(`Cannot set "is_multi_agent": ${name} is one. Use MetaDriveEnv.`);
  // The defaults have an entry for the single agent, as in MetaDrive, and so has a config that was saved from them.
  const usual = JSON.stringify(METADRIVE_DEFAULT_CONFIG.agent_configs[DEFAULT_AGENT]);
  const entries = Object.entries(given.agent_configs ?? {});
  const ids = entries.filter(([id, entry]) => id !== DEFAULT_AGENT || JSON.stringify(entry) !== usual).map(([id]) =>
    id
  );
  for (const id of [...ids, config.prefer_track_agent ?? "agent0"]) {
    const number = Number(id.match(/^agent(0|[1-9]\d*)$/)?.[1]);
    if (number < config.num_agents || (number >= 0 && (config.allow_respawn || config.num_agents < 0))) continue;
    throw new ConfigError(
      `Cannot configure the agent "${id}": the ids are "agent0", "agent1" and so on, up to num_agents.`,
    );
  }
  const { spawn_longitude, spawn_position_heading, spawn_lane_index, _specified_spawn_lane } = config.vehicle_config;
  const placed = spawn_longitude !== 5 || spawn_position_heading !== null || String(spawn_lane_index) !== ">,>>,0";
  if (placed && !_specified_spawn_lane) {
    throw new ConfigError(
      'Cannot start every agent at one place: move the spawn keys from "vehicle_config" to "agent_configs".',
    );
  }
  if (!config.random_spawn_lane_index) {
    throw new ConfigError(
      'Cannot set "random_spawn_lane_index": agents start in slots. Set their lanes in "agent_configs".',
    );
  }
}

/** Refuses keys that shape a generated map, in an env whose map is fixed. */
export function checkFixedMap({ map, map_config, block_dist_config }: MultiAgentConfig, name: string): void {
  const odds = METADRIVE_DEFAULT_CONFIG.block_dist_config;
  const ownOdds = block_dist_config !== odds && block_dist_config !== "PGBlockDistConfig";
  if (map === METADRIVE_DEFAULT_CONFIG.map && map_config.config === null && !ownOdds) return;
  throw new ConfigError(`Cannot choose the blocks of ${name}: its map is fixed. Use MultiAgentMetaDrive.`);
}
