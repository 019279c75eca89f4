import { NdArray } from "../../core/ndarray.ts";
import type { Affine } from "../../render/raster/mod.ts";
import { GridFiller } from "../grid_filler.ts";
import { RangeGrid, samplesFor } from "../range_grid.ts";
import { appliedToAll } from "../utils/frames.ts";
import { groundNearness } from "./backdrop.ts";
import type { Lens } from "./camera_params.ts";

/** The side of a cell, in radians: about the gap between the beams of a fine lidar. */
const CELL = 0.006;

/** Makes depth maps for one camera from lidar sweeps. */
export class LidarDepth {
  readonly #lens: Lens;
  readonly #grid: RangeGrid;
  readonly #filler: GridFiller;
  readonly #rows: number;
  readonly #columns: number;

  constructor(lens: Lens) {
    const cells = (pixels: number, focal: number) => Math.ceil(Math.min(pixels, pixels / focal / CELL));
    const height = this.#rows = cells(lens.height, lens.fy), width = this.#columns = cells(lens.width, lens.fx);
    const riseAt = (y: number) => lens.mount[5] * (y * lens.height / height - lens.cy) / lens.fy + lens.mount[6];
    this.#lens = lens;
    this.#grid = new RangeGrid({ width, height, wraps: false, riseAt });
    this.#filler = new GridFiller(this.#grid);
  }

  /** The depth of a sweep that `toCamera` takes to the optical axes. What stands at the top of it goes on upwards. */
  depthOf(xyz: Float32Array, toCamera: Affine): NdArray<"float32"> {
    const rows = this.#rows, columns = this.#columns, { width, height, fx, fy, cx, cy, mount } = this.#lens;
    const points = appliedToAll(toCamera, xyz), samples = samplesFor(xyz.length / 3);
    for (let i = 0; i < samples.x.length; i++) {
      const depth = samples.depth[i] = points[3 * i + 2];
      samples.x[i] = (fx * points[3 * i] / depth + cx) * columns / width;
      samples.y[i] = (fy * points[3 * i + 1] / depth + cy) * rows / height;
    }
    const parallax = Math.hypot(toCamera[3], toCamera[7], toCamera[11]) * fx * columns / width;
    this.#grid.scatter(samples);
    const dense = this.#filler.densify({ parallax, ground: -mount[7], complete: true });
    const map = NdArray.zeros([rows, columns]), nearness = groundNearness(this.#lens);
    for (let row = 0, cell = 0; row < rows; row++) {
      for (let column = 0; column < columns; column++, cell++) {
        map.data[cell] = dense[2 * cell] || 1 / nearness((column + 0.5) / columns, (row + 0.5) / rows);
      }
    }
    return map;
  }
}
