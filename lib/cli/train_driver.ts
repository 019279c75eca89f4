/** `deno task train`: trains the bundled driver from random weights, on one core. */
import process from "node:process";
import { parseArgs } from "node:util";
import { ArgumentError } from "../core/errors.ts";
import { writeAtomically } from "../core/files.ts";
import { encodeNpz } from "../formats/npz.ts";
import { driverArrays } from "./driver/features.ts";
import { Ppo, STEPS_PER_ROUND } from "./driver/ppo.ts";
import { runCommand, wholeNumber } from "./examples/command.ts";
import { userPath } from "./task.ts";

const USAGE = "Usage: deno task train [--steps 12000000] [--seed 0] OUTPUT.npz";
const ROUNDS_PER_REPORT = 25;

await runCommand(USAGE, () => {
  const { values, positionals } = parseArgs({
    allowPositionals: true,
    options: { steps: { type: "string", default: "12000000" }, seed: { type: "string", default: "0" } },
  });
  if (positionals.length !== 1) throw new ArgumentError(`Expected one file to write, got ${positionals.length}.`);
  const rounds = Math.ceil(wholeNumber("steps", values.steps, 1) / STEPS_PER_ROUND);
  const ppo = new Ppo(wholeNumber("seed", values.seed));
  for (let round = 1; round <= rounds; round++) {
    ppo.round((round - 1) / rounds);
    if (round % ROUNDS_PER_REPORT !== 0 && round !== rounds) continue;
    writeAtomically(userPath(positionals[0]), encodeNpz(driverArrays(ppo.policy)));
    const { user, system } = process.cpuUsage(), seconds = Math.round((user + system) / 1e6);
    const endings = Object.entries(ppo.endings).map(([ending, count]) => `${count} ${ending}`).join(", ");
    console.log(`${(round * STEPS_PER_ROUND).toLocaleString("en")} steps, ${seconds} s of CPU: ${endings}`);
    Object.assign(ppo.endings, { "arrived": 0, "failed": 0, "cut short": 0 });
  }
});
