import { cast, type DataOf, type DType, dtypeOf, isFloat, storageOf } from "./dtype.ts";
import { ArgumentError, describe } from "./errors.ts";
import {
  broadcastShape,
  broadcastWalk,
  formatShape,
  gather,
  sameShape,
  sizeOf,
  type Slice,
  sliceWalk,
  stridesOf,
  type Walk,
  wrapIndex,
} from "./indexing.ts";

/** The most elements that an array is made with, and the most axes. */
export const MAX_ELEMENTS = 2 ** 30, MAX_AXES = 32;

/** A number, or lists of numbers nested to any depth. */
export type Nested = number | Nested[];

/** Whatever {@linkcode NdArray.from} can read. */
export type ArrayInput = number | boolean | NdArray | ArrayLike<ArrayInput>;

/**
 * An n-dimensional array in C order. Methods return new arrays and leave this one alone, apart from `set`.
 *
 * ```ts
 * import assert from "node:assert/strict";
 *
 * const stack = NdArray.full([60, 84, 3, 3], 0.5); // height, width, channels, frames
 * const newest = stack.slice("...", -1).mul(255).astype("uint8");
 * assert.deepEqual(NdArray.concatenate([newest, newest], { axis: 1 }).shape, [60, 168, 3]);
 * ```
 */
export class NdArray<D extends DType = DType> {
  /** The elements, with the last axis varying fastest. */
  readonly data: DataOf[D];
  /** The length of each axis. */
  readonly shape: readonly number[];
  /** The element type. */
  readonly dtype: D;

  /** Wraps `data` without a copy. The dtype is the typed array's own, unless `"bool"` or `"int64"` is asked for. */
  constructor(data: DataOf[D], shape: readonly number[] = [data.length], dtype?: D) {
    const natural = dtypeOf(data);
    if (dtype !== undefined && dtype !== natural && !(data instanceof storageOf(dtype))) {
      throw new ArgumentError(`Cannot hold ${natural} data as ${dtype}: cast it with astype().`);
    }
    if (sizeOf(shape) !== data.length) {
      throw new ArgumentError(`Cannot give ${data.length} elements the shape ${formatShape(shape)}.`);
    }
    this.data = data;
    this.shape = shape;
    this.dtype = dtype ?? natural as D;
  }

  /** An array of zeros, `float32` by default. */
  static zeros<D extends DType = "float32">(shape: readonly number[], dtype: D = "float32" as D): NdArray<D> {
    if (!Array.isArray(shape) || !shape.every((length) => Number.isInteger(length) && length >= 0)) {
      throw new ArgumentError(`Cannot use the shape ${describe(shape)}: expected a list of whole numbers.`);
    }
    checkSize(shape);
    return new NdArray<D>(new (storageOf(dtype))(sizeOf(shape)), [...shape], dtype);
  }

  /** An array filled with one value, `float32` by default. */
  static full<D extends DType = "float32">(shape: readonly number[], value: number, dtype?: D): NdArray<D> {
    const array = NdArray.zeros(shape, dtype);
    array.data.fill(cast([value], array.dtype)[0]);
    return array;
  }

  /** A copy of nested lists, a typed array or another array, `float32` by default. */
  static from<D extends DType = "float32">(values: ArrayInput, dtype: D = "float32" as D): NdArray<D> {
    if (values instanceof NdArray) return values.astype(dtype);
    const shape: number[] = [], flat: number[] = [];
    const visit = (item: ArrayInput, axis: number): void => {
      if (item instanceof NdArray) return visit(item.toList(), axis);
      const leaf = typeof item === "number" || typeof item === "boolean";
      if (!leaf && (typeof item !== "object" || typeof item?.length !== "number")) {
        throw new ArgumentError(`Cannot put ${describe(item)} in an NdArray: expected numbers, or lists of them.`);
      }
      if (!leaf && flat.length === 0 && axis === shape.length && shape.at(-1) !== 0) {
        shape.push(item.length);
        checkSize(shape);
      }
      if (leaf ? axis !== shape.length : item.length !== shape[axis]) {
        throw new ArgumentError(`Cannot make an NdArray from lists of unequal lengths, on axis ${axis}.`);
      }
      if (leaf) flat.push(Number(item));
      else for (let i = 0; i < item.length; i++) visit(item[i], axis + 1);
    };
    visit(values, 0);
    return new NdArray<D>(cast(flat, dtype), shape, dtype);
  }

