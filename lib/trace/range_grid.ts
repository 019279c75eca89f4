/** Scattered depths on a grid of directions. Lidar sweeps and camera depth both use it. */
import { clamp } from "../geometry/vector.ts";

/** Points as the grid sees them. All arrays have one entry for each point. */
export interface Samples {
  /** The column and the row, with fractions. A point outside the grid, or at NaN, is left out. */
  x: Float32Array;
  y: Float32Array;
  depth: Float32Array;
  /** What is carried along with the depth. */
  value: Float32Array;
  /** How much wider apart the point's neighbours look than they did to the sensor that recorded it. */
  stretch: Float32Array;
}

/** The shape of a grid. */
export interface GridShape {
  width: number;
  height: number;
  /** Whether the last column lies beside the first. */
  wraps: boolean;
  /** The height above the sensor, for each unit of depth, of what lies at a row. */
  riseAt(y: number): number;
}

/** Room for `count` samples. */
export function samplesFor(count: number): Samples {
  const list = () => new Float32Array(count);
  return { x: list(), y: list(), depth: list(), value: list(), stretch: list().fill(1) };
}

/** Holds samples in the order of their cells, so that culling and filling go column by column. */
export class RangeGrid {
  /** Where each column's samples start, and where the last column's end. */
  readonly starts: Int32Array;
  /** The samples that have a cell, by column and then by row. The depth of one that is hidden is 0. */
  samples = samplesFor(0);

  constructor(readonly shape: GridShape) {
    this.starts = new Int32Array(shape.width + 1);
  }

  /** Calls `visit` for each cell that has a sample. */
  eachCell(visit: (column: number, row: number, depth: number, value: number) => void): void {
    const { x, y, depth, value } = this.samples;
    for (let i = 0; i < this.starts.at(-1)!; i++) if (depth[i] > 0) visit(x[i] | 0, y[i] | 0, depth[i], value[i]);
  }

  /** Puts samples in their cells. The nearest in a cell wins. */
  scatter({ x, y, depth, value, stretch }: Samples): void {
    const { width, height } = this.shape, starts = this.starts, count = x.length;
    if (this.samples.x.length < count) this.samples = samplesFor(count);
    // Two counting sorts: by row, then by column.
    const rows = new Int32Array(height + 1), columns = new Int32Array(width + 1), byRow = new Int32Array(count);
    const inside = (i: number) => x[i] >= 0 && x[i] < width && y[i] >= 0 && y[i] < height && depth[i] > 0;
    for (let i = 0; i < count; i++) if (inside(i)) rows[(y[i] | 0) + 1]++, columns[(x[i] | 0) + 1]++;
    for (const ends of [rows, columns]) for (let at = 1; at < ends.length; at++) ends[at] += ends[at - 1];
    starts.set(columns);
    for (let i = 0; i < count; i++) if (inside(i)) byRow[rows[y[i] | 0]++] = i;
    const sorted = this.samples;
    for (let k = 0; k < starts[width]; k++) {
      const i = byRow[k], at = columns[x[i] | 0]++;
      sorted.x[at] = x[i];
      sorted.y[at] = y[i];
      sorted.depth[at] = depth[i];
      sorted.value[at] = value[i];
      sorted.stretch[at] = stretch[i];
    }
    for (let i = 1, owner = 0; i < starts[width]; i++) {
      const shared = (sorted.y[i] | 0) === (sorted.y[owner] | 0) && (sorted.x[i] | 0) === (sorted.x[owner] | 0);
      const loses = shared && sorted.depth[i] >= sorted.depth[owner];
      if (shared) sorted.depth[loses ? i : owner] = 0;
      if (!loses) owner = i;
    }
  }

  /**
   * Drops each sample that lies over `slack` behind the mean of those within `radius` cells, if it has also moved
   * against them by a cell or more: what the sensor saw between near things stays until it slides behind them.
   */
  cull(radius: number, slack: number, parallax: number): void {
    const { width, height } = this.shape, { y, depth } = this.samples, starts = this.starts, hidden: number[] = [];
    // The sum and the count of the depths in each row, over the columns within the radius. The borders repeat.
    const sums = new Float64Array(height), counts = new Int32Array(height);
    const add = (column: number, sign: number) => {
      for (let at = clamp(column, 0, width - 1), i = starts[at]; i < starts[at + 1]; i++) {
        sums[y[i] | 0] += sign * depth[i];
        if (depth[i] > 0) counts[y[i] | 0] += sign;
      }
    };
    for (let column = -radius; column < radius; column++) add(column, 1);
    for (let column = 0; parallax > 0 && column < width; column++) {
      add(column + radius, 1);
      for (let i = starts[column]; i < starts[column + 1]; i++) {
        let sum = -depth[i], count = -1;
        for (let r = (y[i] | 0) - radius, last = r + 2 * radius; r <= last; r++) {
          const row = r < 0 ? 0 : r < height ? r : height - 1;
          sum += sums[row];
          count += counts[row];
        }
        if (
          (depth[i] - slack) * count > sum && count > 0 && depth[i] > 0 && parallax * (count / sum - 1 / depth[i]) >= 1
        ) hidden.push(i);
      }
      add(column - radius, -1);
    }
    for (const i of hidden) depth[i] = 0;
  }
}
