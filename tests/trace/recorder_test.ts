import assert from "node:assert/strict";
import { MetaDriveEnv, type NdArray, recordTrace, sampleTrace, trace } from "../../mod.ts";
import { assertClose } from "../close.ts";
import { scratchFolder } from "./fixtures.ts";
import { psnr, rangeErrors } from "./quality.ts";
import { eventQuality } from "./truth.ts";

Deno.test("a recorded bend is followed, and views, sweeps and events beside it agree with the ground truth", async () => {
  using folder = scratchFolder();
  using env = new MetaDriveEnv({
    map: "S",
    traffic_density: 0,
    log_level: "ERROR",
    vehicle_config: { spawn_velocity: [8, 0] },
  });
  const recording = await recordTrace(env, folder.path, {
    frames: 10,
    seed: 0,
    size: [100, 160],
    policy: () => [-0.05, 0.2],
  });
  using world = await trace.World.open([recording.path]);
  const car = world.spawnAgent(),
    camera = car.spawnCamera(),
    [x, y] = env.agent.position;
  car.spawnLidar({ yaw_res: 0.25 });
  env.reset({ seed: 0 });
  const [right, forward] = world.traces[0].motionBetween(0, 0.9);
  assertClose([env.agent.x + forward, env.agent.y - right], [x, y], 0.05);
  assert(right > 0.1);

  const offset = [-0.8, 0.3, 0.04], truth = recording.groundTruth(5, offset), road = [60, 30, 95, 130];
  car.reset(0, 0, 5, { initialDynamicsFn: () => [...offset, 0, 8] });
  const { camera_front, lidar_3d } = car.observations as { camera_front: NdArray; lidar_3d: trace.Pointcloud },
    recorded = recording.groundTruth(5);
  assert(psnr(camera_front, truth.image, road) > psnr(recorded.image, truth.image, road) + 8);
  assertClose(camera.depth!.get(80, 80), truth.depth.get(80, 80), 0.05);
  const errors = rangeErrors(lidar_3d, truth.pointcloud);
  assert(errors.median < 0.02 && errors.matched > 0.95, JSON.stringify(errors));
  assert.throws(() => recording.groundTruth(10), /frames 0 to 9/);

  const events = await eventQuality(recording, 5);
  assert(events.precision > 0.9 && events.recall > 0.7, JSON.stringify(events));
});

Deno.test("on the sample, the camera, the lidar, the event camera and a second car give real output for 10 steps", async () => {
  using world = await trace.World.open([await sampleTrace()]);
  const [car, other] = [world.spawnAgent(), world.spawnAgent()],
    meshes = new trace.MeshLib(),
    camera = car.spawnCamera();
  car.spawnLidar({ yaw_res: 0.25, pitch_res: 0.2 });
  car.spawnEventCamera({ size: [100, 160] });
  meshes.reset(1, { random: false });
  [other.mesh] = meshes.agentsMeshes;
  other.reset(0, 0, 42);
  car.reset(0, 0, 30);
  for (let step = 0; step < 10; step++) {
    const before = car.observations.camera_front as NdArray;
    car.stepDynamics([0, 8]);
    other.stepDynamics([0, 4]);
    car.stepSensors();
    const seen = car.observations as {
      camera_front: NdArray;
      lidar_3d: trace.Pointcloud;
      event_camera_front: trace.Events;
    };
    const gap = car.poseOf(other)![1] - car.relativeState.y - meshes.agentsMeshesDim[0][1] / 2;
    assert(!seen.camera_front.equals(before) && seen.camera_front.mean() > 50 && seen.event_camera_front.count > 50);
    assertClose(seen.lidar_3d.filter((x, y, z) => x > 0 && Math.abs(y) < 0.5 && z > -1.3).x.min(), gap, 0.1);
    assertClose(camera.depth!.get(Math.round(100 + 228 * 1.1 / gap), 160), gap, 0.15);
  }
});
