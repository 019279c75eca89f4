/** Checks on the vectors, matrices and pictures that users pass. Notebook cells are not type-checked. */
import { ArgumentError, describe } from "../../core/errors.ts";
import { type ArrayInput, NdArray } from "../../core/ndarray.ts";

/** A vector: a list, a typed array or an `NdArray`. */
export type Vec = ArrayLike<number> | NdArray;

/** A matrix: a list of rows or an `NdArray`. */
export type Matrix = ArrayLike<ArrayLike<number>> | NdArray;

/** Three numbers. */
export type Vec3 = [number, number, number];

/** A rotation as `[x, y, z, w]`. */
export type Quaternion = [x: number, y: number, z: number, w: number];

function refuse(name: string, value: unknown, expected: string): never {
  const shown = value instanceof NdArray ? `${value}` : describe(value);
  throw new ArgumentError(`Cannot use ${shown} as ${name}: expected ${expected}.`);
}

/** The value as a list of `length` finite numbers. */
export function vectorOf(value: Vec, length: number, name: string): number[] {
  const list = value instanceof NdArray ? value.data : value;
  if (list?.length === length && Array.from(list).every(Number.isFinite)) return Array.from(list);
  return refuse(name, value, `${length} finite numbers`);
}

/** The value as three finite numbers. */
export function vec3Of(value: Vec, name: string): Vec3 {
  return vectorOf(value, 3, name) as Vec3;
}

/** The value itself, if it is a finite number. */
export function finite(value: number, name: string): number {
  return Number.isFinite(value) ? value : refuse(name, value, "a finite number");
}

/** The elements of a square matrix, by rows. */
export function matrixOf(value: Matrix, side: number, name: string): number[] {
  const { shape, data } = NdArray.from(value, "float64");
  if (shape.join() === `${side},${side}` && data.every(Number.isFinite)) return [...data];
  return refuse(name, value, `a ${side}×${side} matrix of finite numbers`);
}

/** A picture of shape (H, W) or (H, W, C), with `channels` channels if that is given. */
export function pictureOf(value: ArrayInput, name: string, channels?: number): NdArray {
  const array = value instanceof NdArray ? value : NdArray.from(value);
  const fits = channels === undefined
    ? array.ndim === 2 || array.ndim === 3
    : array.shape.slice(2).join() === `${channels}`;
  return fits && array.size > 0 ? array : refuse(name, array, `an array of shape (H, W, ${channels ?? "C"})`);
}

/** A height and a width in whole pixels. */
export function sizeOf(value: Vec, name: string): [height: number, width: number] {
  const [height, width] = vectorOf(value, 2, name);
  if ([height, width].every((side) => Number.isInteger(side) && side > 0)) return [height, width];
  return refuse(name, value, "a height and a width in whole pixels");
}

/** The item at an index that the user gave. `what` names it. */
export function itemOf<T>(items: readonly T[], index: number, what: string): T {
  if (Number.isInteger(index) && index >= 0 && index < items.length) return items[index];
  throw new ArgumentError(`Cannot use ${what} ${describe(index)}: expected an index from 0 to ${items.length - 1}.`);
}
