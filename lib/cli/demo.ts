/** `deno task demo`: drives through traffic on a generated map, and writes a GIF. */
import { parseArgs } from "node:util";
import { messageOf } from "../core/errors.ts";
import type { NdArray } from "../core/ndarray.ts";
import { generateGif } from "../display/mod.ts";
import type { Info } from "../envs/env.ts";
import { MetaDriveEnv } from "../envs/metadrive_env.ts";
import { ExpertPolicy } from "../policies/expert.ts";

const USAGE = `Usage: deno task demo [--seed N] [--map BLOCKS] [--density D] [--physics rapier|planar] [--out FILE]
Drives through traffic on a generated map, and writes a GIF. BLOCKS is a count, or letters such as SCXO.`;

/** The GIF has a frame for this many steps, and plays at twice the true speed. */
const STEPS_PER_FRAME = 2;

function outcomeOf(info: Info): string {
  if (info.arrive_dest) return "arrived";
  return info.crash_vehicle
    ? "hit a vehicle"
    : info.out_of_road
    ? "left the road"
    : info.crash
    ? "crashed"
    : "ran out of time";
}

function main(): void {
  const { values } = parseArgs({
    options: {
      seed: { type: "string", default: "0" },
      map: { type: "string", default: "CXO" },
      density: { type: "string", default: "0.1" },
      physics: { type: "string", default: "rapier" },
      out: { type: "string", default: "demo.gif" },
      help: { type: "boolean" },
    },
  });
  if (values.help) return console.log(USAGE);
  using env = new MetaDriveEnv({
    start_seed: Number(values.seed),
    map: /^\d+$/.test(values.map) ? Number(values.map) : values.map,
    traffic_density: Number(values.density),
    physics: values.physics as "rapier",
    agent_policy: ExpertPolicy,
    horizon: 1500,
    log_level: "WARNING",
  });
  const play = (afterStep: () => void): Info => {
    env.reset();
    for (;;) {
      const { terminated, truncated, info } = env.step();
      afterStep();
      if (terminated || truncated) return info;
    }
  };

  const frames: NdArray[] = [];
  const info = play(() => {
    if (env.episodeStep % STEPS_PER_FRAME !== 0) return;
    frames.push(env.render({ screenSize: [480, 360], scaling: 5, text: `${env.agent.speedKmH.toFixed(0)} km/h` }));
  });
  // The same episode again, for a second and with no pictures, to time the steps.
  let steps = 0;
  const start = performance.now();
  while (performance.now() - start < 1000) play(() => steps++);
  const rate = Math.round(1000 * steps / (performance.now() - start)).toLocaleString("en");

  const { path } = generateGif(frames, { gifName: values.out, duration: 1000 * env.engine.stepSeconds });
  console.log(
    `Outcome: ${outcomeOf(info)} after ${info.episode_length} steps, with a reward of ${
      info.episode_reward.toFixed(1)
    }`,
  );
  console.log(`Speed:   ${rate} steps per second on ${env.config.physics} physics, with the driver`);
  console.log(`GIF:     ${path}`);
}

try {
  main();
} catch (error) {
  console.error(`${messageOf(error)}\n\n${USAGE}`);
  Deno.exit(2);
}
