/** Proximal policy optimisation, with a Gaussian policy whose spread shrinks on a schedule. */
import { Random } from "../../core/random.ts";
import { Course, HOLD } from "./course.ts";
import { FEATURES } from "./features.ts";
import { Learner } from "./learner.ts";

const ENVS = 64, DECISIONS = 128, SAMPLES = ENVS * DECISIONS, BATCH = 256, EPOCHS = 2;
const INPUTS = FEATURES.length, HIDDEN = 64, OUTPUTS = 4, ROW = ENVS * INPUTS;
const DISCOUNT = 0.99, TRACE = 0.93, CLIP = 0.2, RATE = 8e-4;

/** The env steps in one round, or a few less. */
export const STEPS_PER_ROUND = SAMPLES * HOLD;

/** A policy, a critic, and the envs that they learn in. */
export class Ppo {
  readonly policy: Learner;
  /** How many episodes have ended in each way. */
  readonly endings = { "arrived": 0, "failed": 0, "cut short": 0 };
  readonly #critic: Learner;
  readonly #random: Random;
  readonly #courses: Course[];
  readonly #features = new Float32Array((DECISIONS + 1) * ROW);
  readonly #actions = new Float32Array(SAMPLES * 2);
  /** The logarithm of each action's density when it was drawn, less a constant. */
  readonly #likelihoods = new Float32Array(SAMPLES);
  readonly #values = new Float32Array(SAMPLES + ENVS);
  readonly #rewards = new Float32Array(SAMPLES);
  readonly #ended = new Uint8Array(SAMPLES);

  constructor(seed: number) {
    const random = this.#random = new Random(seed);
    this.policy = new Learner([INPUTS, HIDDEN, HIDDEN, OUTPUTS], BATCH, random);
    this.#critic = new Learner([INPUTS, HIDDEN, HIDDEN, OUTPUTS], BATCH, random);
    this.policy.layers.at(-1)!.bias[1] = 0.3;
    this.#courses = Array.from(
      { length: ENVS },
      (_, i) => new Course(i, random.randint(0, 2 ** 31), this.#features, i * INPUTS),
    );
  }

  /** Plays, and then learns from it. `progress` goes from 0 to 1 over the training. */
  round(progress: number): void {
    const spread = [0.16 - 0.1 * progress, 0.4 - 0.2 * progress];
    // A heavy fine from the start would teach it to stand still.
    this.#play(spread, Math.min(5, 1 + 15 * progress));
    const advantages = this.#advantages(), order = Array.from({ length: SAMPLES }, (_, i) => i);
    const mean = advantages.reduce((sum, value) => sum + value) / SAMPLES;
    const deviation = Math.sqrt(advantages.reduce((sum, value) => sum + (value - mean) ** 2, 0) / SAMPLES);
    const merits = advantages.map((value) => (value - mean) / (deviation + 1e-8));
    for (let epoch = 0; epoch < EPOCHS; epoch++) {
      this.#random.shuffle(order);
      for (let at = 0; at < SAMPLES; at += BATCH) {
        this.#learn(order.slice(at, at + BATCH), advantages, merits, spread, RATE * (1 - progress));
      }
    }
    this.#features.copyWithin(0, DECISIONS * ROW);
  }

  #play(spread: number[], fine: number): void {
    const features = this.#features, actions = this.#actions;
    for (let t = 0; t <= DECISIONS; t++) {
      const now = features.subarray(t * ROW), values = this.#critic.forward(now, ENVS);
      for (let i = 0; i < ENVS; i++) this.#values[t * ENVS + i] = values[i * OUTPUTS];
      if (t === DECISIONS) break;
      const means = this.policy.forward(now, ENVS);
      this.#courses.forEach((course, i) => {
        const n = t * ENVS + i, next = (n + ENVS) * INPUTS, a = this.#random.normal(), b = this.#random.normal();
        actions[2 * n] = means[i * OUTPUTS] + a * spread[0];
        actions[2 * n + 1] = means[i * OUTPUTS + 1] + b * spread[1];
        this.#likelihoods[n] = -(a * a + b * b) / 2;
        course.decide(actions[2 * n], actions[2 * n + 1], features, next);
        this.#rewards[n] = course.reward;
        this.#ended[n] = Number(course.ending !== null);
        if (course.ending === null) return;
        // The driver cannot see its destination, so an arrival is worth what driving on would have been.
        this.#rewards[n] += course.ending === "failed" ? -fine : DISCOUNT * this.#values[n];
        this.endings[course.ending]++;
        course.reset(features, next);
      });
    }
  }

  /** Generalised advantage estimates. */
  #advantages(): Float32Array {
    const advantages = new Float32Array(SAMPLES + ENVS), values = this.#values;
    for (let n = SAMPLES - 1; n >= 0; n--) {
      const future = this.#ended[n] ? 0 : DISCOUNT * (values[n + ENVS] + TRACE * advantages[n + ENVS]);
      advantages[n] = this.#rewards[n] + future - values[n];
    }
    return advantages.subarray(0, SAMPLES);
  }

  #learn(samples: number[], advantages: Float32Array, merits: Float32Array, spread: number[], rate: number): void {
    const input = new Float32Array(BATCH * INPUTS);
    samples.forEach((n, row) => input.set(this.#features.subarray(n * INPUTS, (n + 1) * INPUTS), row * INPUTS));
    const means = this.policy.forward(input, BATCH), values = this.#critic.forward(input, BATCH);
    const policyError = new Float32Array(BATCH * OUTPUTS), criticError = new Float32Array(BATCH * OUTPUTS);
    samples.forEach((n, row) => {
      const at = row * OUTPUTS, merit = merits[n];
      criticError[at] = (values[at] - this.#values[n] - advantages[n]) / BATCH;
      const a = (this.#actions[2 * n] - means[at]) / spread[0],
        b = (this.#actions[2 * n + 1] - means[at + 1]) / spread[1];
      const ratio = Math.exp(-(a * a + b * b) / 2 - this.#likelihoods[n]);
      if (merit > 0 ? ratio > 1 + CLIP : ratio < 1 - CLIP) return;
      policyError[at] = -merit * ratio * a / spread[0] / BATCH;
      policyError[at + 1] = -merit * ratio * b / spread[1] / BATCH;
    });
    for (const [learner, error] of [[this.policy, policyError], [this.#critic, criticError]] as const) {
      learner.backward(error, BATCH);
      learner.descend(rate);
    }
  }
}
