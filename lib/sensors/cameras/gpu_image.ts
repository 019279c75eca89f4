import { ArgumentError, describe, StateError } from "../../core/errors.ts";
import { formatShape } from "../../core/indexing.ts";
import { NdArray } from "../../core/ndarray.ts";
import type { Gpu } from "../../render/gpu/gpu.ts";
import { stackFrames } from "../../render/raster/mod.ts";
import { encodeDepth } from "./depth_encoding.ts";

/** The texels of a depth texture as metres, with `Infinity` for the sky. */
export function metresOf(texels: Uint8Array<ArrayBuffer>): Float32Array<ArrayBuffer> {
  return new Float32Array(texels.buffer).map((depth) => depth || Infinity);
}

function withoutAlpha(texels: Uint8Array): Uint8Array<ArrayBuffer> {
  const bytes = new Uint8Array(texels.length / 4 * 3);
  for (let from = 0, to = 0; to < bytes.length; from++) if ((from & 3) !== 3) bytes[to++] = texels[from];
  return bytes;
}

/** One picture that the GPU has drawn, or is drawing. */
export class GpuFrame {
  readonly gpu: Gpu;
  /** Its own texture, unless it was only drawn to be read. */
  readonly texture: GPUTexture | null;
  #bytes: Promise<Uint8Array<ArrayBuffer>> | null = null;

  /** Takes the picture out of a texture that is about to be drawn over. */
  constructor(gpu: Gpu, drawn: GPUTexture, stays: boolean) {
    this.gpu = gpu;
    this.texture = stays ? gpu.copy(drawn) : null;
    // If the step throws, nobody waits for this.
    if (!stays) this.#read(drawn).catch(() => {});
  }

  /** Its bytes, as the CPU camera of its kind gives them. They are read once, and shared. */
  bytes(): Promise<Uint8Array<ArrayBuffer>> {
    return this.#bytes ?? this.#read(this.texture!);
  }

  #read(texture: GPUTexture): Promise<Uint8Array<ArrayBuffer>> {
    const depth = texture.format === "r32float";
    return this.#bytes = this.gpu.read(texture).then((texels) =>
      depth ? encodeDepth(metresOf(texels)) : withoutAlpha(texels)
    );
  }
}

/** Pictures that stay on the GPU, as `image_on_cuda` gives them. Later steps leave them alone. */
export class GpuImage {
  /** The shape of what `read` gives: (height, width, channels), and for an observation, frames. */
  readonly shape: readonly number[];
  /** The type of what `read` gives. */
  readonly dtype: "float32" | "uint8";
  /** The oldest first. Early in an episode there are fewer than the shape has. */
  readonly #frames: readonly GpuFrame[];
  #textures: readonly GPUTexture[] | null = null;

  /** Cameras and observations make these. */
  constructor(frames: readonly GpuFrame[], shape: readonly number[], floats: boolean) {
    this.#frames = frames;
    this.shape = shape;
    this.dtype = floats ? "float32" : "uint8";
  }

  /** `image` as what it is under `image_on_cuda`, where an observation's type says that it is an array. */
  static from(image: NdArray | GpuImage): GpuImage {
    if (image instanceof GpuImage) return image;
    throw new ArgumentError(`Cannot find ${describe(image)} on the GPU: make the env with image_on_cuda: true.`);
  }

  /** The device that holds the textures. */
  get device(): GPUDevice {
    return this.#frames[0].gpu.device;
  }

  /** One texture for each frame, with the newest last: `rgba8unorm`, or for depth `r32float` metres with 0 for the sky. */
  get textures(): readonly GPUTexture[] {
    const [{ gpu, texture }] = this.#frames, length = this.shape[3] ?? 1;
    return this.#textures ??= Array.from(
      { length },
      (_, i) => this.#frames.at(i - length)?.texture ?? gpu.blankLike(texture!),
    );
  }

  /** Throws: the values are not in memory. */
  get data(): never {
    throw new StateError("Cannot use the data of a GpuImage: it is on the GPU. Use await image.read().");
  }

  /** Copies it to memory, as the array that the CPU cameras would give. */
  async read(): Promise<NdArray<"float32" | "uint8">> {
    const frames = await Promise.all(this.#frames.map((frame) => frame.bytes()));
    return new NdArray<"float32" | "uint8">(
      stackFrames(frames, this.shape[3] ?? 1, this.dtype === "float32"),
      this.shape,
    );
  }

  /** Its shape and type. */
  toString(): string {
    return `GpuImage(${formatShape(this.shape)}, ${this.dtype})`;
  }
}
