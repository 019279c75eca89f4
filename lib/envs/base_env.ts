import { ConfigError } from "../core/errors.ts";
import type { NdArray } from "../core/ndarray.ts";
import type { Space } from "../core/spaces.ts";
import { registerBuiltIns } from "../engine/classes.ts";
import { type BaseConfig, DEFAULT_AGENT } from "../engine/config.ts";
import type { Vehicle } from "../engine/vehicle.ts";
import { RoadMap } from "../map/road_map.ts";
import { AbstractEnv } from "./abstract_env.ts";
import type { ActionInput, Env, EnvOptions, ObservationOf, ResetOptions, ResetResult, StepResult } from "./env.ts";

const ONE_AGENT = { is_multi_agent: false, num_agents: 1, allow_respawn: false, delay_done: 0 } as const;

/** An env with one agent. As it is, that is a car on open ground with no task: a subclass gives it a map and a reward. */
export class BaseEnv<Settings extends BaseConfig = BaseConfig, Image extends boolean = false, Custom = never>
  extends AbstractEnv<Settings>
  implements Env<ObservationOf<Image, Custom>> {
  /** An env with any of the keys of `defaultConfig()` set. */
  constructor(config: EnvOptions<Settings, Image, Custom> = {} as EnvOptions<Settings, Image, Custom>) {
    super(config);
  }

  /** {@inheritDoc} */
  protected override postProcessConfig(_given: Partial<Settings>): void {
    const { config } = this, { name } = this.constructor;
    const stranger = [...Object.keys(config.agent_configs), config.prefer_track_agent ?? DEFAULT_AGENT]
      .find((id) => id !== DEFAULT_AGENT);
    if (stranger) {
      throw new ConfigError(`Cannot configure the agent "${stranger}": ${name} has only "${DEFAULT_AGENT}".`);
    }
    for (const [key, value] of Object.entries(ONE_AGENT)) {
      if (config[key as keyof typeof ONE_AGENT] === value) continue;
      throw new ConfigError(
        `Cannot set "${key}": ${name} has one agent. Use a multi-agent env, such as MultiAgentMetaDrive.`,
      );
    }
  }

  /** {@inheritDoc} */
  protected buildMap(_seed: number): RoadMap {
    return RoadMap.EMPTY;
  }

  /** {@inheritDoc} */
  protected populate(): void {
    this.addAgent(DEFAULT_AGENT);
  }

  /** The agent's vehicle. */
  get agent(): Vehicle {
    return this.playing("agent").agents.get(DEFAULT_AGENT)!;
  }

  /** The space that every observation lies in. */
  get observationSpace(): Space {
    return this.roster.observationSpaceOf(DEFAULT_AGENT);
  }

  /** The space of actions. */
  get actionSpace(): Space<NdArray | number> {
    return this.roster.roleOf(DEFAULT_AGENT).actionSpace as Space<NdArray | number>;
  }

  /** Starts an episode. With no seed, it draws one of the env's scenarios. */
  reset(options: ResetOptions = {}): ResetResult<ObservationOf<Image, Custom>> {
    this.beginEpisode(options);
    return this.greet(this.roster.seatOf(DEFAULT_AGENT)) as ResetResult<ObservationOf<Image, Custom>>;
  }

  /** Takes one step with `[steering, throttle]`. Under a policy that drives by itself, the action may be left out. */
  step(action?: ActionInput): StepResult<ObservationOf<Image, Custom>> {
    this.playing("step");
    const seat = this.roster.seatOf(DEFAULT_AGENT), input = this.readAction(seat, action), { policy } = seat.vehicle;
    if (policy !== null) policy.input = input;
    const running = !seat.terminated;
    this.advance();
    const result = this.conclude(seat);
    if (running && result.terminated) {
      this.logger.debug(`Scenario ${this.engine.seed} ended after ${seat.length} steps`);
    }
    return result as StepResult<ObservationOf<Image, Custom>>;
  }
}

registerBuiltIns(BaseEnv);
