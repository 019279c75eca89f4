/** Prints the megabytes held after each fifth of 50 lives of an env with a camera, and of 5,000 resets over new seeds. */
import { MetaDriveEnv } from "../../mod.ts";
import { heldMegabytes } from "./memory.ts";

function fifths(count: number, work: (i: number) => void): number[] {
  return [0, 1, 2, 3, 4].map((fifth) => {
    for (let i = 0; i < count / 5; i++) work(fifth * count / 5 + i);
    return heldMegabytes();
  });
}

const lives = fifths(50, () => {
  using env = new MetaDriveEnv({ image_observation: true, log_level: 50 });
  env.reset();
  env.step([0, 1]);
});

using env = new MetaDriveEnv({ num_scenarios: 5000, log_level: 50 });
const resets = fifths(5000, (seed) => {
  env.reset({ seed });
  env.step([0, 1]);
});
console.log(JSON.stringify({ lives, resets }));
