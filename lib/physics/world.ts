import type { Tape } from "../core/tape.ts";
import { boxGap } from "../geometry/box.ts";
import { norm } from "../geometry/vector.ts";
import { Body } from "./body.ts";
import type { BodyGrid } from "./body_grid.ts";
import { type Pair, type Solver, TOUCH_GAP } from "./solver.ts";

/** No two bodies close on each other with more acceleration than this, in m/s², short of a crash. */
const CLOSING = 40;

/** Whether two bodies could come within `slack` of each other in `time` seconds, at their present velocities. */
function mayMeet(a: Body, b: Body, time: number, slack: number): boolean {
  const dx = b.x - a.x, dy = b.y - a.y, moveX = (b.vx - a.vx) * time / 2, moveY = (b.vy - a.vy) * time / 2;
  const room = slack + (Math.abs(a.yawRate) * a.radius + Math.abs(b.yawRate) * b.radius) * time;
  // Against `a`, the centre of `b` sweeps a segment: this is its middle, and the move is half its length.
  const midX = dx + moveX, midY = dy + moveY;
  const along = Math.abs(a.cos * b.cos + a.sin * b.sin), across = Math.abs(a.cos * b.sin - a.sin * b.cos);
  const apart = (nx: number, ny: number, extent: number): boolean =>
    Math.abs(midX * nx + midY * ny) - Math.abs(moveX * nx + moveY * ny) > extent + room;
  return !(apart(-a.sin, a.cos, a.halfWidth + b.halfLength * across + b.halfWidth * along) ||
    apart(a.cos, a.sin, a.halfLength + b.halfLength * along + b.halfWidth * across) ||
    apart(-b.sin, b.cos, b.halfWidth + a.halfLength * across + a.halfWidth * along) ||
    apart(b.cos, b.sin, b.halfLength + a.halfLength * along + a.halfWidth * across));
}

/** The bodies of one episode. It finds which may meet, wakes them, and leaves the motion to a {@linkcode Solver}. */
export class PhysicsWorld<B extends Body = Body> {
  /** Every body, in the order added. */
  bodies: B[] = [];
  /** The bodies that physics moves, in the order woken. */
  awake: B[] = [];
  /** The greatest speed of the bodies that are moved by hand, in m/s. Whoever moves them sets it before each step. */
  carriedSpeed: number = 0;
  readonly #grid: BodyGrid;
  readonly #solver: Solver;
  readonly #solid: boolean;
  #pairs: Pair[] = [];
  /** The bodies whose `touching` is not empty. */
  #touched: Body[] = [];

  /** Unless `solid`, bodies pass through each other unnoticed. One episode after another uses `grid`, which is large. */
  constructor(solver: Solver, solid: boolean, grid: BodyGrid) {
    this.#grid = grid;
    this.#solver = solver;
    this.#solid = solid;
  }

  /** Adds a body, asleep. */
  add(body: B): void {
    this.bodies.push(body);
    this.#grid.file(body);
  }

  /** Takes a body out. */
  remove(body: B): void {
    this.#sleep(body);
    this.bodies.splice(this.bodies.indexOf(body), 1);
    this.#grid.remove(body);
  }

  /** Lets physics move a body, unless it is fixed. */
  wake(body: B): void {
    if (body.awake || body.fixed || body.cell < 0) return;
    body.awake = true;
    this.awake.push(body);
  }

