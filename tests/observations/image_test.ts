import assert from "node:assert/strict";
import { decodePng } from "../../lib/formats/png.ts";
import {
  BaseObservation,
  checkEnv,
  DepthCamera,
  Dict,
  ImageObservation,
  LidarStateObservation,
  MetaDriveEnv,
  MultiAgentRoundaboutEnv,
  type NdArray,
  RGBCamera,
  savePng,
  SemanticCamera,
  type Vehicle,
} from "../../mod.ts";
import { bytesOf, QUIET } from "../sensors/camera_stage.ts";

const IMAGES = { ...QUIET, image_observation: true } as const;

Deno.test("64×32 with a stack of 3 has the shape (32, 64, 3, 3), the newest frame last, and red in the PNG", () => {
  using env = new MetaDriveEnv({ ...IMAGES, sensors: { rgb_camera: [RGBCamera, 64, 32] }, stack_size: 3 });
  const first = env.reset().obs.image, frame = (stack: NdArray, n: number) => stack.slice("...", n).data;
  const kept = first.copy();
  assert.deepEqual([first.shape, first.dtype], [[32, 64, 3, 3], "float32"]);
  assert(frame(first, 1).every((value) => value === 0) && first.max() <= 1);
  const lorry = { vehicle_model: "s", height: 4, width: 3 } as const;
  env.spawn({ position: [env.agent.x + 12, env.agent.y], heading: 0, vehicle_config: lorry }).colour = [255, 0, 0];
  const second = env.step([0, 1]).obs.image, { image } = env.step([0, 1]).obs;
  assert.deepEqual([0, 1].map((n) => frame(image, n)), [frame(first, 2), frame(second, 2)]);
  assert.deepEqual(frame(image, 2), env.engine.getSensor("rgb_camera").perceive().data);
  assert.deepEqual(first, kept);
  const path = Deno.makeTempFileSync({ suffix: ".png" });
  const png = decodePng(Deno.readFileSync(savePng(path, image.slice("...", -1))));
  Deno.removeSync(path);
  const [red, green, blue] = png.slice(15, 32).data;
  assert(red > 150 && green < 20 && blue < 20, `${[red, green, blue]}`);
  assert.deepEqual(env.reset().obs.image, kept);
});

Deno.test("each image_source gives the page's shape, and the older page's form works", () => {
  const cases: [object, number[], string?][] = [
    [{}, [84, 84, 3, 3]],
    [{ vehicle_config: { image_source: "depth_camera" } }, [84, 84, 1, 3]],
    [{ vehicle_config: { rgb_camera: [200, 88] }, stack_size: 1 }, [88, 200, 3, 1]],
    [{ vehicle_config: { image_source: "depth_camera", depth_camera: [1, 1] }, stack_size: 4 }, [1, 1, 1, 4]],
    [
      { vehicle_config: { image_source: "main_camera" }, window_size: [200, 100], norm_pixel: false },
      [100, 200, 3, 3],
      "uint8",
    ],
    [{ vehicle_config: { image_source: "mine" }, sensors: { mine: ["SemanticCamera", 256, 128] } }, [128, 256, 3, 3]],
  ];
  for (const [config, shape, dtype = "float32"] of cases) {
    using env = new MetaDriveEnv({ ...IMAGES, ...config });
    const { obs } = env.reset();
    assert.deepEqual([obs.image.shape, obs.image.dtype, obs.state.shape], [shape, dtype, [19]]);
    assert(env.observationSpace.contains(obs));
    assert.equal(env.config._render_mode, "offscreen");
  }
});

Deno.test("the MultiSensor example has the page's spaces, and a lidar-state observation can sit beside a camera", () => {
  class Several extends BaseObservation {
    rgb = new ImageObservation(this.engine, "rgb");
    depth = new ImageObservation(this.engine, "depth", false);
    get observationSpace() {
      return new Dict({ rgb: this.rgb.observationSpace, depth: this.depth.observationSpace });
    }
    observe() {
      return { rgb: this.rgb.observe(), depth: this.depth.observe() };
    }
  }
  const sensors = { rgb: [RGBCamera, 200, 100], depth: [DepthCamera, 200, 100] } as const;
  using env = new MetaDriveEnv({ ...IMAGES, sensors, agent_observation: Several });
  assert.equal(
    `${env.observationSpace}`,
    "Dict(rgb: Box(0, 1, (100, 200, 3, 3), float32), depth: Box(0, 255, (100, 200, 1, 3), uint8))",
  );
  assert(env.observationSpace.contains(env.reset().obs));
  using beside = new MetaDriveEnv({ ...IMAGES, sensors, agent_observation: LidarStateObservation });
  assert.deepEqual(beside.reset().obs.shape, [259]);
  assert.deepEqual(beside.engine.getSensor("rgb").perceive({ toFloat: false }).shape, [100, 200, 3]);
});

