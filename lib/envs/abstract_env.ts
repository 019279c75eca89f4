import type { Config } from "../core/config.ts";
import { rememberDefaults } from "../core/config_defaults.ts";
import { ArgumentError, ConfigError, describe, StateError } from "../core/errors.ts";
import type { Logger } from "../core/log.ts";
import type { NdArray } from "../core/ndarray.ts";
import { Random } from "../core/random.ts";
import { isPlainObject } from "../core/rules.ts";
import { Tape } from "../core/tape.ts";
import type { Actor } from "../engine/actor.ts";
import type { BaseConfig } from "../engine/config.ts";
import { Engine } from "../engine/engine.ts";
import { type ActorSpec, checkPlacement, place, type Placement, Script } from "../engine/placement.ts";
import type { BasePolicy } from "../engine/policy.ts";
import type { Recording } from "../engine/recording.ts";
import type { Replay } from "../engine/replay.ts";
import { Vehicle } from "../engine/vehicle.ts";
import type { VehicleSpec } from "../engine/vehicle_config.ts";
import { drawAgentModel } from "../engine/vehicle_models.ts";
import { PGMap } from "../map/procedural/procedural_map.ts";
import type { RoadMap } from "../map/road_map.ts";
import type { BaseObservation } from "../observations/base_observation.ts";
import { ImageStateObservation } from "../observations/image_state_observation.ts";
import { LidarStateObservation } from "../observations/lidar_state_observation.ts";
import { type RenderOptions, TopDownRenderer } from "../render/top_down/renderer.ts";
import { awaitObservation } from "../sensors/cameras/gpu_link.ts";
import type { MainCamera } from "../sensors/cameras/main_camera.ts";
import { byAgent } from "./by_agent.ts";
import { addImpliedCameras, MAIN_CAMERA } from "./cameras.ts";
import { type Judged, type ResetOptions, ResetResult, StepResult } from "./env.ts";
import { judge, type Verdict } from "./judge.ts";
import { type LiveSession, type LiveView, liveViewFor } from "./live_view.ts";
import { RecordAndReplay } from "./record_replay.ts";
import { Roster } from "./roster.ts";
import type { Role, Seat } from "./seat.ts";
import { baseConfig, checkTogether, loggerFor, makeSensors, summaryOf } from "./set_up.ts";
import { Snapshot } from "./snapshot.ts";
import { StepStats } from "./stats.ts";

const OBJECTS = ["cone", "warning", "barrier"], PEOPLE = ["pedestrian", "cyclist"];

/** What all envs share, with one agent or many: the config, the engine, episodes, snapshots and pictures. */
export abstract class AbstractEnv<Settings extends BaseConfig = BaseConfig> implements Disposable {
  /** Its defaults, with what it was given laid over them. */
  readonly config: Config<Settings> & Settings;
  /** Its world. */
  readonly engine: Engine;
  /** Its log, which follows `log_level`. */
  readonly logger: Logger;
  /** Under `pstats`, where the time of its steps went. */
  readonly stats: StepStats | null;
  /**
   * Its agents.
   * @internal
   */
  protected readonly roster: Roster;
  readonly #placements: readonly Placement[];
  readonly #records: RecordAndReplay;
  readonly #live: LiveSession | null;
  #lottery = new Random();
  #agentRandom = new Random(0);
  #renderer: TopDownRenderer | null = null;
  #playing = false;

  /** Every key with its default. A subclass updates what `super.defaultConfig()` gives. */
  static defaultConfig(): Config<BaseConfig> {
    return baseConfig();
  }

  /** Checks every key of `given`, and lays them over the defaults. */
  constructor(given: object = {}) {
    const type = new.target, owner = type.name, config = rememberDefaults(type.defaultConfig());
    this.config = config.update(given, { allowAddNewKey: false, owner }) as unknown as Config<Settings> & Settings;
    checkTogether(config);
    this.logger = loggerFor(owner, config, given);
    this.postProcessConfig(given);
    this.stats = config.pstats ? new StepStats() : null;
    this.engine = new Engine(this.config);
    this.roster = new Roster(this.engine, given, () => this.getSingleObservation());
    makeSensors(this.engine);
    addImpliedCameras(this.engine, this.roster.roles.map((role) => role.spec));
    this.#placements = config.actors.map((spec, i) => checkPlacement(spec, `actors[${i}]`));
    this.#records = new RecordAndReplay(this.engine, owner);
    this.#live = liveViewFor(this.engine);
    this.logger.info(summaryOf(this.engine, this.startIndex));
  }