  #sleep(body: B): void {
    if (body.awake) this.awake.splice(this.awake.indexOf(body), 1);
    body.awake = false;
    this.#solver.drop(body);
  }

  /** Pins a body where it is, or frees it. */
  setFixed(body: B, fixed: boolean): void {
    if (fixed === body.fixed) return;
    this.#sleep(body);
    body.fixed = fixed;
    body.vx = body.vy = body.yawRate = 0;
    this.wake(body);
  }

  /** Takes up a pose or velocity that was set by hand. */
  place(body: B): void {
    if (body.cell < 0) return;
    this.#grid.file(body);
    this.#solver.place(body);
    if (body.vx !== 0 || body.vy !== 0) this.wake(body);
  }

  /** The bodies of the last call to `near`. */
  get found(): readonly B[] {
    return this.#grid.found as B[];
  }

  /** Puts in `found` the bodies that may come within `reach` of a point, in no set order. Returns how many. */
  near(point: { x: number; y: number }, reach: number): number {
    return this.#grid.near(point, reach);
  }

  /** Notes what a body touches where it stands. `step` does this only for bodies that physics moves. */
  feel(body: B): void {
    for (let i = this.#solid ? this.near(body, body.radius + TOUCH_GAP) - 1 : -1; i >= 0; i--) {
      const other = this.found[i];
      if (other !== body && boxGap(body, other) < TOUCH_GAP) this.touch(body, other);
    }
  }

  /** Notes that two bodies touch, until the next step. */
  touch(a: B, b: B): void {
    Body.touch(a, b);
    this.#touched.push(a, b);
  }

  /** Moves everything on by `substeps` steps of `dt` seconds. */
  step(dt: number, substeps: number): void {
    if (this.#touched.length > 0) { for (const body of this.#touched.splice(0)) body.release(); }
    if (this.#pairs.length > 0) this.#pairs = [];
    if (this.#solid && this.bodies.length > 1) this.#findPairs(dt * substeps);
    const awake = this.awake;
    this.#solver.advance(awake, this.#pairs, dt, substeps);
    for (let i = 0; i < awake.length; i++) this.#grid.file(awake[i]);
    for (const pair of this.#pairs) if (pair[0].touching.length > 0) this.#touched.push(pair[0], pair[1]);
  }

  #findPairs(time: number): void {
    const awake = this.awake, slack = 2 * TOUCH_GAP + CLOSING * time * time / 2;
    let fastest = this.carriedSpeed ** 2;
    for (let i = 0; i < awake.length; i++) fastest = Math.max(fastest, awake[i].vx ** 2 + awake[i].vy ** 2);
    const travel = 2 * Math.sqrt(fastest) * time;
    for (let i = 0; i < awake.length; i++) this.#pairUp(awake[i], time, travel, slack, false);
    if (this.#pairs.length === 0) return;

    // A body that is hit may be thrown against a third within the same step.
    for (const [a, b] of this.#pairs.slice()) {
      const thrown = slack + norm(b.vx - a.vx, b.vy - a.vy) * time;
      if (!a.fixed) this.#pairUp(a, time, travel, thrown, true);
      if (!b.fixed) this.#pairUp(b, time, travel, thrown, true);
    }
    // The grid's order depends on its history, which a snapshot does not keep.
    const sorted = this.#pairs.sort((p, q) => p[0].serial - q[0].serial || p[1].serial - q[1].serial);
    this.#pairs = sorted.filter(([a, b], i) => i === 0 || a !== sorted[i - 1][0] || b !== sorted[i - 1][1]);
    for (const pair of this.#pairs) for (const body of pair) this.wake(body as B);
  }

  #pairUp(body: Body, time: number, travel: number, slack: number, again: boolean): void {
    const found = this.#grid.found;
    for (let i = this.#grid.near(body, body.radius + travel + slack) - 1; i >= 0; i--) {
      const other = found[i], lower = other.serial < body.serial;
      if (other === body || (lower && other.awake && !again) || !mayMeet(body, other, time, slack)) continue;
      this.#pairs.push(lower ? [other, body] : [body, other]);
    }
  }

  /** Saves or restores every body, and the solver. */
  exchange(tape: Tape): void {
    if (tape.restoring) this.#grid.empty(this.bodies);
    this.bodies = tape.list(this.bodies);
    this.awake = tape.list(this.awake);
    this.#touched = tape.list(this.#touched);
    for (const body of this.bodies) {
      body.exchange(tape);
      if (tape.restoring) this.#grid.file(body);
    }
    this.#solver.exchange(tape);
  }

  /** Ends the episode, and frees the solver's memory. Its bodies are then in no world, until a snapshot is restored. */
  close(): void {
    this.#grid.empty(this.bodies);
    for (const body of this.awake) body.awake = false;
    this.bodies = [];
    this.awake = [];
    this.#solver.close();
  }
}
