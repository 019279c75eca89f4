/** The contract that every env keeps. */
import type { Overrides } from "../core/config.ts";
import type { NdArray } from "../core/ndarray.ts";
import type { Space } from "../core/spaces.ts";
import type { ClassRef } from "../engine/classes.ts";
import type { ObservationClass } from "../engine/config.ts";
import type { NavigationCommand } from "../engine/navigation.ts";
import type { Action } from "../engine/policy.ts";
import type { Vec2 } from "../geometry/vector.ts";
import type { StateVector } from "../observations/state_vector.ts";

/** What an agent is told beside its observation, by MetaDrive's names. A subclass or a policy may add keys. */
export interface Info {
  /** The seed of the scenario that is playing. */
  env_seed: number;
  /** The agent's speed, in m/s. */
  velocity: number;
  /** Its last steering action. */
  steering: number;
  /** Its last throttle action. */
  acceleration: number;
  /** Its last action. */
  action: Vec2;
  /** Its last action, as in `action`. */
  raw_action: Vec2;
  /** The name of its policy. */
  policy: string | null;
  /** The fuel that it used in this step, in millilitres. */
  step_energy: number;
  /** The fuel that it has used, in millilitres. */
  episode_energy: number;
  /** How many cars it has passed, under `vehicle_config.overtake_stat`. */
  overtake_vehicle_num: number;
  /** Where its route goes next. */
  navigation_command: NavigationCommand;
  /** Whether the command is "forward". */
  navigation_forward: boolean;
  /** Whether the command is "left". */
  navigation_left: boolean;
  /** Whether the command is "right". */
  navigation_right: boolean;
  /** It touched another vehicle. */
  crash_vehicle: boolean;
  /** It touched a cone, a sign or a barrier. */
  crash_object: boolean;
  /** It touched a toll booth. */
  crash_building: boolean;
  /** It touched a pedestrian or a cyclist. */
  crash_human: boolean;
  /** It is over a kerb. */
  crash_sidewalk: boolean;
  /** Any of those five. */
  crash: boolean;
  /** It is off the road, or over a line that it must not cross. */
  out_of_road: boolean;
  /** It has reached its destination. */
  arrive_dest: boolean;
  /** It has reached the horizon. */
  max_step: boolean;
  /** The reward for driving, before a bonus or a penalty takes its place. */
  step_reward: number;
  /** The share of its route that it has driven. */
  route_completion: number;
  /** This step's cost, for safe RL. */
  cost: number;
  /** The sum of its rewards. */
  episode_reward: number;
  /** How many steps it has taken. */
  episode_length: number;
  /** What a subclass or a policy adds. */
  [key: string]: unknown;
}

/** What a reward, cost or done function gives: the value, and keys to add to `info`. */
export type Judged<Value> = readonly [value: Value, info: Partial<Info>];

/** What `reset` returns. */
export class ResetResult<Obs = unknown, Told = Info> {
  /** The first observation. */
  readonly obs: Obs;
  /** What else there is to know. */
  readonly info: Told;

  /** Holds these values. */
  constructor(obs: Obs, info: Told) {
    this.obs = obs;
    this.info = info;
  }
}

/** What `step` returns. In a multi-agent env, each field is keyed by agent id. */
export class StepResult<Obs = unknown, Reward = number, Flag = boolean, Told = Info> {
  /** The observation after the step. Later steps leave it alone. */
  readonly obs: Obs;
  /** The reward for the step. */
  readonly reward: Reward;
  /** Whether the task has ended, by success or by failure. */
  readonly terminated: Flag;
  /** Whether the episode was cut off, as at the horizon. */
  readonly truncated: Flag;
  /** What else there is to know. */
  readonly info: Told;

  /** Holds these values. */
  constructor(obs: Obs, reward: Reward, terminated: Flag, truncated: Flag, info: Told) {
    this.obs = obs;
    this.reward = reward;
    this.terminated = terminated;
    this.truncated = truncated;
    this.info = info;
  }
}

/** Options of `reset`. */
export interface ResetOptions {
  /** The scenario to play. One outside the env's range wraps into it. It also fixes what later bare resets draw. */
  seed?: number | null;
}

/** What `step` takes for one agent: `[steering, throttle]`, a discrete choice, or what its policy asks for. */
export type ActionInput = Action | number | object | null;

/** Any env with one agent. */
export interface Env<Obs = unknown, Told = Info> extends Disposable {
  /** The space that every observation lies in. */
  readonly observationSpace: Space;
  /** The space of actions. */
  readonly actionSpace: Space<NdArray | number>;
  /** Starts an episode. */
  reset(options?: ResetOptions): ResetResult<Obs, Told>;
  /** Takes one step. */
  step(action?: ActionInput): StepResult<Obs, number, boolean, Told>;
  /** Frees what it holds. A `reset` opens it again. */
  close(): void;
}

/** What `image_observation: true` gives. */
export interface ImageState {
  /** The latest frames, of shape (height, width, channels, stack_size), with the newest last. */
  image: NdArray;
  /** The car's state and navigation. */
  state: StateVector;
}

/** The observation that a config implies. */
export type ObservationOf<Image extends boolean, Custom> = [Custom] extends [never]
  ? (Image extends true ? ImageState : StateVector)
  : Custom;

/** What an env's constructor takes: any of its keys. Two of them decide the type of its observations. */
export type EnvOptions<Settings, Image extends boolean = boolean, Custom = unknown> =
  & NoInfer<Overrides<Omit<Settings, "image_observation" | "agent_observation">>>
  & {
    /** Observe `{ image, state }`, and not the lidar-state vector. */
    image_observation?: Image;
    /** The class of each agent's observation. If null, `image_observation` decides. */
    agent_observation?: ClassRef<ObservationClass<Custom>> | null;
  };
