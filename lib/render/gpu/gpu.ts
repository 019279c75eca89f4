/** The WebGPU device that all envs of a process share. three.js loads when it is opened. */
import { tmpdir } from "node:os";
import { ConfigError, messageOf, StateError } from "../../core/errors.ts";
import type { RasterView } from "../raster/mod.ts";
import type { Pass, Scene } from "../scene/mod.ts";
import type { Offscreen } from "./offscreen.ts";

/** WebGPU copies rows of a multiple of this many bytes. */
const ROW_BYTES = 256;

/**
 * The collector frees a texture that nothing holds, but does not see its size. An untouched buffer of that size takes no
 * memory, and makes it run as often as it should.
 */
const ballast = new WeakMap<GPUTexture, ArrayBuffer>();

let opening: Promise<Gpu> | null = null;

async function requestDevice(): Promise<GPUDevice> {
  let reason = "no WebGPU adapter was found";
  // On a server, Mesa prints a harmless error unless it has this folder to look for a display in.
  const lent = Deno.build.os === "linux" && !Deno.env.has("XDG_RUNTIME_DIR");
  if (lent) Deno.env.set("XDG_RUNTIME_DIR", tmpdir());
  try {
    const adapter = await navigator.gpu?.requestAdapter({ powerPreference: "high-performance" });
    if (adapter) return await adapter.requestDevice();
  } catch (error) {
    reason = `the WebGPU adapter gave no device (${messageOf(error)})`;
  } finally {
    if (lent) Deno.env.delete("XDG_RUNTIME_DIR");
  }
  throw new ConfigError(
    `Cannot draw on the GPU: ${reason}. Leave "render_pipeline" and "image_on_cuda" off to use the CPU cameras, which ` +
      "need no GPU, or install a Vulkan driver. Mesa's works in software: apt install mesa-vulkan-drivers.",
  );
}

/** A device, and three.js on it. */
export class Gpu {
  readonly device: GPUDevice;
  readonly #offscreen: Offscreen;
  /** Why the device was lost. */
  #lost: string | null = null;

  /** The device, which is opened on the first call, and again after it has failed. */
  static open(): Promise<Gpu> {
    return opening ??= (async () => {
      const device = await requestDevice(), { Offscreen } = await import("./offscreen.ts");
      return new Gpu(device, await Offscreen.open(device));
    })().catch((error) => {
      opening = null;
      throw error;
    });
  }

  private constructor(device: GPUDevice, offscreen: Offscreen) {
    this.device = device;
    this.#offscreen = offscreen;
    const fail = (reason: string): void => {
      if (this.#lost === null) opening = null;
      this.#lost ??= reason;
    };
    device.lost.then(({ message }) => fail(message || "it was destroyed"));
    // After such an error a picture would be black, with no other sign.
    device.onuncapturederror = ({ error }) => fail(error.message);
  }

  #check(): void {
    if (this.#lost !== null) throw new StateError(`Cannot use the GPU: ${this.#lost}. resetAsync() opens it again.`);
  }

  /** Draws one picture, to a texture that a later call draws over: `r32float` for depth, and else `rgba8unorm`. */
  draw(scene: Scene, view: RasterView, pass: Pass, daytime: string | null): GPUTexture {
    this.#check();
    return this.#offscreen.draw(scene, view, pass, daytime);
  }

  /** A texture of zeros, which lasts as long as anything holds it. */
  blankLike({ width, height, format }: GPUTexture): GPUTexture {
    const usage = GPUTextureUsage.TEXTURE_BINDING | GPUTextureUsage.COPY_SRC | GPUTextureUsage.COPY_DST;
    const texture = this.device.createTexture({ size: [width, height], format, usage });
    ballast.set(texture, new ArrayBuffer(4 * width * height));
    return texture;
  }

  /** A copy of a texture, made on the device. */
  copy(source: GPUTexture): GPUTexture {
    const texture = this.blankLike(source), encoder = this.device.createCommandEncoder();
    encoder.copyTextureToTexture({ texture: source }, { texture }, [source.width, source.height]);
    this.device.queue.submit([encoder.finish()]);
    return texture;
  }

  /** The four bytes of each texel, as they are at the call. */
  async read(texture: GPUTexture): Promise<Uint8Array<ArrayBuffer>> {
    const { device } = this, { width, height } = texture, bytesPerRow = Math.ceil(4 * width / ROW_BYTES) * ROW_BYTES;
    const usage = GPUBufferUsage.COPY_DST | GPUBufferUsage.MAP_READ, encoder = device.createCommandEncoder();
    const buffer = device.createBuffer({ size: bytesPerRow * height, usage });
    try {
      encoder.copyTextureToBuffer({ texture }, { buffer, bytesPerRow }, [width, height]);
      device.queue.submit([encoder.finish()]);
      await buffer.mapAsync(GPUMapMode.READ).finally(() => this.#check());
      const padded = new Uint8Array(buffer.getMappedRange()), bytes = new Uint8Array(4 * width * height);
      for (let row = 0; row < height; row++) {
        bytes.set(padded.subarray(row * bytesPerRow, row * bytesPerRow + 4 * width), 4 * width * row);
      }
      buffer.unmap();
      return bytes;
    } finally {
      buffer.destroy();
    }
  }
}
