/** The Wasm module that holds the pixel loops, and its memory. The source is in `kernel/`. */
import { ArgumentError } from "../../core/errors.ts";

type Call<Arguments extends unknown[]> = (...args: Arguments) => void;

/** The module's exports. A name that ends in `At` is an address, and 0 stands for none. */
interface Exports {
  memory: WebAssembly.Memory;
  UNIFORMS: WebAssembly.Global;
  BACKDROP: WebAssembly.Global;
  setFrame: Call<[width: number, height: number, samples: number, colorsAt: number, depthsAt: number, idsAt: number]>;
  setDepthRange: Call<[near: number, far: number, orthographic: boolean]>;
  setHaze: Call<[red: number, green: number, blue: number, start: number, rate: number]>;
  clear: Call<[color: number]>;
  clearShares: Call<[sharesAt: number, firstRow: number]>;
  addRings(pointsAt: number, pointCount: number, endsAt: number, count: number, layer: number, opacity: number): number;
  fillBackdrop: Call<[bare: boolean, solid: boolean, grainy: boolean, clouds: boolean]>;
  setGrain: Call<[texelsAt: number]>;
  project: Call<[positionsAt: number, count: number, outAt: number]>;
  setTexture: Call<[texelsAt: number, width: number, height: number, channels: number, repeat: boolean]>;
  setAttributes: Call<[faceColorsAt: number, vertexColorsAt: number, normalsAt: number, uvsAt: number]>;
  drawTriangles(
    positionsAt: number,
    projectedAt: number,
    vertexCount: number,
    indicesAt: number,
    count: number,
    tint: number,
    id: number,
    bias: number,
    cullBack: boolean,
    lighting: boolean,
  ): number;
  readColor: Call<[outAt: number, channels: number]>;
  readDepth: Call<[outAt: number]>;
  readIds: Call<[outAt: number]>;
  weave: Call<[bytesAt: number, pitch: number, count: number, depth: number, outAt: number]>;
  bytesToUnit: Call<[bytesAt: number, count: number, outAt: number]>;
}

const PAGE = 65536;
/** The module keeps its own data in the first page, and the grain in the next three. */
const STACK_START = 4 * PAGE;
const MEMORY_LIMIT = 2 ** 31 - PAGE;

/** Never called: it puts the file in the module graph, from which a package is made. */
const _keepInPackage = () => import("./kernel.wasm");

let compiled: WebAssembly.Module | undefined;

function instantiate(): Exports {
  compiled ??= new WebAssembly.Module(Deno.readFileSync(new URL("./kernel.wasm", import.meta.url)));
  return new WebAssembly.Instance(compiled).exports as unknown as Exports;
}

/** One instance of the module, with its memory handed out as a stack. */
export class Kernel {
  readonly call: Exports = instantiate();
  /** The next free address. Setting it back frees what was reserved since. */
  top: number = STACK_START;
  /** The grain that the module holds. */
  grain: Uint8Array | null = null;
  // Views of the whole memory. They are replaced when it grows.
  bytes!: Uint8Array;
  words!: Uint32Array;
  floats!: Float32Array;
  /** The matrices and the light of the next draw. */
  uniforms!: Float64Array;

  constructor() {
    this.#view();
  }

  #view(): void {
    const { buffer } = this.call.memory;
    this.bytes = new Uint8Array(buffer);
    this.words = new Uint32Array(buffer);
    this.floats = new Float32Array(buffer);
    this.uniforms = new Float64Array(buffer, this.call.UNIFORMS.value as number);
  }

  /** Frees everything. */
  reset(): void {
    this.top = STACK_START;
  }

  /** The address of `size` free bytes, with a spare vector after them, which the loops may touch. */
  reserve(size: number): number {
    const at = this.top, end = at + Math.ceil(size / 16) * 16 + 16;
    if (end > this.bytes.length) {
      if (end > MEMORY_LIMIT) throw new ArgumentError("Cannot draw: the frame and the mesh need over 2 GB of memory.");
      this.call.memory.grow(Math.ceil((end - this.bytes.length) / PAGE));
      this.#view();
    }
    this.top = end;
    return at;
  }

  /** Copies an array in, and returns its address, or 0 for none. */
  put(data: Uint8Array | Uint32Array | Float32Array | undefined): number {
    if (data === undefined) return 0;
    const at = this.reserve(data.byteLength);
    if (data instanceof Float32Array) this.floats.set(data, at >> 2);
    else if (data instanceof Uint32Array) this.words.set(data, at >> 2);
    else this.bytes.set(data, at);
    return at;
  }
}
