/** What a camera and a lidar truly see of a simulated scene. */
import type { NdArray } from "../../core/ndarray.ts";
import { radians, TAU } from "../../geometry/angles.ts";
import { drawScene, type Scene, viewFrom } from "../../render/scene/mod.ts";
import { placement } from "../../render/scene/placement.ts";
import { greyOf } from "../../trace/events/optical_flow.ts";
import { Pointcloud } from "../../trace/lidar/pointcloud.ts";

/** A level sensor in the simulator's axes. */
export interface Eye {
  x: number;
  y: number;
  z: number;
  headingTheta: number;
}

/** The recorder's lidar: its pitches in degrees, its rays in a turn, and its range in metres. */
export const LIDAR = { pitchFov: [-22, 4], beams: 40, columns: 720, range: 80 };

/** The pictures that a sweep is read from: four sides, each 90 degrees across. */
const SIDE = { width: 480, height: 280 };

function viewOf(eye: Eye, width: number, height: number, fov: number) {
  return viewFrom(placement({ ...eye, pitch: 0, roll: 0 }), width, height, fov);
}

/** An RGB picture. `fov` is across, in degrees. */
export function trueImage(scene: Scene, eye: Eye, [height, width]: readonly number[], fov: number): NdArray<"uint8"> {
  return drawScene(scene, viewOf(eye, width, height, fov), "rgb").readColor();
}

/** The depth of that picture, in metres. It is `Infinity` in the sky. */
export function trueDepth(scene: Scene, eye: Eye, [height, width]: readonly number[], fov: number): NdArray<"float32"> {
  return drawScene(scene, viewOf(eye, width, height, fov), "depth").readDepth();
}

/** The depth between the pixels of a column. Inverse depth is linear on a plane; at an edge the nearest pixel is taken. */
function depthBetween(depths: Float32Array, column: number, y: number): number {
  const row = Math.floor(y - 0.5),
    share = y - 0.5 - row,
    upper = depths[row * SIDE.width + column],
    lower = depths[(row + 1) * SIDE.width + column];
  return Math.abs(upper - lower) < 0.25 * lower && lower < Infinity
    ? 1 / ((1 - share) / upper + share / lower)
    : share < 0.5
    ? upper
    : lower;
}

/** A sweep, whose intensity is the brightness of what it meets. */
export function trueSweep(scene: Scene, eye: Eye): Pointcloud {
  const { pitchFov: [low, high], beams, columns, range } = LIDAR,
    { width, height } = SIDE,
    xyz: number[] = [],
    intensity: number[] = [];
  const slopes = Array.from(
    { length: beams },
    (_, beam) => Math.tan(radians(high - (beam + 0.5) * (high - low) / beams)),
  );
  for (let side = 0; side < 4; side++) {
    const turned = { ...eye, headingTheta: eye.headingTheta + side * TAU / 4 };
    const depths = trueDepth(scene, turned, [height, width], 90).data,
      grey = greyOf(trueImage(scene, turned, [height / 2, width / 2], 90)).data;
    for (let ray = 0; ray < columns / 4; ray++) {
      const turn = (ray + 0.5) * TAU / columns - TAU / 8,
        column = Math.floor(width / 2 * (1 - Math.tan(turn))),
        yaw = side * TAU / 4 + turn;
      for (const slope of slopes) {
        const y = height / 2 - width / 2 * slope / Math.cos(turn),
          level = depthBetween(depths, column, y) / Math.cos(turn);
        if (!(level < range)) continue;
        xyz.push(level * Math.cos(yaw), level * Math.sin(yaw), level * slope);
        intensity.push(grey[(y >> 1) * width / 2 + (column >> 1)]);
      }
    }
  }
  return new Pointcloud(Float32Array.from(xyz), Float32Array.from(intensity));
}
