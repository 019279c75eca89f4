import { ConfigError } from "../../core/errors.ts";
import type { Random } from "../../core/random.ts";
import type { Tape } from "../../core/tape.ts";
import { wrapAngle } from "../../geometry/angles.ts";
import { norm } from "../../geometry/vector.ts";
import type { ScenarioDataset } from "../../map/scenario/dataset.ts";
import { type Scenario, validPositions } from "../../map/scenario/scenario.ts";
import type { ScenarioConfig } from "./config.ts";

/** How one scenario went, the last time that it was played. */
interface Outcome {
  readonly success: number;
  readonly completion: number;
}

/** The metres that the ego car drove, times one more than the half turns that its direction of travel made. */
function difficultyOf({ ego }: Scenario): number {
  const points = validPositions(ego);
  let distance = 0, turns = 0, last = NaN;
  for (let i = 1; i < points.length; i++) {
    const dx = points[i][0] - points[i - 1][0], dy = points[i][1] - points[i - 1][1], direction = Math.atan2(dy, dx);
    distance += norm(dx, dy);
    if (i > 1) turns += Math.abs(wrapAngle(direction - last)) / Math.PI;
    last = direction;
  }
  return distance * (1 + turns);
}

/** Settles `num_scenarios` against the data set, and refuses a range that cannot be shared out. */
export function settleRange(config: ScenarioConfig, countGiven: boolean, { length, path }: ScenarioDataset): void {
  const refuse = (key: keyof ScenarioConfig, reason: string): never => {
    throw new ConfigError(`Cannot set "${key}" to ${config[key]}: ${reason}.`);
  };
  const rest = length - config.start_scenario_index, holds = `"${path}" has scenarios 0 to ${length - 1}`;
  if (rest < 1) refuse("start_scenario_index", holds);
  if (config.num_scenarios > rest && countGiven) refuse("num_scenarios", `${holds}. Use -1 to take all that it has`);
  if (config.num_scenarios > rest || config.num_scenarios < 0) config.num_scenarios = rest;
  const { num_scenarios: count, curriculum_level: levels, num_workers: workers } = config;
  if (count % levels !== 0) refuse("curriculum_level", `it must divide num_scenarios, which is ${count}`);
  if (workers > count / levels) refuse("num_workers", `there are only ${count / levels} scenarios to share out`);
  if (config.worker_index >= workers) refuse("worker_index", `it must be below num_workers, which is ${workers}`);
}

/** Which scenario each reset plays: this worker's share, of the curriculum's present level. */
export class Playlist {
  readonly #config: ScenarioConfig;
  readonly #dataset: ScenarioDataset;
  readonly #perLevel: number;
  /** How many of the latest scenarios the rates cover. */
  readonly #window: number;
  /** Under a curriculum, each seed's index in the data set, and its difficulty. */
  readonly #ranked: (readonly [index: number, difficulty: number])[] | null = null;
  #level = 0;
  /** The place in its level of the scenario that was picked last. */
  #place = -1;
  #played = new Set<number>();
  /** The outcomes of earlier episodes by seed, oldest first, and their sum. */
  #earlier = new Map<number, Outcome>();
  #sum: Outcome = { success: 0, completion: 0 };
  #seed: number | null = null;
  #success = 0;
  #completion = 0;

