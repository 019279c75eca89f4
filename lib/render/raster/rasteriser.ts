import { ArgumentError, describe, StateError } from "../../core/errors.ts";
import { NdArray } from "../../core/ndarray.ts";
import { type Backdrop, fillBackdrop, type Patch } from "./backdrop.ts";
import { Kernel } from "./kernel.ts";
import { checkMesh, type Color, type DrawOptions, packColor, type RasterLight, type RasterMesh } from "./mesh.ts";
import { type Affine, compose, IDENTITY, type RasterView } from "./view.ts";

/** The most pixels that a picture may have on a side. */
export const MAX_IMAGE_SIDE = 4096;

/** The size of a projected vertex in the kernel. */
const VERTEX_BYTES = 64;

/** Air that hides what is far, by a smooth step in depth. It is worked out for each triangle or corner. */
export interface Haze {
  /** What distant things fade to. */
  color: Color;
  /** The depth at which it starts, in metres. */
  near: number;
  /** The depth at which nothing else is left. */
  far: number;
}

/** What a frame starts as, and what it holds. */
export interface FrameOptions {
  /** Black by default. */
  background?: Color;
  /** With 4, each pixel's colour is the mean of four samples, and its depth and id are those of the first. */
  samples?: 1 | 4;
  /** Whether to keep an id for each pixel. */
  ids?: boolean;
  /** None by default. */
  haze?: Haze;
}

/**
 * Draws triangles on the CPU, synchronously, with the same bits on every machine. Call `begin`, then `draw` for each
 * mesh, then read the results. It keeps nothing from one frame to the next, so one rasteriser serves any number of
 * views and sizes. Each has its own Wasm memory: reuse it.
 *
 * ```ts
 * import assert from "node:assert/strict";
 *
 * const raster = new Rasteriser();
 * const extrinsics = [1, 0, 0, 0, 0, 1, 0, 0, 0, 0, 1, 0];
 * raster.begin({ width: 64, height: 48, fx: 50, fy: 50, cx: 32, cy: 24, extrinsics, near: 0.1, far: 100 });
 * const positions = Float32Array.of(-1, 1, 4, 1, 1, 4, 0, -1, 4);
 * raster.draw({ positions, indices: Uint32Array.of(0, 1, 2) }, { color: [255, 0, 0] });
 * assert.deepEqual(raster.readColor().slice(24, 32).toList(), [255, 0, 0]);
 * assert.equal(raster.readDepth().get(24, 32), 4);
 * ```
 */
export class Rasteriser {
  readonly #kernel = new Kernel();
  /** From the world to homogeneous pixels and depth. */
  readonly #projection = new Float64Array(12);
  #view!: RasterView;
  /** The colour that the frame is yet to be cleared to. A backdrop spares that work. */
  #background: number | null = null;
  #width = 0;
  #height = 0;
  #hasIds = false;
  /** The end of the frame's buffers. What lies beyond is scratch for one call. */
  #frameEnd = 0;

