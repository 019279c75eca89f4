import type { Bounds } from "./box.ts";
import type { Point } from "./vector.ts";

const MAX_CELLS = 1 << 20;

function packed(pieces: readonly Bounds[]): Float64Array {
  const sides = new Float64Array(4 * pieces.length);
  for (let i = 0; i < pieces.length; i++) {
    sides[4 * i] = pieces[i].minX;
    sides[4 * i + 1] = pieces[i].minY;
    sides[4 * i + 2] = pieces[i].maxX;
    sides[4 * i + 3] = pieces[i].maxY;
  }
  return sides;
}

function unionOf(sides: Float64Array): Bounds {
  let minX = sides[0] ?? 0, minY = sides[1] ?? 0, maxX = minX, maxY = minY;
  for (let at = 0; at < sides.length; at += 4) {
    minX = Math.min(minX, sides[at]);
    minY = Math.min(minY, sides[at + 1]);
    maxX = Math.max(maxX, sides[at + 2]);
    maxY = Math.max(maxY, sides[at + 3]);
  }
  return { minX, minY, maxX, maxY };
}

/** A fixed set of numbered items, filed by the square cells that they reach. A query allocates nothing. */
export class Grid {
  /** The items of the last query, each once. Only as many entries as it returned are valid. */
  readonly found: Int32Array;
  /** The bounds of all its pieces. With none, a point at the origin. */
  readonly bounds: Bounds;
  readonly #minX: number;
  readonly #minY: number;
  readonly #perMetre: number;
  readonly #columns: number;
  readonly #rows: number;
  /** Cell `c` holds `#items` from `#starts[c]` up to `#starts[c + 1]`. */
  readonly #starts: Int32Array;
  readonly #items: Int32Array;
  readonly #lastSeen: Int32Array;
  #query = 0;

  /** Files point `i` as item `i`. */
  static ofPoints(points: readonly Point[], cellSize: number): Grid {
    return new Grid(points.map(({ x, y }) => ({ minX: x, minY: y, maxX: x, maxY: y })), cellSize);
  }

  /**
   * Files piece `i` as the item `owners[i]`, or as item `i`. A long item is best cut into several pieces. They may come
   * packed, as minX, minY, maxX, maxY and so on.
   */
  constructor(pieces: readonly Bounds[] | Float64Array, cellSize: number, owners?: ArrayLike<number>) {
    const sides = pieces instanceof Float64Array ? pieces : packed(pieces);
    const { minX, minY, maxX, maxY } = this.bounds = unionOf(sides);
    this.#minX = minX;
    this.#minY = minY;
    this.#perMetre = 1 / Math.max(cellSize, (maxX - minX + maxY - minY) / 2 / Math.sqrt(MAX_CELLS));
    this.#columns = Math.floor((maxX - minX) * this.#perMetre) + 1;
    this.#rows = Math.floor((maxY - minY) * this.#perMetre) + 1;

    // A counting sort by cell, which leaves each counter at the start of its cell.
    const starts = this.#starts = new Int32Array(this.#columns * this.#rows + 1);
    this.#file(sides, owners, null);
    for (let cell = 1; cell < starts.length; cell++) starts[cell] += starts[cell - 1];
    this.#items = new Int32Array(starts[starts.length - 1]);
    const count = this.#file(sides, owners, this.#items);
    this.found = new Int32Array(count);
    this.#lastSeen = new Int32Array(count);
  }

  /** Counts the pieces in each cell, or given `items`, puts them there. Returns the number of items. */
  #file(sides: Float64Array, owners: ArrayLike<number> | undefined, items: Int32Array | null): number {
    const starts = this.#starts, columns = this.#columns | 0;
    const minX = this.#minX, minY = this.#minY, perMetre = this.#perMetre;
    let count = 0;
    for (let i = (sides.length >> 2) - 1; i >= 0; i--) {
      const left = (sides[4 * i] - minX) * perMetre | 0, right = (sides[4 * i + 2] - minX) * perMetre | 0;
      const bottom = (sides[4 * i + 1] - minY) * perMetre | 0, top = (sides[4 * i + 3] - minY) * perMetre | 0;
      const item = owners ? owners[i] : i;
      count = Math.max(count, item + 1);
      for (let row = bottom; row <= top; row++) {
        for (let cell = row * columns + left; cell <= row * columns + right; cell++) {
          if (items === null) starts[cell]++;
          else items[--starts[cell]] = item;
        }
      }
    }
    return count;
  }

  #column(x: number): number {
    return Math.floor((x - this.#minX) * this.#perMetre);
  }

  #row(y: number): number {
    return Math.floor((y - this.#minY) * this.#perMetre);
  }

  /** Puts in `found` every item that may reach into the square of half-side `reach` about a point. Returns how many. */
  near({ x, y }: Point, reach: number): number {
    const left = Math.max(0, this.#column(x - reach)), right = Math.min(this.#columns - 1, this.#column(x + reach));
    const bottom = Math.max(0, this.#row(y - reach)), top = Math.min(this.#rows - 1, this.#row(y + reach));
    if (!(left <= right && bottom <= top)) return 0;
    const starts = this.#starts, items = this.#items, lastSeen = this.#lastSeen, found = this.found;
    if (this.#query === 2 ** 30 - 1) {
      this.#query = 0;
      lastSeen.fill(0);
    }
    const query = ++this.#query;
    let count = 0;
    for (let row = bottom | 0; row <= top; row++) {
      const end = starts[row * this.#columns + (right | 0) + 1];
      for (let at = starts[row * this.#columns + (left | 0)]; at < end; at++) {
        const item = items[at];
        if (lastSeen[item] === query) continue;
        lastSeen[item] = query;
        found[count++] = item;
      }
    }
    return count;
  }
}