  /** Joins arrays along an axis that they have. They must agree in dtype, and on every other axis. */
  static concatenate<D extends DType>(
    arrays: readonly NdArray<D>[],
    options: { axis?: number } | number = {},
  ): NdArray<D> {
    const first = firstOf(arrays), axis = wrapIndex(axisOf(options), first.ndim, "the axis");
    const misfit = arrays.find((a) =>
      a.dtype !== first.dtype || !sameShape(a.shape, first.shape.with(axis, a.shape[axis]))
    );
    if (misfit) throw new ArgumentError(`Cannot join ${first} and ${misfit} along axis ${axis}.`);
    const length = arrays.reduce((sum, array) => sum + array.shape[axis], 0);
    const joined = NdArray.zeros(first.shape.with(axis, length), first.dtype), out = joined.data;
    const rows = sizeOf(first.shape.slice(0, axis)), rowSize = joined.size / rows;
    let start = 0;
    for (const { data } of arrays) {
      const run = data.length / rows;
      for (let row = 0; row < rows; row++) {
        for (let i = 0; i < run; i++) out[row * rowSize + start + i] = data[row * run + i];
      }
      start += run;
    }
    return joined;
  }

  /** Joins arrays of one shape along a new axis. */
  static stack<D extends DType>(arrays: readonly NdArray<D>[], options: { axis?: number } | number = {}): NdArray<D> {
    const first = firstOf(arrays), axis = wrapIndex(axisOf(options), first.ndim + 1, "the axis");
    const misfit = arrays.find((array) => !sameShape(array.shape, first.shape));
    if (misfit) throw new ArgumentError(`Cannot stack ${first} and ${misfit}: their shapes differ.`);
    return NdArray.concatenate(arrays.map((array) => array.reshape(first.shape.toSpliced(axis, 0, 1))), axis);
  }

  /** The number of axes. */
  get ndim(): number {
    return this.shape.length;
  }

  /** The number of elements. */
  get size(): number {
    return this.data.length;
  }