  /** Starts an empty frame. */
  begin(view: RasterView, { background = [0, 0, 0], samples = 1, ids = false, haze }: FrameOptions = {}): void {
    checkView(view);
    if (samples !== 1 && samples !== 4) {
      throw new ArgumentError(`Cannot take ${describe(samples)} samples a pixel: expected 1 or 4.`);
    }
    const { width, height, fx, fy, cx, cy, skew = 0, orthographic = false } = view, kernel = this.#kernel;
    const size = Math.ceil(width / 4) * 16 * height * samples;
    kernel.reset();
    kernel.call.setFrame(
      width,
      height,
      samples,
      kernel.reserve(size),
      kernel.reserve(size),
      ids ? kernel.reserve(size) : 0,
    );
    kernel.call.setDepthRange(view.near, view.far, orthographic);
    const air = haze?.color ?? background;
    kernel.call.setHaze(air[0], air[1], air[2], haze?.near ?? 0, haze ? 1 / (haze.far - haze.near) : 0);
    this.#background = packColor(background);
    this.#view = view;
    const lens = orthographic
      ? [fx, skew, 0, cx, 0, fy, 0, cy, 0, 0, 1, 0]
      : [fx, skew, cx, 0, 0, fy, cy, 0, 0, 0, 1, 0];
    compose(lens, view.extrinsics, this.#projection);
    this.#width = width;
    this.#height = height;
    this.#hasIds = ids;
    this.#frameEnd = kernel.top;
  }

  /** The kernel, with its scratch memory free. */
  #ready(): Kernel {
    if (this.#frameEnd === 0) throw new StateError("Cannot use the rasteriser before begin().");
    this.#kernel.top = this.#frameEnd;
    if (this.#background !== null) this.#kernel.call.clear(this.#background);
    this.#background = null;
    return this.#kernel;
  }

  /** Fills the frame with the sky and the ground. Call it first. Patches have exact, smooth edges. */
  drawBackdrop(backdrop: Backdrop, patches: readonly Patch[] = []): void {
    this.#background = null;
    fillBackdrop(this.#ready(), this.#view, this.#projection, backdrop, patches);
  }

  /** Draws a mesh. Its arrays are read now, so they may change between calls. */
  draw(mesh: RasterMesh, options: DrawOptions = {}): void {
    const { transform = IDENTITY, color, solid = false, id = 0, cullBack = false, depthTest = true, depthBias = 0 } =
      options;
    const texture = solid ? undefined : options.texture, light = solid ? undefined : options.light;
    checkMesh(mesh, texture);
    const kernel = this.#ready(), { call } = kernel, vertexCount = mesh.positions.length / 3;
    const positions = kernel.put(mesh.positions), projected = kernel.reserve(vertexCount * VERTEX_BYTES);
    compose(this.#projection, transform, kernel.uniforms);
    call.project(positions, vertexCount, projected);
    if (light) writeLight(light, transform, kernel.uniforms);
    if (texture) {
      const { data, width, height, repeat = false } = texture;
      call.setTexture(kernel.put(data), width, height, data.length / (width * height), repeat);
    } else call.setTexture(0, 0, 0, 0, false);
    if (solid) call.setAttributes(0, 0, 0, 0);
    else {
      call.setAttributes(
        kernel.put(mesh.faceColors),
        kernel.put(mesh.vertexColors),
        light ? kernel.put(mesh.normals) : 0,
        texture ? kernel.put(mesh.uvs) : 0,
      );
    }
    const broken = call.drawTriangles(
      positions,
      projected,
      vertexCount,
      kernel.put(mesh.indices),
      mesh.indices.length / 3,
      color ? packColor(color) : -1,
      id,
      depthTest ? depthBias : Infinity,
      cullBack,
      light !== undefined,
    );
    if (broken >= 0) {
      throw new ArgumentError(`Cannot draw triangle ${broken}: it names a vertex beyond the mesh's ${vertexCount}.`);
    }
  }

  /** The colours, of shape (H, W, channels). They go into `out`, if it is given. */
  readColor(channels: 3 | 4 = 3, out?: Uint8Array): NdArray<"uint8"> {
    const kernel = this.#ready(), size = this.#width * this.#height * channels, at = kernel.reserve(size);
    kernel.call.readColor(at, channels);
    const image = new NdArray<"uint8">(out ?? new Uint8Array(size), [this.#height, this.#width, channels]);
    image.data.set(kernel.bytes.subarray(at, at + size));
    return image;
  }

  /** The depth along the optical axis, in metres, of shape (H, W). It is `Infinity` where nothing was drawn. */
  readDepth(): NdArray<"float32"> {
    const kernel = this.#ready(), size = this.#width * this.#height, at = kernel.reserve(size * 4);
    kernel.call.readDepth(at);
    return new NdArray<"float32">(kernel.floats.slice(at / 4, at / 4 + size), [this.#height, this.#width]);
  }

  /** The id of the mesh that each pixel shows, of shape (H, W). It is 0 where nothing was drawn. */
  readIds(): NdArray<"uint32"> {
    const kernel = this.#ready(), size = this.#width * this.#height, at = kernel.reserve(size * 4);
    if (!this.#hasIds) throw new StateError("Cannot read ids: begin the frame with { ids: true }.");
    kernel.call.readIds(at);
    return new NdArray<"uint32">(kernel.words.slice(at / 4, at / 4 + size), [this.#height, this.#width]);
  }
}

function checkView({ width, height, near, far, orthographic }: RasterView): void {
  if (![width, height].every((side) => Number.isInteger(side) && side > 0 && side <= MAX_IMAGE_SIDE)) {
    throw new ArgumentError(
      `Cannot draw a picture of ${describe(width)}×${
        describe(height)
      }: each side must be a whole number from 1 to ${MAX_IMAGE_SIDE}.`,
    );
  }
  if (!(near < far && (orthographic ? Number.isFinite(far) : near > 0))) {
    throw new ArgumentError(
      `Cannot draw depths from ${near} to ${far}: expected near < far, and ${
        orthographic ? "a finite far" : "near > 0"
      }.`,
    );
  }
}

/** Writes the light, and the cofactors of `transform`, which carry normals as it carries points. */
function writeLight({ direction, ambient, diffuse }: RasterLight, transform: Affine, uniforms: Float64Array): void {
  for (let row = 0; row < 3; row++) {
    const a = (row + 1) % 3 * 4, b = (row + 2) % 3 * 4;
    uniforms[12 + row * 3] = transform[a + 1] * transform[b + 2] - transform[a + 2] * transform[b + 1];
    uniforms[13 + row * 3] = transform[a + 2] * transform[b] - transform[a] * transform[b + 2];
    uniforms[14 + row * 3] = transform[a] * transform[b + 1] - transform[a + 1] * transform[b];
    uniforms[21 + row] = direction[row];
  }
  uniforms[24] = ambient;
  uniforms[25] = diffuse;
}
