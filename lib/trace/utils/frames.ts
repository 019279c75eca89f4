/** Rigid motions as 3×4 matrices, and poses on the ground. A car's axes are x right, y up and z backward. */
import { wrapAngle } from "../../geometry/angles.ts";
import { type Affine, compose } from "../../render/raster/mod.ts";
import type { Vec3 } from "./arguments.ts";
import { matrixOfQuaternion } from "./rotation.ts";

/** Metres to the right, metres forward, and radians to the left. */
export type LatLongYaw = [lateral: number, longitudinal: number, yaw: number];

/** From a camera's optical axes (x right, y down, z forward) to a car's, and back. */
export const OPTICAL_AXES: Affine = [1, 0, 0, 0, 0, -1, 0, 0, 0, 0, -1, 0];

/** From a lidar's axes (x forward, y left, z up) to a car's. */
export const LIDAR_AXES: Affine = [0, -1, 0, 0, 0, 0, 1, 0, -1, 0, 0, 0];

/** The motion that applies a 3×3 matrix and then a shift. */
export function affineOf(r: ArrayLike<number>, t: ArrayLike<number>): Affine {
  return [r[0], r[1], r[2], t[0], r[3], r[4], r[5], t[1], r[6], r[7], r[8], t[2]];
}

/** The 3×3 part of a motion, by rows. */
export function linearPart(m: Affine): number[] {
  return [m[0], m[1], m[2], m[4], m[5], m[6], m[8], m[9], m[10]];
}

/** From a thing's axes to those in which it has this position and unit quaternion. */
export function placed(position: ArrayLike<number>, quaternion: readonly number[]): Affine {
  return affineOf(matrixOfQuaternion(quaternion), position);
}

/** From the axes of a car at this pose to those that the pose is given in. */
export function placedOnGround([lateral, longitudinal, yaw]: readonly number[]): Affine {
  const cos = Math.cos(yaw), sin = Math.sin(yaw);
  return [cos, 0, sin, lateral, 0, 1, 0, 0, -sin, 0, cos, -longitudinal];
}

/** The inverse of a rigid motion. */
export function inverse(m: Affine): Affine {
  const row = (i: number) => [m[i], m[4 + i], m[8 + i], -(m[i] * m[3] + m[4 + i] * m[7] + m[8 + i] * m[11])];
  return [...row(0), ...row(1), ...row(2)];
}

/** The product of motions. The last is applied first. */
export function chain(...motions: Affine[]): Affine {
  return motions.reduce((outer, inner) => compose(outer, inner));
}

/** Where a motion takes a point. */
export function applied(m: Affine, x: number, y: number, z: number): Vec3 {
  return [0, 4, 8].map((i) => m[i] * x + m[i + 1] * y + m[i + 2] * z + m[i + 3]) as Vec3;
}

/** Where a motion takes points given as x, y, z, x, y, z and so on. */
export function appliedToAll(m: Affine, points: Float32Array): Float32Array {
  const [a, b, c, d, e, f, g, h, i, j, k, l] = Array.from(m), out = new Float32Array(points.length);
  for (let at = 0; at < points.length; at += 3) {
    const x = points[at], y = points[at + 1], z = points[at + 2];
    out[at] = a * x + b * y + c * z + d;
    out[at + 1] = e * x + f * y + g * z + h;
    out[at + 2] = i * x + j * y + k * z + l;
  }
  return out;
}

/** A pose as seen from `base`. */
export function relativePose([x, y, yaw]: readonly number[], [baseX, baseY, baseYaw]: readonly number[]): LatLongYaw {
  const cos = Math.cos(baseYaw), sin = Math.sin(baseYaw), dx = x - baseX, dy = y - baseY;
  return [cos * dx + sin * dy, cos * dy - sin * dx, wrapAngle(yaw - baseYaw)];
}

/** The pose that is `offset` as seen from `base`. */
export function offsetPose([x, y, yaw]: readonly number[], offset: readonly number[]): LatLongYaw {
  const cos = Math.cos(yaw), sin = Math.sin(yaw);
  return [x + cos * offset[0] - sin * offset[1], y + sin * offset[0] + cos * offset[1], yaw + offset[2]];
}

/** The pose at the end of an arc that starts at the origin. */
export function alongArc(distance: number, curvature: number): LatLongYaw {
  const half = distance * curvature / 2, chord = half === 0 ? distance : distance * Math.sin(half) / half;
  return [0 - chord * Math.sin(half), chord * Math.cos(half), 2 * half];
}

/** The pose a share of the way from one to another. */
export function poseBetween(from: readonly number[], to: readonly number[], share: number): LatLongYaw {
  const change = [to[0] - from[0], to[1] - from[1], wrapAngle(to[2] - from[2])];
  return change.map((part, i) => from[i] + share * part) as LatLongYaw;
}
