/** Every key of the sensors, the car, the trace and `TraceEnv` changes something, apart from those listed as inert. */
import assert from "node:assert/strict";
import { createHash } from "node:crypto";
import { join } from "node:path";
import { NdArray, trace, TraceEnv } from "../../mod.ts";
import { rigXml } from "../../lib/trace/rig.ts";
import { rewrite, STREET_CAMERA, streetCopy, writeTables } from "./fixtures.ts";

/** For each key, a value that must change the result, and other keys that both sides need. */
type Changes = Record<string, [value: unknown, beside?: object] | "inert" | RegExp>;

function digest(value: unknown): string {
  const flat = (_: string, part: unknown) =>
    part instanceof NdArray
      ? [part.shape, createHash("sha1").update(new Uint8Array(part.data.slice().buffer)).digest("hex")]
      : part;
  return JSON.stringify(value, flat);
}

function checkChanges(defaults: object, changes: Changes, run: (config: object) => unknown): void {
  assert.deepEqual(Object.keys(changes).sort(), Object.keys(defaults).sort());
  const results = new Map<string, string>();
  const resultOf = (config: object) =>
    results.get(digest(config)) ?? results.set(digest(config), digest(run(config))).get(digest(config));
  assert.equal(digest(run({})), resultOf({}), "a run repeats");
  for (const [key, change] of Object.entries(changes)) {
    const usual = Reflect.get(defaults, key),
      other = typeof usual === "boolean" ? !usual : Array.isArray(usual) ? [9, 9] : usual === null ? "elsewhere" : 0.25;
    if (change === "inert") assert.equal(resultOf({ [key]: other }), resultOf({}), `"${key}" changes something`);
    else if (change instanceof RegExp) assert.throws(() => run({ [key]: other }), change);
    else {assert.notEqual(
        resultOf({ ...change[1], [key]: change[0] }),
        resultOf(change[1] ?? {}),
        `"${key}" changes nothing`,
      );}
  }
}

/** The street, with a second camera and a second lidar, and an event camera in its rig. */
async function crowdedStreet() {
  const folder = await streetCopy(), lidar = { yaw_fov: [-180, 180], pitch_fov: [-20, 5] };
  for (
    const [from, to] of [["camera_front.avi", "camera_left.avi"], ["camera_front.csv", "camera_left.csv"], [
      "lidar_3d.h5",
      "lidar_top.h5",
    ]]
  ) {
    Deno.copyFileSync(join(folder.path, from), join(folder.path, to));
  }
  const rig = (fx: number) => {
    const front = { ...STREET_CAMERA, quaternion: [0, 0, 0.01, 1], fx },
      left = { ...STREET_CAMERA, quaternion: trace.euler2quat([0, 0.3, 0]) };
    const cameras = {
      camera_front: front,
      camera_left: left,
      event_camera_front: { ...front, fx: 70 },
      dvs: { ...front, fx: 90 },
    };
    return rigXml([
      ...Object.entries(cameras).map(([name, properties]) => ({ kind: "camera" as const, name, properties })),
      { kind: "lidar", name: "lidar_3d", properties: lidar },
      { kind: "lidar", name: "lidar_top", properties: { ...lidar, pitch_fov: [-10, 5] } },
    ]);
  };
  rewrite(folder.path, "params.xml", () => rig(60));
  Deno.writeTextFileSync(join(folder.path, "other.xml"), rig(50));
  return folder;
}

const VIEW: Changes = {
  depth_mode: ["LIDAR"],
  znear: [5],
  zfar: [100],
  use_lighting: [true],
  directional_light_intensity: [3, { use_lighting: true }],
  recoloring_factor: [0.1],
};

Deno.test("each key of the three sensors changes what they give", async () => {
  using folder = await crowdedStreet();
  await TraceEnv.prepare();
  const [mesh] = new trace.MeshLib().tmeshes;
  const check = (spawn: (car: trace.Car, config: object) => trace.BaseSensor<unknown, object>, changes: Changes) => {
    const run = (config: object) => {
      using world = new trace.World([folder.path], {}, { logLevel: "ERROR" });
      const car = world.spawnAgent(), sensor = spawn(car, config);
      sensor.updateSceneObject("car", mesh, [0, 8, 0.4]);
      car.reset(0, 0, 2, {
        initialDynamicsFn: () => [0.6, 0, 0.15, 0, 10],
        stepSensors: sensor instanceof trace.EventCamera,
      });
      car.stepDynamics([0.02, 10], { dt: 0.07 });
      return sensor.capture(car.timestamp);
    };
    checkChanges(
      spawn(new trace.World([folder.path], {}, { logLevel: "ERROR" }).spawnAgent(), {}).config,
      changes,
      run,
    );
  };
  check((car, config) => car.spawnCamera(config), {
    ...VIEW,
    name: ["camera_left"],
    size: [[32, 48]],
    source_cameras: [[]],
    use_synthesizer: [false],
  });
  check((car, config) => car.spawnLidar({ yaw_res: 2, pitch_res: 1, ...config }), {
    name: ["lidar_top"],
    yaw_fov: [[-40, 40]],
    pitch_fov: [[-10, 0]],
    yaw_res: [1],
    pitch_res: [0.5],
    culling_r: [4, { yaw_res: 0.25 }],
    densifier: ["nearest"],
    use_synthesizer: [false],
  });
  check((car, config) => car.spawnEventCamera({ size: [32, 48], base_size: [64, 96], ...config }), {
    ...VIEW,
    rig_path: [join(folder.path, "other.xml")],
    name: ["dvs"],
    size: [[24, 36]],
    base_camera_name: ["camera_left"],
    base_size: [[16, 24]],
    lambda_flow: [0.1],
    max_sf: [1],
    positive_threshold: [0.2],
    sigma_positive_threshold: [0],
    negative_threshold: [-0.2],
    sigma_negative_threshold: [0],
    reproject_pixel: [true],
    use_synthesizer: /Prophesee/,
    ...Object.fromEntries(
      ["original_size", "subsampling_ratio", "optical_flow_root", "checkpoint", "use_gpu"].map((key) => [key, "inert"]),
    ),
  });
});

