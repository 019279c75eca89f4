import { type Config, ConfigMethods } from "../../core/config.ts";
import { ArgumentError, describe, messageOf } from "../../core/errors.ts";
import type { NdArray } from "../../core/ndarray.ts";
import { Random } from "../../core/random.ts";
import { isPlainObject } from "../../core/rules.ts";
import { Dict, type Space } from "../../core/spaces.ts";
import type { Tape } from "../../core/tape.ts";
import type { Actor } from "../../engine/actor.ts";
import { registerBuiltIns } from "../../engine/classes.ts";
import { DEFAULT_AGENT } from "../../engine/config.ts";
import { MAX_AGENTS } from "../../engine/config_rules.ts";
import type { BasePolicy } from "../../engine/policy.ts";
import type { Vehicle } from "../../engine/vehicle.ts";
import type { VehicleSpec } from "../../engine/vehicle_config.ts";
import type { LaneIndex } from "../../map/lane.ts";
import type { MapRecipe } from "../../map/procedural/procedural_map.ts";
import type { RoadMap } from "../../map/road_map.ts";
import { withJointStates } from "../../observations/state_memory.ts";
import { protect } from "../../policies/ai_protector.ts";
import { AbstractEnv } from "../abstract_env.ts";
import { type ByAgent, byAgent } from "../by_agent.ts";
import { drivingCost, drivingDone, isOutOfRoad, routeReward } from "../driving_task.ts";
import {
  type ActionInput,
  type EnvOptions,
  type Info,
  type Judged,
  type ObservationOf,
  type ResetOptions,
  ResetResult,
  StepResult,
} from "../env.ts";
import { GeneratedWorld } from "../generated_world.ts";
import type { Role, Seat } from "../seat.ts";
import { checkAgentKeys, checkFixedMap } from "./checks.ts";
import { type MultiAgentConfig, withMultiAgentKeys } from "./config.ts";
import { checkRoom, type SpawnSlot } from "./slots.ts";
import { Spawner, type Start } from "./spawner.ts";
import { Wrecks } from "./wrecks.ts";

/** A flag for each agent, and `__all__` for the episode. */
export type AgentFlags = ByAgent<boolean> & { __all__: boolean };

/** What a multi-agent `step` returns. */
export type MultiAgentStep<Obs> = StepResult<ByAgent<Obs>, ByAgent<number>, AgentFlags, ByAgent<Info>>;

const SPAWN_KEYS = ["spawn_lane_index", "spawn_longitude", "spawn_position_heading"];

/**
 * Many agents on a generated map. Each runs to its own end, and new ones, with new ids, take their places.
 *
 * ```ts
 * using env = new MultiAgentMetaDrive({ num_agents: 4, log_level: "ERROR" });
 * env.reset({ seed: 0 });
 * const actions = Object.fromEntries(Object.keys(env.agents).map((id) => [id, [0, 1]]));
 * const { obs, terminated } = env.step(actions); // obs.agent0, terminated.__all__
 * ```
 */
export class MultiAgentMetaDrive<
  Settings extends MultiAgentConfig = MultiAgentConfig,
  Image extends boolean = false,
  Custom = never,
