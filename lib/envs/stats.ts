/** The stages of a step, in order. */
const STAGES: readonly Stage[] = ["act", "move", "locate", "judge", "observe"];

/** One stage of a step. */
export type Stage = "act" | "move" | "locate" | "judge" | "observe";

/** Where the time of an env's steps went, under `pstats`. */
export class StepStats {
  /** How many steps were timed. */
  steps: number = 0;
  /** The total time in each stage, in milliseconds. */
  readonly milliseconds: Record<Stage, number> = { act: 0, move: 0, locate: 0, judge: 0, observe: 0 };
  #mark = 0;

  /** Starts the clock for a step. */
  start(): void {
    this.steps++;
    this.#mark = performance.now();
  }

  /** Counts the time since the last call towards a stage. */
  lap(stage: Stage): void {
    const now = performance.now();
    this.milliseconds[stage] += now - this.#mark;
    this.#mark = now;
  }

  /** The mean time of each stage, on one line. */
  toString(): string {
    const means = STAGES.map((stage) => `${stage} ${(1000 * this.milliseconds[stage] / (this.steps || 1)).toFixed(1)}`);
    return `Microseconds a step, over ${this.steps} steps: ${means.join(", ")}`;
  }
}
