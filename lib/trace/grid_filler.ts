/** The edge-aware filling of the gaps between a grid's samples. */
import { clamp } from "../geometry/vector.ts";
import type { RangeGrid } from "./range_grid.ts";

/** The most `stretch` that a sample may have. */
export const MAX_STRETCH = 4;
/** Samples this many cells apart are never neighbours. */
const MAX_GAP = 64;

/** What densifying must know beside the samples. */
export interface Filling {
  /** The cells by which a point at a depth of 1 has moved since it was recorded. At 0, nothing is hidden. */
  parallax: number;
  /** The height of the ground above the sensor, or NaN. Ground is carried on below the lowest sample. */
  ground: number;
  /** Whether every gap in a column is filled, however long. Otherwise only those between neighbouring beams are. */
  complete: boolean;
}

/** Whether two depths are near enough to be one surface that faces the sensor. */
function alike(a: number, b: number): boolean {
  return Math.abs(a - b) < 0.05 + 0.02 * (a + b);
}

/** Fills in one grid, from whatever samples it holds at the time. */
export class GridFiller {
  readonly #grid: RangeGrid;
  /** The rise at the top of each row, and at the bottom of the last. */
  readonly #rises: Float32Array;

  constructor(grid: RangeGrid) {
    this.#grid = grid;
    this.#rises = Float32Array.from({ length: grid.shape.height + 1 }, (_, y) => grid.shape.riseAt(y));
  }

