import assert from "node:assert/strict";
import { importKitti, NdArray, StateError, trace } from "../../mod.ts";
import { decodePng } from "../../lib/formats/png.ts";
import { sharedPath, sharedTest } from "../shared.ts";
import { scratchFolder, writeTables } from "../trace/fixtures.ts";
import { KITTI_RAW, KITTI_TRACE, lidarQuality, psnr, viewQuality } from "../trace/quality.ts";
import { assertLike, type Recorded, recorded } from "./vista.ts";

const meanRgb = (image: NdArray) => [0, 1, 2].map((channel) => image.slice("...", channel).mean());

function checkLoaded(loadedTrace: trace.Trace): void {
  const { loaded, t0 } = recorded("trace"), start = Number(t0);
  assertLike(loadedTrace.config, loaded.config, "config");
  assert.deepEqual(loadedTrace.goodFrames, loaded.good_frames);
  assert.equal(loadedTrace.numOfFrames, loaded.num_of_frames);
  for (const [name, [times]] of Object.entries(loadedTrace.goodTimestamps)) {
    assertLike(times.map((time) => time - start), loaded.good_timestamps[name][0], name);
  }
  for (const { timestamp, speed, curvature, nearest_frame, frame_at_or_before } of loaded.lookups) {
    const time = start + timestamp;
    assertLike(
      [loadedTrace.fSpeed(time), 1e3 * loadedTrace.fCurvature(time)],
      [speed, 1e3 * curvature],
      `at ${timestamp}`,
      1e-5,
    );
    if (nearest_frame.camera_front.length === 0) {
      assert.throws(() => loadedTrace.frameAt("camera_front", time), /outside the trace/);
    }
    for (const name in nearest_frame) {
      if (nearest_frame[name].length === 0) continue;
      assert.deepEqual([loadedTrace.frameAt(name, time)], nearest_frame[name]);
      assert.deepEqual([loadedTrace.frameAt(name, time, { atOrBefore: true })], frame_at_or_before[name]);
    }
  }
}

sharedTest("a trace loads as in VISTA, and is cut into whole segments", async () => {
  checkLoaded(new trace.Trace(KITTI_TRACE));
  const { segments, lookahead_road, car_config, lidar_without_synthesis: sweep } = recorded("trace");
  using folder = scratchFolder();
  const runs = new trace.Trace(writeTables(folder.path, segments.frame_times)).goodFrames.camera_front;
  assert.deepEqual(runs.map((run) => [run[0], run.length]), [[0, 10], [10, 10], [20, 9]]);

  using world = await trace.World.open([KITTI_TRACE]);
  const car = world.spawnAgent({
    ...car_config,
    lookahead_road: true,
    road_buffer_size: lookahead_road.road_buffer_size,
  });
  const lidar = car.spawnLidar({ use_synthesizer: false });
  car.reset(0, 0, lookahead_road.reset_frame_index);
  assertLike(car.road, lookahead_road.road, "road");
  const { numPoints, xyz, intensity, x, y, z } = lidar.capture(car.trace.segments[0][sweep.frame]);
  assertLike(
    [
      numPoints,
      xyz.slice(":5"),
      intensity.slice(":5"),
      [x, y, z].map((axis) => axis.mean()),
      intensity.mean(),
    ],
    [sweep.num_points, sweep.first_xyz, sweep.first_intensity, sweep.mean_xyz, sweep.mean_intensity],
    "sweep",
    1e-4,
  );
});

