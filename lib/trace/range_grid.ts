/** Scattered depths on a grid of directions, and their filling in. Lidar sweeps and camera depth both use it. */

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

/** What densifying must know beside the samples. */
export interface Filling {
  /** The cells by which a point at a depth of 1 has moved since it was recorded. At 0, nothing is hidden. */
  parallax: number;
  /** The height of the ground above the sensor, or NaN. Ground is carried on below the lowest sample. */
  ground: number;
  /** Whether every gap in a column is filled, however long. Otherwise only those between neighbouring beams are. */
  complete: boolean;
}

/** Room for `count` samples. */
export function samplesFor(count: number): Samples {
  const list = () => new Float32Array(count);
  return { x: list(), y: list(), depth: list(), value: list(), stretch: list().fill(1) };
}

/** Whether two depths are near enough to be one surface that faces the sensor. */
export function alike(a: number, b: number): boolean {
  return Math.abs(a - b) < 0.05 + 0.02 * (a + b);
}

/** Scatter, then cull, then densify. It keeps its memory from one use to the next. */
export class RangeGrid {
  readonly #shape: GridShape;
  /** The rise at the top of each row, and at the bottom of the last. */
  readonly #rises: Float32Array;
  /** For each cell, column by column, the nearest sample in it, or -1. */
  readonly #owners: Int32Array;
  /** The same, with each sample spread sideways to meet its neighbours. */
  readonly #spread: Int32Array;
  #samples = samplesFor(0);
  /** The cell of each sample, or -1 where it is left out or hidden. */
  #cells = new Int32Array(0);

  constructor(shape: GridShape) {
    this.#shape = shape;
    this.#rises = Float32Array.from({ length: shape.height + 1 }, (_, y) => shape.riseAt(y));
    this.#owners = new Int32Array(shape.width * shape.height);
    this.#spread = new Int32Array(shape.width * shape.height);
  }

  /** The sample in a cell, or -1. */
  ownerAt(column: number, row: number): number {
    return this.#owners[column * this.#shape.height + row];
  }

  /** Puts samples in their cells. The nearest in a cell wins. */
  scatter(samples: Samples): void {
    const { width, height } = this.#shape, { x, y, depth } = samples, owners = this.#owners.fill(-1);
    const cells = this.#cells = new Int32Array(x.length).fill(-1);
    this.#samples = samples;
    for (let i = 0; i < x.length; i++) {
      if (!(x[i] >= 0 && x[i] < width && y[i] >= 0 && y[i] < height && depth[i] > 0)) continue;
      const cell = (x[i] | 0) * height + (y[i] | 0), other = owners[cell];
      if (other >= 0 && depth[other] <= depth[i]) continue;
      if (other >= 0) cells[other] = -1;
      owners[cell] = i;
      cells[i] = cell;
    }
  }

  /**
   * Drops each sample that lies over `slack` behind the mean of those within `radius` cells, if it has also moved
   * against them by a cell or more: what the sensor saw between near things stays until it slides behind them.
   */
  cull(radius: number, slack: number, parallax: number): void {
    const { width, height } = this.#shape, { x, y, depth } = this.#samples, owners = this.#owners, cells = this.#cells;
    const hidden: number[] = [];
    for (let i = 0; parallax > 0 && i < cells.length; i++) {
      if (cells[i] < 0) continue;
      const column = x[i] | 0, row = y[i] | 0;
      let sum = -depth[i], count = -1;
      for (let c = column - radius; c <= column + radius; c++) {
        const start = (c < 0 ? 0 : c < width ? c : width - 1) * height;
        for (let r = row - radius; r <= row + radius; r++) {
          const other = owners[start + (r < 0 ? 0 : r < height ? r : height - 1)];
          if (other < 0) continue;
          sum += depth[other];
          count++;
        }
      }
      if (count > 0 && depth[i] - slack > sum / count && parallax * (count / sum - 1 / depth[i]) >= 1) hidden.push(i);
    }
    for (const i of hidden) cells[i] = owners[cells[i]] = -1;
  }

