import { type Bounds, unionOfBounds } from "./box.ts";
import type { Point } from "./vector.ts";

const MAX_CELLS = 1 << 20;

/** A fixed set of numbered items, filed by the square cells that they reach. A query allocates nothing. */
export class Grid {
  /** The items of the last query, each once. Only as many entries as it returned are valid. */
  readonly found: Int32Array;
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

  /** Files piece `i` as the item `owners[i]`, or as item `i`. A long item is best cut into several pieces. */
  constructor(pieces: readonly Bounds[], cellSize: number, owners?: readonly number[]) {
    const { minX, minY, maxX, maxY } = unionOfBounds(pieces);
    this.#minX = minX;
    this.#minY = minY;
    this.#perMetre = 1 / Math.max(cellSize, (maxX - minX + maxY - minY) / 2 / Math.sqrt(MAX_CELLS));
    this.#columns = Math.floor((maxX - minX) * this.#perMetre) + 1;
    this.#rows = Math.floor((maxY - minY) * this.#perMetre) + 1;

    const cells: number[] = [], items: number[] = [];
    let count = 0;
    for (let i = 0; i < pieces.length; i++) {
      const piece = pieces[i], item = owners ? owners[i] : i;
      count = Math.max(count, item + 1);
      for (let row = this.#row(piece.minY); row <= this.#row(piece.maxY); row++) {
        for (let column = this.#column(piece.minX); column <= this.#column(piece.maxX); column++) {
          cells.push(row * this.#columns + column);
          items.push(item);
        }
      }
    }
    // A counting sort by cell, which leaves each counter at the start of its cell.
    const starts = this.#starts = new Int32Array(this.#columns * this.#rows + 1);
    for (let i = 0; i < cells.length; i++) starts[cells[i]]++;
    for (let cell = 1; cell < starts.length; cell++) starts[cell] += starts[cell - 1];
    this.#items = new Int32Array(items.length);
    for (let i = cells.length - 1; i >= 0; i--) this.#items[--starts[cells[i]]] = items[i];
    this.found = new Int32Array(count);
    this.#lastSeen = new Int32Array(count);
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
