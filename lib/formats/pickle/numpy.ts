/** The names by which numpy 1 and 2 pickle their arrays and scalars. */
import { sizeOf } from "../../core/indexing.ts";
import { NdArray } from "../../core/ndarray.ts";
import { FormatError } from "../text.ts";
import { decodeElements, DTYPE_OF_CODE } from "./elements.ts";
import { type Context, expectWellFormed, isShape, Pending, type Rebuilder, toBytes } from "./values.ts";

class ElementType {
  /** The bytes in one element. */
  readonly width: number;
  constructor(readonly code: string, readonly bigEndian: boolean) {
    this.width = Number(code.slice(1)) * (code[0] === "U" ? 4 : 1);
  }
}

function elementType([code]: unknown[]): Pending {
  expectWellFormed(typeof code === "string", "a numpy dtype");
  if (!DTYPE_OF_CODE.has(code) && !/^[USO]\d{1,8}$/.test(code)) {
    const shown = JSON.stringify(code.slice(0, 20));
    throw new FormatError(
      `it holds the numpy dtype ${shown}; only real numbers, booleans, strings and objects are read`,
    );
  }
  return new Pending((state) => new ElementType(code, Array.isArray(state) && state[1] === ">"));
}

function decodeString(bytes: Uint8Array, { code, bigEndian }: ElementType): string {
  if (code[0] === "S") return new TextDecoder().decode(bytes.subarray(0, bytes.findLastIndex((byte) => byte > 0) + 1));
  const points = decodeElements(bytes, "u4", bigEndian) as Uint32Array;
  let text = "";
  for (const point of points.subarray(0, points.findLastIndex((point: number) => point > 0) + 1)) {
    expectWellFormed(point <= 0x10ffff, "a numpy string");
    text += String.fromCodePoint(point);
  }
  return text;
}

/** Items in the order of `positions`, nested in its shape. */
function nest(items: unknown[], positions: NdArray): unknown {
  const fill = (at: unknown): unknown => Array.isArray(at) ? at.map(fill) : items[at as number];
  return fill(positions.toList());
}

/** `order` says how the stored axes are arranged: as they are, in reverse for Fortran's order, or by a list. */
type Order = "C" | "F" | number[];

function buildArray(shape: unknown, type: unknown, order: Order, content: unknown, context: Context): unknown {
  expectWellFormed(isShape(shape) && type instanceof ElementType, "a numpy array");
  const size = sizeOf(shape), dtype = DTYPE_OF_CODE.get(type.code);
  const isOrder = !Array.isArray(order) || order.toSorted((a, b) => a - b).join() === [...shape.keys()].join();
  expectWellFormed(isOrder, "an order of axes");
  // Objects are listed in C order, however they lay in memory.
  const reversed = order === "F" && type.code[0] !== "O", stored = reversed ? shape.toReversed() : [...shape];
  const arranged = (array: NdArray): NdArray =>
    Array.isArray(order) ? array.transpose(order) : reversed ? array.transpose() : array;
  // An empty array still has rows, which a caller may list. A row, a string or an object takes more than a number.
  context.spend((size && dtype ? 1 : 25) * sizeOf(shape.filter((length) => length > 0)));
  let items = content;
  if (type.code[0] !== "O") {
    const bytes = toBytes(content, context), { width } = type;
    expectWellFormed(bytes.length === size * width, "the data of a numpy array");
    if (dtype) return arranged(new NdArray(decodeElements(bytes, type.code, type.bigEndian), stored, dtype));
    context.spend(bytes.length);
    items = Array.from({ length: size }, (_, i) => decodeString(bytes.subarray(i * width, (i + 1) * width), type));
  }
  expectWellFormed(Array.isArray(items) && items.length === size, "the data of a numpy array");
  const positions = new NdArray(new Uint32Array(size).map((_, i) => i), stored);
  return nest(items, arranged(positions));
}

const reconstruct: Rebuilder = (_args, context) =>
  new Pending((state) => {
    expectWellFormed(Array.isArray(state) && state.length === 5, "a numpy array");
    return buildArray(state[1], state[2], state[3] ? "F" : "C", state[4], context);
  });

const fromBuffer: Rebuilder = ([content, type, shape, order, axes], context) => {
  const listed = order === "K" ? axes ?? null : null;
  expectWellFormed(listed === null || isShape(listed), "an order of axes");
  return buildArray(shape, type, listed ?? (order === "F" ? "F" : "C"), content, context);
};

const scalar: Rebuilder = ([type, content], context) => {
  expectWellFormed(type instanceof ElementType, "a numpy scalar");
  if (type.code[0] === "O") return content;
  const bytes = toBytes(content ?? "", context), array = buildArray([], type, "C", bytes, context);
  if (!(array instanceof NdArray)) return array;
  const value = array.data[0];
  if (array.dtype === "bool") return value !== 0;
  if (array.dtype !== "int64" || Number.isSafeInteger(value)) return value;
  const view = new DataView(bytes.buffer, bytes.byteOffset);
  return type.code === "i8" ? view.getBigInt64(0, !type.bigEndian) : view.getBigUint64(0, !type.bigEndian);
};

/** What each of numpy's names makes. `null` marks a name that is only ever passed along. */
export const NUMPY_NAMES: Record<string, Rebuilder | null> = {
  "numpy.ndarray": null,
  "numpy.dtype": elementType,
  "numpy.core.multiarray._reconstruct": reconstruct,
  "numpy._core.multiarray._reconstruct": reconstruct,
  "numpy.core.multiarray.scalar": scalar,
  "numpy._core.multiarray.scalar": scalar,
  "numpy.core.numeric._frombuffer": fromBuffer,
  "numpy._core.numeric._frombuffer": fromBuffer,
};