  #offset(index: readonly number[]): number {
    if (index.length !== this.ndim) throw new ArgumentError(`Cannot index ${this} with ${index.length} numbers.`);
    return index.reduce((at, i, axis) => at * this.shape[axis] + wrapIndex(i, this.shape[axis], "the index"), 0);
  }

  /** One element. A negative index counts from the end. */
  get(...index: number[]): number {
    return this.data[this.#offset(index)];
  }

  /** Changes one element in place. */
  set(index: readonly number[], value: number): void {
    this.data[this.#offset(index)] = cast([value], this.dtype)[0];
  }

  #gather(walk: Walk): NdArray<D> {
    const result = NdArray.zeros(walk.shape, this.dtype);
    gather(this.data, walk, result.data);
    return result;
  }

  /** A copy of a part. Python's `a[::2, 1:, ..., -1]` is `a.slice("::2", "1:", "...", -1)`. */
  slice(...slices: Slice[]): NdArray<D> {
    return this.#gather(sliceWalk(this.shape, slices));
  }

  /** The same data, shared, in another shape. One length may be -1, for whatever is left. */
  reshape(shape: readonly number[]): NdArray<D> {
    const rest = this.size / -sizeOf(shape), open = shape.indexOf(-1);
    const full = open >= 0 && Number.isInteger(rest) ? shape.with(open, rest) : [...shape];
    if (full.every((length) => Number.isInteger(length) && length >= 0)) {
      return new NdArray<D>(this.data, full, this.dtype);
    }
    throw new ArgumentError(`Cannot give ${this.size} elements the shape ${formatShape(shape)}.`);
  }

  /** A copy with its axes in another order, reversed by default. */
  transpose(axes: readonly number[] = this.shape.map((_, axis) => axis).reverse()): NdArray<D> {
    const order = axes.map((axis) => wrapIndex(axis, this.ndim, "the axis")), strides = stridesOf(this.shape);
    if (order.length !== this.ndim || new Set(order).size !== this.ndim) {
      throw new ArgumentError(`Cannot transpose ${this} by ${describe(axes)}: expected each axis once.`);
    }
    return this.#gather({ offset: 0, shape: order.map((a) => this.shape[a]), strides: order.map((a) => strides[a]) });
  }

  /** A copy in another dtype. As in numpy, a cast to integers drops the fraction and wraps. */
  astype<E extends DType>(dtype: E): NdArray<E> {
    return new NdArray<E>(cast(this.data, dtype), [...this.shape], dtype);
  }

  /** A copy. */
  copy(): NdArray<D> {
    return this.astype(this.dtype);
  }

  /** A copy with `change` applied to each element. */
  map(change: (value: number, index: number) => number): NdArray<D> {
    const values = new Float64Array(this.data);
    for (let i = 0; i < values.length; i++) values[i] = change(values[i], i);
    return new NdArray<D>(cast(values, this.dtype), [...this.shape], this.dtype);
  }

  // Arithmetic never wraps: bytes and shorts give float32, and wider integers give float64.
  #combine(other: number | NdArray, operate: (a: number, b: number) => number): NdArray {
    const right = other instanceof NdArray ? other : NdArray.from(other, "float64");
    const wide = (array: NdArray): boolean => array.data.BYTES_PER_ELEMENT >= (isFloat(array.dtype) ? 8 : 4);
    const shape = broadcastShape(this.shape, right.shape);
    const result = NdArray.zeros(shape, wide(this) || (right === other && wide(right)) ? "float64" : "float32");
    const spread = (array: NdArray): NdArray =>
      array.size === result.size ? array : array.#gather(broadcastWalk(array.shape, shape));
    const a = spread(this).data,
      b = right.size === 1 ? right.data : spread(right).data,
      pace = right.size === 1 ? 0 : 1;
    for (let i = 0; i < a.length; i++) result.data[i] = operate(a[i], b[i * pace]);
    return result;
  }

  /** The sum with a number or a broadcast array, as floats. */
  add(other: number | NdArray): NdArray {
    return this.#combine(other, (a, b) => a + b);
  }

  /** The difference from a number or a broadcast array, as floats. */
  sub(other: number | NdArray): NdArray {
    return this.#combine(other, (a, b) => a - b);
  }

  /** The product with a number or a broadcast array, as floats. */
  mul(other: number | NdArray): NdArray {
    return this.#combine(other, (a, b) => a * b);
  }

  /** The quotient by a number or a broadcast array, as floats. */
  div(other: number | NdArray): NdArray {
    return this.#combine(other, (a, b) => a / b);
  }

  /** A copy with each element held between two bounds. */
  clip(low: number, high: number): NdArray<D> {
    return this.map((value) => Math.min(high, Math.max(low, value)));
  }

  #fold(start: number, step: (total: number, value: number) => number): number {
    let total = start;
    for (let i = 0; i < this.data.length; i++) total = step(total, this.data[i]);
    return total;
  }

  /** The smallest element. */
  min(): number {
    return this.#fold(Infinity, Math.min);
  }

  /** The largest element. */
  max(): number {
    return this.#fold(-Infinity, Math.max);
  }

  /** The sum of all elements. */
  sum(): number {
    return this.#fold(0, (total, value) => total + value);
  }

  /** The mean of all elements. */
  mean(): number {
    return this.sum() / this.size;
  }

  /** Whether another array has the same shape, dtype and elements. */
  equals(other: NdArray): boolean {
    return this.dtype === other.dtype && sameShape(this.shape, other.shape) &&
      this.data.every((value, i) => value === other.data[i]);
  }

  /** The elements as nested lists. */
  toList(): Nested {
    let next = 0;
    const build = (axis: number): Nested =>
      axis === this.ndim ? this.data[next++] : Array.from({ length: this.shape[axis] }, () => build(axis + 1));
    return build(0);
  }

  /** Its shape and dtype, such as `NdArray((259,), float32)`. */
  toString(): string {
    return `NdArray(${formatShape(this.shape)}, ${this.dtype})`;
  }
}

function checkSize(shape: readonly number[]): void {
  if (sizeOf(shape) <= MAX_ELEMENTS && shape.length <= MAX_AXES) return;
  throw new ArgumentError(
    `Cannot make an array of shape ${
      formatShape(shape)
    }: the limits are ${MAX_ELEMENTS} elements and ${MAX_AXES} axes.`,
  );
}

function axisOf(options: { axis?: number } | number): number {
  return typeof options === "number" ? options : options.axis ?? 0;
}

function firstOf<D extends DType>(arrays: readonly NdArray<D>[]): NdArray<D> {
  if (Array.isArray(arrays) && arrays.length > 0 && arrays.every((array) => array instanceof NdArray)) return arrays[0];
  throw new ArgumentError(`Cannot join ${describe(arrays)}: expected a list of at least one NdArray.`);
}
