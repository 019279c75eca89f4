/** A recorded picture as a surface in space, to be drawn from elsewhere. */
import type { NdArray } from "../../core/ndarray.ts";
import { clamp } from "../../geometry/vector.ts";
import { type Affine, compose, type Rasteriser, type RasterTexture } from "../../render/raster/mod.ts";
import type { Lens } from "./camera_params.ts";

/** A camera lower than this, in metres, has no measured height, and sees no ground. */
const LEAST_HEIGHT = 0.01;

/** The inverse depth of the ground at (u, v), which run from 0 to 1 across the picture. It is negative above the horizon. */
export function groundNearness({ width, height, fx, fy, cx, cy, mount }: Lens): (u: number, v: number) => number {
  if (mount[7] < LEAST_HEIGHT) return () => 0;
  return (u, v) => -(mount[4] * (u * width - cx) / fx + mount[5] * (v * height - cy) / fy + mount[6]) / mount[7];
}

/** The picture's rectangle, cut where the ground ends, as triangles of (u, v, inverse depth). */
function flatCorners(nearness: (u: number, v: number) => number, far: number, [du, dv] = [0, 0]): number[][] {
  const frame = [[-du, -dv], [1 + du, -dv], [1 + du, 1 + dv], [-du, 1 + dv]], sides: number[][][] = [[], []];
  frame.forEach(([u, v], i) => {
    const [nextU, nextV] = frame[(i + 1) % 4],
      here = nearness(u, v) - 1 / far,
      there = nearness(nextU, nextV) - 1 / far;
    sides[here > 0 ? 1 : 0].push([u, v, 1 / far + Math.max(here, 0)]);
    const share = here / (here - there);
    if ((here > 0) !== (there > 0)) {
      for (const side of sides) side.push([u + share * (nextU - u), v + share * (nextV - v), 1 / far]);
    }
  });
  return sides.flatMap((side) => side.slice(2).flatMap((corner, i) => [side[0], side[i + 1], corner]));
}

/** One picture to draw. `toView` runs from its camera's optical axes to those of the view. */
export interface Backdrop {
  lens: Lens;
  texture: RasterTexture;
  toView: Affine;
  /** The depth of what has no other. */
  far: number;
}

/**
 * Draws a picture over what is there, as flat ground and a far wall, or as the wall alone. `middle` is a depth that
 * the view does not clip.
 */
export function drawFlat(
  raster: Rasteriser,
  { lens, texture, toView, far }: Backdrop,
  ground: boolean,
  middle: number,
): void {
  const { width, height, fx, fy, cx, cy } = lens, nearness = ground ? groundNearness(lens) : () => 0;
  const exact = flatCorners(nearness, far);
  const inSpace = exact.flatMap(([u, v, w]) => [(u * width - cx) / fx / w, (v * height - cy) / fy / w, 1 / w]);
  const surface = { positions: Float32Array.from(inSpace), indices: Uint32Array.from(exact.keys()) };
  raster.draw(surface, { transform: toView, solid: true, color: [0, 0, 0] });
  // The colours reach a little further than the depths, so that rounding leaves no pixel with a depth alone.
  const corners = flatCorners(nearness, far, [0.25 / width, 0.25 / height]), indices = Uint32Array.from(corners.keys());
  // A point's place in the view, divided by its depth in the picture, is linear in (u, v, inverse depth). Drawn in
  // those coordinates, a few triangles give each plane's exact homography.
  const transform = [0, 4, 8].flatMap((i) => [
    toView[i] * width / fx,
    toView[i + 1] * height / fy,
    toView[i + 3],
    toView[i + 2] - toView[i] * cx / fx - toView[i + 1] * cy / fy,
  ]).map((entry) => entry * middle);
  const uvs = Float32Array.from(corners.flatMap(([u, v]) => [u, v]));
  raster.draw({ positions: Float32Array.from(corners.flat()), indices, uvs }, { transform, texture, depthTest: false });
}

/** A sheet with a vertex at the centre of each cell of a depth map, and a rim that reaches the picture's edges. */
export class DepthSheet {
  readonly #positions: Float32Array;
  readonly #uvs: Float32Array;
  readonly #indices: Uint32Array;

  constructor(readonly rows: number, readonly columns: number) {
    const across = columns + 2, count = across * (rows + 2);
    this.#positions = new Float32Array(count * 3);
    this.#uvs = new Float32Array(count * 2);
    this.#indices = new Uint32Array((columns + 1) * (rows + 1) * 6);
    for (let vertex = 0, at = 0; vertex < count; vertex++) {
      const column = vertex % across, row = (vertex - column) / across, below = vertex + across;
      this.#uvs[2 * vertex] = clamp((column - 0.5) / columns, 0, 1);
      this.#uvs[2 * vertex + 1] = clamp((row - 0.5) / rows, 0, 1);
      if (column <= columns && row <= rows) {
        this.#indices.set([vertex, below, vertex + 1, vertex + 1, below, below + 1], 6 * at++);
      }
    }
  }

  /** Draws a picture at these depths. Where one is not a number above 0, it is far. */
  draw(raster: Rasteriser, { lens, texture, toView, far }: Backdrop, { data }: NdArray, depthBias: number): void {
    const { rows, columns } = this,
      positions = this.#positions,
      uvs = this.#uvs,
      { width, height, fx, fy, cx, cy } = lens;
    for (let row = -1, vertex = 0; row <= rows; row++) {
      for (let column = -1, start = clamp(row, 0, rows - 1) * columns; column <= columns; column++, vertex++) {
        const given = data[start + clamp(column, 0, columns - 1)], depth = given > 0 && given < far ? given : far;
        positions[3 * vertex] = uvs[2 * vertex] * depth;
        positions[3 * vertex + 1] = uvs[2 * vertex + 1] * depth;
        positions[3 * vertex + 2] = depth;
      }
    }
    const transform = compose(toView, [width / fx, 0, -cx / fx, 0, 0, height / fy, -cy / fy, 0, 0, 0, 1, 0]);
    raster.draw({ positions, uvs, indices: this.#indices }, { transform, texture, depthBias });
  }
}
