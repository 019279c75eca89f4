/** The three.js path, against the CPU's. Without a GPU it runs on Mesa's software Vulkan. */
import assert from "node:assert/strict";
import {
  BaseObservation,
  Box,
  DepthCamera,
  GpuImage,
  ImageObservation,
  InstanceCamera,
  LaneletEnv,
  MetaDriveEnv,
  MultiAgentRoundaboutEnv,
  type NdArray,
  RGBCamera,
  SemanticCamera,
  Semantics,
  type Vehicle,
} from "../../../mod.ts";
import { daylightAt } from "../../../lib/render/gpu/daylight.ts";

/** CI must have an adapter. Elsewhere, these tests are skipped without one. */
const ignore = Deno.env.get("CI") !== "true" && !await navigator.gpu?.requestAdapter();
const gpuTest = (name: string, fn: () => Promise<void>) => Deno.test({ name, ignore, sanitizeOps: false, fn });

const QUIET = { log_level: "ERROR", physics: "planar" } as const;
const EMPTY = { ...QUIET, map: "SS", traffic_density: 0, height_scale: 0, random_spawn_lane_index: false } as const;
const sensors = {
  rgb: [RGBCamera, 150, 90],
  depth: [DepthCamera, 150, 90],
  semantic: [SemanticCamera, 150, 90],
  instance: [InstanceCamera, 150, 90],
} as const;

/** The share of pixels at which two pictures are within `tolerance` in every channel. */
function agreement(a: NdArray, b: NdArray, tolerance = 0): number {
  assert.deepEqual([a.shape, a.dtype], [b.shape, b.dtype]);
  const channels = a.shape[2], differing = new Set<number>();
  a.data.forEach((value, i) => Math.abs(value - b.data[i]) > tolerance && differing.add(Math.floor(i / channels)));
  return 1 - differing.size * channels / a.size;
}

const brightness = (image: NdArray, row: number, column: number) =>
  (image.get(row, column, 0) + image.get(row, column, 1) + image.get(row, column, 2)) / 3;

gpuTest("the GPU sees what the CPU sees, at a junction, a roundabout and in a town", async () => {
  const config = { ...QUIET, sensors, image_on_cuda: true, agent_policy: "IDMPolicy" };
  const envs = ["X", "O"].map((map) => new MetaDriveEnv({ ...config, map, traffic_density: 0.4 }));
  for (using env of [...envs, new LaneletEnv(config)]) {
    env.reset({ seed: 0 });
    for (let step = 0; step < 45; step++) env.step();
    for (const viewpoint of [{}, { position: [3, -8, 6], hpr: [20, -25, 10] }] as const) {
      const options = { ...viewpoint, toFloat: false } as const;
      for (
        const [name, tolerance, least] of [["semantic", 0, 0.97], ["instance", 0, 0.995], ["depth", 1, 0.99], [
          "rgb",
          12,
          0.93,
        ]] as const
      ) {
        const camera = env.engine.getSensor<RGBCamera>(name);
        const share = agreement(await camera.perceiveAsync(options), camera.perceive(options), tolerance);
        assert(share >= least, `${name} agrees at ${share} of the pixels`);
      }
    }
  }
});

gpuTest("a box 20 m ahead has its depth, class and instance where the camera matrix puts it", async () => {
  using env = new MetaDriveEnv({ ...EMPTY, sensors, render_pipeline: true, debug_physics_world: true });
  await env.resetAsync();
  const car = env.spawn({ position: [40, 0], heading: 0 }), face = 40 - car.length / 2;
  const from = { newParentNode: env.engine.origin, position: [face - 20, -2, 0.5], hpr: [-90, 0, 0] } as const;
  // 2 m to the left at 20 m, with a focal length of 75 / tan(30°) pixels.
  const row = 44, column = Math.floor(75 - 0.1 * 75 / Math.tan(Math.PI / 6));
  const depth = await env.engine.getSensor<DepthCamera>("depth").getDepthAsync(from);
  assert(Math.abs(depth.get(row, column) - 20) < 0.02, `${depth.get(row, column)}`);
  assert.equal(depth.get(0, 0), Infinity);
  const pixel = async (name: string) =>
    (await env.engine.getSensor<RGBCamera>(name).perceiveAsync({ ...from, toFloat: false })).slice(row, column);
  assert.deepEqual((await pixel("semantic")).toList(), Semantics.CAR);
  assert.equal(env.engine.getSensor<InstanceCamera>("instance").objectOf(await pixel("instance")), car);
});

/** From 30 m above the agent, with x to the right, at 5 pixels a metre. */
async function fromAbove(config: object): Promise<(east: number, north: number) => number> {
  const fov = 2 * Math.atan(15 / 30) * 180 / Math.PI;
  using env = new MetaDriveEnv({
    ...EMPTY,
    sensors: { rgb: [RGBCamera, 150, 90, { fov }] },
    render_pipeline: true,
    ...config,
  });
  env.reset();
  env.agent.setPosition([30, env.agent.y]);
  const from = { newParentNode: env.engine.origin, position: [30, env.agent.y, 30], hpr: [0, -90, 0] } as const;
  const image = await env.engine.getSensor<RGBCamera>("rgb").perceiveAsync({ ...from, toFloat: false });
  return (east, north) => brightness(image, Math.floor(45 - 5 * north), Math.floor(75 + 5 * east));
}

gpuTest("shadows fall west in the morning and east in the evening, within shadow_range", async () => {
  const morning = await fromAbove({ daytime: "07:00" }), evening = await fromAbove({ daytime: "19:00" });
  assert(morning(-3.5, 0.6) < 0.88 * morning(3.5, 0.6));
  assert(evening(3.5, 0.6) < 0.88 * evening(-3.5, 0.6));
  const unshaded = await fromAbove({ daytime: "19:00", shadow_range: 1 });
  assert(unshaded(3.5, 0.6) > 0.94 * unshaded(-3.5, 0.6));
});

