import { ArgumentError, describe } from "../../core/errors.ts";
import { NdArray } from "../../core/ndarray.ts";
import { wrapAngle } from "../../geometry/angles.ts";

/** The same direction as an angle in [-π, π). */
export function normalizeAngle(angle: number): number;
/** The same directions as angles in [-π, π). */
export function normalizeAngle(angle: readonly number[]): number[];
/** The same directions as angles in [-π, π). */
export function normalizeAngle(angle: NdArray): NdArray;
export function normalizeAngle(angle: number | readonly number[] | NdArray): number | number[] | NdArray {
  if (typeof angle === "number") return 0 - wrapAngle(-angle);
  if (angle instanceof NdArray) return angle.add(0).map((value) => normalizeAngle(value));
  if (Array.isArray(angle)) return angle.map((value: number) => normalizeAngle(value));
  throw new ArgumentError(`Cannot normalize ${describe(angle)}: expected a number, a list or an NdArray.`);
}