  /** Checks and completes `this.config`. It runs before a subclass's own fields are set. */
  protected postProcessConfig(_given: Partial<Settings>): void {}

  /** The map of a scenario. */
  protected abstract buildMap(seed: number): RoadMap;

  /** Fills the new episode's world: its agents, with `addAgent`, and its other actors and directors. */
  protected abstract populate(): void;

  /** An agent's reward for the last step, and keys for its `info`. */
  rewardFunction(_agentId: string): Judged<number> {
    return [0, {}];
  }

  /** An agent's cost for the last step, and keys for its `info`. */
  costFunction(_agentId: string): Judged<number> {
    return [0, {}];
  }

  /** Whether an agent's task has ended, and keys for its `info`. */
  doneFunction(agentId: string): Judged<boolean> {
    return [false, { max_step: this.reachedHorizon(agentId) }];
  }

  /** Makes one agent's observation. Override it, or set `agent_observation`, to give your own. */
  getSingleObservation(): BaseObservation {
    const { engine, config } = this, Own = this.roster.building.Observation;
    if (Own) return new Own(engine) as BaseObservation;
    return config.image_observation ? new ImageStateObservation(engine) : this.usualObservation();
  }

  /** The observation where the config asks for no other. */
  protected usualObservation(): BaseObservation {
    return new LidarStateObservation(this.engine);
  }

  /** Called at each reset, once the sensors have been reset and before the first observation. Override it to aim them. */
  resetSensors(): void {}

  /** The camera that chases the agent, or looks down from a set point. */
  get mainCamera(): MainCamera {
    return this.engine.getSensor(MAIN_CAMERA);
  }

  /** The seed of its first scenario. */
  get startIndex(): number {
    return 0;
  }

  /** The seed of the scenario that is playing. */
  get currentSeed(): number {
    return this.playing("currentSeed").seed;
  }

  /** The map of this episode. */
  get currentMap(): RoadMap {
    return this.playing("currentMap").map;
  }

  /** Steps since the reset. */
  get episodeStep(): number {
    return this.engine.episodeStep;
  }

  /** The vehicles of the agents that are driving, by agent id. */
  get agents(): Record<string, Vehicle> {
    const agents = byAgent<Vehicle>();
    this.engine.agents.forEach((vehicle, id) => agents[id] = vehicle);
    return agents;
  }

  /** Every other vehicle, waiting or moving. */
  get traffic(): Vehicle[] {
    const agents = new Set<Actor>(this.engine.agents.values());
    return this.engine.actors.filter((actor): actor is Vehicle => actor instanceof Vehicle && !agents.has(actor));
  }

  /** The cones, warning signs and barriers. */
  get objects(): Actor[] {
    return this.engine.actors.filter((actor) => OBJECTS.includes(actor.kind));
  }

  /** The pedestrians and cyclists. */
  get people(): Actor[] {
    return this.engine.actors.filter((actor) => PEOPLE.includes(actor.kind));
  }

  /** Under `use_render` or `manual_control`, its page in the browser. */
  get liveView(): LiveView | null {
    return this.#live;
  }

  /** Whether the person at the live view has asked for a new episode. */
  protected get restarting(): boolean {
    return this.#live?.restarting === true;
  }

  /** Under `record_episode`, the episode so far. */
  get recording(): Recording {
    this.playing("recording");
    return this.#records.recording;
  }

  /** Adds a vehicle, a person or an object to this episode, and returns it. */
  spawn(spec: ActorSpec & { kind?: "vehicle" }): Vehicle;
  /** Adds a vehicle, a person or an object to this episode, and returns it. */
  spawn(spec: ActorSpec): Actor;
  spawn(spec: ActorSpec): Actor {
    const placement = checkPlacement(spec, "the actor");
    if (spec.start_step !== undefined) throw new ConfigError('Cannot set "start_step": spawn places an actor at once.');
    return place(this.playing("spawn"), placement);
  }

