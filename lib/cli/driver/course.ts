/** The task that the driver learns: MetaDrive's, with a reward that favours arriving over speed. */
import { MetaDriveEnv } from "../../envs/metadrive_env.ts";
import { writeFeatures } from "./features.ts";

/** The scenarios that it trains on. The seeds that it is measured on lie below them. */
export const TRAINING_SEEDS = { start_seed: 10_000, num_scenarios: 100_000 };

/** Half of them are all junctions, where nearly every crash happens. */
const VARIANTS = [
  {},
  { map: "XX" },
  { map: "TX", traffic_density: 0.15 },
  { traffic_density: 0.15, random_lane_width: true, random_lane_num: true },
  {},
  { map: "XOT" },
  { map: "SXT", traffic_density: 0.15 },
  { accident_prob: 0.5, need_inverse_traffic: true },
];
/** Steps that each action is held for. It halves the work of learning, and makes exploring less jittery. */
export const HOLD = 2;
/** The speed that earns most, in m/s. */
const CRUISE = 12;
/** What a decision earns at that speed. */
const WAGE = 0.025;
/** A car this many metres inside both edges of its route cannot be touching the lines along them. */
const WELL_INSIDE = 1.7;

/** One env, and the episode that it is playing. */
export class Course {
  readonly #env: MetaDriveEnv;
  #steering = 0;
  /** The last decision's reward, before any fine for failing. */
  reward = 0;
  /** How the episode ended, or null while it goes on. */
  ending: "arrived" | "failed" | "cut short" | null = null;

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
    // As in MetaDrive, some ramps lay a solid line across the whole road. No driver could have avoided it.
    const { distToLeftSide, distToRightSide } = env.agent.navigation;
    const barred = !info.crash && env.agent.onLane && Math.min(distToLeftSide, distToRightSide) > WELL_INSIDE &&
      env.currentMap.blocks.some(({ id }) => id.toLowerCase() === "r");
    this.ending = info.arrive_dest
      ? "arrived"
      : terminated && !barred
      ? "failed"
      : terminated || truncated
      ? "cut short"
      : null;
    this.reward = WAGE * (Math.min(pace, 2 - pace) - 0.4 * offCentre - 0.5 * jerk - 0.1 * throttle ** 2);
    this.#steering = steering;
    writeFeatures(obs.data, out, at);
  }
}
