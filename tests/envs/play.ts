/** What the tests of envs share. */
import { createHash } from "node:crypto";
import { MetaDriveEnv, NdArray, Random } from "../../mod.ts";

export const BACK_ENDS = ["rapier", "planar"] as const;

/** A quiet env on the fast back end. */
export const FAST = { physics: "planar", log_level: 50 } as const;

/** One long straight with no traffic, and the agent in the middle lane at (5, 3.5). */
export const STRAIGHT = {
  ...FAST,
  map: "S",
  map_config: { exit_length: 300 },
  traffic_density: 0,
  random_spawn_lane_index: false,
  agent_configs: { default_agent: { spawn_lane_index: [">", ">>", 1] } },
} as const;

/** An env on that straight, reset. */
export function onStraight(config = {}) {
  const env = new MetaDriveEnv({ ...STRAIGHT, ...config });
  env.reset();
  return env;
}

/** A hash of results, down to the last bit of every number. */
export function digest(results: unknown): string {
  const text = JSON.stringify(results, (_, value) => value instanceof NdArray ? [...value.data] : value);
  return createHash("sha256").update(text).digest("hex");
}

/** The same action for every agent of a multi-agent env. */
export function forAll(env, action) {
  return Object.fromEntries(Object.keys(env.agents).map((id) => [id, action]));
}

/** Takes seeded actions that mostly go forwards, in any env, and returns each result with every actor's pose. */
export function wander(env, steps: number, seed = 0) {
  const random = new Random(seed);
  return Array.from({ length: steps }, () => {
    const draw = (eager = 1) => [random.uniform(-0.05, 0.05), eager * random.uniform(-0.2, 1)];
    // Every other agent dawdles, so that some are run into.
    const each = () =>
      Object.fromEntries(Object.keys(env.agents).map((id) => [id, draw(Number(id.at(-1)) % 2 || 0.1)]));
    const result = env.step(env.config.is_multi_agent ? each() : draw());
    return { ...result, poses: env.engine.actors.map(({ id, x, y, headingTheta }) => [id, x, y, headingTheta]) };
  });
}

/** Steps with one action until `until` holds, the episode ends or `limit` steps are taken. Returns the last result. */
export function drive(env, action, limit = 300, until = (_result) => false) {
  for (let step = 1;; step++) {
    const result = env.step(action);
    if (result.terminated || result.truncated || until(result) || step === limit) return result;
  }
}

/** The lines that are logged while `work` runs. */
export function logOf(work: () => unknown): string[] {
  const lines: string[] = [], { error } = console;
  console.error = (_format, line) => lines.push(line);
  try {
    work();
  } finally {
    console.error = error;
  }
  return lines;
}