> extends AbstractEnv<Settings> {
  readonly #world = new GeneratedWorld(this.config);
  #spawner: Spawner | null = null;
  #wrecks: Wrecks | null = null;
  /** The agents that had their last transition in the last step. */
  #finished: readonly string[] = [];

  /** Every key with its default. */
  static override defaultConfig(): Config<MultiAgentConfig> {
    return withMultiAgentKeys(super.defaultConfig());
  }

  /** An env with any of the keys of `defaultConfig()` set. */
  constructor(config: EnvOptions<Settings, Image, Custom> = {} as EnvOptions<Settings, Image, Custom>) {
    super(config);
  }

  /** {@inheritDoc} */
  protected override postProcessConfig(given: Partial<Settings>): void {
    const { config } = this;
    checkAgentKeys(config, given instanceof ConfigMethods ? {} : given, this.constructor.name);
    if (this.layout().blocks) checkFixedMap(config, this.constructor.name);
    delete config.agent_configs[DEFAULT_AGENT];
    checkRoom(config);
  }

  /** {@inheritDoc} */
  override get startIndex(): number {
    return this.config.start_seed;
  }

  /** What the env fixes of its map's recipe. */
  protected layout(): Partial<MapRecipe> {
    return {};
  }

  /** {@inheritDoc} */
  protected buildMap(seed: number): RoadMap {
    return this.#world.map(seed, this.layout());
  }

  /** The places where agents may start, on this episode's map. */
  get spawnSlots(): readonly SpawnSlot[] {
    this.playing("spawnSlots");
    return this.#spawner?.slots ?? [];
  }

  /** The destination of an agent that starts in this lane. With null, the scenario picks an exit of the map. */
  protected destinationFor(_agentId: string, _lane: LaneIndex, _random: Random): string | null {
    return null;
  }

  /** Whether a new agent may enter in this slot now. */
  protected mayEnter(_slot: SpawnSlot): boolean {
    return true;
  }

  /** The spec of an agent that has a start of its own. */
  #ownStart(id: string): VehicleSpec | null {
    const { spec } = this.roster.roleOf(id), entry = this.config.agent_configs[id] ?? {};
    return Reflect.get(spec, "_specified_spawn_lane") || SPAWN_KEYS.some((key) => key in entry) ? spec : null;
  }

  /** {@inheritDoc} */
  protected populate(): void {
    const { engine, config } = this;
    const random = new Random(config.force_seed_spawn_manager ? engine.seed : this.lottery.randint(0, 2 ** 31));
    const spawner = this.#spawner = new Spawner(engine, config, random);
    const length = config.num_agents > 0 ? config.num_agents : Math.min(MAX_AGENTS, spawner.slots.length);
    const starts = spawner.firstStarts(Array.from({ length }, (_, i) => this.#ownStart(`agent${i}`)));
    this.#world.populate(engine, this.lottery, () => starts.forEach((start) => this.#admit(start)));
  }

  #admit(start: Start | null): void {
    const spawner = this.#spawner!, id = `agent${spawner.count++}`, { spec } = this.roster.roleOf(id);
    const lane = start?.spawn_lane_index ?? spec.spawn_lane_index;
    const given = spec.destination !== null || Reflect.get(spec, "_specified_destination") || !lane;
    // An agent with a start of its own may be anywhere, so only a slot's lane is sure to lead to a drawn destination.
    const drawn = given || spec.spawn_position_heading ? null : this.destinationFor(id, lane, spawner.random);
    const reachable = drawn !== null && this.engine.map.route(lane![0], drawn).length > 0;
    this.addAgent(id, {
      ...start && { ...start, spawn_lateral: start.spawn_lateral + spec.spawn_lateral },
      ...reachable && { destination: drawn },
      use_special_color: spec.use_special_color || id === this.config.prefer_track_agent,
    });
  }

  /** @internal */
  protected override makePolicy(role: Role, vehicle: Vehicle, seed: number): BasePolicy<Actor> {
    return protect(super.makePolicy(role, vehicle, seed), this.config);
  }

  #ids(): string[] {
    if (this.engine.actors.length > 0 || this.episodeStep > 0) return [...this.roster.seats.keys()];
    const length = this.config.num_agents > 0 ? this.config.num_agents : Math.min(MAX_AGENTS, checkRoom(this.config));
    return Array.from({ length }, (_, i) => `agent${i}`);
  }

  /** A space for each agent in the last result: those that are driving, and those that have just finished. */
  get observationSpace(): Dict {
    return new Dict(
      Object.fromEntries([...this.#finished, ...this.#ids()].map((id) => [id, this.roster.observationSpaceOf(id)])),
    );
  }

  /** A space for each agent that is driving. */
  get actionSpace(): Dict<ByAgent<Space<NdArray | number>>> {
    return new Dict(
      Object.fromEntries(this.#ids().map((id) => [id, this.roster.roleOf(id).actionSpace as Space<NdArray | number>])),
    );
  }

  /** Starts an episode. With no seed, it draws one of the env's scenarios. */
  reset(options: ResetOptions = {}): ResetResult<ByAgent<ObservationOf<Image, Custom>>, ByAgent<Info>> {
    this.beginEpisode(options);
    this.#finished = [];
    this.engine.directors.push(this.#wrecks = new Wrecks(this.engine));
    const obs = byAgent(), info = byAgent<Info>();
    for (const seat of this.roster.seats.values()) ({ obs: obs[seat.id], info: info[seat.id] } = this.greet(seat));
    return new ResetResult(obs as ByAgent<ObservationOf<Image, Custom>>, info);
  }

  /** Takes one step, with an action for each agent in `env.agents`. The result has new agents' first observations too. */
  step(actions: ByAgent<ActionInput> = {}): MultiAgentStep<ObservationOf<Image, Custom>> {
    this.playing("step");
    const seats = [...this.roster.seats.values()], inputs = this.#read(seats, actions);
    seats.forEach(({ vehicle: { policy } }, i) => policy && (policy.input = inputs[i]));
    this.advance();
    const obs = byAgent(), reward = byAgent<number>(), info = byAgent<Info>();
    const terminated = byAgent() as AgentFlags, truncated = byAgent() as AgentFlags;
    const leaving: Seat[] = [], { replay } = this;
    let allTerminated = true, allTruncated = true;
    const results = withJointStates(seats.length, () => seats.map((seat) => this.conclude(seat)));
    for (let i = 0; i < seats.length; i++) {
      const seat = seats[i], { id } = seat, result = results[i];
      // In a replay, an agent ends when it ended in the recording, whatever this env's rules say.
      const ends = replay
        ? replay.finishes(id) || replay.done || this.restarting
        : result.terminated || result.truncated;
      obs[id] = result.obs;
      reward[id] = result.reward;
      info[id] = result.info;
      const over = terminated[id] = ends && result.terminated;
      const cut = truncated[id] = ends && (result.truncated || !result.terminated);
      allTerminated &&= over;
      allTruncated &&= cut;
      if (ends) leaving.push(seat);
    }
    for (const seat of leaving) this.finish(seat, info[seat.id]);
    this.#finished = leaving.map((seat) => seat.id);
    if (replay) replay.settle();
    else this.#respawn();
    const entering = this.roster.seats.size > seats.length - leaving.length;
    for (const seat of entering ? this.roster.seats.values().drop(seats.length - leaving.length) : []) {
      ({ obs: obs[seat.id], info: info[seat.id] } = this.greet(seat));
      reward[seat.id] = 0;
      terminated[seat.id] = truncated[seat.id] = false;
    }
    if (entering || leaving.length > 0) this.noteChanges();
    terminated.__all__ = this.roster.seats.size === 0 && allTerminated;
    truncated.__all__ = this.roster.seats.size === 0 && (allTruncated || !allTerminated);
    return new StepResult(obs as ByAgent<ObservationOf<Image, Custom>>, reward, terminated, truncated, info);
  }

  #read(seats: readonly Seat[], actions: ByAgent<ActionInput>): unknown[] {
    if (!isPlainObject(actions)) {
      throw new ArgumentError(
        `Cannot step with ${describe(actions)}: expected actions by agent id, such as { agent0: [0, 1] }.`,
      );
    }
    for (const id in actions) {
      // A loop over the last observations also names the agents that have just finished.
      if (this.roster.seats.has(id) || (this.#finished.includes(id) && !this.config.action_check)) continue;
      throw new ArgumentError(
        `Cannot take an action for "${id}": no such agent is driving. Use the keys of env.agents.`,
      );
    }
    return seats.map((seat) => {
      try {
        return this.readAction(seat, actions[seat.id]);
      } catch (cause) {
        const fault = actions[seat.id] === undefined
          ? "Its action is missing. Give one for each key of env.agents."
          : messageOf(cause);
        throw new ArgumentError(`Cannot step "${seat.id}". ${fault}`, { cause });
      }
    });
  }

  /**
   * Ends an agent's run. Its car goes at once if it arrived, and otherwise after `delay_done` steps.
   * @internal
   */
  protected finish(seat: Seat, info: Info): void {
    this.roster.retire(seat);
    if (this.replay) return;
    if (info.arrive_dest || this.config.delay_done === 0) this.engine.remove(seat.vehicle);
    else this.#wrecks!.add(seat.vehicle, this.config.delay_done);
  }

  /** As in MetaDrive, at most one agent enters in a step. */
  #respawn(): void {
    const { allow_respawn, horizon, num_agents } = this.config, spawner = this.#spawner;
    if (!spawner || !allow_respawn || this.restarting || this.episodeStep >= (horizon ?? Infinity)) return;
    if (this.roster.seats.size + this.#wrecks!.count >= (num_agents > 0 ? num_agents : MAX_AGENTS)) return;
    if (this.#ownStart(`agent${spawner.count}`)) return this.#admit(null);
    const start = spawner.nextStart((slot) => this.mayEnter(slot));
    if (start) this.#admit(start);
  }

  /** Whether a car is off the road, or over a line that it must not cross. */
  isOutOfRoad(vehicle: Vehicle): boolean {
    return isOutOfRoad(this.config, vehicle);
  }

  /** Whether a car is at the end of its route. */
  isArriveDestination(vehicle: Vehicle): boolean {
    return vehicle.navigation?.arrived ?? false;
  }

  /** {@inheritDoc} */
  override rewardFunction(agentId: string): Judged<number> {
    return routeReward(this, this.roster.seatOf(agentId).vehicle);
  }

  /** {@inheritDoc} */
  override costFunction(agentId: string): Judged<number> {
    const car = this.roster.seatOf(agentId).vehicle;
    return drivingCost(this.config, car, this.isOutOfRoad(car));
  }

  /** {@inheritDoc} */
  override doneFunction(agentId: string): Judged<boolean> {
    const { config } = this, car = this.roster.seatOf(agentId).vehicle, timeUp = this.reachedHorizon(agentId);
    const arrived = this.isArriveDestination(car), out = this.isOutOfRoad(car);
    const judged = drivingDone(config, car, arrived, out, timeUp);
    if (config.crash_done) return judged;
    return [arrived || (out && config.out_of_road_done) || (timeUp && config.truncate_as_terminate), judged[1]];
  }

  /** {@inheritDoc} */
  protected override exchange(tape: Tape): void {
    super.exchange(tape);
    this.#world.exchange(tape);
    this.#wrecks = tape.value(this.#wrecks);
    this.#finished = tape.value(this.#finished);
    this.#spawner = tape.value(this.#spawner);
    this.#spawner?.exchange(tape);
  }

  /** {@inheritDoc} */
  override close(): void {
    super.close();
    this.#world.close();
    this.#spawner = this.#wrecks = null;
    this.#finished = [];
  }
}

registerBuiltIns(MultiAgentMetaDrive);
