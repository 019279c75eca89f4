import assert from "node:assert/strict";
import { fuzz } from "./fuzz.ts";
import { READERS } from "./readers.ts";

for (const reader of Object.keys(READERS)) {
  Deno.test(`a damaged file gives a sound result or a clear error: ${reader}`, () => {
    const rounds = [...fuzz(reader, Array(25).keys())];
    assert.deepEqual(rounds.filter(({ outcome }) => outcome === "fault"), []);
    assert(rounds.some(({ outcome }) => outcome === "refused"), "The damage never reached the reader.");
  });
}