  /** The usual gap, in cells, from a sample to the next along its beam and to the beam below. */
  #spacing(): [across: number, down: number] {
    const { width } = this.#grid.shape,
      { x, y } = this.#grid.samples,
      starts = this.#grid.starts,
      count = starts[width];
    const usual = (least: number, gapFrom: (column: number, row: number) => number) => {
      const gaps: number[] = [];
      for (let i = 0; i < count; i += Math.ceil(count / 251)) gaps.push(gapFrom(x[i] | 0, y[i] | 0));
      const found = gaps.filter((gap) => gap < MAX_GAP).sort((a, b) => a - b);
      return found[Math.floor(found.length * 0.7)] ?? least;
    };
    const startOf = (column: number) => starts[clamp(column, 0, width)];
    const across = usual(1, (column, row) => {
      for (let i = starts[column + 1], end = startOf(column + MAX_GAP); i < end; i++) {
        if (Math.abs((y[i] | 0) - row) <= 1) return (x[i] | 0) - column;
      }
      return MAX_GAP;
    });
    const down = usual(2, (column, row) => {
      const half = (across + 1) >> 1, near = y.subarray(startOf(column - half), startOf(column + half + 1));
      return near.reduce((least, other) => other >= row + 2 ? Math.min(least, (other | 0) - row) : least, MAX_GAP);
    });
    return [across, down];
  }

  /** Spreads the samples of column `from` sideways to meet their neighbours, into a ring of columns with a sample a row. */
  #spread(from: number, ring: Int32Array, gap: number, parallax: number): void {
    const { width, height, wraps } = this.#grid.shape,
      { x, y, depth, stretch } = this.#grid.samples,
      slots = ring.length / height - 1;
    const source = wraps ? (from % width + width) % width : from;
    if (source < 0 || source >= width) return;
    for (let i = this.#grid.starts[source], end = this.#grid.starts[source + 1]; i < end; i++) {
      if (depth[i] === 0) continue;
      const reach = 0.25 + 0.6 * gap * stretch[i], row = y[i] | 0, centre = x[i] - 0.5 + from - source;
      for (
        let column = Math.max(0, Math.ceil(centre - reach)), last = Math.floor(centre + reach);
        column <= last;
        column++
      ) {
        const cell = (column & slots) * height + row, other = ring[cell];
        if (other >= 0) {
          const mine = depth[i],
            theirs = depth[other],
            lead = alike(mine, theirs) ? 0 : parallax * (theirs - mine) / (mine * theirs);
          if (lead <= -1 || (lead < 1 && Math.abs(x[other] - 0.5 - column) <= Math.abs(centre - column))) continue;
        }
        ring[cell] = i;
      }
    }
  }

  /** Moves a column's samples to the start of `list`, without those that show between two beams of a nearer surface. */
  #visibleIn(column: Int32Array, list: Int32Array, gap: number, parallax: number): number {
    const { y, depth, stretch } = this.#grid.samples;
    let count = 0, kept = 0;
    for (let row = 0; row < column.length; row++) {
      list[count] = column[row];
      count += 1 + (column[row] >> 31); // With no branch to mispredict.
    }
    column.fill(-1);
    for (let k = 0; k < count; k++) {
      const near = list[kept++] = list[k];
      if (k + 1 === count || depth[list[k + 1]] < 1.02 * depth[near]) continue;
      const limit = y[near] + 1.5 * gap * stretch[near];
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
    const { width, height } = this.#grid.shape, { y, depth } = this.#grid.samples, rises = this.#rises;
    const dense = new Float32Array(width * height * 2), list = new Int32Array(height), [across, down] = this.#spacing();
    const levels = new Float32Array(this.#grid.starts[width]);
    for (let i = 0; i < levels.length; i++) {
      const row = y[i] | 0;
      levels[i] = depth[i] * (rises[row] + (y[i] - row) * (rises[row + 1] - rises[row]));
    }
    const lead = Math.ceil(1 + 0.6 * across * MAX_STRETCH), slots = 2 ** Math.ceil(Math.log2(2 * lead + 1));
    const ring = new Int32Array(slots * height).fill(-1);
    for (let from = -lead; from < lead; from++) this.#spread(from, ring, across, parallax);
    for (let column = 0; column < width; column++) {
      this.#spread(column + lead, ring, across, parallax);
      const slot = column % slots * height,
        count = this.#visibleIn(ring.subarray(slot, slot + height), list, down, parallax);
      if (count === 0) continue;
      this.#join(dense, column, list.subarray(0, count), levels, complete ? height : 0.6 * down);
      const lowest = list[count - 1], onGround = Math.abs(levels[lowest] - ground) < 0.35;
      if (onGround || complete) this.#carryDown(dense, column, lowest, onGround ? levels[lowest] : ground);
    }
    return dense;
  }

  /** Fills a column from its samples. One that joins no other reaches `usualReach` rows each way. */
  #join(dense: Float32Array, column: number, list: Int32Array, levels: Float32Array, usualReach: number): void {
    const { width, height } = this.#grid.shape, { y, depth, value, stretch } = this.#grid.samples, stride = 2 * width;
    let row = 0, joined = false;
    for (let k = 0; k < list.length; k++) {
      const last = k + 1 === list.length, a = list[k], b = last ? a : list[k + 1], joinedAbove: boolean = joined;
      const upper = depth[a], lower = depth[b], top = y[a], apart = y[b] - top, reach = usualReach * stretch[a];
      // A level surface keeps its height while its depth changes. Across an edge, the height follows the ray.
      joined = !last && ((apart < 6 * reach && alike(upper, lower)) ||
        (apart < 20 * reach && lower < upper &&
          2 * Math.abs(levels[b] - levels[a]) * upper < levels[a] * (lower - upper)));
      if (!joined || !joinedAbove) {
        const own = top | 0,
          below = last ? Math.min(height, top + reach + 0.5) : Math.min(y[b], top + Math.min(reach, apart / 2) + 0.5);
        const end = joined ? Math.ceil(top - 0.5) : Math.max(own + 1, below | 0);
        for (row = Math.max(row, Math.min(own, (top - reach + 0.5) | 0)); row < end; row++) {
          dense[row * stride + 2 * column] = upper;
          dense[row * stride + 2 * column + 1] = value[a];
        }
        if (!joined) continue;
      }
      const pace = 1 / apart, product = upper * lower, first = value[a], change = value[b] - first;
      for (
        let share = (row + 0.5 - top) * pace, at = row * stride + 2 * column;
        share < 1;
        share += pace, at += stride, row++
      ) {
        dense[at] = product / (lower + share * (upper - lower));
        dense[at + 1] = first + share * change;
      }
    }
  }

  /** Fills a column below its lowest sample: straight down to the height `floor`, and level from there. */
  #carryDown(dense: Float32Array, column: number, lowest: number, floor: number): void {
    const { width, height } = this.#grid.shape, { y, depth, value } = this.#grid.samples, rises = this.#rises;
    for (let row = (y[lowest] | 0) + 1; row < height; row++) {
      const onFloor = 2 * floor / (rises[row] + rises[row + 1]), at = 2 * (row * width + column);
      dense[at] = onFloor > 0 && onFloor < depth[lowest] ? onFloor : depth[lowest];
      dense[at + 1] = value[lowest];
    }
  }
}
