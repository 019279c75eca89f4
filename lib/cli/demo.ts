/** `deno task demo`: drives through traffic on a generated map, and writes a GIF. */
import { parseArgs } from "node:util";
import type { NdArray } from "../core/ndarray.ts";
import { generateGif } from "../display/mod.ts";
import { outcomeOf } from "../display/outcome.ts";
import type { StepResult } from "../envs/env.ts";
import { MetaDriveEnv } from "../envs/metadrive_env.ts";
import { ExpertPolicy } from "../policies/expert.ts";
import { mapOf, runCommand, wholeNumber } from "./examples/command.ts";
import { userPath } from "./task.ts";

const USAGE = `Usage: deno task demo [--seed N] [--map BLOCKS] [--density D] [--physics rapier|planar] [--out FILE]
Drives through traffic on a generated map, and writes a GIF. BLOCKS is a count, or letters such as SCXO.`;

/** The GIF has a frame for this many steps, and plays that many times faster than the car drives. */
const STEPS_PER_FRAME = 3;

/** The size that the GIF aims for. The README shows one, which every clone carries. */
const GIF_BYTES = 1_490_000;

await runCommand(USAGE, () => {
  const { values } = parseArgs({
    options: {
      seed: { type: "string", default: "0" },
      map: { type: "string", default: "CXO" },
      density: { type: "string", default: "0.1" },
      physics: { type: "string", default: "rapier" },
      out: { type: "string", default: "demo.gif" },
    },
  });
  using env = new MetaDriveEnv({
    start_seed: wholeNumber("seed", values.seed),
    map: mapOf(values.map),
    traffic_density: Number(values.density),
    physics: values.physics as "rapier",
    agent_policy: ExpertPolicy,
    horizon: 1500,
    log_level: "WARNING",
  });
  const play = (afterStep: () => void): StepResult => {
    env.reset();
    for (;;) {
      const result = env.step();
      afterStep();
      if (result.terminated || result.truncated) return result;
    }
  };

  const frames: NdArray[] = [];
  const last = play(() => {
    if (env.episodeStep % STEPS_PER_FRAME !== 0) return;
    frames.push(env.render({ screenSize: [480, 360], scaling: 5, text: `${env.agent.speedKmH.toFixed(0)} km/h` }));
  });
  // The same episode again, for a second and with no pictures, to time the steps.
  let steps = 0;
  const start = performance.now();
  while (performance.now() - start < 1000) play(() => steps++);
  const rate = Math.round(1000 * steps / (performance.now() - start)).toLocaleString("en");

  const duration = 1000 * env.engine.stepSeconds, { episode_length, episode_reward } = last.info;
  const { path } = generateGif(frames, { gifName: userPath(values.out), duration, maxBytes: GIF_BYTES });
  console.log(
    `Outcome: ${outcomeOf(last)} after ${episode_length} steps, with a reward of ${episode_reward.toFixed(1)}`,
  );
  console.log(`Speed:   ${rate} steps per second on ${env.config.physics} physics, with the driver`);
  console.log(`GIF:     ${path}`);
});
