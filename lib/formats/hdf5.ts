/** HDF5 files through h5wasm, read and written one row at a time. */
import { existsSync } from "node:fs";
import { pathToFileURL } from "node:url";
import { FileError, messageOf, StateError } from "../core/errors.ts";
import { type PathLike, toPath } from "../core/files.ts";
import { NdArray } from "../core/ndarray.ts";
import { quoteAll } from "../core/suggest.ts";
import { optionalPackageFile } from "./optional_package.ts";
import { FormatError, reading } from "./text.ts";

/** The most numbers that one read returns. */
const MAX_HDF5_ELEMENTS = 50_000_000;

type Numbers = Float64Array | Float32Array | Uint8Array;

interface H5Dataset {
  shape?: number[] | null;
  slice(ranges: number[][]): unknown;
  resize(shape: number[]): number;
  write_slice(ranges: number[][], data: Numbers): void;
}

interface H5File {
  keys(): string[];
  get(name: string): H5Dataset | null;
  create_dataset(description: object): H5Dataset;
  close(): void;
}

interface H5wasm {
  File: new (path: string, mode: "r" | "w") => H5File;
  ready: Promise<{ activate_throwing_error_handler(): void }>;
}

let h5wasm: H5wasm | undefined;

/** Installs and loads h5wasm, if that has not been done. Everything else in this module is then synchronous. */
export async function loadHdf5(): Promise<void> {
  if (h5wasm) return;
  const loaded: H5wasm = await import(pathToFileURL(optionalPackageFile("h5wasm", "dist/node/hdf5_hl.js")).href);
  (await loaded.ready).activate_throwing_error_handler();
  h5wasm = loaded;
}

function library(path: string): H5wasm {
  if (h5wasm) return h5wasm;
  throw new StateError(
    `Cannot open "${path}" yet: the HDF5 decoder loads asynchronously. ` +
      "Use `await trace.World.open(paths)`, or `await TraceEnv.prepare()` before making the env.",
  );
}

/** HDF5 reports its whole call stack. The last entry is the cause. */
function causeOf(error: unknown): string {
  return [...messageOf(error).matchAll(/\(\): (.*)/g)].at(-1)?.[1] ?? messageOf(error);
}

/** Reads the numeric datasets at the root of an HDF5 file. */
export class Hdf5Reader implements Disposable {
  /** The file. */
  readonly path: string;
  readonly #what: string;
  #file: H5File | null;

  /** `what` says what the file should hold, for errors. */
  constructor(path: PathLike, what: string) {
    this.path = toPath(path);
    this.#what = what;
    const { File } = library(this.path);
    this.#file = this.#reading(() => {
      if (!existsSync(this.path)) throw new FormatError("there is no such file");
      return new File(this.path, "r");
    });
  }

  #reading<T>(read: () => T): T {
    return reading(this.path, this.#what, () => {
      try {
        return read();
      } catch (cause) {
        if (cause instanceof FormatError || cause instanceof StateError) throw cause;
        throw new FormatError(`it is not HDF5, or is damaged (${causeOf(cause)})`, { cause });
      }
    });
  }

  /** The names at the root. */
  keys(): string[] {
    if (!this.#file) throw new StateError(`Cannot read "${this.path}": it is closed.`);
    return this.#file.keys();
  }

  /** The shape of a dataset. */
  shapeOf(name: string): number[] {
    return this.#reading(() => {
      const shape = this.keys().includes(name) ? this.#file!.get(name)?.shape : null;
      if (shape?.length) return shape;
      throw new FormatError(`it has no dataset "${name}", only ${quoteAll(this.keys()) || "an empty root"}`);
    });
  }

  /** One row of a dataset, or all of it without `row`. */
  read(name: string, row?: number): NdArray {
    const whole = this.shapeOf(name), shape = row === undefined ? whole : whole.slice(1);
    return this.#reading(() => {
      const size = shape.reduce((product, length) => product * length, 1);
      if (size > MAX_HDF5_ELEMENTS) {
        throw new FormatError(`"${name}" gives ${size} numbers at once, and the limit is ${MAX_HDF5_ELEMENTS}`);
      }
      if (row !== undefined && row >= whole[0]) throw new FormatError(`"${name}" ends before row ${row}`);
      const data = this.#file!.get(name)!.slice([row === undefined ? [] : [row, row + 1]]);
      if (!ArrayBuffer.isView(data)) throw new FormatError(`"${name}" does not hold numbers`);
      const wide = data instanceof BigInt64Array || data instanceof BigUint64Array || data instanceof Float16Array;
      return new NdArray(wide ? Float64Array.from(data as Iterable<unknown>, Number) : data as Numbers, shape);
    });
  }

  /** Closes the file. */
  close(): void {
    this.#file?.close();
    this.#file = null;
  }

  /** Closes the file. */
  [Symbol.dispose](): void {
    this.close();
  }
}

/** Writes datasets that grow a row at a time. Each row is one gzip chunk. */
export class Hdf5Writer implements Disposable {
  readonly #path: string;
  readonly #datasets = new Map<string, { dataset: H5Dataset; shape: number[] }>();
  #file: H5File | null;

  constructor(path: PathLike) {
    this.#path = toPath(path);
    const { File } = library(this.#path);
    this.#file = this.#writing(() => new File(this.#path, "w"));
  }

  #writing<T>(write: () => T): T {
    try {
      return write();
    } catch (cause) {
      throw new FileError(`Cannot write "${this.#path}": ${causeOf(cause)}.`, { cause });
    }
  }

  /** Adds a row. Rows may differ in the length of their first axis: the shorter ones are padded with zeros. */
  append(name: string, row: NdArray<"float64"> | NdArray<"float32"> | NdArray<"uint8">): void {
    this.#writing(() => {
      if (!this.#datasets.has(name)) {
        const shape = [0, ...row.shape], maxshape = [null, null, ...row.shape.slice(1)];
        const small = row.shape.length === 1 && row.size <= 4;
        const chunks = [
          small ? 256 : 1,
          small ? row.size : Math.max(Math.ceil(row.shape[0] * 1.1), 1024),
          ...row.shape.slice(1),
        ];
        const description = { name, data: row.data.slice(0, 0), shape, maxshape, chunks, compression: "gzip" };
        this.#datasets.set(name, { dataset: this.#file!.create_dataset(description), shape });
      }
      const { dataset, shape } = this.#datasets.get(name)!;
      shape[0]++;
      shape[1] = Math.max(shape[1], row.shape[0]);
      dataset.resize(shape);
      if (row.size > 0) dataset.write_slice([[shape[0] - 1, shape[0]], [0, row.shape[0]]], row.data);
    });
  }

  /** Finishes the file. */
  close(): void {
    const file = this.#file;
    this.#file = null;
    this.#writing(() => file?.close());
  }

  [Symbol.dispose](): void {
    this.close();
  }
}
