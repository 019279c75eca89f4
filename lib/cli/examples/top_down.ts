/** `deno task top-down`: shows what a top-down observation holds. */
import { parseArgs } from "node:util";
import type { NdArray } from "../../core/ndarray.ts";
import { generateGif, player, saveHtml } from "../../display/mod.ts";
import { TopDownMetaDrive } from "../../envs/mod.ts";
import { userPath } from "../task.ts";
import { mapOf, runCommand, wholeNumber } from "./command.ts";

const USAGE = `Usage: deno task top-down [OPTIONS]
Drives one episode of TopDownMetaDrive, and writes a page with the drive from above and the observation's channels.

  --map BLOCKS  a count of blocks, or letters such as SCXO (SCXO)
  --seed N      the scenario (0)
  --render      watch in the browser too
  --steps N     the most steps to take (300)
  --out FILE    (top_down.html)`;

/** The page has a frame for this many steps, and an observation for this many. */
const STEPS_PER_FRAME = 2, STEPS_PER_OBSERVATION = 50;

await runCommand(USAGE, async () => {
  const { values } = parseArgs({
    options: {
      map: { type: "string", default: "SCXO" },
      seed: { type: "string", default: "0" },
      render: { type: "boolean", default: false },
      steps: { type: "string", default: "300" },
      out: { type: "string", default: "top_down.html" },
    },
  });
  using env = new TopDownMetaDrive({
    map: mapOf(values.map),
    start_seed: wholeNumber("seed", values.seed),
    horizon: wholeNumber("steps", values.steps, 1),
    agent_policy: "ExpertPolicy",
    use_render: values.render,
    log_level: "WARNING",
  });
  env.reset();
  const frames: NdArray[] = [], labels: string[] = [], observations: unknown[] = [];
  for (let ended = false; !ended;) {
    const { obs, terminated, truncated } = env.step(), step = env.episodeStep;
    ended = terminated || truncated;
    if (ended || step % STEPS_PER_OBSERVATION === 0) observations.push(`The observation at step ${step}`, obs);
    if (!ended && step % STEPS_PER_FRAME !== 0) continue;
    frames.push(env.render({ screenSize: [400, 400], targetAgentHeadingUp: true }));
    labels.push(`step ${step}`);
  }
  const gif = generateGif(frames, { gifName: null, duration: 1000 * STEPS_PER_FRAME * env.engine.stepSeconds });
  console.log(observations.at(-1));
  console.log(`Page: ${await saveHtml(userPath(values.out), player(gif, { labels }), ...observations)}`);
});
