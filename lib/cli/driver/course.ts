/** The task that the driver learns: MetaDrive's, with a reward that favours arriving over speed. */
import { MetaDriveEnv } from "../../envs/metadrive_env.ts";
import { writeFeatures } from "./features.ts";

/** The scenarios that it trains on. The seeds that it is measured on lie below them. */
export const TRAINING_SEEDS = { start_seed: 10_000, num_scenarios: 100_000 };

const VARIANTS = [
  {},
  { traffic_density: 0.2 },
  { traffic_density: 0.15, random_lane_width: true, random_lane_num: true },
  { traffic_density: 0.1, accident_prob: 0.5, need_inverse_traffic: true },
];
/** Steps that each action is held for. It halves the work of learning, and makes exploring less jittery. */
export const HOLD = 2;
/** The speed that earns most, in m/s. */
const CRUISE = 12;
/** What a decision earns at that speed, and what a crash or leaving the road costs. */
const WAGE = 0.04, FINE = 2;

/** One env, and the episode that it is playing. */
export class Course {
  readonly #env: MetaDriveEnv;
  #steering = 0;
  /** The last decision's reward. */
  reward = 0;
  /** How the episode ended, or null while it goes on. */
  ending: "arrived" | "failed" | "timed out" | null = null;

  /** Starts its first episode, and writes its features. `index` picks the kind of road and traffic. */
  constructor(index: number, seed: number, out: Float32Array, at: number) {
    this.#env = new MetaDriveEnv({
      ...TRAINING_SEEDS,
      ...VARIANTS[index % VARIANTS.length],
      physics: "planar",
      horizon: 1000,
      store_map: false,
      vehicle_config: { lidar: { num_others: 4 } },
      log_level: "ERROR",
    });
    this.reset(out, at, seed);
  }

  /** Starts an episode, and writes its features. */
  reset(out: Float32Array, at: number, seed?: number): void {
    this.#steering = 0;
    writeFeatures(this.#env.reset({ seed }).obs.data, out, at);
  }

  /** Holds an action, and writes the features that follow. */
  decide(steering: number, throttle: number, out: Float32Array, at: number): void {
    const env = this.#env, action = [steering, throttle];
    let result = env.step(action);
    for (let held = 1; held < HOLD && !result.terminated && !result.truncated; held++) result = env.step(action);
    const { obs, info, terminated, truncated } = result, pace = info.step_reward * 10 / CRUISE;
    const offCentre = Math.abs(env.agent.at.lateral) / 1.75, jerk = (steering - this.#steering) ** 2;
    this.ending = info.arrive_dest ? "arrived" : terminated ? "failed" : truncated ? "timed out" : null;
    this.reward = this.ending === "failed"
      ? -FINE
      : WAGE * (Math.min(pace, 2 - pace) - 0.3 * offCentre - 0.5 * jerk - 0.1 * throttle ** 2);
    this.#steering = steering;
    writeFeatures(obs.data, out, at);
  }
}
