import assert from "node:assert/strict";
import { basename } from "node:path";
import * as roadbook from "../../mod.ts";
import { exportScenario, saveScenarioDataset, ScenarioEnv } from "../../mod.ts";
import { assertClose } from "../close.ts";
import { HOSTILE, markupOf } from "../display/views.ts";
import { FAST } from "../envs/play.ts";
import { folderOf, log, playing } from "../map/scenario/logs.ts";

const RECORDED = { ...FAST, record_episode: true, agent_policy: roadbook.IDMPolicy };

/** Every actor's pose and length by id, and every light's colour, with positions moved by `toWorld`. */
function sceneOf({ engine }: roadbook.AbstractEnv, toWorld = (position: [number, number]) => position) {
  const actors = engine.actors.toSorted((a, b) => a.id < b.id ? -1 : 1);
  return {
    names: [actors.map(({ id, kind }) => `${kind} ${id}`), new Set(engine.lights.map(({ state }) => state))],
    numbers: actors.flatMap((actor) => [...toWorld(actor.position), actor.cos, actor.sin, actor.length]),
  };
}

for (
  const [name, config] of Object.entries({
    BaseEnv: { actors: [{ kind: "pedestrian", position: [5, 5], waypoints: [[9, 9]], start_step: 4 }] },
    SafeMetaDriveEnv: { map: "SC", accident_prob: 1, traffic_mode: "respawn" },
    LaneletEnv: {},
    MultiAgentTollgateEnv: { num_agents: 4 },
    ScenarioEnv: { reactive_traffic: true },
  })
) {
  Deno.test(`an episode of ${name} is saved as a data set, and replays with every actor in its place`, () => {
    using env = new roadbook[name]({ ...RECORDED, ...config });
    env.reset({ seed: 0 });
    const scenes = Array.from({ length: 25 }, () => {
      env.step(env.config.is_multi_agent ? {} : undefined);
      return sceneOf(env, env instanceof ScenarioEnv ? (position) => env.currentScenario.toWorld(position) : undefined);
    });
    const data_directory = saveScenarioDataset(folderOf(), [exportScenario(env)]).path;
    using again = new ScenarioEnv({
      ...FAST,
      data_directory,
      agent_policy: "ReplayEgoCarPolicy",
      cull_lanes_outside_map: false,
    });
    again.reset();
    const links = ({ lanes }: roadbook.RoadMap) => lanes.map((lane) => lane.successors.length).sort();
    assert.deepEqual(links(again.currentMap), links(env.currentMap));
    for (const { names, numbers } of scenes) {
      again.step();
      const scene = sceneOf(again, (position) => again.currentScenario.toWorld(position));
      assert.deepEqual(scene.names, names);
      assertClose(scene.numbers, numbers, 1e-3);
    }
  });
}

Deno.test("saving keeps what a folder holds unless told, and any id gives its own file inside the folder", () => {
  using env = new roadbook.MultiAgentRoundaboutEnv({ ...RECORDED, num_agents: 2 });
  env.reset({ seed: 0 });
  const scenarios = [exportScenario(env, { id: "../x" }), exportScenario(env, { id: "../X", agent: "agent1" })];
  const folder = folderOf(), dataset = saveScenarioDataset(folder, scenarios);
  assert.deepEqual(dataset.files.map((file) => basename(file)), [
    "sd_roadbook_v1_.._x.pkl",
    "sd_roadbook_v1_.._X_2.pkl",
  ]);
  assertClose(dataset.get(1).origin, env.agents.agent1.position);
  assert.throws(() => saveScenarioDataset(folder, scenarios), /Pass \{ overwrite: true \}/);
  assert.throws(() => saveScenarioDataset(folder, scenarios, { overwrite: "no" as never }), /true or false/);
  assert.equal(saveScenarioDataset(folder, scenarios.slice(1), { overwrite: true }).length, 1);
  assert.throws(() => saveScenarioDataset(folderOf(), []), /one or more scenarios/);
  assert.throws(() => exportScenario(env, { agent: "agent9" }), /"agent0", "agent1"/);
  using plain = new roadbook.BaseEnv(FAST);
  plain.reset();
  assert.throws(() => exportScenario(plain), /record_episode: true/);
});

Deno.test("a data set shows as a table and a scenario as a picture, with names kept as text", async () => {
  const dataset = new roadbook.ScenarioDataset(playing(log({ id: HOSTILE }), []).data_directory);
  assert.match(Deno.inspect(dataset), /test +91 +90 +1 +0 +0 +2 +0\n1: .*not a scenario/);
  const [table, picture] = [await markupOf(dataset), await markupOf(dataset.get(0))];
  assert(table.includes("<table") && picture.includes("data:image/png") && picture.includes("the ego car"));
  assert(!(table + picture).includes(HOSTILE));
});
