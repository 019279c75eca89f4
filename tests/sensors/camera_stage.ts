/** An empty straight road on flat land, with the agent at (10, 3.5), facing along x. */
import { type BaseCamera, type MetaDriveConfig, MetaDriveEnv, type NdArray, type Overrides } from "../../mod.ts";

export const QUIET = {
  map: "SS",
  traffic_density: 0,
  physics: "planar",
  height_scale: 0,
  random_spawn_lane_index: false,
  window_size: [80, 60],
  log_level: "ERROR",
} as const;

export function straightRoad(config: Overrides<MetaDriveConfig> = {}) {
  const env = new MetaDriveEnv({ ...QUIET, ...config } as typeof QUIET);
  env.reset({ seed: 0 });
  env.agent.setPosition([10, 3.5]);
  return env;
}

export function bytesOf(camera: BaseCamera, options = {}): NdArray<"uint8"> {
  return camera.perceive({ ...options, toFloat: false });
}

/** The `[column, row]` at which a camera's matrices put a point of the world. */
export function project(camera: BaseCamera, point: number[]): number[] {
  const times = (matrix: NdArray, vector: number[]) =>
    (matrix.toList() as number[][]).map((row) => row.reduce((sum, value, i) => sum + value * vector[i], 0));
  const [u, v, w] = times(camera.getIntrinsics(), times(camera.getExtrinsics(), [...point, 1]));
  return [u / w, v / w];
}

/** The first and last column, and the first and last row, of the pixels that pass a test. */
export function extentOf(
  { shape: [height, width] }: NdArray,
  test: (row: number, column: number) => boolean,
): number[] {
  const found = Array.from({ length: width * height }, (_, i) => [i % width, Math.floor(i / width)])
    .filter(([column, row]) => test(row, column));
  return [0, 1].flatMap((axis) => [Math.min, Math.max].map((end) => end(...found.map((pixel) => pixel[axis]))));
}

export function pixel(image: NdArray, row: number, column: number): number[] {
  return image.slice(row, column).toList() as number[];
}

/** Where a camera is, and its heading and pitch in degrees. */
export function poseOf(camera: BaseCamera) {
  const e = camera.getExtrinsics().data;
  const position = [0, 1, 2].map((i) => -(e[i] * e[3] + e[4 + i] * e[7] + e[8 + i] * e[11]));
  return { position, heading: Math.atan2(e[9], e[8]) * 180 / Math.PI, pitch: Math.asin(e[10]) * 180 / Math.PI };
}