  constructor(config: ScenarioConfig, dataset: ScenarioDataset) {
    const { num_scenarios: count, curriculum_level: levels, start_scenario_index: start } = config;
    [this.#config, this.#dataset, this.#perLevel] = [config, dataset, count / levels];
    this.#window = Math.ceil((config.episodes_to_evaluate_curriculum ?? this.#perLevel) / config.num_workers);
    if (levels === 1) return;
    this.#ranked = Array.from({ length: count }, (_, i) => {
      return [
        start + i,
        dataset.absent.has(start + i) ? Number.MAX_VALUE : difficultyOf(dataset.get(start + i)),
      ] as const;
    }).sort((a, b) => a[1] - b[1]);
  }

  /** The curriculum's level, from 0. */
  get level(): number {
    return this.#level;
  }

  /** The share of the latest scenarios that ended in arrival, with this one as it stands. */
  get successRate(): number {
    return (this.#sum.success + this.#success) / this.#window;
  }

  /** Their mean route completion. */
  get meanCompletion(): number {
    return (this.#sum.completion + this.#completion) / this.#window;
  }

  /** The share of this worker's scenarios that have been played. */
  get coverage(): number {
    return Math.min(1, this.#played.size * this.#config.num_workers / this.#config.num_scenarios);
  }

  /** The index in the data set of a seed's scenario. */
  indexOf(seed: number): number {
    return this.#ranked?.[seed - this.#config.start_scenario_index]?.[0] ?? seed;
  }

  /** Its difficulty, or 0 where there is no curriculum. */
  difficultyOf(seed: number): number {
    return this.#ranked?.[seed - this.#config.start_scenario_index]?.[1] ?? 0;
  }

  /** The seed of the next scenario. One that is `asked` for wraps into the level; otherwise absent files are passed over. */
  pick(asked: number | null, lottery: Random): number {
    const config = this.#config, { start_scenario_index: start, worker_index: first, num_workers: stride } = config;
    if (this.#level < config.curriculum_level - 1 && this.successRate >= config.target_success_rate - 1e-3) {
      if (this.#seed !== null) this.#begin(this.#level + 1);
    }
    const size = this.#perLevel, base = start + this.#level * size, share = Math.ceil((size - first) / stride);
    if (asked !== null) return base + (this.#place = ((asked - start) % size + size) % size);
    let turn = config.sequential_seed ? Math.floor((this.#place - first) / stride) + 1 : lottery.randint(0, share);
    for (let tries = share; tries > 0; tries--, turn++) {
      this.#place = first + turn % share * stride;
      if (!this.#dataset.absent.has(this.indexOf(base + this.#place))) break;
    }
    return base + this.#place;
  }

  #begin(level: number): void {
    this.#level = level;
    this.#earlier = new Map();
    this.#sum = { success: 0, completion: 0 };
    this.#seed = null;
    this.#success = this.#completion = 0;
  }

  /** Notes that an episode starts. It takes the place of that scenario's last outcome, or else of the oldest. */
  start(seed: number): void {
    const earlier = this.#earlier,
      count = ({ success, completion }: Outcome, sign: number): void => {
        this.#sum = {
          success: this.#sum.success + sign * success,
          completion: this.#sum.completion + sign * completion,
        };
      };
    if (this.#seed !== null) {
      earlier.set(this.#seed, { success: this.#success, completion: this.#completion });
      count(earlier.get(this.#seed)!, 1);
    }
    const dropped = earlier.has(seed) ? seed : earlier.size >= this.#window ? earlier.keys().next().value! : null;
    if (dropped !== null) count(earlier.get(dropped)!, -1);
    earlier.delete(dropped!);
    if (earlier.size === 0) this.#sum = { success: 0, completion: 0 };
    this.#played.add(this.#seed = seed);
    this.note(false, 0);
  }

  /** Notes how this episode stands. */
  note(success: boolean, completion: number): void {
    this.#success = Number(success);
    this.#completion = completion;
  }

  /** Forgets past episodes. */
  close(): void {
    this.#begin(0);
    this.#place = -1;
    this.#played = new Set();
  }

  exchange(tape: Tape): void {
    this.#level = tape.value(this.#level);
    this.#place = tape.value(this.#place);
    this.#played = tape.data(this.#played);
    this.#earlier = tape.data(this.#earlier);
    this.#sum = tape.value(this.#sum);
    this.#seed = tape.value(this.#seed);
    this.#success = tape.value(this.#success);
    this.#completion = tape.number(this.#completion);
  }
}
