/** Fails unless memory levels off over 50 lives of an env with a camera, and over 5,000 resets onto new maps. */
import { MetaDriveEnv } from "../../mod.ts";
import { assertFlat, held } from "./memory.ts";

function repeat(count: number, label: string, work: (i: number) => void): void {
  for (let i = 0; i < count * 0.4; i++) work(i);
  const before = held();
  for (let i = count * 0.4; i < count; i++) work(i);
  console.log(assertFlat(before, held(), label));
}

repeat(50, "making envs", () => {
  using env = new MetaDriveEnv({ image_observation: true, log_level: 50 });
  env.reset();
  env.step([0, 1]);
});

using env = new MetaDriveEnv({ num_scenarios: 5000, log_level: 50 });
repeat(5000, "resetting", (seed) => {
  env.reset({ seed });
  env.step([0, 1]);
});
