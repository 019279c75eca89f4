/** Python's pickle format, protocols 2 to 5, as plain data. No code in a file is ever run. */
import { type PathLike, readBytes } from "../core/files.ts";
import { type PickleOptions, Unpickler } from "./pickle/unpickler.ts";
import { FormatError, reading } from "./text.ts";
import { isPlainObject } from "../core/rules.ts";
import { MAX_PICKLE_DEPTH, PickledObject } from "./pickle/values.ts";

export { encodePickle } from "./pickle/pickler.ts";
export type { PickleOptions } from "./pickle/unpickler.ts";
export { PickleAs, PickledObject } from "./pickle/values.ts";

/** The largest pickle that is read, in bytes. */
const MAX_PICKLE_BYTES = 2_000_000_000;

/** Refuses cycles, and shared references that multiply, so that whoever walks the result comes to an end. */
function checkTree(root: unknown, budget: number): void {
  const visit = (value: object, depth: number): void => {
    let items: unknown[];
    if (Array.isArray(value)) items = value;
    else if (isPlainObject(value)) items = Object.values(value);
    else if (value instanceof Map) items = [...value.keys(), ...value.values()];
    else if (value instanceof Set) items = [...value];
    else if (value instanceof PickledObject) items = [value.args, value.state];
    else return;
    if (depth > MAX_PICKLE_DEPTH) {
      throw new FormatError(`it contains itself, or nests deeper than ${MAX_PICKLE_DEPTH} levels`);
    }
    if ((budget -= items.length) < 0) throw new FormatError("its shared references unfold to too many values");
    for (let i = 0; i < items.length; i++) {
      const item = items[i];
      if (typeof item === "object" && item !== null) visit(item, depth + 1);
    }
  };
  visit([root], 0);
}

/**
 * Rebuilds the data in a pickle, and names whatever else it meets.
 *
 * | Python                            | Result                                                       |
 * | --------------------------------- | ------------------------------------------------------------ |
 * | `None`, `bool`, `float`, `str`    | `null`, boolean, number, string; numpy's scalars likewise    |
 * | `int`                             | number, or bigint beyond 2^53                                |
 * | `list`, `tuple`, `deque`; `set`   | array; `Set`                                                 |
 * | `dict` and its `collections` kin  | an object with its keys as strings, or a `Map` (see `dicts`) |
 * | `bytes`, `bytearray`              | `Uint8Array`                                                 |
 * | numpy array, torch tensor         | `NdArray`; nested arrays if it holds strings or objects      |
 * | an instance of one of `classes`   | {@linkcode PickledObject}                                    |
 */
export function decodePickle(bytes: Uint8Array, options: PickleOptions = {}): unknown {
  const value = new Unpickler(bytes, options).load();
  checkTree(value, 2_000_000 + 50 * bytes.length);
  return value;
}

/** Reads a file with {@linkcode decodePickle}. `what` says what it should hold, for the error. */
export function readPickle(path: PathLike, what: string, options: PickleOptions = {}): unknown {
  const bytes = readBytes(path, what, MAX_PICKLE_BYTES);
  return reading(path, what, () => decodePickle(bytes, options));
}
