import { ArgumentError } from "../../core/errors.ts";
import { radians, TAU } from "../../geometry/angles.ts";
import { type GridShape, type Samples, samplesFor } from "../range_grid.ts";

const MAX_CELLS = 40_000_000;

/** `Math.atan2` within 1e-7, several times faster: a series, about the nearest multiple of 45 degrees. */
export function quickAtan2(y: number, x: number): number {
  const across = Math.abs(x), up = Math.abs(y), low = Math.min(across, up), high = Math.max(across, up);
  const diagonal = low > 0.4142 * high, t = diagonal ? (low - high) / (low + high) : low / (high || 1), s = t * t;
  let angle = t * (1 - s * (1 / 3 - s * (1 / 5 - s * (1 / 7 - s * (1 / 9 - s * (1 / 11 - s * 0.067)))))) +
    (diagonal ? Math.PI / 4 : 0);
  if (up > across) angle = Math.PI / 2 - angle;
  if (x < 0) angle = Math.PI - angle;
  return y < 0 ? -angle : angle;
}

/** `Math.asin` within 2e-7. Most beams are within 30 degrees of level, where a short series does. */
export function quickAsin(sine: number): number {
  const s = sine * sine;
  if (s > 0.25) return Math.asin(sine);
  return sine * (1 + s * (1 / 6 + s * (3 / 40 + s * (5 / 112 + s * (35 / 1152 + s * (63 / 2816 + s * 0.0215))))));
}

/** The layout of a range image. Columns run from the lowest yaw, and rows from the highest pitch. */
export class Panorama implements GridShape {
  readonly width: number;
  readonly height: number;
  readonly wraps: boolean;
  /** Cells to a radian. */
  readonly columnsPerRadian: number;
  readonly rowsPerRadian: number;
  readonly #left: number;
  readonly #top: number;

  /** All in degrees. */
  constructor(yawFov: readonly number[], pitchFov: readonly number[], yawRes: number, pitchRes: number) {
    const across = yawFov[1] - yawFov[0], down = pitchFov[1] - pitchFov[0];
    this.width = Math.ceil(across / yawRes - 1e-6);
    this.height = Math.ceil(down / pitchRes - 1e-6);
    if (this.width * this.height > MAX_CELLS) {
      throw new ArgumentError(
        `Cannot make a range image of ${this.height}×${this.width} cells: the limit is ${MAX_CELLS}. Use a coarser resolution.`,
      );
    }
    this.wraps = across >= 360;
    this.columnsPerRadian = this.width / radians(across);
    this.rowsPerRadian = this.height / radians(down);
    this.#left = radians(yawFov[0]);
    this.#top = radians(pitchFov[1]);
  }

  /** The column of a yaw, counted anticlockwise from the first, so never negative. */
  columnOf(yaw: number): number {
    const turned = yaw - this.#left;
    return (turned >= 0 && turned < TAU ? turned : turned - TAU * Math.floor(turned / TAU)) * this.columnsPerRadian;
  }

  rowOf(pitch: number): number {
    return (this.#top - pitch) * this.rowsPerRadian;
  }

  yawAt(x: number): number {
    return this.#left + x / this.columnsPerRadian;
  }

  pitchAt(y: number): number {
    return this.#top - y / this.rowsPerRadian;
  }

  riseAt(y: number): number {
    return Math.sin(this.pitchAt(y));
  }

  /** A range image of another layout, in this one. Cells that the other lacks are 0. */
  resample(dense: Float32Array, from: Panorama): Float32Array {
    const { width, height } = this, out = new Float32Array(2 * width * height);
    const columns = Int32Array.from({ length: width }, (_, column) => from.columnOf(this.yawAt(column + 0.5)));
    for (let row = 0; row < height; row++) {
      const source = Math.floor(from.rowOf(this.pitchAt(row + 0.5)));
      if (source < 0 || source >= from.height) continue;
      for (let column = 0, to = 2 * row * width; column < width; column++, to += 2) {
        if (columns[column] >= from.width) continue;
        out[to] = dense[2 * (source * from.width + columns[column])];
        out[to + 1] = dense[2 * (source * from.width + columns[column]) + 1];
      }
    }
    return out;
  }

  /** The place and the range of each point. */
  locate(xyz: Float32Array): Samples {
    const samples = samplesFor(xyz.length / 3), { x: columns, y: rows, depth } = samples, { width, wraps } = this;
    for (let i = 0; i < depth.length; i++) {
      const x = xyz[3 * i], y = xyz[3 * i + 1], z = xyz[3 * i + 2], range = Math.sqrt(x * x + y * y + z * z);
      depth[i] = range;
      rows[i] = this.rowOf(quickAsin(z / range));
      columns[i] = this.columnOf(quickAtan2(y, x));
      if (wraps && columns[i] >= width) columns[i] = 0;
    }
    return samples;
  }
}
