import assert from "node:assert/strict";
import {
  checkEnv,
  type NdArray,
  plotPointcloud,
  saveHtml,
  setLogLevel,
  trace,
  TraceEnv,
  VectorEnv,
} from "../../mod.ts";
import { scratchFolder, sharedStreet, streetSweep, writeTables } from "./fixtures.ts";

const SENSORS = [{ type: "camera" }, { type: "lidar", yaw_res: 2, pitch_res: 1 }, {
  type: "event_camera",
  size: [32, 48],
}] as const;

Deno.test("TraceEnv keeps the env contract with all three sensors, with or without speed and synthesis", async () => {
  const trace_paths = [await sharedStreet()];
  checkEnv(await TraceEnv.open({ trace_paths, sensors_configs: SENSORS }), { steps: 6 });
  checkEnv(
    new TraceEnv({ trace_paths, control_speed: true, sensors_configs: [{ ...SENSORS[1], use_synthesizer: false }] }),
    { steps: 6 },
  );
  assert.throws(() => new TraceEnv(), /no "trace_paths"/);
  assert.throws(
    () => new TraceEnv({ trace_paths, sensors_configs: [{ type: "radar" as "lidar" }] }),
    /"camera", "lidar"/,
  );
});

Deno.test("steering along a bend reaches the end, and driving straight leaves the lane", () => {
  using folder = scratchFolder();
  const trace_paths = [writeTables(folder.path, Array.from({ length: 61 }, (_, frame) => frame / 10), 10, 0.1)];
  using env = new TraceEnv({
    trace_paths,
    sensors_configs: [],
    initial_lateral: 0,
    initial_yaw: 0,
    trace_config: { reset_mode: "segment_start" },
  });
  const play = (curvature: number) => {
    env.reset();
    for (;;) {
      const result = env.step([curvature]);
      if (result.terminated || result.truncated) return result;
    }
  };
  const kept = play(0.01), lost = play(0);
  assert(
    kept.truncated && !kept.terminated && kept.info.distance > 57 &&
      kept.info.episode_reward > 0.999 * kept.info.episode_length,
  );
  // On a circle of 100 m, the tangent is 2 m out after 20 m.
  assert(lost.terminated && lost.info.out_of_lane && lost.reward === -1 && Math.abs(lost.info.distance - 20.1) < 0.4);
  assert.throws(() => env.step([0, 10]), /control_speed/);
});

Deno.test("a snapshot and an episode's env_seed both repeat it", async () => {
  using env = await TraceEnv.open({ trace_paths: [await sharedStreet()], sensors_configs: SENSORS });
  const first = env.reset(), drive = () => [0.05, -0.05].map((curvature) => env.step([curvature]));
  const [camera, lidar] = env.agent.sensors as [trace.Camera, trace.Lidar],
    held = () => [camera.depth, lidar.rangeImage];
  const snapshot = env.snapshot(), before = held(), results = drive();
  env.reset();
  env.restore(snapshot);
  assert.deepEqual(held(), before);
  assert.deepEqual(drive(), results);
  assert.deepEqual(env.reset({ seed: first.info.env_seed }), first);
  assert.deepEqual([env.render().shape, env.render({ mode: "top_down" }).shape], [[200, 900, 3], [200, 100, 3]]);
});

Deno.test("setLevel sets the default, and an env's log_level wins for that env", async () => {
  const trace_paths = [await sharedStreet()],
    own = new TraceEnv({ trace_paths, log_level: "ERROR" }),
    plain = new TraceEnv({ trace_paths });
  try {
    trace.logging.setLevel(trace.logging.DEBUG);
    assert.deepEqual([own, plain].map(({ world }) => world.logger.isEnabledFor("DEBUG")), [false, true]);
  } finally {
    setLogLevel("INFO");
  }
});

Deno.test("every object of a trace shows itself, with users' names as text", async () => {
  using folder = scratchFolder();
  using env = await TraceEnv.open({ trace_paths: [await sharedStreet()], sensors_configs: SENSORS });
  env.reset({ seed: 0 });
  env.step([0]);
  const { world, agent } = env,
    named = new trace.CameraParams({
      name: "<b>x",
      params: { width: 4, height: 4, fx: 1, fy: 1, cx: 2, cy: 2, position: [0, 1, 0] },
    });
  const values = [
    env,
    world,
    agent,
    ...world.traces,
    ...agent.sensors,
    ...Object.values(agent.observations),
    named,
    new trace.MeshLib(),
    plotPointcloud(streetSweep(0)),
  ];
  const page = Deno.readTextFileSync(await saveHtml(`${folder.path}/page.html`, ...values));
  for (
    const words of [
      "15 frames (1.4 s) in 1 segment",
      "of the path",
      "sub-step",
      "Pointcloud(",
      "MeshLib of 5 cars",
      "scatter3d",
      "&lt;b&gt;x",
    ]
  ) assert(page.includes(words), words);
  assert(!page.includes("<b>x"));
});

Deno.test("a TraceEnv on a Worker loads its decoders, and gives what it gives here", async () => {
  const config = { trace_paths: [await sharedStreet()], sensors_configs: SENSORS.slice(0, 2) };
  using env = await TraceEnv.open(config);
  await using envs = await VectorEnv.create(TraceEnv, config, { numEnvs: 1, workers: 1 });
  env.reset({ seed: 4 });
  envs.reset({ seed: 4 });
  const theirs = envs.step(Float32Array.of(0.125)).obs as Record<string, NdArray>, ours = env.step([0.125]).obs;
  for (const key in ours) assert(theirs[key].slice(0).equals(ours[key]), key);
});
