/** Rigid motions in right-handed axes: x right, y up, z backward. */
import { NdArray } from "../../core/ndarray.ts";
import { checkOptions } from "../../core/suggest.ts";
import { degrees as toDegrees, radians, wrapAngle } from "../../geometry/angles.ts";
import type { Affine } from "../../render/raster/mod.ts";
import { finite, type Matrix, matrixOf, type Quaternion, type Vec, type Vec3, vec3Of, vectorOf } from "./arguments.ts";
import { inverse, type LatLongYaw, linearPart, placed, relativePose } from "./frames.ts";
import {
  eulerOfQuaternion,
  matrixOfQuaternion,
  quaternionOfEuler,
  quaternionOfMatrix,
  unitQuaternion,
} from "./rotation.ts";

/** How Euler angles are written. */
export interface EulerOptions {
  /** The order of the turns: lower case about fixed axes, upper case about moving ones. `"xyz"` by default. */
  seq?: string;
  /** Whether the angles are in degrees. False by default. */
  degrees?: boolean;
}

function square(motion: Affine): NdArray<"float64"> {
  return new NdArray<"float64">(Float64Array.of(...Array.from(motion), 0, 0, 0, 1), [4, 4]);
}

/** The 3×3 matrix of Euler angles in radians. */
export function rot2mat(rot: Vec, options: Pick<EulerOptions, "seq"> = {}): NdArray<"float64"> {
  checkOptions("make a rotation matrix", options, ["seq"]);
  return new NdArray<"float64">(Float64Array.from(matrixOfQuaternion(euler2quat(rot, options))), [3, 3]);
}

/** The 4×4 matrix that turns by the `xyz` Euler angles `rot`, and then shifts by `trans`. */
export function vec2mat(trans: Vec, rot: Vec): NdArray<"float64"> {
  return square(placed(vec3Of(trans, "a translation"), euler2quat(rot)));
}

/** The translation and the Euler angles of a 4×4 matrix. */
export function mat2vec(mat: Matrix, options: EulerOptions = {}): [trans: Vec3, rot: Vec3] {
  const m = matrixOf(mat, 4, "a transformation");
  return [[m[3], m[7], m[11]], quat2euler(quaternionOfMatrix(linearPart(m)), options)];
}

/** The quaternion `[x, y, z, w]` of Euler angles. */
export function euler2quat(euler: Vec, options: EulerOptions = {}): Quaternion {
  checkOptions("make a quaternion", options, ["seq", "degrees"]);
  const angles = vec3Of(euler, "Euler angles");
  return quaternionOfEuler(options.degrees ? angles.map(radians) : angles, options.seq);
}

/** The Euler angles of a quaternion `[x, y, z, w]` of any length but 0. In gimbal lock the third angle is 0. */
export function quat2euler(quat: Vec, options: EulerOptions = {}): Vec3 {
  checkOptions("make Euler angles", options, ["seq", "degrees"]);
  const angles = eulerOfQuaternion(unitQuaternion(vectorOf(quat, 4, "a quaternion")), options.seq);
  return options.degrees ? angles.map(toDegrees) as Vec3 : angles;
}

/** A pose on the ground as a translation and Euler angles. Forward is -z. */
export function latlongyaw2vec(latlongyaw: Vec): [trans: Vec3, rot: Vec3] {
  const [lateral, longitudinal, yaw] = vec3Of(latlongyaw, "[lateral, longitudinal, yaw]");
  return [[lateral, 0, 0 - longitudinal], [0, yaw, 0]];
}

/** A translation and Euler angles as a pose on the ground. */
export function vec2latlongyaw(trans: Vec, rot: Vec): LatLongYaw {
  const [x, , z] = vec3Of(trans, "a translation");
  return [x, 0 - z, vec3Of(rot, "Euler angles")[1]];
}

/**
 * One pose on the ground as seen from another. The yaw is in (-π, π].
 *
 * ```ts
 * import assert from "node:assert/strict";
 *
 * assert.deepEqual(computeRelativeLatlongyaw([1, 5, 2], [0, 3, 0]), [1, 2, 2]);
 * ```
 */
export function computeRelativeLatlongyaw(latlongyaw: Vec, latlongyawRef: Vec): LatLongYaw {
  return relativePose(vec3Of(latlongyaw, "a pose"), vec3Of(latlongyawRef, "a reference pose"));
}

/** The inverse of a 4×4 matrix, which is taken to be a rotation and a shift. */
export function SE3Inv(transformation: Matrix): NdArray<"float64"> {
  return square(inverse(matrixOf(transformation, 4, "a transformation")));
}

/** The same direction as an angle in (-π, π]. */
export function pi2pi(angle: number): number {
  return wrapAngle(finite(angle, "an angle"));
}
