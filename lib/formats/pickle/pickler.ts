import { Buffer } from "node:buffer";
import { ArgumentError, describe } from "../../core/errors.ts";
import { stridesOf } from "../../core/indexing.ts";
import { NdArray } from "../../core/ndarray.ts";
import { isPlainObject } from "../../core/rules.ts";
import { codeOf, encodeElements } from "./elements.ts";
import { Op } from "./opcodes.ts";
import { STORAGE_CODES, STORAGE_MAGIC } from "./torch.ts";
import { Global, MAX_PICKLE_DEPTH, PickleAs, PickledObject } from "./values.ts";

/** A call that Python makes while loading, and the state that it then gives the result. */
class Call {
  constructor(readonly name: string, readonly args: unknown[], readonly state?: unknown) {}
}

const { tuple } = PickleAs;

class Pickler {
  #buffer = Buffer.alloc(256);
  #length = 0;
  #depth = 0;

  get result(): Uint8Array {
    return new Uint8Array(this.#buffer.subarray(0, this.#length));
  }

  /** Makes room for `count` bytes, and returns where they start. */
  #reserve(count: number): number {
    if (this.#length + count > this.#buffer.length) {
      this.#buffer = Buffer.concat([this.#buffer], 2 * this.#length + count);
    }
    return (this.#length += count) - count;
  }

  raw(bytes: ArrayLike<number>): this {
    const at = this.#reserve(bytes.length);
    this.#buffer.set(bytes, at);
    return this;
  }

  /** Writes one whole pickle, with `last` as its final instructions. */
  document(protocol: number, value: unknown, ...last: Op[]): this {
    return this.raw([Op.PROTO, protocol]).#value(value).raw([...last, Op.STOP]);
  }

  #int32(op: Op, value: number): this {
    return this.raw([op, value, value >> 8, value >> 16, value >> 24]);
  }

  #float(value: number): this {
    const at = this.raw([Op.BINFLOAT]).#reserve(8);
    this.#buffer.writeDoubleBE(value, at);
    return this;
  }

  #bigint(value: bigint): this {
    const count = (value.toString(2).length + 8) >> 3;
    if (count > 255) throw new ArgumentError("Cannot pickle an integer of more than 2,000 bits.");
    const digits = Array.from({ length: count }, (_, i) => Number(value >> BigInt(8 * i) & 255n));
    return this.raw([Op.LONG1, count, ...digits]);
  }

  #global(name: string): this {
    return this.raw([Op.GLOBAL]).raw(Buffer.from(`${name.replace(/\.(?=[^.]*$)/, "\n")}\n`));
  }

  #items(before: Op[], items: Iterable<unknown>, after: Op): this {
    if (++this.#depth > MAX_PICKLE_DEPTH) {
      throw new ArgumentError(`Cannot pickle a value that contains itself, or nests over ${MAX_PICKLE_DEPTH} deep.`);
    }
    this.raw([...before, Op.MARK]);
    for (const item of items) this.#value(item);
    this.#depth--;
    return this.raw([after]);
  }

  #value(value: unknown): this {
    if (value === null || value === undefined) return this.raw([Op.NONE]);
    if (typeof value === "boolean") return this.raw([value ? Op.NEWTRUE : Op.NEWFALSE]);
    if (typeof value === "bigint") return this.#bigint(value);
    if (typeof value === "number") {
      if (!Number.isSafeInteger(value) || Object.is(value, -0)) return this.#float(value);
      return value === (value | 0) ? this.#int32(Op.BININT, value) : this.#bigint(BigInt(value));
    }
    if (typeof value === "string") return this.#int32(Op.BINUNICODE, Buffer.byteLength(value)).raw(Buffer.from(value));
    if (value instanceof Uint8Array) return this.#int32(Op.BINBYTES, value.length).raw(value);
    if (Array.isArray(value)) return this.#items([Op.EMPTY_LIST], value, Op.APPENDS);
    if (value instanceof Set) return this.#items([Op.EMPTY_SET], [...value].map(hashable), Op.ADDITEMS);
    if (value instanceof Map || isPlainObject(value)) {
      const entries: [unknown, unknown][] = value instanceof Map ? [...value] : Object.entries(value);
      return this.#items([Op.EMPTY_DICT], entries.flatMap(([key, item]) => [hashable(key), item]), Op.SETITEMS);
    }
    if (value instanceof NdArray) return this.#value(numpyCall(value));
    if (value instanceof PickleAs) {
      if (value.kind === "float") return this.#float(value.value as number);
      if (value.kind === "tensor") return this.#value(torchCall(value.value as NdArray));
      return this.#items([], value.value as unknown[], Op.TUPLE);
    }
    if (value instanceof Global) return this.#global(value.name);
    if (value instanceof Call || value instanceof PickledObject) {
      const [name, op] = value instanceof Call ? [value.name, Op.REDUCE] : [value.className, Op.NEWOBJ];
      this.#global(name).#value(tuple(value.args)).raw([op]);
      return value.state === undefined || value.state === null ? this : this.#value(value.state).raw([Op.BUILD]);
    }
    throw new ArgumentError(`Cannot pickle ${describe(value)}: expected plain data or an NdArray.`);
  }
}

function hashable(key: unknown): unknown {
  return Array.isArray(key) ? tuple(key.map(hashable)) : key;
}

// numpy 2 still loads numpy 1's names, but not the other way round.
function numpyCall(array: NdArray): Call {
  const code = codeOf(array.dtype), order = code[1] === "1" ? "|" : "<";
  const dtype = new Call("numpy.dtype", [code, false, true], tuple([3, order, null, null, null, -1, -1, 0]));
  const blank = [new Global("numpy.ndarray"), tuple([0]), Buffer.from("b")];
  const state = tuple([1, tuple(array.shape), dtype, false, encodeElements(array)]);
  return new Call("numpy.core.multiarray._reconstruct", blank, state);
}

function torchCall(array: NdArray): Call {
  const type = Object.keys(STORAGE_CODES).find((name) => STORAGE_CODES[name] === codeOf(array.dtype));
  if (type === undefined) return torchCall(array.astype("int64"));
  const storage = new Pickler()
    .document(2, STORAGE_MAGIC)
    .document(2, 1001)
    .document(2, { protocol_version: 1001, little_endian: true, type_sizes: { short: 2, int: 4, long: 4 } })
    .document(2, tuple(["storage", new Global(type), "0", "cpu", array.size, null]), Op.BINPERSID)
    .document(2, ["0"])
    .raw(encodeElements(NdArray.from([array.size], "int64")))
    .raw(encodeElements(array));
  const view = [0, tuple(array.shape), tuple(stridesOf(array.shape)), false, new Call("collections.OrderedDict", [])];
  const load = new Call("torch.storage._load_from_bytes", [storage.result]);
  return new Call("torch._utils._rebuild_tensor_v2", [load, ...view]);
}

/**
 * Writes plain data as a pickle of protocol 4: the reverse of `decodePickle`. An array becomes a list, a whole number
 * an int and an `NdArray` a numpy array, unless {@linkcode PickleAs} says otherwise.
 */
export function encodePickle(value: unknown): Uint8Array {
  return new Pickler().document(4, value).result;
}
