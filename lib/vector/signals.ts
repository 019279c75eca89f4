/** The words of shared memory by which the caller and its Workers wake each other. */
import type { MessagePort } from "node:worker_threads";
import type { Packed } from "./portable.ts";

/** Counts the orders given. Workers wait on it, and each that sees it change wakes the rest. */
export const ROUND = 0;
/** What the order is: an index into {@linkcode BARE_ORDERS}, or past its end for one that comes by message. */
export const ORDER = 1;
/** How many Workers have yet to finish it. The last one wakes the caller. */
export const PENDING = 2;
/** From here on, a word for each Worker: the last round in which it sent an outcome. */
export const MAIL = 3;

/** The orders that need no message. */
export const BARE_ORDERS = [{ kind: "step" }, { kind: "coast" }] as const;

/** What a Worker starts with. The board follows in a message. */
export interface Briefing {
  /** Its place among the Workers, and the index of its first env. */
  rank: number;
  first: number;
  /** The class of the envs, and a config for each. */
  recipe: Packed;
  logLevel: number;
  signals: Int32Array;
  /** For orders and outcomes, which are read without the event loop. */
  port: MessagePort;
  /** The file that it keeps locked for as long as it lives. */
  lifeline: string;
}
