/**
 * Steps a VectorEnv, and writes a dot for each batch. Usage: time_vector.ts CONFIG ENVS WORKERS [BATCHES]
 * After the last batch it prints the peak of its memory, in bytes.
 */
import process from "node:process";
import { MetaDriveEnv, VectorEnv } from "../../mod.ts";

const [config, numEnvs, workers, batches = Infinity] = Deno.args.map((text) => JSON.parse(text));
using envs = await VectorEnv.create(MetaDriveEnv, config as object, { numEnvs, workers, autoReset: "next_step" });
const actions = Float32Array.from({ length: 2 * numEnvs }, (_, i) => i % 2), dot = new TextEncoder().encode(".");

envs.reset({ seed: 0 });
for (let batch = 0; batch < batches; batch++) {
  envs.step(actions);
  Deno.stdout.writeSync(dot);
}
console.log(`\n${1024 * process.resourceUsage().maxRSS}`);
