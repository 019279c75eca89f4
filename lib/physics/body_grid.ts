import type { Point } from "../geometry/vector.ts";
import type { Body } from "./body.ts";

/** Cells are 16 m square. The grid has 64 a side and repeats, so it covers any map in constant memory. */
const PER_METRE = 1 / 16, SIDE = 64, MASK = SIDE - 1;

/** Finds the bodies near a point. Each is filed in the cell that holds its centre, and moved only when it leaves it. */
export class BodyGrid {
  /** The bodies of the last query, in no set order. Only as many entries as it returned are valid. */
  readonly found: Body[] = [];
  readonly #heads: (Body | null)[] = new Array(SIDE * SIDE).fill(null);
  #largestRadius = 0;

  /** Files a body, or refiles one that has moved. */
  file(body: Body): void {
    const cell = (Math.floor(body.y * PER_METRE) & MASK) * SIDE + (Math.floor(body.x * PER_METRE) & MASK);
    if (cell === body.cell) return;
    if (body.cell >= 0) this.remove(body);
    else this.#largestRadius = Math.max(this.#largestRadius, body.radius);
    body.cell = cell;
    body.nextInCell = this.#heads[cell];
    this.#heads[cell] = body;
  }

  /** Takes a body out. */
  remove(body: Body): void {
    let before = this.#heads[body.cell]!;
    if (before === body) this.#heads[body.cell] = body.nextInCell;
    else {
      while (before.nextInCell !== body) before = before.nextInCell!;
      before.nextInCell = body.nextInCell;
    }
    body.cell = -1;
    body.nextInCell = null;
  }

  /** Takes out these bodies, which are all that it holds. */
  empty(bodies: readonly Body[]): void {
    for (const body of bodies) this.remove(body);
    this.found.length = this.#largestRadius = 0;
  }

  /** Puts in `found` the bodies whose bounding circles come within `reach` of a point. Returns how many. */
  near({ x, y }: Point, reach: number): number {
    const widest = reach + this.#largestRadius, heads = this.#heads, found = this.found;
    const left = Math.floor((x - widest) * PER_METRE) | 0, bottom = Math.floor((y - widest) * PER_METRE) | 0;
    const right = Math.min(left + MASK, Math.floor((x + widest) * PER_METRE) | 0);
    const top = Math.min(bottom + MASK, Math.floor((y + widest) * PER_METRE) | 0);
    let count = 0;
    for (let row = bottom; row <= top; row++) {
      for (let column = left; column <= right; column++) {
        for (let body = heads[(row & MASK) * SIDE + (column & MASK)]; body !== null; body = body.nextInCell) {
          const dx = body.x - x, dy = body.y - y, limit = reach + body.radius;
          if (dx * dx + dy * dy <= limit * limit) found[count++] = body;
        }
      }
    }
    return count;
  }
}
