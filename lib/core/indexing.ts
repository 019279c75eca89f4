import type { TypedArray } from "./dtype.ts";
import { ArgumentError, describe } from "./errors.ts";

/**
 * What to take along one axis: an index, which drops the axis; a range as Python writes it (`":"`, `"2:5"`, `"::-1"`)
 * or as `[start, stop, step]`; `null` for the whole axis; or `"..."` for all the axes not named.
 */
export type Slice = number | string | null | readonly (number | null)[];

/** A walk through flat data: where it starts, and how far it moves along each axis. */
export interface Walk {
  offset: number;
  shape: number[];
  strides: number[];
}

/** How many elements a shape holds. */
export function sizeOf(shape: readonly number[]): number {
  let size = 1;
  for (let axis = 0; axis < shape.length; axis++) size *= shape[axis];
  return size;
}

/** A shape as numpy prints it, such as `(84, 84, 3)`. */
export function formatShape(shape: readonly number[]): string {
  return `(${shape.join(", ")}${shape.length === 1 ? "," : ""})`;
}

/** Whether two shapes are equal. */
export function sameShape(a: readonly number[], b: readonly number[]): boolean {
  return a.length === b.length && a.every((length, axis) => length === b[axis]);
}

/** How many elements apart neighbours lie along each axis, in C order. */
export function stridesOf(shape: readonly number[]): number[] {
  return shape.map((_, axis) => sizeOf(shape.slice(axis + 1)));
}

/** An index in `[0, length)`. A negative one counts from the end. */
export function wrapIndex(index: number, length: number, what: string): number {
  if (Number.isInteger(index) && index >= -length && index < length) return index < 0 ? index + length : index;
  throw new ArgumentError(
    `Cannot use ${what} ${describe(index)}: expected an integer from ${-length} to ${length - 1}.`,
  );
}

function rangeOf(slice: Exclude<Slice, number>, length: number): { start: number; count: number; step: number } {
  const parts = typeof slice === "string" ? slice.split(":").map((part) => part.trim() ? Number(part) : null) : slice;
  const [from = null, to = null, by = null] = parts ?? [];
  const counted = parts === null || parts.length === 2 || parts.length === 3;
  if (!counted || by === 0 || [from, to, by].some((part) => part !== null && !Number.isInteger(part))) {
    throw new ArgumentError(
      `Cannot slice by ${describe(slice)}: expected an index or a range such as "2:5" or "::-1".`,
    );
  }
  const step = by ?? 1;
  const [low, high] = step > 0 ? [0, length] : [-1, length - 1];
  const bound = (index: number): number => Math.min(high, Math.max(low, index < 0 ? index + length : index));
  const start = from === null ? (step > 0 ? low : high) : bound(from);
  const stop = to === null ? (step > 0 ? high : low) : bound(to);
  return { start, step, count: Math.max(0, Math.ceil((stop - start) / step)) };
}

/** The walk that visits what the slices select. */
export function sliceWalk(shape: readonly number[], slices: readonly Slice[]): Walk {
  const ellipsis = slices.indexOf("...");
  const named = slices.length - (ellipsis < 0 ? 0 : 1);
  if (named > shape.length) throw new ArgumentError(`Cannot slice ${named} axes of the shape ${formatShape(shape)}.`);
  const rest: Slice[] = new Array(shape.length - named).fill(null);
  const full = ellipsis < 0 ? [...slices, ...rest] : slices.toSpliced(ellipsis, 1, ...rest);
  const strides = stridesOf(shape), walk: Walk = { offset: 0, shape: [], strides: [] };
  full.forEach((slice, axis) => {
    if (typeof slice === "number") {
      walk.offset += wrapIndex(slice, shape[axis], `on axis ${axis} the index`) * strides[axis];
      return;
    }
    const { start, count, step } = rangeOf(slice, shape[axis]);
    walk.offset += start * strides[axis];
    walk.shape.push(count);
    walk.strides.push(step * strides[axis]);
  });
  return walk;
}

/** The shape that two shapes broadcast to, by numpy's rule. */
export function broadcastShape(a: readonly number[], b: readonly number[]): number[] {
  const rank = Math.max(a.length, b.length);
  return Array.from({ length: rank }, (_, axis) => {
    const m = a[axis - rank + a.length] ?? 1, n = b[axis - rank + b.length] ?? 1;
    if (m === n || m === 1 || n === 1) return m === 1 ? n : m;
    throw new ArgumentError(`Cannot combine the shapes ${formatShape(a)} and ${formatShape(b)}.`);
  });
}

/** The walk that repeats data of shape `from` to fill the shape `to`. */
export function broadcastWalk(from: readonly number[], to: number[]): Walk {
  const strides = stridesOf(from), lead = to.length - from.length;
  return { offset: 0, shape: to, strides: to.map((_, axis) => from[axis - lead] > 1 ? strides[axis - lead] : 0) };
}

/** Copies what a walk visits into `target`, in C order. */
export function gather<T extends TypedArray>(source: TypedArray, { offset, shape, strides }: Walk, target: T): T {
  let written = 0;
  const visit = (axis: number, start: number): void => {
    const count = shape[axis] ?? 1, stride = strides[axis] ?? 0;
    if (axis >= shape.length - 1) { for (let i = 0; i < count; i++) target[written++] = source[start + i * stride]; }
    else for (let i = 0; i < count; i++) visit(axis + 1, start + i * stride);
  };
  visit(0, offset);
  return target;
}
