import { ArgumentError, describe } from "./errors.ts";
import { quoteAll } from "./suggest.ts";

/** The typed array behind each element type. `int64` is held in doubles, and so is exact up to 2^53. */
export interface DataOf {
  /** 0 or 1. */
  bool: Uint8Array;
  /** 0 to 255. */
  uint8: Uint8Array;
  /** -128 to 127. */
  int8: Int8Array;
  /** 0 to 65,535. */
  uint16: Uint16Array;
  /** -32,768 to 32,767. */
  int16: Int16Array;
  /** Unsigned, 32 bits. */
  uint32: Uint32Array;
  /** Signed, 32 bits. */
  int32: Int32Array;
  /** Whole numbers, held in doubles. */
  int64: Float64Array;
  /** Single precision. */
  float32: Float32Array;
  /** Double precision. */
  float64: Float64Array;
}

/** An element type, by its numpy name. */
export type DType = keyof DataOf;

/** Any typed array that can hold an array's elements. */
export type TypedArray = DataOf[DType];

// In the order in which a typed array's own element type is looked up.
const STORAGE: { [D in DType]: new (length: number) => DataOf[D] } = {
  float32: Float32Array,
  uint8: Uint8Array,
  float64: Float64Array,
  int32: Int32Array,
  uint32: Uint32Array,
  int16: Int16Array,
  uint16: Uint16Array,
  int8: Int8Array,
  int64: Float64Array,
  bool: Uint8Array,
};

/** The typed array class of an element type. */
export function storageOf<D extends DType>(dtype: D): new (length: number) => DataOf[D] {
  if (Object.hasOwn(STORAGE, dtype)) return STORAGE[dtype];
  throw new ArgumentError(
    `Cannot use the dtype ${describe(dtype)}: expected one of ${quoteAll(Object.keys(STORAGE))}.`,
  );
}

/** The element type that a typed array holds by nature. */
export function dtypeOf(data: unknown): DType {
  if (data instanceof Float32Array) return "float32";
  for (const dtype in STORAGE) if (data instanceof STORAGE[dtype as DType]) return dtype as DType;
  throw new ArgumentError(`Cannot hold ${describe(data)} in an NdArray: expected a typed array. Try NdArray.from().`);
}

/** Whether an element type has fractions. */
export function isFloat(dtype: DType): boolean {
  return dtype === "float32" || dtype === "float64";
}

/** The least and the greatest value of an element type. */
export function limitsOf(dtype: DType): [least: number, greatest: number] {
  const count = 2 ** (8 * new (storageOf(dtype))(0).BYTES_PER_ELEMENT);
  if (isFloat(dtype)) return [-Infinity, Infinity];
  if (dtype === "int64") return [Number.MIN_SAFE_INTEGER, Number.MAX_SAFE_INTEGER];
  return dtype === "bool" ? [0, 1] : dtype.startsWith("u") ? [0, count - 1] : [-count / 2, count / 2 - 1];
}

/** A copy of the values in another element type. As in numpy, a cast to integers drops the fraction and wraps. */
export function cast<D extends DType>(values: ArrayLike<number>, dtype: D): DataOf[D] {
  const data = new (storageOf(dtype))(values.length);
  if (dtype === "bool") { for (let i = 0; i < data.length; i++) data[i] = Number(values[i]) === 0 ? 0 : 1; }
  else if (dtype === "int64") { for (let i = 0; i < data.length; i++) data[i] = Math.trunc(values[i]); }
  else data.set(values);
  return data;
}
