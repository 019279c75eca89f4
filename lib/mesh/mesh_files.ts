/** TorchDriveSim's two file formats for meshes. Both hold the same fields, under snake_case names. */
import { ArgumentError, describe, FileError } from "../core/errors.ts";
import { type PathLike, toPath } from "../core/files.ts";
import { NdArray } from "../core/ndarray.ts";
import { isPlainObject } from "../core/rules.ts";
import { readJson } from "../formats/json.ts";
import { encodePickle, PickleAs, PickledObject, readPickle } from "../formats/pickle.ts";

/** A file or a record does not hold a mesh of the class that was asked for. */
export class BadMeshFormat extends FileError {}

/** A mesh's fields under the names that its files use. */
export type MeshData = Record<string, unknown>;

const MODULE = "torchdrivesim.mesh";
const CLASSES = ["BaseMesh", "AttributeMesh", "RGBMesh", "BirdviewMesh"];

/** A copy of a record, in which `change` has replaced each array, however deep. */
export function mapArrays(data: MeshData, change: (array: NdArray) => unknown): MeshData {
  const visit = (value: unknown): unknown =>
    value instanceof NdArray ? change(value) : isPlainObject(value) ? mapArrays(value, change) : structuredClone(value);
  return Object.fromEntries(Object.entries(data).map(([key, value]) => [key, visit(value)]));
}

/** JSON in which floats keep their point. Without it, torch would load whole coordinates as integers. */
export function meshJson(value: unknown): string {
  if (value instanceof NdArray) {
    const point = value.dtype === "int32" ? "" : ".0";
    let parts = Array.from(value.data, (x) => Number.isSafeInteger(x) ? x + point : String(x));
    for (let axis = value.ndim - 1; axis >= 0; axis--) {
      const inner = parts, run = value.shape[axis], length = value.shape.slice(0, axis).reduce((a, b) => a * b, 1);
      parts = Array.from({ length }, (_, i) => `[${inner.slice(i * run, (i + 1) * run).join(", ")}]`);
    }
    return parts[0];
  }
  if (Array.isArray(value)) return `[${value.map(meshJson).join(", ")}]`;
  if (!isPlainObject(value)) return JSON.stringify(value);
  return `{${Object.entries(value).map(([key, item]) => `${JSON.stringify(key)}: ${meshJson(item)}`).join(", ")}}`;
}

/** The pickle that Python would write for an instance of one of TorchDriveSim's classes. */
export function meshPickle(className: string, data: MeshData): Uint8Array {
  const state = mapArrays(data, (array) => PickleAs.tensor(array.dtype === "int32" ? array.astype("int64") : array));
  return encodePickle(new PickledObject(`${MODULE}.${className}`, state));
}

/** Lists of shape (B, N, width), read in one pass. Anything else is left for the general reader and its errors. */
export function readRows(lists: unknown, emptyWidth: number): unknown {
  if (!Array.isArray(lists) || !lists.every((item) => Array.isArray(item) && item.length === lists[0].length)) {
    return lists;
  }
  const count: number = lists[0]?.length ?? 0, width: number = count === 0 ? emptyWidth : lists[0][0]?.length;
  const fits = (row: unknown): boolean => Array.isArray(row) && row.length === width;
  if (!Number.isInteger(width) || width < 0 || !lists.every((item) => item.every(fits))) return lists;
  const data = new Float64Array(lists.length * count * width);
  let at = 0;
  for (const item of lists) {
    for (let i = 0; i < count; i++) {
      for (let k = 0, row = item[i]; k < width; k++) {
        if (typeof row[k] !== "number") return lists;
        data[at++] = row[k];
      }
    }
  }
  return new NdArray(data, [lists.length, count, width]);
}

/** Refuses a record whose keys are not `keys`. Widths of empty arrays, under `..._width`, may come too. */
export function checkKeys(data: unknown, keys: readonly string[], className: string): asserts data is MeshData {
  if (!isPlainObject(data)) {
    throw new ArgumentError(`Expected an object with "verts" and "faces", got ${describe(data)}.`);
  }
  const missing = keys.find((key) => !Object.hasOwn(data, key));
  const extra = Object.keys(data).find((key) => !keys.includes(key.replace(/_width$/, "")));
  if (missing === undefined && extra === undefined) return;
  const holds = "vert_category" in data ? "BirdviewMesh" : "attrs" in data ? "AttributeMesh" : "BaseMesh";
  const hint = holds !== className && "verts" in data && "faces" in data ? ` It looks like the data of ${holds}.` : "";
  const fault = missing ? `has no "${missing}"` : `has ${describe(extra)}, which ${className} does not`;
  throw new ArgumentError(`It ${fault}.${hint}`);
}

/** Runs a reader, and reports whatever is wrong with its input as {@linkcode BadMeshFormat}. */
export function readingMesh<T>(className: string, path: PathLike | null, read: () => T): T {
  const source = path === null ? "this data" : `"${toPath(path)}"`;
  try {
    return read();
  } catch (cause) {
    if (cause instanceof FileError) throw new BadMeshFormat(cause.message, { cause });
    if (!(cause instanceof ArgumentError)) throw cause;
    throw new BadMeshFormat(`Cannot read ${className} from ${source}. ${cause.message}`, { cause });
  }
}

/** The content of a mesh's JSON file. */
export function readMeshJson(path: PathLike): unknown {
  return readJson(path, "a mesh");
}

/** The class and the fields in a mesh's pickle. */
export function readMeshPickle(path: PathLike): { className: string; data: MeshData } {
  const value = readPickle(path, "a mesh", { classes: CLASSES.map((name) => `${MODULE}.${name}`) });
  if (!(value instanceof PickledObject) || !isPlainObject(value.state)) {
    throw new ArgumentError(`It holds ${describe(value)}, not a mesh.`);
  }
  // Padding values are class constants, which some versions store and others do not.
  const { _verts_fill, _faces_fill, _attrs_fill, ...data } = value.state;
  return { className: value.className.slice(MODULE.length + 1), data };
}