sharedTest("the three scripted drives and stepDataset follow VISTA's", async () => {
  const { drives, step_dataset, car_config, camera_size, t0 } = recorded("trace");
  using world = await trace.World.open([KITTI_TRACE]);
  const car = world.spawnAgent(car_config), camera = car.spawnCamera({ size: [camera_size.height, camera_size.width] });
  car.spawnLidar({ use_synthesizer: false });
  const check = ({ action: _, upstream_bug, camera_mean_rgb, ...expected }: Recorded, label: string) => {
    const info = trace.fetchAgentInfo(car),
      { camera_front, lidar_3d } = car.observations as { camera_front: NdArray; lidar_3d: trace.Pointcloud };
    if (upstream_bug) {
      for (const key of ["timestamp", "human_speed", "human_curvature", "video_frame", "lidar_points"]) {
        delete expected[key];
      }
    } else assertLike(meanRgb(camera_front), camera_mean_rgb, `${label} colour`, 4);
    const seen = {
      video_frame: camera.streams.camera_front.frameNum,
      lidar_points: lidar_3d.numPoints,
      timestamp: info.timestamp - Number(t0),
    };
    assertLike(
      {
        ...info,
        ...seen,
        ego: info.ego_dynamics,
        human: info.human_dynamics,
        relative: info.relative_state,
        done: car.done,
      },
      expected,
      label,
      1e-5,
    );
  };
  for (const { name, dt, reset, after_reset, steps } of drives) {
    const added = reset.added_to_ego_pose ?? [];
    car.reset(0, 0, reset.frame_index, {
      initialDynamicsFn: (...state) => state.map((value, i) => value + (added[i] ?? 0)),
    });
    check(after_reset, name);
    steps.forEach((step: Recorded, i: number) => {
      const before = car.timestamp;
      car.stepDynamics(step.action, { dt });
      car.stepSensors();
      check(step, `${name} ${i}`);
      assert(car.timestamp > before, "time never goes back");
    });
    assert.throws(() => car.stepDynamics([0, 10]), StateError);
  }
  car.reset(0, 0, 0);
  step_dataset.steps.forEach((step: Recorded, i: number) => (car.stepDataset(), check(step, `dataset ${i}`)));
});

sharedTest("views match VISTA's once its half pixel and its ground at 1/1.1 are allowed for", () => {
  const { views } = recorded("trace"),
    read = (file: string) => decodePng(Deno.readFileSync(sharedPath(`reference/${file}`))).slice("...", ":3");
  const camera = new trace.CameraParams({ rigPath: `${KITTI_TRACE}/params.xml` }), camera_front = read(views.source);
  camera.resize(views.height, views.width);
  assertLike(camera.getK(), views.K, "K");
  const synthesis = new trace.ViewSynthesis(camera),
    halfPixel = NdArray.zeros([views.height, views.width, 2]).add(NdArray.from([-0.5, 0.5]));
  const [same, depth] = synthesis.synthesize([0, 0, 0], [0, 0, 0], { camera_front });
  assert(same.equals(camera_front), "no offset gives the source back");
  assertLike(
    [0, 114].map((row) => depth.get(row, 203) / 1.1),
    [0, 5].map((i) => views.returned_depth.depth_at_column_203[i]),
    "depth",
    0.1,
  );
  for (const { file, trans, rot } of views.cases) {
    const score = (sign: number) => {
      const [view] = synthesis.synthesize(
        trans.map((part: number) => sign * 1.1 * part),
        rot.map((part: number) => sign * part),
        { camera_front },
      );
      return psnr(trace.flowBackwarp(view, halfPixel), read(file), [8, 40, 107, 380]);
    };
    assert(score(1) > 26, `${file}: ${score(1)} dB`);
    if (!file.includes("none")) assert(score(1) > score(-1) + 5, `${file} is as like the opposite offset`);
  }
  camera.resize(20, 32);
  const [even] = new trace.ViewSynthesis(camera).synthesize([0, 0, 0], [0, 0, 0], {
    camera_front: NdArray.full([20, 32, 3], 200, "uint8"),
  });
  assert.equal(even.min(), 200, "no band at the horizon");
});

