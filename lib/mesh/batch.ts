/** Checks and operations on arrays whose first axis is a batch. Meshes and traffic controls share them. */
import type { DType } from "../core/dtype.ts";
import { ArgumentError, describe, messageOf } from "../core/errors.ts";
import { formatShape, sizeOf, wrapIndex } from "../core/indexing.ts";
import { type ArrayInput, NdArray } from "../core/ndarray.ts";

/** Which items of a batch to take: one index, a list of them, or a boolean for each item. */
export type BatchIndex = number | readonly number[] | readonly boolean[] | NdArray;

/** An argument as an array, without a copy where it is one already. An integer dtype refuses fractions. */
export function toArray<D extends DType>(value: ArrayInput, dtype: D, name: string): NdArray<D> {
  if (value instanceof NdArray && value.dtype === dtype) return value as NdArray<D>;
  let array: NdArray;
  try {
    array = value instanceof NdArray ? value : NdArray.from(value, "float64");
  } catch (cause) {
    throw new ArgumentError(`Cannot use ${describe(value)} as ${name}. ${messageOf(cause)}`, { cause });
  }
  const result = array.astype(dtype);
  for (let i = 0; dtype === "int32" && i < array.data.length; i++) {
    if (result.data[i] === array.data[i]) continue;
    throw new ArgumentError(`Cannot use ${name}: expected indices, and found ${array.data[i]}.`);
  }
  return result;
}

/** Refuses an array whose shape is not `form`, in which a letter stands for any length. */
export function checkShape(array: NdArray, form: readonly (number | string)[], name: string): void {
  const fits = form.every((length, axis) => typeof length === "string" || length === array.shape[axis]);
  if (fits && form.length === array.ndim) return;
  throw new ArgumentError(
    `Cannot use ${name} of shape ${formatShape(array.shape)}: expected the shape (${form.join(", ")}).`,
  );
}

/** An argument as an array of the shape `form`. Its first axis, the batch, may be left out. */
export function toBatch<D extends DType>(
  value: ArrayInput,
  dtype: D,
  form: readonly (number | string)[],
  name: string,
): NdArray<D> {
  let array = toArray(value, dtype, name);
  // Nested lists cannot show the length of an axis that lies beyond an empty one.
  if (!(value instanceof NdArray) && array.size === 0 && array.ndim < form.length) {
    const leading = array.ndim === 1 ? [1, 0] : array.shape;
    array = array.reshape(form.map((length, axis) => leading[axis] ?? (typeof length === "number" ? length : 2)));
  }
  if (array.ndim === form.length - 1) array = array.reshape([1, ...array.shape]);
  checkShape(array, form, name);
  return array;
}

/** The most items in a batch, and the most triangles that are generated. */
const MAX_COUNT = 10_000_000;

/** Refuses a count that is not a whole number of at least `least`, or is past the limit. */
export function checkCount(value: number, name: string, least = 0): void {
  if (Number.isInteger(value) && value >= least && value <= MAX_COUNT) return;
  throw new ArgumentError(
    `Cannot use ${describe(value)} as ${name}: expected a whole number of at least ${least}, and at most ${MAX_COUNT}.`,
  );
}

/** Refuses any device but the CPU. */
export function checkDevice(device: string): void {
  if (device === "cpu") return;
  throw new ArgumentError(`Cannot move to the device ${describe(device)}: arrays live on "cpu" only.`);
}

/** The positions that an index names in a batch of `size` items. */
export function positionsOf(index: BatchIndex, size: number): number[] {
  const isMask = index instanceof NdArray
    ? index.dtype === "bool"
    : Array.isArray(index) && typeof index[0] === "boolean";
  const array = toArray(typeof index === "number" ? [index] : index, "int32", "the batch index");
  checkShape(array, [isMask ? size : "N"], "a batch index");
  const values = [...array.data];
  if (isMask) return values.flatMap((taken, i) => taken ? [i] : []);
  return values.map((i) => wrapIndex(i, size, "the batch index"));
}

/** The positions that repeat each of `size` items `times` times in a row. */
export function repeatedPositions(size: number, times: number): number[] {
  checkCount(times, "the factor of a batch");
  checkCount(size * times, "the size of a batch");
  return Array.from({ length: size * times }, (_, i) => Math.floor(i / times));
}

/** A copy of these items of a batch. */
export function takeItems<D extends DType>(array: NdArray<D>, positions: readonly number[]): NdArray<D> {
  const result = NdArray.zeros(array.shape.with(0, positions.length), array.dtype), run = sizeOf(array.shape.slice(1));
  positions.forEach((from, to) => result.data.set(array.data.subarray(from * run, (from + 1) * run), to * run));
  return result;
}

/** One batch from batches of one item each. Zeros pad their second axes to the longest. */
export function stackPadded<D extends DType>(arrays: readonly NdArray<D>[]): NdArray<D> {
  const longest = arrays.reduce((most, array) => Math.max(most, array.shape[1]), 0);
  const result = NdArray.zeros([arrays.length, longest, ...arrays[0].shape.slice(2)], arrays[0].dtype);
  arrays.forEach((array, i) => result.data.set(array.data, i * result.size / arrays.length));
  return result;
}

/** Refuses an index outside 0 to `count - 1`. `items` names what is counted. */
export function checkIndices({ data }: NdArray, count: number, name: string, items: string): void {
  for (let i = 0; i < data.length; i++) {
    if (data[i] >= 0 && data[i] < count) continue;
    throw new ArgumentError(`Cannot use ${name}: the index ${data[i]} is out of range for ${count} ${items}.`);
  }
}
