import { ArgumentError, describe } from "../core/errors.ts";
import { NdArray } from "../core/ndarray.ts";
import { didYouMean } from "../core/suggest.ts";
import type { Entry } from "../engine/navigation.ts";

/**
 * A state observation: numbers in [0, 1], each with a name, a meaning and a scale.
 *
 * ```ts
 * import assert from "node:assert/strict";
 * import { MetaDriveEnv } from "@roadbook/sim";
 *
 * using env = new MetaDriveEnv({ log_level: "ERROR" });
 * const { obs } = env.reset();
 * assert.equal(obs.entries[3].name, "speed");
 * assert.equal(obs.measure("lidar[120]"), 50); // metres: nothing is behind the car
 * ```
 */
export class StateVector extends NdArray<"float32"> {
  /** What each element is. */
  readonly entries: readonly Entry[];

  /** Wraps `data`, which has one element for each entry. */
  constructor(data: Float32Array, entries: readonly Entry[], shape?: readonly number[]) {
    super(data, shape);
    this.entries = entries;
  }

  /** The place of the entry with this name. */
  indexOf(name: string): number {
    const index = this.entries.findIndex((entry) => entry.name === name);
    if (index >= 0) return index;
    const hint = didYouMean(String(name), this.entries.map((entry) => entry.name));
    throw new ArgumentError(`Cannot find the entry ${describe(name)} in this observation.${hint}`);
  }

  /** The entry with this name, in the unit of its scale. */
  measure(name: string): number {
    const index = this.indexOf(name), { low, high } = this.entries[index].scale;
    return low + (high - low) * this.data[index];
  }
}