  /** The usual gap, in cells, from a sample to the next along its beam and to the beam below. */
  #spacing(): [across: number, down: number] {
    const { width, height } = this.#shape, { x, y } = this.#samples, cells = this.#cells;
    const filled = (left: number, right: number, top: number, bottom: number) => {
      for (let c = Math.max(left, 0); c <= Math.min(right, width - 1); c++) {
        for (let r = Math.max(top, 0); r <= Math.min(bottom, height - 1); r++) if (this.ownerAt(c, r) >= 0) return true;
      }
      return false;
    };
    const usual = (least: number, meets: (column: number, row: number, gap: number) => boolean) => {
      const gaps: number[] = [], stride = Math.max(1, Math.floor(cells.length / 251)) | 1;
      for (let i = 0; i < cells.length; i += stride) {
        let gap = least;
        while (cells[i] >= 0 && gap < 64 && !meets(x[i] | 0, y[i] | 0, gap)) gap++;
        if (cells[i] >= 0 && gap < 64) gaps.push(gap);
      }
      return gaps.sort((a, b) => a - b)[Math.floor(gaps.length * 0.7)] ?? least;
    };
    const across = usual(1, (c, r, gap) => filled(c + gap, c + gap, r - 1, r + 1)), half = (across + 1) >> 1;
    return [across, usual(2, (c, r, gap) => filled(c - half, c + half, r + gap, r + gap))];
  }

  #spreadSideways(gap: number, parallax: number): void {
    const { width, height, wraps } = this.#shape, { x, y, depth, stretch } = this.#samples, cells = this.#cells;
    const spread = this.#spread.fill(-1);
    for (let i = 0; i < cells.length; i++) {
      if (cells[i] < 0) continue;
      const reach = 0.25 + 0.6 * gap * stretch[i], row = y[i] | 0, last = Math.floor(x[i] + reach - 0.5);
      for (let c = Math.ceil(x[i] - reach - 0.5); c <= last; c++) {
        const column = c >= 0 && c < width ? c : wraps ? (c % width + width) % width : -1;
        if (column < 0) continue;
        const cell = column * height + row, other = spread[cell];
        if (other >= 0) {
          const lead = alike(depth[i], depth[other]) ? 0 : parallax * (1 / depth[i] - 1 / depth[other]);
          if (lead <= -1 || (lead < 1 && Math.abs(x[other] - column - 0.5) <= Math.abs(x[i] - c - 0.5))) continue;
        }
        spread[cell] = i;
      }
    }
  }

  #heightOf(sample: number): number {
    const y = this.#samples.y[sample], row = y | 0, rises = this.#rises;
    return this.#samples.depth[sample] * (rises[row] + (y - row) * (rises[row + 1] - rises[row]));
  }

  /** Lists a column's samples from the top, without those that show between two beams of a nearer surface. */
  #visibleIn(column: number, list: Int32Array, gap: number, parallax: number): number {
    const { height } = this.#shape, { y, depth, stretch } = this.#samples, spread = this.#spread;
    let count = 0, kept = 0;
    for (let cell = column * height, end = cell + height; cell < end; cell++) {
      if (spread[cell] >= 0) list[count++] = spread[cell];
    }
    for (let k = 0; k < count; k++) {
      const near = list[kept++] = list[k], limit = y[near] + 1.5 * gap * stretch[near];
      for (let next = k + 1; next < count && y[list[next]] <= limit; next++) {
        if (alike(depth[near], depth[list[next]])) k = next - 1;
        else if (parallax * (1 / depth[near] - 1 / depth[list[next]]) >= 1) continue;
        break;
      }
    }
    return kept;
  }

  /**
   * The depth and the value of every cell, by rows, and 0 where nothing is known. Between two beams on one surface
   * the inverse depth is interpolated, which is exact for a plane. At an edge each side keeps its own depth.
   */
  densify({ parallax, ground, complete }: Filling): Float32Array {
    const { width, height } = this.#shape, { y, depth, value, stretch } = this.#samples, rises = this.#rises;
    const dense = new Float32Array(width * height * 2), list = new Int32Array(height), stride = 2 * width;
    const [across, down] = this.#spacing(), gap = complete ? Infinity : down;
    this.#spreadSideways(across, parallax);
    for (let column = 0; column < width; column++) {
      const count = this.#visibleIn(column, list, down, parallax);
      let row = 0;
      for (let k = 0; k < count; k++) {
        const a = list[k], b = k + 1 < count ? list[k + 1] : -1, reach = 0.6 * gap * stretch[a], own = y[a] | 0;
        const apart = b < 0 ? Infinity : y[b] - y[a];
        let joined = b >= 0 && apart < 6 * reach && alike(depth[a], depth[b]);
        if (!joined && b >= 0 && apart < 20 * reach && depth[b] < depth[a]) {
          // A level surface keeps its height while its depth changes. Across an edge, the height follows the ray.
          const level = this.#heightOf(a);
          joined = Math.abs(this.#heightOf(b) - level) * depth[a] < -0.5 * level * (depth[a] - depth[b]);
        }
        const stop = joined ? Math.ceil(y[a] - 0.5) : Math.max(own + 1, Math.round(y[a] + Math.min(reach, apart / 2)));
        const end = Math.min(stop, b < 0 ? height : y[b] | 0);
        for (row = Math.max(row, Math.min(own, Math.round(y[a] - reach))); row < end; row++) {
          dense[row * stride + 2 * column] = depth[a];
          dense[row * stride + 2 * column + 1] = value[a];
        }
        if (joined) {
          const start = 1 / depth[a], change = 1 / depth[b] - start, pace = 1 / apart;
          for (const last = y[b] - 0.5; row < last; row++) {
            const share = (row + 0.5 - y[a]) * pace;
            dense[row * stride + 2 * column] = 1 / (start + share * change);
            dense[row * stride + 2 * column + 1] = value[a] + share * (value[b] - value[a]);
          }
        } else if (b < 0) {
          const level = this.#heightOf(a), onGround = Math.abs(level - ground) < 0.35;
          for (let r = own + 1; r < height && (onGround || complete); r++) {
            const floor = 2 * (onGround ? level : ground) / (rises[r] + rises[r + 1]);
            dense[r * stride + 2 * column] = floor > 0 && floor < depth[a] ? floor : depth[a];
            dense[r * stride + 2 * column + 1] = value[a];
          }
        }
      }
    }
    return dense;
  }
}
