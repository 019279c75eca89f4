import type { Config, Overrides } from "../core/config.ts";
import { rememberDefaults } from "../core/config_defaults.ts";
import { ArgumentError, ConfigError, describe, StateError } from "../core/errors.ts";
import { NdArray } from "../core/ndarray.ts";
import { Random } from "../core/random.ts";
import { Box, Dict } from "../core/spaces.ts";
import { checkOptions } from "../core/suggest.ts";
import { Tape } from "../core/tape.ts";
import { registerBuiltIns } from "../engine/classes.ts";
import { loadHdf5 } from "../formats/hdf5.ts";
import { clamp } from "../geometry/vector.ts";
import type { Car } from "../trace/car.ts";
import { Display } from "../trace/dashboard.ts";
import { type Vec, vectorOf } from "../trace/utils/arguments.ts";
import { type AgentInfo, fetchAgentInfo } from "../trace/utils/misc.ts";
import { prepareTraces, World } from "../trace/world.ts";
import { type ActionInput, type Env, type ResetOptions, ResetResult, StepResult } from "./env.ts";
import { Snapshot } from "./snapshot.ts";
import { type TraceEnvConfig, traceEnvConfig, type TraceSensorConfig } from "./trace_config.ts";

/** An array for each sensor, by its name, and `state`: the car's speed and curvature. */
export type TraceObservation = Record<string, NdArray>;

/** What the agent of a `TraceEnv` is told beside its observation. */
export type TraceInfo = AgentInfo & {
  /** The seed that plays this episode again. */
  env_seed: number;
  /** It is further from the recorded path than half of `road_width`. */
  out_of_lane: boolean;
  /** It has turned further than `max_yaw`. */
  exceed_rot: boolean;
  /** It has reached the horizon. */
  max_step: boolean;
  /** The metres that it has driven. */
  distance: number;
  /** The sum of its rewards. */
  episode_reward: number;
  /** How many steps it has taken. */
  episode_length: number;
  [key: string]: unknown;
};

/** How one sensor is observed. */
interface Channel {
  name: string;
  space: Box;
  read(output: never): NdArray;
}

function spawn(car: Car, { type, ...config }: TraceSensorConfig): Channel {
  const bytes = (...shape: number[]) => new Box(0, 255, { shape, dtype: "uint8" });
  if (type === "camera") {
    const { name, cameraParam } = car.spawnCamera(config);
    return { name, space: bytes(cameraParam.getHeight(), cameraParam.getWidth(), 3), read: (image) => image };
  }
  if (type === "event_camera") {
    const { name, config: { size } } = car.spawnEventCamera(config as object);
    return { name, space: bytes(...size, 2), read: (events: { toFrame(): NdArray }) => events.toFrame() };
  }
  const lidar = car.spawnLidar(config);
  return {
    name: lidar.name,
    space: new Box(0, Infinity, { shape: [...lidar.imageSize, 2] }),
    read: () => lidar.rangeImage!,
  };
}

/**
 * Lane keeping on recorded drives. The agent steers by curvature, and earns 1 a step on the recorded path, falling to 0
 * at the lane's edge. Leaving the lane or turning away terminates the episode, and the end of the recording truncates it.
 */
export class TraceEnv implements Env<TraceObservation, TraceInfo> {
  /** Its defaults, with what it was given laid over them. */
  readonly config: Config<TraceEnvConfig> & TraceEnvConfig;
  /** Its traces and its car. */
  readonly world: World;
  /** The car. Its `observations` hold what the sensors gave, such as the points behind a range image. */
  readonly agent: Car;
  /** The space that every observation lies in. */
  readonly observationSpace: Dict<Record<string, Box>>;
  /** `[curvature]`, or `[curvature, speed]` under `control_speed`. */
  readonly actionSpace: Box;
  readonly #channels: Channel[];
  #lottery = new Random();
  #episode: { seed: number; length: number; reward: number; distance: number } | null = null;

  /** Every key with its default. */
  static defaultConfig(): Config<TraceEnvConfig> {
    return traceEnvConfig();
  }

  /** Loads the decoder of HDF5 files, which lidars and flow need. Given a config, it does so only if its traces have any. */
  static async prepare(config: Overrides<TraceEnvConfig> = {}): Promise<void> {
    await (config.trace_paths?.length ? prepareTraces(config.trace_paths) : loadHdf5());
  }

  /** Prepares, and makes the env. */
  static async open<Made>(
    this: new (config: Overrides<TraceEnvConfig>) => Made,
    config: Overrides<TraceEnvConfig>,
  ): Promise<Made> {
    if (config?.trace_paths?.length) await TraceEnv.prepare(config);
    return new this(config);
  }

