import type { NdArray } from "../../core/ndarray.ts";
import { FormatError } from "../text.ts";

/** How deep containers may nest. */
export const MAX_PICKLE_DEPTH = 200;

/** An instance of a Python class, as inert data. */
export class PickledObject {
  /** `className` includes the module, `state` is usually the instance's fields, and `args` went to its constructor. */
  constructor(readonly className: string, public state: unknown, readonly args: unknown[] = []) {}
}

/** Tells the writer which Python type a value should have, where JavaScript has no such distinction. */
export class PickleAs {
  private constructor(readonly kind: "tuple" | "float" | "tensor", readonly value: unknown) {}

  /** A tuple, where a bare array gives a list. */
  static tuple(items: readonly unknown[]): PickleAs {
    return new PickleAs("tuple", items);
  }

  /** A float, where a bare whole number gives an int. */
  static float(value: number): PickleAs {
    return new PickleAs("float", value);
  }

  /** A torch tensor, where a bare `NdArray` gives a numpy array. */
  static tensor(array: NdArray): PickleAs {
    return new PickleAs("tensor", array);
  }
}

/** A Python name that a pickle refers to. It is only ever looked up in the reader's own table. */
export class Global {
  constructor(readonly name: string) {}
}

/** A value that cannot be made until its state arrives. It is then replaced wherever it was remembered. */
export class Pending {
  readonly memoKeys: number[] = [];
  constructor(readonly finish: (state: unknown) => unknown) {}
}

/** What the rebuilders of known names may ask of the reader. */
export interface Context {
  /** A new dict, in the form that the caller chose, holding these pairs. */
  dict(pairs?: unknown): object;
  /** Counts elements against the file's allowance, before they are allocated. */
  spend(elements: number): void;
  /** Reads the pickle that starts at `start` of `bytes`, and tells where it ends. */
  nested(bytes: Uint8Array, start: number): { value: unknown; end: number };
}

/** Stands in for a Python callable: makes plain data from its arguments. */
export type Rebuilder = (args: unknown[], context: Context) => unknown;

/** Refuses a pickle in which `part` does not have the form that Python gives it. */
export function expectWellFormed(condition: unknown, part: string): asserts condition {
  if (!condition) throw new FormatError(`it is a damaged pickle: ${part} is malformed`);
}

/** Whether a value is a list of at most 32 lengths or strides. */
export function isShape(value: unknown): value is number[] {
  return Array.isArray(value) && value.length <= 32 && value.every((n) => Number.isSafeInteger(n) && n >= 0);
}

/** Bytes as they come, or from the Latin-1 text in which older protocols carry them. */
export function toBytes(value: unknown, context: Context): Uint8Array {
  if (value instanceof Uint8Array) return value;
  expectWellFormed(typeof value === "string", "a byte string");
  context.spend(value.length);
  const bytes = new Uint8Array(value.length);
  for (let i = 0; i < bytes.length; i++) bytes[i] = value.charCodeAt(i);
  return bytes;
}
