/** A user's script, copied into each project: `deno run features.ts NAME...` uses those features, and checks them. */
import assert from "node:assert/strict";
import * as sim from "@roadbook/sim";

const QUIET = { log_level: "ERROR" } as const;
const isPicture = (picture: sim.NdArray) => assert(new Set<unknown>(picture.data).size > 3, "The picture is blank.");

function started() {
  const env = new sim.MetaDriveEnv({ ...QUIET, map: "S", physics: "planar" });
  env.reset();
  return env;
}

async function batch(workers: number) {
  await using envs = await sim.VectorEnv.create(sim.MetaDriveEnv, QUIET, { numEnvs: 2, workers });
  envs.reset({ seed: 0 });
  const { obs, reward } = envs.step(Float32Array.of(0, 1, 0, 0));
  assert.deepEqual(obs.shape, [2, 259]);
  assert(reward.data[0] > reward.data[1]);
}

const FEATURES: Record<string, () => unknown> = {
  planar() {
    using env = started();
    assert(env.step([0, 1]).reward > 0);
  },
  episode() {
    using env = new sim.MetaDriveEnv({ ...QUIET, map: "S", traffic_density: 0, horizon: 500 });
    const driver = sim.loadExpert();
    env.reset();
    let result;
    do result = env.step(driver(env.agent)); while (!result.terminated && !result.truncated);
    assert(result.info.arrive_dest);
  },
  camera() {
    const sensors = { rgb_camera: [sim.RGBCamera, 64, 32] } as const;
    using env = new sim.MetaDriveEnv({ ...QUIET, physics: "planar", image_observation: true, sensors });
    const { image } = env.reset().obs;
    assert.deepEqual(image.shape, [32, 64, 3, 3]);
    isPicture(image);
  },
  async gpu() {
    const sensors = { rgb_camera: [sim.RGBCamera, 32, 16] } as const;
    using env = new sim.MetaDriveEnv({ ...QUIET, map: "S", image_observation: true, render_pipeline: true, sensors });
    isPicture((await env.resetAsync()).obs.image);
  },
  top_down() {
    using env = started();
    isPicture(env.render({ mode: "top_down", screenSize: [64, 64] }) as sim.NdArray);
  },
  batch: () => batch(0),
  workers: () => batch(2),
  source() {
    assert.match(sim.getSource(sim.MetaDriveEnv), /rewardFunction\(agentId: string\)/);
    assert.match(sim.getSource(sim.BaseEnv, ["class BaseEnv", "{"]), /class BaseEnv</);
    sim.printSource(sim.MetaDriveEnv.defaultConfig);
  },
  scenario() {
    using env = new sim.ScenarioEnv({ ...QUIET, agent_policy: sim.ReplayEgoCarPolicy });
    env.reset();
    env.step();
    assert(env.traffic.length > 0);
  },
  town() {
    using env = new sim.LaneletEnv(QUIET);
    env.reset();
    assert(env.step([0, 1]).info.velocity > 0);
  },
  async trace() {
    using env = new sim.TraceEnv({ ...QUIET, trace_paths: [await sim.sampleTrace()] });
    const { obs } = env.reset();
    assert(env.observationSpace.contains(obs));
  },
  files() {
    const picture = sim.NdArray.full([4, 4, 3], 0.5);
    assert(sim.savePng("out/picture.png", picture));
    sim.generateGif([picture, picture], { gifName: "out/film.gif" });
    assert.equal(Deno.readTextFileSync("out/film.gif").slice(0, 6), "GIF89a");
  },
  async page() {
    using env = started();
    await sim.saveHtml("out/page.html", sim.view3d(env, { size: [160, 120] }));
  },
  live() {
    using env = new sim.MetaDriveEnv({ ...QUIET, map: "S", physics: "planar", use_render: true });
    env.reset();
    env.step([0, 1]);
    assert.match(env.liveView!.url, /^http:\/\/127\.0\.0\.1:\d+/);
  },
};

for (const name of Deno.args) {
  await FEATURES[name]();
  console.log(`${name} works`);
}
