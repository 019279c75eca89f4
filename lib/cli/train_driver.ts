/** Trains the bundled driver from random weights, on one core. */
import process from "node:process";
import { parseArgs } from "node:util";
import { writeAtomically } from "../core/files.ts";
import { encodeNpz } from "../formats/npz.ts";
import { driverArrays } from "./driver/features.ts";
import { Ppo, STEPS_PER_ROUND } from "./driver/ppo.ts";

const USAGE = "Usage: deno task train [--steps 12000000] [--seed 0] OUTPUT.npz";
const ROUNDS_PER_REPORT = 25;

const { values, positionals } = parseArgs({
  allowPositionals: true,
  strict: false,
  options: { steps: { type: "string", default: "12000000" }, seed: { type: "string", default: "0" } },
});
const { steps, seed, ...unknown } = values, rounds = Math.ceil(Number(steps) / STEPS_PER_ROUND);
if (positionals.length !== 1 || Object.keys(unknown).length > 0 || !(rounds > 0) || !Number.isInteger(Number(seed))) {
  console.log(USAGE);
  Deno.exit(unknown.help ? 0 : 2);
}

const ppo = new Ppo(Number(seed));
for (let round = 1; round <= rounds; round++) {
  ppo.round((round - 1) / rounds);
  if (round % ROUNDS_PER_REPORT !== 0 && round !== rounds) continue;
  writeAtomically(positionals[0], encodeNpz(driverArrays(ppo.policy)));
  const { user, system } = process.cpuUsage(), seconds = Math.round((user + system) / 1e6);
  const endings = Object.entries(ppo.endings).map(([ending, count]) => `${count} ${ending}`).join(", ");
  console.log(`${(round * STEPS_PER_ROUND).toLocaleString("en")} steps, ${seconds} s of CPU: ${endings}`);
  Object.assign(ppo.endings, { "arrived": 0, "failed": 0, "cut short": 0 });
}
