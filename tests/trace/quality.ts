/** How well frame i+1 and sweep i+1 of the KITTI drive are predicted from frame i and sweep i. */
import { NdArray, trace } from "../../mod.ts";
import { VideoReader } from "../../lib/formats/video/reader.ts";
import { sharedPath } from "../shared.ts";

export const KITTI_RAW = sharedPath("data/kitti-raw");
export const KITTI_TRACE = sharedPath("data/vista-trace-kitti");

export const mean = (values: number[]) => values.reduce((sum, value) => sum + value, 0) / values.length;

/** The peak signal-to-noise ratio of two RGB pictures in dB, within top, left, bottom and right. */
export function psnr(
  a: NdArray,
  b: NdArray,
  [top, left, bottom, right]: number[] = [0, 0, a.shape[0], a.shape[1]],
): number {
  const error = a.sub(b).slice(`${top}:${bottom}`, `${left}:${right}`);
  return 10 * Math.log10(255 ** 2 / error.mul(error).mean());
}

let frames: NdArray<"uint8">[] | undefined;

/** The 14 lossless frames, cropped as in the trace and shrunk to 406×115 by area averaging. */
function losslessFrames(): NdArray<"uint8">[] {
  return frames ??= Array.from({ length: 14 }, (_, frame) => {
    const name = `${frame}`.padStart(10, "0");
    using file = new VideoReader(`${KITTI_RAW}/2011_09_26/2011_09_26_drive_0009_sync/image_02/data/${name}.png`);
    const { data, shape } = file.read(0), small = NdArray.zeros([115, 406, 3], "uint8");
    for (let at = 0; at < small.size; at++) {
      const pixel = Math.floor(at / 3), corner = (1 + 3 * Math.floor(pixel / 406)) * shape[1] + 1 + 3 * (pixel % 406);
      let sum = 0;
      for (let i = 0; i < 9; i++) sum += data[3 * (corner + Math.floor(i / 3) * shape[1] + i % 3) + at % 3];
      small.data[at] = Math.round(sum / 9);
    }
    return small;
  });
}

/** The mean PSNR on the whole image and on the road, by the method of the reference's `quality_baseline`. */
export async function viewQuality(folder: string, depth: "flat" | "lidar" | "unchanged") {
  const { motions, runs } =
    JSON.parse(Deno.readTextFileSync(sharedPath("reference/vista-trace.json"))).quality_baseline;
  using world = await trace.World.open([folder]);
  const car = world.spawnAgent(), camera = car.spawnCamera({ size: [115, 406] }), real = losslessFrames();
  car.reset(0, 0, 0, { stepSensors: false });
  const views: NdArray[] = motions.map(({ trans, rot }: Record<string, number[]>, i: number) => {
    const known = depth === "lidar" ? { camera_front: camera.lidarDepth(car.trace.timesOf("camera_front")[i]) } : null;
    return depth === "unchanged"
      ? real[i]
      : camera.viewSynthesis!.synthesize(trans, rot, { camera_front: real[i] }, { depth: known })[0];
  });
  const score = (region: string) =>
    mean(views.map((view, i) => psnr(view, real[i + 1], runs[0][region].region_top_left_bottom_right)));
  return { whole: score("whole"), road: score("road") };
}

/** For each real point, the gap in range to the point of `made` that is nearest in direction, if within 0.3 degrees. */
export function rangeErrors(made: trace.Pointcloud, real: trace.Pointcloud) {
  const limit = 0.3 * Math.PI / 180, cells = new Map<number, number[]>(), errors: number[] = [];
  const [a, b] = [made, real].map((cloud) => ({
    yaw: cloud.yaw.data,
    pitch: cloud.pitch.data,
    range: cloud.dist.data,
  }));
  const cellOf = ({ yaw, pitch }: typeof a, i: number) =>
    Math.floor(yaw[i] / limit) * 1000 + Math.floor(pitch[i] / limit);
  a.yaw.forEach((_, i) => cells.get(cellOf(a, i))?.push(i) ?? cells.set(cellOf(a, i), [i]));
  b.yaw.forEach((_, i) => {
    let least = limit ** 2, error = NaN;
    for (let side = 0; side < 9; side++) {
      for (const j of cells.get(cellOf(b, i) + 1000 * (side % 3 - 1) + Math.floor(side / 3) - 1) ?? []) {
        const gap = (a.yaw[j] - b.yaw[i]) ** 2 + (a.pitch[j] - b.pitch[i]) ** 2;
        if (gap < least) [least, error] = [gap, Math.abs(a.range[j] - b.range[i])];
      }
    }
    if (error >= 0) errors.push(error);
  });
  const sorted = Float64Array.from(errors).sort();
  return { median: sorted[sorted.length >> 1], mean: mean(errors), matched: errors.length / real.numPoints };
}

/** The range errors for sweep i+1, synthesised from sweep i by the recorded speed and curvature, and left unchanged. */
export async function lidarQuality(folder: string, pairs: number[], config: Partial<trace.LidarConfig> = {}) {
  using world = await trace.World.open([folder], { master_sensor: "lidar_3d" });
  const car = world.spawnAgent(),
    lidar = car.spawnLidar(config),
    plain = world.spawnAgent().spawnLidar({ use_synthesizer: false });
  const times = world.traces[0].timesOf("lidar_3d");
  const results = pairs.map((i) => {
    for (const each of world.agents) each.reset(0, 0, i, { stepSensors: false });
    car.relativeState.update(...car.trace.motionBetween(times[i], times[i + 1]));
    const before = plain.capture(times[i]), real = plain.capture(times[i + 1]);
    return [rangeErrors(lidar.capture(times[i]), real), rangeErrors(before, real)];
  });
  const summary = (side: number) => {
    const of = (key: "median" | "mean" | "matched") => mean(results.map((result) => result[side][key]));
    return { median: of("median"), mean: of("mean"), matched: of("matched") };
  };
  return { synthesised: summary(0), unchanged: summary(1) };
}
