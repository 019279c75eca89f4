/** Times a VectorEnv, and prints a line of JSON. Usage: time_vector.ts CONFIG ENVS WORKERS SECONDS MIN_STEPS */
import process from "node:process";
import { MetaDriveEnv, VectorEnv } from "../../mod.ts";

const [config, numEnvs, workers, seconds, minSteps] = Deno.args.map((text) => JSON.parse(text));
using envs = await VectorEnv.create(MetaDriveEnv, config as object, { numEnvs, workers, autoReset: "next_step" });
const actions = Float32Array.from({ length: 2 * numEnvs }, (_, i) => i % 2);

function rate(budget: number): number {
  const start = performance.now();
  let steps = 0;
  for (; steps < minSteps || performance.now() - start < 1000 * budget; steps++) envs.step(actions);
  return 1000 * numEnvs * steps / (performance.now() - start);
}

envs.reset({ seed: 0 });
rate(seconds); // Each thread compiles its own code, and fills its own cache of maps.
console.log(JSON.stringify({ rate: rate(seconds), peakBytes: 1024 * process.resourceUsage().maxRSS }));
