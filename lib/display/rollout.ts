import { ArgumentError, describe } from "../core/errors.ts";
import type { NdArray } from "../core/ndarray.ts";
import { checkByRules } from "../core/options.ts";
import { Progress } from "../core/progress.ts";
import { either, integer, isPlainObject, listOf, type Rule } from "../core/rules.ts";
import { isBuiltIn } from "../engine/classes.ts";
import type { Engine } from "../engine/engine.ts";
import { BasePolicy, type PolicyClass } from "../engine/policy.ts";
import type { Vehicle } from "../engine/vehicle.ts";
import { AbstractEnv } from "../envs/abstract_env.ts";
import type { ActionInput, ResetOptions, ResetResult, StepResult } from "../envs/env.ts";
import { EnvInputPolicy } from "../policies/env_input_policy.ts";
import type { RenderOptions } from "../render/top_down/mod.ts";
import { outcomeOf } from "./outcome.ts";
import { player } from "./player.ts";
import { resultsByAgent } from "./result_views.ts";
import { type Episode, Rollout, type Run, USUAL_STRIDE } from "./rollout_result.ts";

/** A simulated env, with one agent or many. */
export interface Playable<Obs = unknown> extends Pick<AbstractEnv, "engine" | "startIndex" | "render"> {
  /** Starts an episode. */
  reset(options?: ResetOptions): { obs: Obs; info: unknown };
  /** Takes one step. */
  step(action?: never): { obs: Obs };
}

/** What one agent observes, where an env's `obs` is `Obs`. */
export type AgentObservation<Obs> = string extends keyof Obs ? Obs[keyof Obs] : Obs;

/** Options of {@linkcode rollout}. */
export interface RolloutOptions<Obs = unknown> {
  /** Picks each agent's action: a function, or a class such as `IDMPolicy`. By default the env's own `agent_policy`. */
  policy?: ((obs: AgentObservation<Obs>, vehicle: Vehicle) => ActionInput) | PolicyClass;
  /** How many episodes to play, from the env's first scenario on. 1 by default. */
  episodes?: number;
  /** The seed of each episode, in place of `episodes`. */
  seeds?: readonly number[];
  /** An episode is stopped after this many steps. 1000 by default. */
  maxSteps?: number;
  /** How many of the episodes are in the animation. 1 by default. With 0, nothing is drawn. */
  animate?: number;
  /** Options for `env.render`, or a function that gives each frame from the env's observation. */
  render?: RenderOptions | ((obs: Obs) => NdArray);
  /** The most bytes that the animation puts in a notebook. 1 MB by default. */
  maxBytes?: number;
}

const FUNCTION: Rule = { expected: "a function", test: (value) => typeof value === "function" };
const RULES: Record<keyof RolloutOptions, Rule> = {
  policy: { ...FUNCTION, expected: "a function (obs, vehicle) => action, or a class of policy," },
  episodes: integer(1),
  seeds: listOf(integer()),
  maxSteps: integer(1),
  animate: integer(0),
  render: either({ expected: "options of env.render", test: isPlainObject }, FUNCTION),
  maxBytes: integer(10_000),
};

/** The animation plays this many times faster than the cars drive. */
const PACE = 2, MOST_FRAMES = 240;

/** Frames at even steps. Past `MOST_FRAMES` it keeps every other one, so any length fits in memory. */
class Film {
  every = USUAL_STRIDE;
  frames: { picture: NdArray; label: string; step: number; last: boolean }[] = [];

  take(step: number, last: boolean, label: string, draw: () => NdArray): void {
    if (step % this.every !== 0 && !last) return;
    this.frames.push({ picture: draw(), label, step, last });
    if (this.frames.filter((frame) => frame.step > 0 && !frame.last).length <= MOST_FRAMES) return;
    this.every *= 2;
    this.frames = this.frames.filter((frame) => frame.step % this.every === 0 || frame.last);
  }
}

type Chooser = (obs: unknown, vehicle: Vehicle) => ActionInput | undefined;

function chooserOf(policy: RolloutOptions<never>["policy"]): Chooser {
  if (!policy) {
    return (_, { policy: own, engine }) => {
      if (own?.constructor !== EnvInputPolicy || engine.config.replay_episode !== null) return undefined;
      throw new ArgumentError(
        "Cannot roll out: this env needs actions. Give a policy, such as { policy: IDMPolicy } or { policy: () => [0, 1] }.",
      );
    };
  }
  if (!(policy.prototype instanceof BasePolicy)) return policy as Chooser;
  const made = new WeakMap<Vehicle, InstanceType<PolicyClass>>();
  return (_, vehicle) => {
    if (!made.has(vehicle)) made.set(vehicle, new (policy as PolicyClass)(vehicle as never, vehicle.seed));
    return made.get(vehicle)!.act() ?? vehicle.currentAction;
  };
}

