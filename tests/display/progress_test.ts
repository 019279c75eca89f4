import assert from "node:assert/strict";
import { Progress } from "../../mod.ts";

function written(redraws: boolean, steps: number, msPerStep: number) {
  let clock = 0, text = "";
  const output = { redraws, write: (more: string) => void (text += more) };
  const progress = new Progress("Driving", steps, { output, now: () => clock });
  for (let step = 0; step < steps; step++) {
    clock += msPerStep;
    progress.advance();
  }
  progress.finish();
  return text;
}

Deno.test("work of under a second shows nothing", () => {
  assert.equal(written(true, 9, 100), "");
});

Deno.test("longer work redraws one line, with the time left, and ends it", () => {
  const lines = written(true, 4, 500).split("\r");
  assert.equal(lines[1], `Driving ${"█".repeat(10)}${"░".repeat(10)} 2/4, 1.0 s, about 1 s left`);
  assert.match(lines.at(-1)!, /4\/4, 2.0 s +\n$/);
});

Deno.test("a log file gets a line every ten seconds, with no carriage return", () => {
  const text = written(false, 250, 100);
  assert.deepEqual(text.match(/\d+(?=\/250)/g), ["10", "110", "210", "250"]);
  assert(!text.includes("\r"));
});