Deno.test("without the synthesiser, the camera and the lidar give the recording wherever the car is", async () => {
  using folder = await streetCopy();
  using world = await trace.World.open([folder.path]);
  const [plain, synthetic] = [false, true].map((use_synthesizer) => {
    const car = world.spawnAgent();
    car.spawnCamera({ use_synthesizer });
    car.spawnLidar({ use_synthesizer, yaw_res: 1 });
    car.reset(0, 0, 3, { initialDynamicsFn: () => use_synthesizer ? [0, 0, 0, 0, 10] : [1, 0, 0.2, 0, 10] });
    return car.observations as { camera_front: NdArray; lidar_3d: trace.Pointcloud };
  });
  assert(plain.camera_front.equals(synthetic.camera_front));
  assert(plain.lidar_3d.xyz.sub(synthetic.lidar_3d.xyz).map(Math.abs).max() < 1e-5);
});

Deno.test("each key of TraceEnv, its car and its trace changes an episode", async () => {
  using folder = await crowdedStreet();
  using other = await streetCopy();
  await TraceEnv.prepare();
  writeTables(other.path, Array.from({ length: 16 }, (_, frame) => frame / 10 + (frame > 7 ? 0.05 : 0)), 8, 0.1);
  rewrite(other.path, "imu.csv", (text) => text.replace(/^(0\.3,.*),0.1$/m, "$1,0.5"));
  Deno.writeTextFileSync(
    join(other.path, "video_labels.csv"),
    Array.from({ length: 16 }, (_, i) => `${i / 10 + (i > 7 ? 0.05 : 0)},${i < 9 ? "day" : "night"},dry,local,stable`)
      .join("\n"),
  );
  const run = (config: object) => {
    using env = new TraceEnv({
      trace_paths: [folder.path],
      log_level: "ERROR",
      sensors_configs: [],
      dt: 0.1,
      ...config,
    });
    const starts = [1, 2, 3].map((seed) => env.reset({ seed })), action = [0.3, 12].slice(0, env.actionSpace.shape[0]);
    return [starts, [0, 1].map(() => env.step(action)), env.agent.road, env.world.logger.isEnabledFor("INFO")];
  };
  const { trace_config, car_config, ...own } = TraceEnv.defaultConfig();
  checkChanges(own, {
    trace_paths: [[other.path]],
    sensors_configs: [[{ type: "camera" }]],
    dt: [0.05],
    horizon: [2],
    control_speed: [true],
    max_curvature: [0.1],
    max_speed: [11, { control_speed: true }],
    max_yaw: [1],
    initial_lateral: [0],
    initial_yaw: [0],
    failure_penalty: [5],
    log_level: ["INFO"],
  }, run);
  const sizes = Object.fromEntries(
    ["length", "width", "wheel_base", "steering_ratio"].map((key): [string, [number]] => [key, [3]]),
  );
  checkChanges(
    car_config,
    { ...sizes, lookahead_road: [true], road_buffer_size: [2, { lookahead_road: true }] },
    (car_config) => run({ car_config }),
  );
  rewrite(folder.path, "lidar_3d.csv", (text) => text.replaceAll("00000", "10000"));
  const changes: Changes = {
    reset_mode: ["uniform"],
    master_sensor: ["lidar_3d"],
    labels: [["night", ...Array(5).fill(".*")]],
    max_timestamp_diff_across_frames: [0.12],
    road_width: [0.5],
    roll_as_pitch: [true],
  };
  checkChanges(trace_config, changes, (config) => {
    const { master_sensor: _, ...rest } = config as trace.TraceConfig;
    return [
      run({ trace_config: config, sensors_configs: [{ type: "camera" }] }),
      run({ trace_paths: [other.path], trace_config: rest }),
    ];
  });
});
