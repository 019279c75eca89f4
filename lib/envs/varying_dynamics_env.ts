import type { Config } from "../core/config.ts";
import { optional, type Rule, tuple } from "../core/rules.ts";
import { registerBuiltIns } from "../engine/classes.ts";
import { VEHICLE_RULES } from "../engine/config_rules.ts";
import type { VehicleSpec } from "../engine/vehicle_config.ts";
import type { MetaDriveConfig } from "./metadrive_config.ts";
import { MetaDriveEnv } from "./metadrive_env.ts";

/** The range that a value is drawn from. With null, it is not drawn. */
export type DynamicsRange = readonly [low: number, high: number] | null;

/** What `VaryingDynamicsEnv` adds to the keys of `MetaDriveEnv`, and what it changes. */
export const VARYING_DYNAMICS_DEFAULT_CONFIG = {
  vehicle_config: { vehicle_model: "varying_dynamics" },
  /** The ranges that each scenario draws the agent's dynamics from. Null leaves one as it is. */
  random_dynamics: {
    /** The drive at each wheel, in newtons. */
    max_engine_force: [100, 3000] as DynamicsRange,
    /** The most impulse that each brake gives in a substep, in N s. */
    max_brake_force: [20, 600] as DynamicsRange,
    /** The tyres' coefficient of friction. */
    wheel_friction: [0.1, 2.5] as DynamicsRange,
    /** The angle of the front wheels at full lock, in degrees. */
    max_steering: [10, 80] as DynamicsRange,
    /** In kilograms. */
    mass: [300, 3000] as DynamicsRange,
  },
};

/** The keys of `VaryingDynamicsEnv`. */
export type VaryingDynamicsConfig = MetaDriveConfig & Pick<typeof VARYING_DYNAMICS_DEFAULT_CONFIG, "random_dynamics">;

function rangeOf(value: Rule): Rule {
  const pair = tuple(`[low, high], each ${value.expected.replace(", or null", "")}`, value, value);
  const ordered = ([low, high]: (number | null)[]): boolean => low !== null && high !== null && low <= high;
  return optional({ ...pair, test: (given) => pair.test(given) && ordered(given as number[]) });
}

/** Each scenario gives the agent's car its own engine, brakes, tyres, steering and mass. */
export class VaryingDynamicsEnv<
  Settings extends VaryingDynamicsConfig = VaryingDynamicsConfig,
  Image extends boolean = false,
  Custom = never,
> extends MetaDriveEnv<Settings, Image, Custom> {
  /** Every key with its default. */
  static override defaultConfig(): Config<VaryingDynamicsConfig> {
    const keys = Object.keys(VARYING_DYNAMICS_DEFAULT_CONFIG.random_dynamics);
    const rules = Object.fromEntries(keys.map((key) => [`random_dynamics.${key}`, rangeOf(VEHICLE_RULES[key])]));
    const config = super.defaultConfig().update(VARYING_DYNAMICS_DEFAULT_CONFIG).registerRules(rules);
    return config as unknown as Config<VaryingDynamicsConfig>;
  }

  /** {@inheritDoc} */
  protected override drawAgent(): Partial<VehicleSpec> {
    const drawn = Object.entries(this.config.random_dynamics as VaryingDynamicsConfig["random_dynamics"]).flatMap((
      [key, range],
    ) => range === null ? [] : [[key, range[0] === range[1] ? range[0] : this.agentRandom.uniform(...range)]]);
    return { ...Object.fromEntries(drawn), ...super.drawAgent() };
  }
}

registerBuiltIns(VaryingDynamicsEnv);
