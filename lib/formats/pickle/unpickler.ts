import { isPlainObject } from "../../core/rules.ts";
import { FormatError } from "../text.ts";
import { ByteReader } from "./byte_reader.ts";
import { KNOWN_NAMES, modernName } from "./known_names.ts";
import { Op } from "./opcodes.ts";
import { type Context, expectWellFormed, Global, Pending, PickledObject } from "./values.ts";

/** The most array elements that one pickle may hold. A small file gets less: 20 million, and 2,000 for each byte. */
const MAX_PICKLE_ELEMENTS = 250_000_000;

/** The most instructions in one pickle. A value takes one or two, and an array of any size about twenty. */
const MAX_PICKLE_INSTRUCTIONS = 20_000_000;

/** How to read a pickle. */
export interface PickleOptions {
  /** The classes, as `module.Name`, whose instances come back as `PickledObject`s. Any other class is refused. */
  classes?: readonly string[];
  /** `"map"` keeps the type and order of a dict's keys. An object, the default, lists keys like `"12"` first. */
  dicts?: "object" | "map";
}

/** The stack machine that a pickle is written for, with every call replaced by a look-up in a fixed table. */
export class Unpickler implements Context {
  readonly #input: ByteReader;
  readonly #options: PickleOptions;
  readonly #outer: Unpickler | null;
  readonly #stack: unknown[] = [];
  readonly #marks: number[] = [];
  readonly #memo: unknown[] = [];
  #allowance: number;
  #pending = 0;

  constructor(bytes: Uint8Array, options: PickleOptions, start = 0, outer: Unpickler | null = null) {
    this.#input = new ByteReader(bytes, start);
    this.#options = options;
    this.#outer = outer;
    this.#allowance = Math.min(MAX_PICKLE_ELEMENTS, 20_000_000 + 2000 * bytes.length);
    if (bytes[start] === Op.PROTO && bytes[start + 1] >= 2 && bytes[start + 1] <= 5) return;
    throw new FormatError(bytes.length === 0 ? "it is empty" : "it is not a pickle of protocol 2 to 5");
  }

  spend(elements: number): void {
    if (this.#outer) return this.#outer.spend(elements);
    if (!((this.#allowance -= elements) >= 0)) {
      throw new FormatError(`its arrays are larger than its size allows, or have over ${MAX_PICKLE_ELEMENTS} elements`);
    }
  }

  nested(bytes: Uint8Array, start: number): { value: unknown; end: number } {
    expectWellFormed(this.#outer === null, "a torch storage");
    const inner = new Unpickler(bytes, {}, start, this), value = inner.load(), end = inner.#input.at;
    this.spend(100 * (end - start));
    return { value, end };
  }

  dict(pairs: unknown = []): object {
    const dict = this.#options.dicts === "map" ? new Map() : {};
    const entries = pairs instanceof Map ? [...pairs] : isPlainObject(pairs) ? Object.entries(pairs) : pairs;
    expectWellFormed(Array.isArray(entries) && entries.every((pair) => Array.isArray(pair)), "a dict");
    this.spend(10 * entries.length);
    for (const [key, value] of entries) setItem(dict, key, value);
    return dict;
  }

  /** Runs to the end of the pickle, and returns its value. */
  load(): unknown {
    for (let op = this.#input.uint8(), count = 1; op !== Op.STOP; op = this.#input.uint8(), count++) {
      if (count > MAX_PICKLE_INSTRUCTIONS) throw new FormatError(`it has over ${MAX_PICKLE_INSTRUCTIONS} instructions`);
      const value = this.#read(op);
      if (value !== undefined) this.#stack.push(value);
      else this.#rearrange(op);
    }
    expectWellFormed(this.#pending === 0, "a numpy array");
    return this.#pop();
  }

  /** The value that an instruction pushes, or `undefined` for one that pushes none. */
  #read(op: Op): unknown {
    const input = this.#input;
    // deno-fmt-ignore
    switch (op) {
      case Op.NONE: return null;
      case Op.NEWTRUE: return true;
      case Op.NEWFALSE: return false;
      case Op.BININT1: return input.uint8();
      case Op.BININT2: return input.uint16();
      case Op.BININT: return input.int32();
      case Op.INT: return Number(input.line());
      case Op.LONG1: return input.integer(input.uint8());
      case Op.BINFLOAT: return input.float64();
      case Op.SHORT_BINUNICODE: return input.text(input.uint8());
      case Op.BINUNICODE: return input.text(input.uint32());
      case Op.BINUNICODE8: return input.text(input.uint64());
      case Op.SHORT_BINSTRING: return input.text(input.uint8(), "latin1");
      case Op.BINSTRING: return input.text(input.uint32(), "latin1");
      case Op.SHORT_BINBYTES: return input.bytes(input.uint8());
      case Op.BINBYTES: return input.bytes(input.uint32());
      case Op.BINBYTES8: case Op.BYTEARRAY8: return input.bytes(input.uint64());
      case Op.EMPTY_LIST: case Op.EMPTY_TUPLE: return [];
      case Op.EMPTY_DICT: return this.#options.dicts === "map" ? new Map() : {};
      case Op.EMPTY_SET: return new Set();
      case Op.TUPLE1: return [this.#pop()];
      case Op.TUPLE2: return this.#take(2);
      case Op.TUPLE3: return this.#take(3);
      case Op.TUPLE: return this.#takeMarked();
      case Op.FROZENSET: return new Set(this.#takeMarked());
      case Op.DUP: return this.#top();
      case Op.BINGET: return this.#recall(input.uint8());
      case Op.LONG_BINGET: return this.#recall(input.uint32());
      case Op.GLOBAL: return this.#global([input.line(), input.line()]);
      case Op.STACK_GLOBAL: return this.#global(this.#take(2));
      case Op.REDUCE: case Op.NEWOBJ: return this.#call(this.#take(2));
      case Op.NEWOBJ_EX: return this.#call(this.#take(3));
      // A torch storage refers to its elements so; the reference itself is what its reader needs.
      case Op.BINPERSID: return this.#outer ? this.#pop() : undefined;
    }
  }

  #rearrange(op: Op): unknown {
    const input = this.#input;
    // deno-fmt-ignore
    switch (op) {
      case Op.PROTO: return input.skip(1);
      case Op.FRAME: return input.skip(8);
      case Op.MARK: return this.#marks.push(this.#stack.length);
      case Op.POP: return this.#marks.at(-1) === this.#stack.length ? this.#marks.pop() : this.#pop();
      case Op.POP_MARK: return this.#takeMarked();
      case Op.MEMOIZE: return this.#remember(this.#memo.length);
      case Op.BINPUT: return this.#remember(input.uint8());
      case Op.LONG_BINPUT: return this.#remember(input.uint32());
      case Op.APPEND: return this.#append([this.#pop()]);
      case Op.APPENDS: case Op.ADDITEMS: return this.#append(this.#takeMarked());
      case Op.SETITEM: return this.#setItems(this.#take(2));
      case Op.SETITEMS: return this.#setItems(this.#takeMarked());
      case Op.BUILD: return this.#build(this.#pop());
    }
    throw new FormatError(`the pickle instruction 0x${op.toString(16)} at byte ${input.at - 1} is not supported`);
  }

  #top(): unknown {
    expectWellFormed(this.#stack.length > 0, "the order of its instructions");
    return this.#stack[this.#stack.length - 1];
  }

  #pop(): unknown {
    this.#top();
    return this.#stack.pop();
  }

  #take(count: number): unknown[] {
    expectWellFormed(count >= 0 && count <= this.#stack.length, "the order of its instructions");
    return this.#stack.splice(this.#stack.length - count, count);
  }

  #takeMarked(): unknown[] {
    return this.#take(this.#stack.length - (this.#marks.pop() ?? Infinity));
  }

  #remember(key: number): void {
    const value = this.#memo[key] = this.#top();
    if (value instanceof Pending) value.memoKeys.push(key);
  }

  #recall(key: number): unknown {
    expectWellFormed(this.#memo[key] !== undefined, "a reference to an earlier value");
    return this.#memo[key];
  }

  #append(items: unknown[]): void {
    const target = this.#top();
    if (Array.isArray(target)) { for (let i = 0; i < items.length; i++) target.push(items[i]); }
    else {
      expectWellFormed(target instanceof Set, "a list");
      for (const item of items) target.add(item);
    }
  }

  #setItems(items: unknown[]): void {
    let target = this.#top();
    // A subclass of dict: its items become its first argument.
    if (target instanceof PickledObject) target = target.args[0] ??= this.dict();
    expectWellFormed((isPlainObject(target) || target instanceof Map) && items.length % 2 === 0, "a dict");
    for (let i = 0; i < items.length; i += 2) setItem(target, items[i], items[i + 1]);
  }

