import type { Tape } from "../core/tape.ts";
import type { Body } from "./body.ts";

/** Two bodies that may meet within a step. The first has the lower serial. */
export type Pair = readonly [Body, Body];

/** Bodies this close count as touching, in metres. */
export const TOUCH_GAP = 0.02;

/** A physics back end. The world tells it which bodies move and which may meet, and it works out the rest. */
export interface Solver {
  /** Moves the awake bodies through `substeps` steps of `dt` seconds, and notes which of the pairs touch. */
  advance(awake: readonly Body[], pairs: readonly Pair[], dt: number, substeps: number): void;
  /** Takes up a pose or velocity that was set by hand. */
  place(body: Body): void;
  /** Forgets a body that has left the world, or whose `fixed` has changed. */
  drop(body: Body): void;
  /** Saves or restores whatever state the bodies do not hold. */
  exchange(tape: Tape): void;
  /** Frees its memory. */
  close(): void;
}
