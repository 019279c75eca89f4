/** The sky and the flat ground at height 0, with what is painted on it. They are drawn in one pass over the pixels. */
import { ArgumentError } from "../../core/errors.ts";
import type { Kernel } from "./kernel.ts";
import { checkArray, type Color } from "./mesh.ts";
import type { RasterView } from "./view.ts";

/** Flat shapes. Each ring runs anticlockwise, and its last point joins its first. They may overlap. */
export interface Rings {
  /** x and y of each point. */
  points: Float32Array;
  /** For each ring, how many points there are up to its end. */
  ends: Uint32Array;
}

/** Shapes on the ground. */
export interface Patch {
  /** The shapes, measured from (x, y). */
  rings: Rings;
  /** In metres. */
  x: number;
  /** In metres. */
  y: number;
  /** 0, 1 and 2 take the backdrop's colours, each over the one before. 3 is shade, which takes up to 60% of the light. */
  layer: 0 | 1 | 2 | 3;
  /** How much it covers, up to 1, which is the default. */
  opacity?: number;
}

/** How the sky and the ground look. The sky at the horizon has the colour of the frame's haze. */
export interface Backdrop {
  /** The sky overhead. */
  sky: Color;
  /** The ground under the layers. */
  ground: Color;
  /** The colours of layers 0, 1 and 2. */
  layers: readonly Color[];
  /** Whether the ground is there only under layer 0. Elsewhere it keeps its colour, but has no depth. */
  bare?: boolean;
  /** Whether each pixel takes exactly one of the colours, as for labels. */
  solid?: boolean;
  /**
   * 128×128 texels that tile, and never change. Red is the brightness of the ground and green that of layer 0, with 128
   * for no change. Blue is cloud.
   */
  grain?: Uint8Array;
  /** Whether the sky has the clouds of `grain`. */
  clouds?: boolean;
}

/** The side of the grain texture on the ground, in metres. */
export const GRAIN_SIZE = 16;

/** The same, in texels. */
export const GRAIN_TEXELS = 128;

/** The grain is gone where a pixel spans this many metres of ground, or at this depth. */
const GRAIN_FOOTPRINT = 0.8, GRAIN_DEPTH = 45;

/** Fills the kernel's frame. `projection` leads from the world to homogeneous pixels. */
export function fillBackdrop(
  kernel: Kernel,
  view: RasterView,
  projection: Float64Array,
  backdrop: Backdrop,
  patches: readonly Patch[],
): void {
  const { grain, bare = false, solid = false, clouds = false } = backdrop, { call } = kernel;
  if (view.orthographic || !(view.far < Infinity)) {
    throw new ArgumentError("Cannot draw a backdrop: expected a view in perspective, with a finite far.");
  }
  call.clearShares(kernel.reserve((Math.ceil(view.width / 4) * 64 + 32) * view.height), skyRowsOf(view));
  for (const patch of patches) addPatch(kernel, projection, patch);
  if (grain && grain !== kernel.grain) {
    checkArray("grain", grain, Uint8Array, 3 * GRAIN_TEXELS ** 2);
    call.setGrain(kernel.put(kernel.grain = grain));
  }
  writeSettings(view, backdrop, kernel.floats, (call.BACKDROP.value as number) >> 2);
  call.fillBackdrop(bare, solid, grain !== undefined, clouds && grain !== undefined);
}

/** How many rows at the top of the picture look above the horizon from end to end. */
function skyRowsOf({ width, height, fx, fy, cx, cy, skew = 0, extrinsics: e }: RasterView): number {
  // How far a pixel's ray rises is `across * column + down * row + rest`.
  const across = e[2] / fx, down = (e[6] - across * skew) / fy, rest = e[10] - across * cx - down * cy;
  return down < 0 ? Math.max(0, Math.min(height, Math.floor(-(Math.min(0, across * width) + rest) / down))) : 0;
}

function addPatch(kernel: Kernel, projection: Float64Array, { rings, x, y, layer, opacity = 1 }: Patch): void {
  const { points, ends } = rings, count = Math.ceil(points.length / 2), free = kernel.top;
  checkArray("points", points, Float32Array, count * 2);
  checkArray("ends", ends, Uint32Array, ends.length);
  const pointsAt = kernel.put(points), endsAt = kernel.put(ends), { uniforms } = kernel;
  uniforms.set(projection);
  for (let row = 0; row < 12; row += 4) uniforms[row + 3] += projection[row] * x + projection[row + 1] * y;
  const broken = kernel.call.addRings(pointsAt, count, endsAt, ends.length, layer & 3, opacity);
  if (broken >= 0) throw new ArgumentError(`Cannot draw ring ${broken}: its end must rise, up to ${count} points.`);
  kernel.top = free;
}

/** Writes what `kernel/backdrop.as.ts` reads, in its order. */
function writeSettings(view: RasterView, { sky, ground, layers }: Backdrop, out: Float32Array, at: number): void {
  const { fx, fy, cx, cy, skew = 0, extrinsics: e } = view;
  for (let axis = 0; axis < 3; axis++) {
    const across = e[axis] / fx, down = (e[4 + axis] - across * skew) / fy;
    out[at++] = across;
    out[at++] = down;
    out[at++] = e[8 + axis] - across * cx - down * cy;
  }
  const eye = (axis: number): number => -(e[axis] * e[3] + e[4 + axis] * e[7] + e[8 + axis] * e[11]);
  const height = eye(2);
  out[at++] = height > 0 ? -1 / height : 0;
  out[at++] = eye(0) / GRAIN_SIZE % 1 * GRAIN_TEXELS - 0.5;
  out[at++] = eye(1) / GRAIN_SIZE % 1 * GRAIN_TEXELS - 0.5;
  out[at++] = GRAIN_TEXELS / GRAIN_SIZE;
  out[at++] = Math.max(1 / (GRAIN_FOOTPRINT * fy * height), 1 / GRAIN_DEPTH ** 2);
  for (const color of [ground, layers[0], layers[1], layers[2], sky]) {
    for (let channel = 0; channel < 3; channel++) out[at++] = color[channel];
  }
}