Deno.test("in the MultiView example, each view of one camera keeps its own frames", () => {
  class Views extends BaseObservation {
    rgb = new ImageObservation(this.engine, "main_camera");
    get observationSpace() {
      return new Dict({ top: this.rgb.observationSpace, entry: this.rgb.observationSpace });
    }
    observe(vehicle: Vehicle) {
      const top = this.rgb.observe(vehicle);
      return { top, entry: this.rgb.observe(this.engine.origin, { position: [70, 8.75, 8], hpr: [90, -15, 0] }) };
    }
  }
  using env = new MetaDriveEnv({ ...IMAGES, map: "X", agent_observation: Views });
  env.resetSensors = () => {
    env.mainCamera.stopTrack();
    env.mainCamera.setBirdViewPos([70, 8.75]);
    env.mainCamera.topDownCameraHeight = 50;
  };
  const first = env.reset().obs, { obs } = env.step([0, 1]);
  assert.deepEqual(obs.top.slice("...", -1), env.mainCamera.perceive());
  assert.notDeepEqual(obs.top.slice("...", -1), obs.entry.slice("...", -1));
  for (const view of ["top", "entry"] as const) {
    assert.deepEqual(obs[view].slice("...", -2), first[view].slice("...", -1));
  }
});

Deno.test("each of several agents looks from its own car, through its own image_source", () => {
  using env = new MultiAgentRoundaboutEnv({
    num_agents: 3,
    physics: "planar",
    image_observation: true,
    norm_pixel: false,
    sensors: { labels: [SemanticCamera, 20, 10] },
    agent_configs: { agent2: { image_source: "labels" } },
    log_level: "ERROR",
  });
  const { obs } = env.reset(), newest = (id: string) => obs[id].image.slice("...", -1);
  for (const [id, source] of [["agent0", "rgb_camera"], ["agent1", "rgb_camera"], ["agent2", "labels"]]) {
    assert.deepEqual(newest(id), bytesOf(env.engine.getSensor(source), { newParentNode: env.agents[id] }));
  }
  assert.notDeepEqual(newest("agent0"), newest("agent1"));
});

Deno.test("images repeat bit for bit: in another env, between two, and after a restore", () => {
  const config = {
    ...IMAGES,
    map: "C",
    height_scale: 50,
    traffic_density: 0.3,
    vehicle_config: { image_source: "main_camera" },
  };
  using env = new MetaDriveEnv(config);
  using twin = new MetaDriveEnv(config);
  using other = new MetaDriveEnv({ ...IMAGES, map: "O", height_scale: 30 });
  for (const each of [env, twin, other]) each.reset();
  const drive = (driven: typeof env, between = () => {}) =>
    Array.from({ length: 8 }, () => (between(), driven.step([0.3, 1]).obs.image));
  assert.deepEqual(drive(env), drive(twin, () => void other.step([0, 1])));
  const snapshot = env.snapshot(), future = drive(env);
  env.mainCamera.stopTrack();
  env.reset();
  env.restore(snapshot);
  assert.deepEqual(drive(env), future);
});

Deno.test("an env with images keeps the env contract", () => {
  using env = new MetaDriveEnv({ ...IMAGES, sensors: { rgb_camera: [RGBCamera, 16, 12] } });
  checkEnv(env);
});

Deno.test("a wrong source or size is refused at construction, with its cause", () => {
  const refused: [object, RegExp][] = [
    [
      { sensors: { front: [RGBCamera, 8, 8] }, vehicle_config: { image_source: "frnt" } },
      /no such sensor. The sensors are "lidar", "side_detector", "lane_line_detector", "front", "main_camera". Did you mean "front"/,
    ],
    [{ agent_configs: { default_agent: { image_source: "nope" } } }, /"nope" as the image_source/],
    [{ vehicle_config: { image_source: "lidar" } }, /it is a Lidar, not a camera/],
    [{ sensors: { a: [RGBCamera, 0, 84] } }, /"sensors.a".*from 1 to 4096, got \[ 0, 84 \]/],
    [{ sensors: { a: [DepthCamera, 84, 4097] } }, /from 1 to 4096/],
    [{ sensors: { a: [RGBCamera, 8.5, 8] } }, /from 1 to 4096/],
    [{ sensors: { a: [RGBCamera] } }, /a width and a height/],
    [{ sensors: { a: [RGBCamera, 8, 8, { fov: 0 }] } }, /fov/],
    [{ sensors: { a: [RGBCamera, 8, 8, { fow: 90 }] } }, /Did you mean "fov"/],
    [{ sensors: { main_camera: [RGBCamera, 8, 8] } }, /for a MainCamera/],
    [{ window_size: [5000, 10] }, /from 1 to 4096/],
    [{ vehicle_config: { rgb_camera: [0, 84] } }, /from 1 to 4096/],
    [{ vehicle_config: { rgb_camera: [9, 9] }, sensors: { rgb_camera: [RGBCamera, 8, 8] } }, /is 8×8/],
    [{ vehicle_config: { rgb_camera: [4096, 4096] }, stack_size: 64 }, /Lower "stack_size"/],
  ];
  for (const [config, message] of refused) {
    assert.throws(() => new MetaDriveEnv({ ...IMAGES, ...config }), { name: "ConfigError", message });
  }
});