sharedTest("the next frame is predicted as well as by VISTA on flat ground, and 3 dB better with lidar", async () => {
  const [{ whole, road }] = recorded("trace").quality_baseline.runs;
  assertLike(
    await viewQuality(KITTI_TRACE, "unchanged"),
    { whole: whole.mean_db.unchanged, road: road.mean_db.unchanged },
    "the method",
    1e-4,
  );
  const flat = await viewQuality(KITTI_TRACE, "flat"), lidar = await viewQuality(KITTI_TRACE, "lidar");
  assert(flat.whole > whole.mean_db.warped - 0.3 && flat.road > road.mean_db.warped - 0.3, JSON.stringify(flat));
  assert(lidar.whole > whole.mean_db.warped + 3 && lidar.road > road.mean_db.warped, JSON.stringify(lidar));
});

sharedTest("the next sweep is predicted with under half the range error of the unchanged one", async () => {
  const { synthesised, unchanged } = await lidarQuality(KITTI_TRACE, [2, 9]);
  assert(
    synthesised.mean < unchanged.mean / 2 && synthesised.median < unchanged.median && synthesised.matched > 0.9,
    JSON.stringify({ synthesised, unchanged }),
  );
});

sharedTest("the KITTI trace drives with all three sensors and a second car from an OBJ file", async () => {
  using world = await trace.World.open([KITTI_TRACE]);
  const [car, other] = [world.spawnAgent(), world.spawnAgent()],
    meshes = new trace.MeshLib([sharedPath("data/car-meshes")]);
  assert.deepEqual(
    meshes.tmeshes.map(({ name, parts }) => [name, parts.length]),
    ["hatchback", "sedan", "taxi"].map((name) => [`car_${name}`, 5]),
  );
  const size = [58, 203], camera = car.spawnCamera({ size, depth_mode: "LIDAR" });
  car.spawnLidar();
  car.spawnEventCamera({ size });
  other.mesh = meshes.tmeshes[1];
  other.reset(0, 0, 7);
  car.reset(0, 0, 0);
  for (let step = 0; step < 4; step++) {
    for (const each of world.agents) each.stepDynamics([0, 10]);
    car.stepSensors();
    const { lidar_3d, event_camera_front } = car.observations as {
      lidar_3d: trace.Pointcloud;
      event_camera_front: trace.Events;
    };
    const gap = car.poseOf(other)![1] - car.relativeState.y - 2.25;
    assertLike(camera.depth!.get(55, 101), gap, "depth of the bumper", 0.4);
    assertLike(
      lidar_3d.filter((x, y, z) => x > 3.5 && Math.abs(y) < 0.3 && z > -1.4).x.min(),
      gap,
      "range of the bumper",
      0.2,
    );
    assert(event_camera_front.count > 500);
  }
});

sharedTest("importing the raw KITTI drive gives an equivalent trace", async () => {
  using folder = scratchFolder();
  using world = await trace.World.open([KITTI_TRACE, await importKitti(KITTI_RAW, folder.path)]);
  checkLoaded(world.traces[1]);
  const car = world.spawnAgent(),
    camera = car.spawnCamera({ use_synthesizer: false }),
    lidar = car.spawnLidar({ use_synthesizer: false });
  const [theirs, ours] = world.traces.map(({ paramFile }, index) => {
    car.reset(index, 0, 7, { stepSensors: false });
    return {
      lens: new trace.CameraParams({ rigPath: paramFile }).lens,
      image: camera.capture(car.timestamp),
      cloud: lidar.capture(car.timestamp),
    };
  });
  assertLike(ours.lens, theirs.lens, "lens");
  assert(psnr(ours.image, theirs.image) > 28, `${psnr(ours.image, theirs.image)} dB`);
  // The converted trace keeps every second point.
  assertLike(ours.cloud.numPoints, 2 * theirs.cloud.numPoints, "points", 20);
  assertLike([ours.cloud.xyz.slice(":100:2"), ours.cloud.intensity.slice(":100:2")], [
    theirs.cloud.xyz.slice(":50").toList(),
    theirs.cloud.intensity.slice(":50").toList(),
  ], "points");
});
