import { runInNewContext } from "node:vm";
import { Random, RoadbookError } from "../../mod.ts";
import { logOf } from "../envs/play.ts";
import { damage } from "./damage.ts";
import { copyOf } from "./readers.ts";

/** A round that takes longer than this is stopped, and counts as a hang. */
const HANG_MS = 20_000;

function hasNaN(value: unknown): boolean {
  return Number.isNaN(value) || (Object(value) === value && Object.values(value as object).some(hasNaN));
}

function stackOf(error): string {
  return error.code === "ERR_SCRIPT_EXECUTION_TIMEOUT" ? `It ran for over ${HANG_MS} ms.` : String(error.stack);
}

/** What a round came to: a sound result, an error of Roadbook's own, or a fault. */
export interface Round {
  seed: number;
  outcome: "read" | "refused" | "fault";
  fault?: string;
}

/** Gives a reader one damaged file for each seed. */
export function* fuzz(reader: string, seeds: Iterable<number>): Generator<Round> {
  using copy = copyOf(reader);
  for (const seed of seeds) {
    const content = damage(copy.path, copy.bytes, new Random(seed));
    let result: unknown;
    try {
      logOf(() => result = runInNewContext("read()", { read: () => copy.read(content) }, { timeout: HANG_MS }));
      yield hasNaN(result) ? { seed, outcome: "fault", fault: "It gave NaN." } : { seed, outcome: "read" };
    } catch (error) {
      const clear = error instanceof RoadbookError && error.message.length < 2000;
      yield clear ? { seed, outcome: "refused" } : { seed, outcome: "fault", fault: stackOf(error) };
    }
  }
}
