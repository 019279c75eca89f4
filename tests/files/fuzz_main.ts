/** `deno task fuzz [--seconds 120] [--seed 0] [reader ...]` prints each kind of fault with the seed that repeats it. */
import { parseArgs } from "node:util";
import { fuzz } from "./fuzz.ts";
import { READERS } from "./readers.ts";

const { values, positionals } = parseArgs({
  options: {
    seconds: { type: "string", default: "120" },
    seed: { type: "string", default: "0" },
    help: { type: "boolean" },
  },
  allowPositionals: true,
});
if (values.help || positionals.some((reader) => !(reader in READERS))) {
  console.log(
    `Usage: deno task fuzz [--seconds N] [--seed N] [READER...]\nReaders: ${Object.keys(READERS).join(", ")}`,
  );
  Deno.exit(values.help ? 0 : 2);
}

function* seedsUntil(end: number) {
  let seed = Number(values.seed);
  do yield seed++; while (performance.now() < end);
}

for (const reader of positionals.length > 0 ? positionals : Object.keys(READERS)) {
  const tally = { read: 0, refused: 0, fault: 0 }, seen = new Set<string>();
  for (const { seed, outcome, fault } of fuzz(reader, seedsUntil(performance.now() + 1000 * Number(values.seconds)))) {
    tally[outcome]++;
    if (fault === undefined) continue;
    const lines = fault.split("\n").slice(0, 4), place = lines.slice(1).join() || `${fault}${tally.fault % 5}`;
    if (!seen.has(place)) console.log(`${reader}, seed ${seed}: ${lines.join("\n")}`);
    seen.add(place);
    Deno.exitCode = 1;
  }
  console.log(reader, tally);
}
