/** Raw array memory, as numpy and torch store it, to typed arrays and back. */
import { type DType, storageOf, type TypedArray } from "../../core/dtype.ts";
import type { NdArray } from "../../core/ndarray.ts";

/** The dtype that holds each of numpy's type codes. The digit is the size in bytes. */
export const DTYPE_OF_CODE: ReadonlyMap<string, DType> = new Map([
  ["b1", "bool"],
  ["u1", "uint8"],
  ["i1", "int8"],
  ["u2", "uint16"],
  ["i2", "int16"],
  ["u4", "uint32"],
  ["i4", "int32"],
  ["i8", "int64"],
  ["f4", "float32"],
  ["f8", "float64"],
  ["u8", "int64"],
  ["f2", "float32"],
]);

/** numpy's type code for a dtype. */
export function codeOf(dtype: DType): string {
  return [...DTYPE_OF_CODE].find(([, held]) => held === dtype)![0];
}

/** A copy of `bytes`, whose length must be a whole number of elements, as a typed array. */
export function decodeElements(bytes: Uint8Array, code: string, bigEndian = false): TypedArray {
  const width = Number(code[1]), count = bytes.length / width;
  const data = new (storageOf(DTYPE_OF_CODE.get(code)!))(count);
  if (!bigEndian && code !== "i8" && code !== "u8" && code !== "f2") {
    (data instanceof Uint8Array ? data : new Uint8Array(data.buffer)).set(bytes);
    return data;
  }
  const copy = new Uint8Array(bytes);
  if (bigEndian) { for (let at = 0; at < copy.length; at += width) copy.subarray(at, at + width).reverse(); }
  if (code === "f2") data.set(new Float16Array(copy.buffer));
  else if (code === "i8" || code === "u8") {
    const low = new Uint32Array(copy.buffer), high = code === "i8" ? new Int32Array(copy.buffer) : low;
    for (let i = 0; i < count; i++) data[i] = high[2 * i + 1] * 2 ** 32 + low[2 * i];
  } else new Uint8Array(data.buffer).set(copy);
  return data;
}

/** An array's elements as little-endian memory of its own dtype. */
export function encodeElements({ data, dtype }: NdArray): Uint8Array {
  if (dtype !== "int64") return new Uint8Array(data.buffer, data.byteOffset, data.byteLength);
  const words = new Int32Array(2 * data.length);
  for (let i = 0; i < data.length; i++) {
    words[2 * i] = data[i];
    words[2 * i + 1] = Math.floor(data[i] / 2 ** 32);
  }
  return new Uint8Array(words.buffer);
}