  #global([module, name]: unknown[]): Global {
    expectWellFormed(typeof module === "string" && typeof name === "string", "a class name");
    const full = modernName(module, name);
    if (KNOWN_NAMES.has(full) || this.#options.classes?.includes(full)) return new Global(full);
    throw new FormatError(
      `it needs the Python name ${JSON.stringify(full.slice(0, 200))}, and only plain data, numpy arrays, torch ` +
        "tensors and known classes are rebuilt; no code is run",
    );
  }

  #call([callee, args]: unknown[]): unknown {
    expectWellFormed(callee instanceof Global && Array.isArray(args), "a call");
    const rebuild = KNOWN_NAMES.get(callee.name);
    if (rebuild === undefined) return new PickledObject(callee.name, null, args.slice(0, 100));
    if (rebuild === null) throw new FormatError(`it calls "${callee.name}", and no code is run`);
    const value = rebuild(args, this) ?? null;
    if (value instanceof Pending) this.#pending++;
    return value;
  }

  #build(state: unknown): void {
    const target = this.#top();
    if (target instanceof PickledObject) target.state = state;
    else if (target instanceof Pending) {
      const value = this.#stack[this.#stack.length - 1] = target.finish(state);
      for (const key of target.memoKeys.splice(0)) this.#memo[key] = value;
      this.#pending--;
    } else expectWellFormed(isPlainObject(target) || target instanceof Map, "an object's state"); // A dict's is dropped.
  }
}

/** A dict's key as a string: a number as JavaScript prints it, and a flat tuple with commas. */
function keyText(key: unknown): string {
  const parts = Array.isArray(key) ? key : [key];
  const simple = parts.length <= 32 &&
    parts.every((part) => typeof part === "string" ? part.length < 1000 : part === null || typeof part !== "object");
  if (!simple) throw new FormatError("a dict has a key that is not a string, a number or a flat tuple of them");
  return parts.map(String).join(",");
}

function setItem(dict: object, key: unknown, value: unknown): void {
  if (dict instanceof Map) return void dict.set(key, value);
  const name = typeof key === "string" ? key : keyText(key);
  if (name !== "__proto__") (dict as Record<string, unknown>)[name] = value;
  else Object.defineProperty(dict, name, { value, enumerable: true, writable: true, configurable: true });
}