  /** For a trace with lidar or flow, call `await TraceEnv.prepare()` first, or use `TraceEnv.open`. */
  constructor(given: Overrides<TraceEnvConfig> = {}) {
    const defaults = rememberDefaults(new.target.defaultConfig());
    const config = this.config = defaults.update(given, {
      allowAddNewKey: false,
      owner: new.target.name,
    }) as typeof this.config;
    if (config.trace_paths.length === 0) {
      throw new ConfigError(
        `Cannot make a ${new.target.name} with no "trace_paths". For a sample, use [await sampleTrace()].`,
      );
    }
    this.world = new World(config.trace_paths, { ...config.trace_config }, { logLevel: config.log_level });
    this.agent = this.world.spawnAgent({ ...config.car_config });
    this.#channels = config.sensors_configs.map((sensor) => spawn(this.agent, sensor));
    const { max_curvature: most, max_speed, control_speed } = config, state = new Box([0, -most], [Infinity, most]);
    this.observationSpace = new Dict({
      ...Object.fromEntries(this.#channels.map(({ name, space }) => [name, space])),
      state,
    });
    this.actionSpace = control_speed ? new Box([-most, 0], [most, max_speed]) : new Box([-most], [most]);
  }

  /** Starts an episode at a place that the seed picks. The seed also fixes what later bare resets draw. */
  reset(options: ResetOptions = {}): ResetResult<TraceObservation, TraceInfo> {
    checkOptions("reset", options, ["seed"]);
    if (options.seed != null) this.#lottery = new Random(options.seed);
    const seed = options.seed ?? this.#lottery.randint(0, 2 ** 31), { initial_lateral, initial_yaw } = this.config;
    this.#episode = null;
    this.world.setSeed(seed);
    const random = this.world.spawnRandom(),
      [x, yaw] = [initial_lateral, initial_yaw].map((most) => random.uniform(-most, most));
    this.world.reset({
      initialDynamicsFn: { [this.agent.id]: (_x, y, _yaw, steering, speed) => [x, y, yaw, steering, speed] },
    });
    this.#episode = { seed, length: 0, reward: 0, distance: 0 };
    return new ResetResult(this.#observe(), this.#report());
  }

  /** Drives for `dt`. An action outside the space is clipped. Past the end of the recording the car stands still. */
  step(action?: ActionInput): StepResult<TraceObservation, number, boolean, TraceInfo> {
    const episode = this.#playing("step"), { agent, config } = this;
    const form = config.control_speed
      ? "an action [curvature, speed]"
      : 'an action [curvature] ("control_speed" adds a speed)';
    const [curvature, speed] = vectorOf(
      typeof action === "number" ? [action] : action as Vec,
      this.actionSpace.shape[0],
      form,
    );
    if (!agent.done) {
      const wanted = [
        clamp(curvature, -config.max_curvature, config.max_curvature),
        config.control_speed ? clamp(speed, 0, config.max_speed) : agent.humanSpeed,
      ];
      agent.stepDynamics(wanted, { dt: config.dt });
      episode.distance += agent.speed * config.dt;
    }
    agent.stepSensors();
    episode.length++;
    const info = this.#report(), terminated = this.doneFunction(info), reward = this.rewardFunction(info, terminated);
    if (!Number.isFinite(reward)) {
      throw new ArgumentError(`Cannot use the reward ${describe(reward)}: expected a number.`);
    }
    info.episode_reward = episode.reward += reward;
    return new StepResult(this.#observe(), reward, terminated, info.trace_done || info.max_step, info);
  }

  /** Whether the agent has failed. Override it for another task. */
  doneFunction(info: TraceInfo): boolean {
    return info.out_of_lane || info.exceed_rot;
  }

  /** The reward for the last step. Override it for another task. */
  rewardFunction(info: TraceInfo, failed: boolean): number {
    return failed ? -this.config.failure_penalty : 1 - (2 * info.relative_state[0] / this.agent.trace.roadWidth) ** 2;
  }

  #playing(what: string) {
    if (this.#episode) return this.#episode;
    throw new StateError(`Cannot use ${what} before an episode has begun: call reset() first.`);
  }

  #observe(): TraceObservation {
    const { observations, speed, curvature } = this.agent, most = this.config.max_curvature;
    const sensed = this.#channels.map(({ name, read }) => [name, read(observations[name] as never)]);
    return { ...Object.fromEntries(sensed), state: NdArray.from([speed, clamp(curvature, -most, most)]) };
  }

  #report(): TraceInfo {
    const { seed, length, reward, distance } = this.#episode!, { relativeState: { x, yaw }, trace } = this.agent;
    return {
      ...fetchAgentInfo(this.agent),
      env_seed: seed,
      out_of_lane: Math.abs(x) > trace.roadWidth / 2,
      exceed_rot: Math.abs(yaw) > this.config.max_yaw,
      max_step: length >= (this.config.horizon ?? Infinity),
      distance,
      episode_reward: reward,
      episode_length: length,
    };
  }

  /** The lane from above beside what each sensor gave, `height` pixels high. With `mode: "top_down"`, the lane alone. */
  render(options: { mode?: "sensors" | "top_down"; height?: number } = {}): NdArray<"uint8"> {
    checkOptions("render", options, ["mode", "height"]);
    const { mode = "sensors", height = 200 } = options;
    if (mode !== "sensors" && mode !== "top_down") {
      throw new ArgumentError(`Cannot render in the mode ${describe(mode)}: expected "sensors" or "top_down".`);
    }
    const picture = this.#playing("render") && new Display(this.world, { height }).render();
    return mode === "sensors" ? picture : picture.slice(`:${height}`, `:${Math.ceil(height / 2)}`);
  }

  /** The env's whole state. */
  snapshot(): Snapshot {
    const tape = new Tape(), { length } = this.#playing("snapshot");
    this.#exchange(tape);
    return new Snapshot(this, length, tape);
  }

  /** Goes back to a snapshot of this env. The same actions then give the same results. */
  restore(snapshot: Snapshot): void {
    this.#exchange(Snapshot.open(snapshot, this));
  }

  #exchange(tape: Tape): void {
    tape.fields(this);
    this.#lottery = tape.data(this.#lottery);
    this.#episode = tape.data(this.#episode);
    for (const car of this.world.agents) car.exchange(tape);
  }

  /** Closes its files. A `reset` opens them again. */
  close(): void {
    this.#episode = null;
    this.world.close();
  }

  /** Closes it, at the end of a `using` block. */
  [Symbol.dispose](): void {
    this.close();
  }
}

registerBuiltIns(TraceEnv);
