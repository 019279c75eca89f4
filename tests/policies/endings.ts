import { type EnvOptions, ExpertPolicy, type MetaDriveConfig, MetaDriveEnv } from "../../mod.ts";

const ENDINGS = ["arrive_dest", "out_of_road", "crash", "max_step"] as const;

/** How many episodes ended in each way. */
export type Endings = Partial<Record<typeof ENDINGS[number], number>>;

/** Lets `ExpertPolicy` drive `count` scenarios from the seed `first`, with default traffic and 1,000 steps for each. */
export function playSeeds(first: number, count: number, config: EnvOptions<MetaDriveConfig> = {}): Endings {
  const scenarios = { start_seed: first, num_scenarios: count, horizon: 1000 }, endings: Endings = {};
  using env = new MetaDriveEnv({ ...scenarios, agent_policy: ExpertPolicy, log_level: "ERROR", ...config });
  for (let seed = first; seed < first + count; seed++) {
    env.reset({ seed });
    let last = env.step();
    while (!last.terminated && !last.truncated) last = env.step();
    const ending = ENDINGS.find((key) => last.info[key])!;
    endings[ending] = (endings[ending] ?? 0) + 1;
  }
  return endings;
}
