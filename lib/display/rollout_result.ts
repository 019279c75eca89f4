import type { Info } from "../envs/env.ts";
import { type Chart, SERIES_COLOURS } from "./chart.ts";
import { Display } from "./display.ts";
import { type Html, html } from "./html.ts";
import { folded, grid, heading, note } from "./layout.ts";
import type { Player } from "./player.ts";
import { plot } from "./plot.ts";
import { type Table, table } from "./table.ts";
import { counted, formatNumber } from "./text.ts";

/** One agent's run through an episode. */
export interface Run {
  /** The scenario. */
  readonly seed: number;
  /** The agent's id. */
  readonly agent: string;
  /** How it ended, such as "arrived" or "hit a vehicle". It is "still driving" if `maxSteps` stopped it. */
  readonly outcome: string;
  /** How many steps it took. */
  readonly steps: number;
  /** The sum of its rewards. */
  readonly reward: number;
  /** The sum of its costs. */
  readonly cost: number;
  /** In m/s. */
  readonly meanSpeed: number;
  /** The `info` of its last step. */
  readonly info: Info;
}

/** One episode of a rollout. With many agents, each step's value is the mean over those that drove in it. */
export interface Episode {
  /** The scenario. */
  readonly seed: number;
  /** The reward of each step. */
  readonly rewards: readonly number[];
  /** The speed after each step, in m/s. */
  readonly speeds: readonly number[];
  /** The run of each agent. */
  readonly runs: readonly Run[];
}

/** A table of more runs than this starts folded. A chart has about this many points in a line, at most. */
const LONGEST_OPEN = 12, MOST_POINTS = 500;

/** The steps between the frames of an animation that is not too long. */
export const USUAL_STRIDE = 2;

const tenths = (value: number): number => Math.round(10 * value) / 10;

/** What happened in some episodes. It shows itself. Make one with `rollout`. */
export class Rollout extends Display {
  /** The episodes, in the order played. */
  readonly episodes: readonly Episode[];
  /** The animation, or `null` if none was asked for. `animation.gif.save(path)` writes it. */
  readonly animation: Player | null;
  readonly #env: string;
  readonly #every: number;

  /** Use `rollout`. The animation has a frame for `every` steps. */
  constructor(env: string, episodes: readonly Episode[], animation: Player | null, every: number) {
    super();
    this.#env = env;
    this.episodes = episodes;
    this.animation = animation;
    this.#every = every;
  }

  /** The runs of all agents in all episodes. */
  get runs(): Run[] {
    return this.episodes.flatMap((episode) => episode.runs);
  }

  /** How many runs ended in each way, the commonest first. */
  get outcomes(): Record<string, number> {
    const groups = [...Map.groupBy(this.runs, (run) => run.outcome)].sort((a, b) => b[1].length - a[1].length);
    return Object.fromEntries(groups.map(([outcome, runs]) => [outcome, runs.length]));
  }

  /** A row for each run. */
  get table(): Table {
    const many = this.#many;
    return table(this.runs.map(({ seed, agent, outcome, steps, reward, cost, meanSpeed, info }) => ({
      scenario: seed,
      ...many ? { agent } : {},
      outcome,
      steps,
      reward: tenths(reward),
      cost: tenths(cost),
      "route (%)": info.route_completion === undefined ? undefined : Math.round(100 * info.route_completion),
      "mean km/h": tenths(3.6 * meanSpeed),
    })));
  }

  /** The sum of the rewards so far, and the speed, by step. They have the first eight episodes. */
  get charts(): { reward: Chart; speed: Chart } {
    const chart = (title: string, yLabel: string, valuesOf: (episode: Episode) => number[]): Chart => {
      const shown = this.episodes.slice(0, SERIES_COLOURS.length);
      const repeats = new Set(shown.map(({ seed }) => seed)).size < shown.length;
      const series = shown.map((episode, i) => {
        const values = valuesOf(episode), every = Math.ceil(values.length / MOST_POINTS);
        const x = values.map((_, at) => at + 1).filter((step) => step % every === 0 || step === values.length);
        const name = repeats ? `episode ${i}` : `scenario ${episode.seed}`;
        return [name, { x, y: x.map((step) => Math.round(100 * values[step - 1]) / 100) }];
      });
      const options = { title: this.#many ? `${title}, mean of the agents` : title, width: 420, height: 240 };
      return plot(Object.fromEntries(series), { ...options, xLabel: "step", yLabel });
    };
    const sums = ({ rewards }: Episode, sum = 0): number[] => rewards.map((reward) => sum += reward);
    return {
      reward: chart("Reward so far", "reward", sums),
      speed: chart("Speed", "km/h", ({ speeds }) => speeds.map((speed) => 3.6 * speed)),
    };
  }

  get #many(): boolean {
    return this.episodes.some(({ runs }) => runs.length > 1);
  }

  get #summary(): string {
    const { runs } = this, mean = formatNumber(tenths(runs.reduce((sum, run) => sum + run.reward, 0) / runs.length));
    const size = counted(this.episodes.length, "episode") +
      (this.#many ? ` with ${counted(runs.length, "agent")}` : "");
    const outcomes = Object.entries(this.outcomes).map(([outcome, count]) => `${count} ${outcome}`);
    return `${this.#env}, ${size}: ${outcomes.join(", ")}. Mean reward ${mean}.`;
  }

  /** The summary, the table, and the charts as rows of bars. */
  override toString(): string {
    return [this.#summary, this.table, ...Object.values(this.charts)].join("\n");
  }

  /** The summary, the animation, the table and the charts. */
  override toHtml(): Html {
    const { runs, animation, episodes } = this, outcomes = this.table.toHtml();
    const thinning = this.#every > USUAL_STRIDE ? note(`Thinned to one frame for every ${this.#every} steps.`) : null;
    const film = animation && html`${animation.toHtml()}${thinning}`;
    const rows = runs.length > LONGEST_OPEN ? folded(`The ${runs.length} runs`, outcomes) : outcomes;
    const charts = grid(Object.values(this.charts).map((chart) => chart.toHtml()));
    const more = episodes.length > SERIES_COLOURS.length ? note(`The first ${SERIES_COLOURS.length} episodes.`) : null;
    return html`${heading(this.#summary)}${grid(film ? [film, rows] : [rows])}${charts}${more}`;
  }
}