  /** Takes an actor other than an agent out of this episode. */
  remove(actor: Actor): void {
    if (this.playing("remove").agents.values().some((agent) => agent === actor)) {
      throw new ArgumentError(`Cannot remove "${actor.id}": it is an agent's vehicle. End its task in doneFunction.`);
    }
    this.engine.remove(actor);
  }

  /** As `reset`, for cameras on the GPU: it opens the device, and waits for the images and promises in `obs`. */
  resetAsync<Result extends { obs: unknown }>(
    this: { engine: Engine; reset(options?: ResetOptions): Result },
    options?: ResetOptions,
  ): Promise<Result> {
    return awaitObservation(this.engine, () => this.reset(options));
  }

  /** As `step`, for cameras on the GPU: it waits for the images and promises in `obs`. */
  stepAsync<Action, Result extends { obs: unknown }>(
    this: { engine: Engine; step(action?: Action): Result },
    action?: NoInfer<Action>,
  ): Promise<Result> {
    return awaitObservation(this.engine, () => this.step(action));
  }

  /** Draws the world from above, as an (H, W, 3) array of bytes. */
  render(options: RenderOptions = {}): NdArray<"uint8"> {
    const picture = (this.#renderer ??= new TopDownRenderer(this.playing("render"))).render(options);
    if (this.#live && options.text !== undefined) this.#live.text = options.text;
    return picture;
  }

  /** The env's whole state. It covers the public fields of its subclass, its policies and its observations. */
  snapshot(): Snapshot {
    const tape = new Tape(), step = this.playing("snapshot").episodeStep;
    this.exchange(tape);
    return new Snapshot(this, step, tape);
  }

  /** Goes back to a snapshot of this env, from any of its episodes. The same actions then give the same results. */
  restore(snapshot: Snapshot): void {
    this.exchange(Snapshot.open(snapshot, this));
    this.#playing = true;
    this.#live?.begin();
  }

  /** Saves or restores its state. Override it to add private fields. */
  protected exchange(tape: Tape): void {
    tape.fields(this);
    this.#lottery = tape.data(this.#lottery);
    this.#agentRandom = tape.data(this.#agentRandom);
    this.#records.exchange(tape);
    this.engine.exchange(tape);
    this.roster.exchange(tape);
  }

  /** Frees what it holds. A `reset` then opens it again, as a new env. */
  close(): void {
    if (this.#playing && this.stats) this.logger.info(`${this.stats}`);
    this.#playing = false;
    this.roster.vacate();
    this.#lottery = new Random();
    this.#renderer = null;
    this.#records.close();
    this.#live?.close();
    this.engine.close();
  }

  /** Closes it, at the end of a `using` block. */
  [Symbol.dispose](): void {
    this.close();
  }

  /** The engine, once an episode has begun. `what` is for the error. */
  protected playing(what: string): Engine {
    if (this.#playing) return this.engine;
    throw new StateError(`Cannot use ${what} before an episode has begun: call reset() first.`);
  }

  /** The generator that `reset({ seed })` seeds, and that bare resets carry on with. */
  protected get lottery(): Random {
    return this.#lottery;
  }

  /** The scenario's generator for agents: their lanes, models and policies' seeds. */
  protected get agentRandom(): Random {
    return this.#agentRandom;
  }

  /**
   * What plays the recording, unless the env simulates.
   * @internal
   */
  protected get replay(): Replay | null {
    return this.#records.replay;
  }

  /** The scenario that a reset plays. */
  protected pickScenario(seed: number | null): number {
    const { startIndex } = this, count = this.config.num_scenarios;
    return startIndex +
      (seed === null ? this.#lottery.randint(0, count) : ((seed - startIndex) % count + count) % count);
  }

  /**
   * Does some of the next bare reset's work ahead of time, for a thread that would otherwise wait. It changes no result.
   * @internal
   */
  protected prepareReset(): void {}

  /** Whether an agent has taken `horizon` steps. */
  protected reachedHorizon(agentId: string): boolean {
    return this.roster.seatOf(agentId).length >= (this.config.horizon ?? Infinity);
  }

  /**
   * Makes the policy of a new agent.
   * @internal
   */
  protected makePolicy(role: Role, vehicle: Vehicle, seed: number): BasePolicy<Actor> {
    return new role.Policy(vehicle as never, seed);
  }

  /** Adds an agent to the episode. `settings` replace its own, and `name` is its vehicle's id. */
  protected addAgent(agentId: string, settings: Partial<VehicleSpec> = {}, name?: string): Vehicle {
    const { engine, config } = this, role = this.roster.roleOf(agentId), random = this.#agentRandom;
    const drawn = config.random_agent_model ? { vehicle_model: drawAgentModel(random) } : {};
    const id = name ?? (config.force_reuse_object_name ? agentId : undefined);
    const vehicle = engine.addVehicle({ ...role.spec, ...drawn, ...settings }, { id });
    engine.setPolicy(vehicle, this.makePolicy(role, vehicle, random.randint(0, 65536)));
    this.roster.seat(agentId, vehicle);
    return vehicle;
  }

  /** Builds the world of a new episode. */
  protected beginEpisode(options: ResetOptions): void {
    const { engine } = this, records = this.#records, seed = options?.seed ?? null;
    if (!isPlainObject(options) || Object.keys(options).some((key) => key !== "seed") || !Number.isInteger(seed ?? 0)) {
      throw new ArgumentError(
        `Cannot reset with ${describe(options)}: expected { seed }, with a whole number, or nothing.`,
      );
    }
    if (seed !== null) this.#lottery = new Random(seed);
    const scenario = records.source?.seed ?? this.pickScenario(seed),
      map = records.mapOr(() => this.buildMap(scenario));
    this.#playing = false;
    this.roster.vacate();
    engine.begin(map, scenario);
    engine.noise = new Random(this.#lottery.randint(0, 2 ** 31));
    for (let i = map instanceof PGMap ? map.boothsBuilt : 0; i > 0; i--) engine.drawSeed();
    this.#agentRandom = new Random(scenario);
    this.#renderer = null;
    this.#playing = true;
    try {
      records.begin({ addAgent: (...args) => this.addAgent(...args) }, () => {
        this.populate();
        if (this.#placements.length > 0) engine.directors.push(new Script(engine, this.#placements));
      });
      for (const sensor of engine.sensors.values()) sensor.reset();
      this.resetSensors();
      this.#live?.begin();
    } catch (error) {
      this.#playing = false;
      throw error;
    }
  }

  /**
   * Checks one agent's action, and returns it as its policy will take it.
   * @internal
   */
  protected readAction({ role }: Seat, action: unknown): unknown {
    return this.replay && (action ?? null) === null
      ? null
      : role.Policy.readInput(action, role.actionSpace, this.config);
  }

  /** The first three stages of a step: act, move and locate. */
  protected advance(): void {
    const { engine, stats } = this;
    this.#live?.beforeStep();
    stats?.start();
    engine.act();
    stats?.lap("act");
    engine.move();
    stats?.lap("move");
    engine.locate();
    this.#records.capture();
    for (const sensor of engine.sensors.values()) sensor.afterStep();
    this.#live?.show();
    stats?.lap("locate");
  }

  /** Notes in the recording that agents have come or gone since `advance`. */
  protected noteChanges(): void {
    this.#records.capture();
  }

  /**
   * An agent's first observation.
   * @internal
   */
  protected greet(seat: Seat): ResetResult {
    const { info } = this.#judge(seat);
    seat.observation.reset();
    return new ResetResult(seat.observation.observe(seat.vehicle), info);
  }

  /**
   * The last two stages of a step, for one agent: judge and observe.
   * @internal
   */
  protected conclude(seat: Seat): StepResult {
    seat.length++;
    const { reward, done, info } = this.#judge(seat);
    const timeUp = info.max_step === true || this.reachedHorizon(seat.id);
    seat.terminated ||= done || (timeUp && this.config.truncate_as_terminate);
    info.episode_reward = seat.reward += reward;
    this.stats?.lap("judge");
    const obs = seat.observation.observe(seat.vehicle);
    this.stats?.lap("observe");
    return new StepResult(obs, reward, seat.terminated, timeUp || this.replay?.done === true || this.restarting, info);
  }

  #judge(seat: Seat): Verdict {
    const verdict = judge(this, seat.id, seat.report()), { replay } = this;
    if (replay) verdict.info.replay_done = replay.done;
    return verdict;
  }
}