gpuTest("at night it is dark, but for the road ahead of a car whose light is on", async () => {
  const dark = await fromAbove({ daytime: "23:00" });
  const lit = await fromAbove({ daytime: "23:00", vehicle_config: { light: true } });
  assert(dark(9, 0) < 30 && lit(9, 0) > 90, `${dark(9, 0)} ${lit(9, 0)}`);
  assert.equal(lit(-9, 0), dark(-9, 0));
});

Deno.test("the light changes smoothly through the day, and comes from above", () => {
  const at = (minute: number) => daylightAt(`${Math.floor(minute / 60) % 24}:${minute % 60}`);
  for (let minute = 0; minute < 24 * 60; minute++) {
    const [now, next] = [at(minute), at(minute + 1)];
    assert(now.direction[2] > 0 && Math.abs(Math.hypot(...now.direction) - 1) < 1e-6);
    const level = ({ ambient, direct, direction }: typeof now) => ambient[1] + direct[1] * direction[2];
    assert(Math.abs(level(now) - level(next)) < 0.02, `at minute ${minute}`);
  }
});

const DEPTH_OBSERVED = {
  ...EMPTY,
  image_observation: true,
  sensors: { depth: [DepthCamera, 64, 32] },
  vehicle_config: { image_source: "depth" },
} as const;

gpuTest("stepAsync gives the stack that the CPU gives, with the newest frame last", async () => {
  using gpu = new MetaDriveEnv({ ...DEPTH_OBSERVED, render_pipeline: true }), cpu = new MetaDriveEnv(DEPTH_OBSERVED);
  await gpu.resetAsync();
  cpu.reset();
  for (const env of [gpu, cpu]) env.spawn({ position: [env.agent.x + 9, env.agent.y], heading: 0 });
  const { obs } = await gpu.stepAsync([0, 1]), expected = (await cpu.stepAsync([0, 1])).obs;
  assert(gpu.observationSpace.contains(obs));
  assert.deepEqual(obs.state.data, expected.state.data);
  for (const frame of [0, 1, 2]) {
    assert(agreement(obs.image.slice("...", frame), expected.image.slice("...", frame), 0.005) > 0.98);
  }
  assert(agreement(obs.image.slice("...", 1), obs.image.slice("...", 2), 0.005) < 0.95);
  assert.throws(() => gpu.step([0, 1]), /"render_pipeline".*stepAsync.*CPU/);
});

gpuTest("image_on_cuda steps synchronously, and leaves each frame in a texture of its own", async () => {
  using env = new MetaDriveEnv({ ...EMPTY, image_observation: true, norm_pixel: false, image_on_cuda: true });
  assert.throws(() => env.reset(), /"image_on_cuda".*resetAsync/);
  const first = GpuImage.from((await env.resetAsync()).obs.image), start = env.snapshot();
  const expected = await env.engine.getSensor<RGBCamera>("rgb_camera").perceiveAsync({ toFloat: false });
  const second = GpuImage.from(env.step([1, 1]).obs.image);
  for (let step = 0; step < 4; step++) env.step([1, 1]);
  assert.deepEqual(first.textures.map(({ width, format }) => [width, format]), Array(3).fill([84, "rgba8unorm"]));
  assert.equal(second.textures[1], first.textures[2]);
  assert(first.device instanceof GPUDevice);
  assert.throws(() => first.data, /await image.read/);
  const image = await first.read();
  assert.deepEqual(image.slice("...", 2).data, expected.data);
  assert(image.slice("...", 0).data.every((value) => value === 0));
  env.restore(start);
  assert.deepEqual((await GpuImage.from(env.step([1, 1]).obs.image).read()).data, (await second.read()).data);
});

gpuTest("stepAsync waits for the images and promises in each agent's own observation", async () => {
  class Mine extends BaseObservation {
    stack = new ImageObservation(this.engine, "semantic");
    observationSpace = new Box(0, 1, { shape: [1] });
    observe(vehicle: Vehicle) {
      const mean = this.stack.camera.perceiveAsync({ newParentNode: vehicle }).then((image) => image.data[0]);
      return { views: [this.stack.observe(vehicle)], mean };
    }
  }
  const config = { ...QUIET, sensors, num_agents: 2, render_pipeline: true, agent_observation: Mine };
  using env = new MultiAgentRoundaboutEnv(config);
  await env.resetAsync({ seed: 0 });
  const { obs } = await env.stepAsync({ agent0: [0, 1], agent1: [0, 1] });
  assert.equal(obs.agent1.views[0].get(0, 0, 0, 2), obs.agent1.mean);
  assert.notDeepEqual(obs.agent0.views[0].data, obs.agent1.views[0].data);
  assert.throws(() => env.mainCamera.perceive(), /perceiveAsync/);
});

Deno.test("with no adapter, the error says so and names the CPU path", async () => {
  const code = `
    import { MetaDriveEnv } from ${JSON.stringify(import.meta.resolve("../../../mod.ts"))};
    navigator.gpu.requestAdapter = () => Promise.resolve(null);
    await new MetaDriveEnv({ render_pipeline: true, log_level: 50 }).resetAsync().catch((error) => console.log(\`\${error}\`));`;
  const { stdout } = await new Deno.Command(Deno.execPath(), { args: ["eval", code] }).output();
  assert.match(new TextDecoder().decode(stdout), /^ConfigError: .*no WebGPU adapter.*CPU cameras/);
});
