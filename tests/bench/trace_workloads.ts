/** Sensors from recorded drives. VISTA needs an old Python stack, so its figures are stated, and not timed in this run. */
import { join } from "node:path";
import { importKitti, MetaDriveEnv, type NdArray, recordTrace, trace, TraceEnv } from "../../mod.ts";
import { writeTrace } from "../../lib/datasets/trace/writer.ts";
import { scratchFolder, STREET_CAMERA, streetSweep, streetView } from "../trace/fixtures.ts";
import { KITTI_RAW, KITTI_TRACE, lidarQuality, viewQuality } from "../trace/quality.ts";
import { eventQuality } from "../trace/truth.ts";
import { millisecondsPer, type Row, type Workload } from "./harness.ts";

const vista = (value: number) => ({ name: "VISTA (stated)", value });
const time = (label: string, work: () => unknown, seconds: number): Row => ({
  label,
  ours: millisecondsPer(work, seconds),
  unit: "ms",
  lowerIsBetter: true,
});

function megabytes(): number {
  for (let pass = 0; pass < 3; pass++) Reflect.get(globalThis, "gc")?.();
  return Deno.memoryUsage().rss / 1e6;
}

export const workloads: Record<string, Workload> = {
  async trace(seconds) {
    using folder = scratchFolder();
    using world = await trace.World.open([await importKitti(KITTI_RAW, folder.path)]);
    const car = world.spawnAgent(), size = [200, 320], camera = car.spawnCamera({ size });
    car.spawnLidar({ use_synthesizer: false });
    car.reset(0, 0, 0);
    const { camera_front, lidar_3d } = car.observations as { camera_front: NdArray; lidar_3d: trace.Pointcloud };
    const view = (depth?: Record<string, NdArray>) => () =>
      camera.viewSynthesis!.synthesize([0.5, 0, -0.3], [0, 0.05, 0], { camera_front }, { depth });
    const synthesis = new trace.Lidar(car).viewSynthesis!;
    const stepping = (sensor: "camera" | "event_camera") => {
      using env = new TraceEnv({
        trace_paths: [KITTI_TRACE],
        sensors_configs: [{ type: sensor, size }],
        trace_config: { reset_mode: "segment_start" },
      });
      env.reset();
      return time(
        `TraceEnv step at 30 Hz on KITTI, ${sensor} 320×200, decoding included`,
        () => env.step([0]).truncated && env.reset(),
        seconds / 2,
      );
    };
    return [
      { ...time("View synthesis, 320×200, flat ground", view(), seconds), peer: vista(95), bar: 30 },
      time(
        "View synthesis, 320×200, lidar depth",
        view({ camera_front: camera.lidarDepth(car.timestamp) }),
        seconds / 2,
      ),
      {
        ...time(
          `Lidar synthesis, all stages, ${lidar_3d.numPoints} points`,
          () => synthesis.synthesize([-0.5, 0.3, 0], [0, 0, 0.05], lidar_3d),
          seconds,
        ),
        peer: vista(91),
        bar: 2,
      },
      stepping("camera"),
      stepping("event_camera"),
    ];
  },

  async trace_quality() {
    const flat = await viewQuality(KITTI_TRACE, "flat"), deep = await viewQuality(KITTI_TRACE, "lidar");
    const { synthesised, unchanged } = await lidarQuality(KITTI_TRACE, [...Array(13).keys()]);
    using folder = scratchFolder();
    using env = new MetaDriveEnv({
      map: "S",
      traffic_density: 0,
      log_level: "ERROR",
      vehicle_config: { spawn_velocity: [8, 0] },
    });
    const events = await eventQuality(
      await recordTrace(env, folder.path, { frames: 10, seed: 0, lidar: false, policy: () => [-0.05, 0.2] }),
      5,
    );
    return [
      { label: "Next frame, flat ground, whole image (VISTA: 13.74)", ours: flat.whole, unit: "dB", bar: 13.44 },
      { label: "Next frame, flat ground, road (VISTA: 28.75)", ours: flat.road, unit: "dB", bar: 28.45 },
      { label: "Next frame, lidar depth, whole image", ours: deep.whole, unit: "dB", bar: 16.74 },
      { label: "Next frame, lidar depth, road", ours: deep.road, unit: "dB" },
      ...(["mean", "median"] as const).map((key) => ({
        label: `Next sweep, ${key} range error`,
        ours: synthesised[key],
        unit: "m",
        lowerIsBetter: true,
        peer: { name: "unchanged", value: unchanged[key] },
      })),
      {
        label: "Next sweep, real points with a match",
        ours: 100 * synthesised.matched,
        unit: "%",
        peer: { name: "unchanged", value: 100 * unchanged.matched },
      },
      ...Object.entries(events).map(([key, share]) => ({
        label: `Events against ground truth, ${key}`,
        ours: 100 * share,
        unit: "%",
      })),
    ];
  },

  async trace_memory() {
    using folder = scratchFolder();
    const frames = 3000,
      pictures = [0, 1, 2, 3, 4].map((along) => streetView([0, along, 0])[0]),
      sweep = streetSweep(0);
    const layout = { camera: STREET_CAMERA, frameRate: 10, lidar: { yaw_fov: [-180, 180], pitch_fov: [-20, 5] } };
    const path = await writeTrace(join(folder.path, "long"), layout, {}, (writer) => {
      for (let frame = 0; frame < frames; frame++) {
        writer.addFrame(frame / 10, pictures[frame % 5]);
        writer.addSweep(frame / 10, sweep);
        writer.addMotion(frame / 10, 10, [0, 0, 0]);
      }
    });
    using world = await trace.World.open([path]);
    const car = world.spawnAgent(), readings: number[] = [];
    car.spawnCamera({ size: [200, 320] });
    car.spawnLidar({ yaw_res: 1, pitch_res: 0.5 });
    for (car.reset(0, 0, 0); !car.done; car.stepDataset()) if (car.frameIndex % 250 === 0) readings.push(megabytes());
    const label = `Memory growth from frame 500 to 2,750 of a trace, which decode to ${
      Math.round(2250 * (192e3 + 16 * sweep.numPoints) / 1e6)
    } MB`;
    return [{ label, ours: readings.at(-1)! - readings[2], unit: "MB", lowerIsBetter: true, bar: 20 }];
  },
};
