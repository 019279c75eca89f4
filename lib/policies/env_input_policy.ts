import { ArgumentError, describe } from "../core/errors.ts";
import { NdArray } from "../core/ndarray.ts";
import { Box, Discrete, MultiDiscrete, type Space } from "../core/spaces.ts";
import { registerBuiltIns } from "../engine/classes.ts";
import type { BaseConfig } from "../engine/config.ts";
import { type Action, BasePolicy, readPair } from "../engine/policy.ts";
import type { Vec2 } from "../geometry/vector.ts";

const ACTION = "Cannot take the action";

/** The value that choice `index` of `count` stands for, evenly from -1 to 1. */
function level(index: number, count: number): number {
  return 2 * index / (count - 1) - 1;
}

/** The default policy: it takes the action that `env.step` is given. */
export class EnvInputPolicy extends BasePolicy {
  /** {@inheritDoc} */
  static override getInputSpace(config: BaseConfig): Space {
    if (!config.discrete_action) return new Box(-1, 1, { shape: [2] });
    const { discrete_steering_dim: steering, discrete_throttle_dim: throttle } = config;
    return config.use_multi_discrete ? new MultiDiscrete([steering, throttle]) : new Discrete(steering * throttle);
  }

  /** Gives `[steering, throttle]`. In one discrete number, steering varies fastest. */
  static override readInput(input: unknown, space: Space, config: BaseConfig): Vec2 {
    if (!config.discrete_action) {
      const pair = readPair(input, ACTION);
      if (!config.action_check || space.contains(pair)) return pair;
      throw new ArgumentError(`${ACTION} ${describe(pair)}: action_check is on, and it is not in ${space}.`);
    }
    const single = input instanceof NdArray && input.size === 1 ? input.data[0] : input;
    if (!space.contains(single)) throw new ArgumentError(`${ACTION} ${describe(single)}: it is not in ${space}.`);
    const { discrete_steering_dim: across, discrete_throttle_dim: along } = config;
    const [steering, throttle] = typeof single === "number"
      ? [single % across, Math.floor(single / across)]
      : readPair(single, ACTION);
    return [level(steering, across), level(throttle, along)];
  }

  /** {@inheritDoc} */
  act(): Action {
    return this.input as Vec2;
  }
}

registerBuiltIns(EnvInputPolicy);
