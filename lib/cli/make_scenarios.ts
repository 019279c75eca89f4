/** Writes the bundled scenarios: IDM's drives through the bundled town, a roundabout and road works. */
import { exportScenario } from "../datasets/scenario_export.ts";
import { saveScenarioDataset } from "../datasets/scenario_files.ts";
import { IDMPolicy } from "../engine/idm_policy.ts";
import { LaneletEnv, MetaDriveEnv, SCENARIO_ENV_CONFIG } from "../envs/mod.ts";
import type { Scenario } from "../map/scenario/scenario.ts";

/** Twenty seconds, like a nuScenes scene. */
const STEPS = 200;

const COMMON = { agent_policy: IDMPolicy, physics: "planar", record_episode: true, log_level: "ERROR" } as const;

function drive(env: LaneletEnv | MetaDriveEnv, id: string): Scenario {
  env.reset({ seed: env.startIndex });
  for (let step = 0; step < STEPS; step++) {
    if (env.step().terminated) throw new Error(`The drive "${id}" ended at step ${step + 1}. Pick another seed.`);
  }
  const scenario = exportScenario(env, { id });
  env.close();
  return scenario;
}

if (import.meta.main) {
  const roundabout = {
    map: "OS",
    map_config: { lane_num: 2 },
    traffic_mode: "respawn",
    traffic_density: 0.08,
  } as const;
  saveScenarioDataset(SCENARIO_ENV_CONFIG.data_directory, [
    drive(new LaneletEnv({ ...COMMON, route_length: [150, 220], traffic_density: 0.2, traffic_radius: 80 }), "town"),
    drive(new MetaDriveEnv({ ...COMMON, ...roundabout, start_seed: 2 }), "roundabout"),
    drive(new MetaDriveEnv({ ...COMMON, map: "SC", accident_prob: 1, start_seed: 1 }), "road_works"),
  ], { overwrite: true });
}
