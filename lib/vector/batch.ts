/** Members of a space, one row for each env, in memory that all threads see. */
import { cast, type DType, isFloat, storageOf, type TypedArray } from "../core/dtype.ts";
import { ArgumentError, describe } from "../core/errors.ts";
import { formatShape, sameShape, sizeOf } from "../core/indexing.ts";
import { type ArrayInput, MAX_ELEMENTS, NdArray } from "../core/ndarray.ts";
import { Box, Dict, Discrete, MultiDiscrete, type Space } from "../core/spaces.ts";

/** The rows of an array space, or those of each part of a Dict. It is plain data, so it crosses to a Worker. */
export type Batch = Rows | { parts: Record<string, Batch> };

interface Rows {
  data: TypedArray;
  /** The shape and the size of one row. */
  shape: readonly number[];
  size: number;
  dtype: DType;
}

/** A typed array over shared memory. */
export function shared<D extends DType>(dtype: D, length: number): NdArray<D>["data"] {
  const Storage = storageOf(dtype) as unknown as { new (buffer: SharedArrayBuffer): never; BYTES_PER_ELEMENT: number };
  return new Storage(new SharedArrayBuffer(length * Storage.BYTES_PER_ELEMENT));
}

function mapParts<From, To>(parts: Record<string, From>, map: (part: From, key: string) => To): Record<string, To> {
  return Object.fromEntries(Object.entries(parts).map(([key, part]) => [key, map(part, key)]));
}

/** Room for `count` members of a space. Under `exact`, numbers are held in doubles, so that none is rounded. */
export function allocate(space: Space, count: number, exact: boolean = false): Batch {
  if (space instanceof Dict) {
    return { parts: mapParts((space as Dict).spaces, (part) => allocate(part, count, exact)) };
  }
  if (!(space instanceof Box || space instanceof Discrete || space instanceof MultiDiscrete)) {
    throw new ArgumentError(`Cannot batch ${describe(space)}: expected a Box, Discrete, MultiDiscrete or Dict.`);
  }
  const dtype = space instanceof Box ? space.dtype : "int32", { shape } = space, size = sizeOf(shape);
  if (count * size > MAX_ELEMENTS) {
    throw new ArgumentError(
      `Cannot batch ${count} of ${space}: the limit is ${MAX_ELEMENTS} elements. Use fewer envs.`,
    );
  }
  return { data: shared(exact ? "float64" : dtype, count * size), shape, size, dtype };
}

/** The space of `count` members side by side. */
export function batchSpace(space: Space, count: number): Space {
  if (space instanceof Dict) return new Dict(mapParts((space as Dict).spaces, (part) => batchSpace(part, count)));
  if (space instanceof Discrete) return new MultiDiscrete(Array(count).fill(space.n));
  const shape = [count, ...space.shape!],
    spread = (bound: NdArray): NdArray | number =>
      bound.min() === bound.max() ? bound.data[0] : NdArray.zeros(shape, "float64").add(bound);
  if (space instanceof Box) return new Box(spread(space.low), spread(space.high), { shape, dtype: space.dtype });
  return new Box(0, spread(NdArray.from((space as MultiDiscrete).nvec).sub(1)), { shape, dtype: "int32" });
}

/** Writes one env's observation. */
export function writeRow(batch: Batch, row: number, value: unknown): void {
  if ("parts" in batch) {
    for (const key in batch.parts) writeRow(batch.parts[key], row, (value as Record<string, unknown>)?.[key]);
    return;
  }
  const elements = value instanceof NdArray ? value.data : typeof value === "number" ? [value] : value as number[];
  if (elements?.length !== batch.size) {
    throw new ArgumentError(
      `its observation is ${describe(value)}, and its space has the shape ${formatShape(batch.shape)}.`,
    );
  }
  batch.data.set(elements, row * batch.size);
}

/** A copy of one row, as an observation: an array, or an object of them. */
export function readRow(batch: Batch, row: number): unknown {
  if ("parts" in batch) return mapParts(batch.parts, (part) => readRow(part, row));
  return new NdArray(batch.data.slice(row * batch.size, (row + 1) * batch.size), batch.shape, batch.dtype);
}

/** A copy of one row, as `env.step` takes it: a number, a list such as `[steering, throttle]`, or an array. */
export function readAction(batch: Batch, row: number): unknown {
  if ("parts" in batch) return mapParts(batch.parts, (part) => readAction(part, row));
  const { data, shape, size, dtype } = batch, list: number[] = [];
  for (let i = row * size; list.length < size; i++) list.push(data[i]);
  return shape.length === 0 ? list[0] : shape.length === 1 ? list : new NdArray(cast(list, dtype), shape, dtype);
}

/** Every row: a copy, which later steps leave alone, or else the rows themselves. */
export function readAll(batch: Batch, count: number, copy: boolean): unknown {
  if ("parts" in batch) return mapParts(batch.parts, (part) => readAll(part, count, copy));
  return new NdArray(copy ? batch.data.slice() : batch.data, [count, ...batch.shape], batch.dtype);
}

/** Checks the actions of all `count` envs, and writes them. They may be flat, or have one row for each env. */
export function writeActions(batch: Batch, count: number, actions: unknown, name: string = "actions"): void {
  if ("parts" in batch) {
    for (const key in batch.parts) {
      writeActions(batch.parts[key], count, (actions as Record<string, unknown>)[key], `${name}.${key}`);
    }
    return;
  }
  const { data, size, dtype } = batch, shape = [count, ...batch.shape];
  const given = ArrayBuffer.isView(actions)
    ? new NdArray(actions as TypedArray)
    : Array.isArray(actions)
    ? NdArray.from(actions as ArrayInput, "float64")
    : actions;
  if (!(given instanceof NdArray && (sameShape(given.shape, shape) || sameShape(given.shape, [data.length])))) {
    const got = given instanceof NdArray ? `the shape ${formatShape(given.shape)}` : describe(given);
    throw new ArgumentError(
      `Cannot step: expected ${name} of shape ${formatShape(shape)}, or as many flat, got ${got}.`,
    );
  }
  const values = given.data, whole = !isFloat(dtype);
  for (let i = 0; i < values.length; i++) {
    if (whole ? Number.isInteger(values[i]) : Number.isFinite(values[i])) continue;
    const rule = whole ? "a whole number" : "a finite number";
    throw new ArgumentError(`Cannot step env ${Math.floor(i / size)}: its action holds ${values[i]}, not ${rule}.`);
  }
  data.set(values);
}
