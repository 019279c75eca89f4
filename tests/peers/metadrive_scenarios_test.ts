import assert from "node:assert/strict";
import { fileURLToPath } from "node:url";
import {
  exportScenario,
  IDMPolicy,
  LaneletEnv,
  MetaDriveEnv,
  saveScenarioDataset,
  ScenarioDataset,
} from "../../mod.ts";
import { run, simulatorPython } from "../bench/harness.ts";
import { assertClose } from "../close.ts";
import { folderOf } from "../map/scenario/logs.ts";

Deno.test("MetaDrive opens an exported data set, and replays it to the same final position", () => {
  const config = { agent_policy: IDMPolicy, record_episode: true, log_level: "ERROR" } as const;
  using generated = new MetaDriveEnv({ ...config, map: "CS", traffic_mode: "respawn", accident_prob: 1 });
  using town = new LaneletEnv(config);
  const envs = [generated, town], copies = folderOf();
  for (const env of envs) {
    env.reset({ seed: 0 });
    for (let step = 0; step < 120; step++) env.step();
  }
  const dataset = saveScenarioDataset(folderOf(), envs.map((env) => exportScenario(env)));
  const script = fileURLToPath(new URL("metadrive_scenarios.py", import.meta.url));
  const endings = JSON.parse(
    run(simulatorPython("metadrive"), script, dataset.path, copies).trim().split("\n").at(-1)!,
  );
  envs.forEach((env, i) => {
    const cars = [env.agent, ...env.traffic].sort((a, b) => a.x - b.x);
    assertClose(endings[i].position, env.agent.position, 0.01);
    assertClose(endings[i].lengths, cars.map((car) => car.length), 0.01);
    assert.equal(endings[i].lanes, env.currentMap.lanes.length);
  });
  assert.deepEqual(new ScenarioDataset(copies).get(0).tracks, dataset.get(0).tracks);
});
