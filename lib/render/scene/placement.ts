/** The matrices that place things and cameras. Each is 3×4, by rows. */
import type { Mount } from "../../engine/engine.ts";
import type { Affine, RasterView } from "../raster/mod.ts";
import { hazeFrom } from "./looks.ts";

/** Where something stands. */
export type Stance = Mount;

/** From axes with x forward, y to the left and z up, each stretched, to the world. */
export function placement({ x, y, z, headingTheta, pitch, roll }: Stance, long = 1, wide = 1, high = 1): number[] {
  const ch = Math.cos(headingTheta), sh = Math.sin(headingTheta), cp = Math.cos(pitch), sp = Math.sin(pitch);
  const cr = Math.cos(roll), sr = Math.sin(roll);
  // deno-fmt-ignore
  return [
    long * ch * cp, wide * (-sh * cr - ch * sp * sr), high * (sh * sr - ch * sp * cr), x,
    long * sh * cp, wide * (ch * cr - sh * sp * sr), high * (-ch * sr - sh * sp * cr), y,
    long * sp, wide * cp * sr, high * cp * cr, z,
  ];
}

/** Stretches a model of one metre that stands on the origin into a bar between two points. */
export function barBetween(from: ArrayLike<number>, to: ArrayLike<number>, thickness: number): number[] {
  const dx = to[0] - from[0], dy = to[1] - from[1], dz = to[2] - from[2], level = Math.sqrt(dx * dx + dy * dy);
  const headingTheta = Math.atan2(dy, dx), pitch = -Math.atan2(level, dz);
  const stance = { x: from[0], y: from[1], z: from[2], headingTheta, pitch, roll: 0 };
  return placement(stance, thickness, thickness, Math.sqrt(level * level + dz * dz));
}

/** The least depth that a camera sees, in metres. */
const NEAR = 0.1;

/** The view of a camera whose `pose` is a `placement`: it looks along x. `fov` is across, in degrees. */
export function viewFrom(pose: Affine, width: number, height: number, fov: number): RasterView {
  const extrinsics: number[] = [];
  // The picture's right, down and ahead are the pose's -y, -z and x.
  for (let row = 0; row < 3; row++) {
    const axis = (row + 1) % 3, sign = row < 2 ? -1 : 1;
    const x = sign * pose[axis], y = sign * pose[4 + axis], z = sign * pose[8 + axis];
    extrinsics.push(x, y, z, -(x * pose[3] + y * pose[7] + z * pose[11]));
  }
  const fx = width / 2 / Math.tan(fov * Math.PI / 360), { far } = hazeFrom(pose[11], true);
  return { width, height, fx, fy: fx, cx: width / 2, cy: height / 2, extrinsics, near: NEAR, far };
}
