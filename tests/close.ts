import assert from "node:assert/strict";

/** Asserts that two numbers, or two lists of numbers, differ by at most `tolerance` everywhere. */
export function assertClose(
  actual: number | ArrayLike<number>,
  expected: number | ArrayLike<number>,
  tolerance = 1e-9,
  label = "value",
): void {
  const [got, wanted] = [actual, expected].map((value) => typeof value === "number" ? [value] : value);
  assert.equal(got.length, wanted.length, `${label}: lengths differ`);
  for (let i = 0; i < got.length; i++) {
    if (Math.abs(got[i] - wanted[i]) <= tolerance) continue;
    assert.fail(`${label}${got.length > 1 ? `[${i}]` : ""} is ${got[i]}, not within ${tolerance} of ${wanted[i]}`);
  }
}