/** Refuses a policy that no agent would obey, since the outcomes would pass for its own. */
function checkObeyed({ agents }: Engine, policy: unknown): void {
  const own = [...agents.values()].map((car) => car.policy?.constructor as PolicyClass | undefined);
  const ignores = (type?: PolicyClass) => type && type !== policy && type !== EnvInputPolicy && isBuiltIn(type);
  if (own.length === 0 || !own.every(ignores)) return;
  throw new ArgumentError(
    `Cannot roll out with a policy: the env's agent_policy, ${own[0]!.name}, takes no actions. Leave one of them out.`,
  );
}

/** Plays one episode. `watch` is called at its start and after every step. */
function play(
  env: Playable,
  seed: number,
  maxSteps: number,
  choose: Chooser,
  watch: (obs: unknown, step: number, last: boolean) => void,
): Episode {
  const { engine } = env, many = engine.config.is_multi_agent, runs = new Map<string, Run>();
  const rewards: number[] = [], speeds: number[] = [];
  let { obs } = env.reset({ seed }), last = false;
  watch(obs, 0, false);
  while (!last) {
    const seen = obs as Record<string, unknown>;
    const actions = [...engine.agents].map(([id, car]) => [id, choose(many ? seen[id] : obs, car)] as const);
    const result = env.step((many ? Object.fromEntries(actions) : actions[0][1]) as never) as StepResult;
    const results: Map<string, StepResult | ResetResult> | null = many ? resultsByAgent(result) : null;
    let reward = 0, speed = 0;
    for (const [agent] of actions) {
      const own = (results?.get(agent) ?? result) as StepResult, { info } = own, before = runs.get(agent);
      const steps = (before?.steps ?? 0) + 1, meanSpeed = before?.meanSpeed ?? 0;
      runs.set(agent, {
        seed: engine.seed,
        agent,
        outcome: outcomeOf(own),
        steps,
        reward: (before?.reward ?? 0) + own.reward,
        cost: (before?.cost ?? 0) + info.cost,
        meanSpeed: meanSpeed + (info.velocity - meanSpeed) / steps,
        info,
      });
      reward += own.reward;
      speed += info.velocity;
    }
    rewards.push(reward / actions.length);
    speeds.push(speed / actions.length);
    obs = result.obs;
    last = rewards.length >= maxSteps || (many ? engine.agents.size === 0 : result.terminated || result.truncated);
    watch(obs, rewards.length, last);
  }
  return { seed: engine.seed, rewards, speeds, runs: [...runs.values()] };
}

/**
 * Plays some episodes, and returns what happened: an animation, reward and speed over time, and a table of outcomes.
 * It takes any env but `TraceEnv`, with one agent or many, and leaves it at the end of the last episode.
 *
 * ```ts
 * import assert from "node:assert/strict";
 * import { MetaDriveEnv } from "@roadbook/sim";
 *
 * using env = new MetaDriveEnv({ map: "S", traffic_density: 0, num_scenarios: 2, log_level: "ERROR" });
 * const result = rollout(env, { policy: () => [0, 1], episodes: 2, animate: 0 });
 * assert.deepEqual(result.outcomes, { arrived: 2 });
 * ```
 */
export function rollout<Obs>(env: Playable<Obs>, options: RolloutOptions<NoInfer<Obs>> = {}): Rollout {
  if (!(env instanceof AbstractEnv)) {
    throw new ArgumentError(
      `Cannot roll out ${describe(env)}: expected an env, such as new MetaDriveEnv(), but no TraceEnv.`,
    );
  }
  checkByRules("roll out", options, RULES);
  const { episodes = 1, maxSteps = 1000, animate = 1, render = {}, maxBytes = 1_000_000 } = options;
  const { seeds = Array.from({ length: episodes }, (_, i) => env.startIndex + i) } = options;
  if (seeds.length === 0 || seeds.length !== (options.episodes ?? seeds.length)) {
    throw new ArgumentError(`Cannot roll out the seeds ${describe(seeds)}: expected one for each episode.`);
  }
  const draw = typeof render === "function" ? render : () => env.render({ screenSize: [400, 300], ...render });
  const choose = chooserOf(options.policy as RolloutOptions<never>["policy"]), film = new Film();
  const progress = new Progress("Episodes", seeds.length), played: Episode[] = [];
  try {
    for (const [i, seed] of seeds.entries()) {
      played.push(play(env, seed, maxSteps, choose, (obs, step, last) => {
        if (step === 0 && options.policy) checkObeyed(env.engine, options.policy);
        if (i < animate) film.take(step, last, `scenario ${env.engine.seed}, step ${step}`, () => draw(obs as Obs));
        progress.update(last ? i + 1 : i, `step ${step}`);
      }));
    }
  } finally {
    progress.finish();
  }
  const { frames, every } = film, duration = Math.min(100, 1000 * every * env.engine.stepSeconds / PACE);
  const animation = frames.length === 0
    ? null
    : player(frames.map(({ picture }) => picture), { labels: frames.map(({ label }) => label), duration, maxBytes });
  return new Rollout(env.constructor.name, played, animation, every);
}
