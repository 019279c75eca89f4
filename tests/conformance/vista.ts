/** Comparing with the values that were recorded from VISTA. */
import assert from "node:assert/strict";
import { NdArray, RoadbookError } from "../../mod.ts";
import { sharedPath } from "../shared.ts";

// deno-lint-ignore no-explicit-any
export type Recorded = any;

export function recorded(name: "utils" | "sensors" | "trace"): Recorded {
  return JSON.parse(Deno.readTextFileSync(sharedPath(`reference/vista-${name}.json`)));
}

/** Asserts that a value has the recorded one's structure and numbers, to their 7 digits and `tolerance`. */
export function assertLike(actual: Recorded, expected: Recorded, label: string, tolerance = 1e-6): void {
  if (actual instanceof NdArray) actual = actual.toList();
  if (typeof expected === "number") {
    assert(
      Math.abs(actual - expected) <= tolerance + 1e-6 * Math.abs(expected),
      `${label} is ${actual}, not ${expected}`,
    );
  } else if (typeof expected === "object" && expected !== null) {
    if (Array.isArray(expected)) assert.equal(actual.length, expected.length, `${label}: lengths differ`);
    for (const key in expected) assertLike(actual[key], expected[key], `${label}.${key}`, tolerance);
  } else if (expected === "Infinity") assert.equal(actual, Infinity, label);
  else assert.equal(Number.isNaN(actual) ? null : actual, expected, label);
}

/** Asserts that a call gives the recorded value, or throws a Roadbook error where VISTA raised. */
export function assertOutcome(call: () => unknown, expected: Recorded, label: string, tolerance?: number): void {
  if (expected?.raises) assert.throws(call, RoadbookError, label);
  else assertLike(call(), expected, label, tolerance);
}

/** Runs every case that is not marked as a bug. */
export function checkCases(cases: Recorded[], call: (input: Recorded) => unknown, tolerance?: number): void {
  const sound = cases.filter((each) => !each.upstream_bug);
  assert(sound.length > 0);
  for (const each of sound) {
    assertOutcome(
      () => call(each.input),
      each.raises ? each : each.output,
      JSON.stringify(each.input).slice(0, 200),
      tolerance,
    );
  }
}
