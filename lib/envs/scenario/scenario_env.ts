import type { Config } from "../../core/config.ts";
import { ConfigError, FileError } from "../../core/errors.ts";
import { LruCache } from "../../core/lru.ts";
import type { Tape } from "../../core/tape.ts";
import type { Actor } from "../../engine/actor.ts";
import { registerBuiltIns } from "../../engine/classes.ts";
import { DEFAULT_AGENT } from "../../engine/config.ts";
import { IDMPolicy } from "../../engine/idm_policy.ts";
import { lightAt } from "../../engine/lights.ts";
import type { BasePolicy } from "../../engine/policy.ts";
import { sizeAt } from "../../engine/scenario/casting.ts";
import { LogReplay } from "../../engine/scenario/log_replay.ts";
import { TrajectoryIDMPolicy } from "../../engine/scenario/policies.ts";
import { TrajectoryNavigation } from "../../engine/scenario/trajectory_navigation.ts";
import type { Vehicle } from "../../engine/vehicle.ts";
import type { VehicleSpec } from "../../engine/vehicle_config.ts";
import type { RoadMap } from "../../map/road_map.ts";
import { ScenarioDataset } from "../../map/scenario/dataset.ts";
import type { Scenario, ScenarioTrack } from "../../map/scenario/scenario.ts";
import { ScenarioMap } from "../../map/scenario/scenario_map.ts";
import { BaseEnv } from "../base_env.ts";
import type { EnvOptions, Judged } from "../env.ts";
import type { Role } from "../seat.ts";
import { SCENARIO_ENV_CONFIG, type ScenarioConfig, withScenarioKeys } from "./config.ts";
import { Playlist, settleRange } from "./playlist.ts";
import { isOffPath, pathCost, pathDone, pathReward } from "./task.ts";

/** The maps that an env keeps have at most about this many lanes between them. Each counts for 100 more. */
const STORED_LANES = 16_000;

/**
 * Drive the path of a recorded car, through the traffic that was recorded around it. It opens ScenarioNet data sets.
 *
 * ```ts
 * import assert from "node:assert/strict";
 * import { ReplayEgoCarPolicy } from "@roadbook/sim";
 *
 * using env = new ScenarioEnv({ agent_policy: ReplayEgoCarPolicy, log_level: "ERROR" });
 * env.reset({ seed: 0 });
 * let result = env.step();
 * while (!result.terminated) result = env.step();
 * assert(result.info.arrive_dest);
 * ```
 */
export class ScenarioEnv<
  Settings extends ScenarioConfig = ScenarioConfig,
  Image extends boolean = false,
  Custom = never,
> extends BaseEnv<Settings, Image, Custom> {
  /** The data set of `data_directory`. */
  declare readonly dataset: ScenarioDataset;
  readonly #playlist: Playlist;
  readonly #warned = new Set<string>();
  readonly #maps = new LruCache<number, ScenarioMap>(STORED_LANES, ({ lanes }) => lanes.length + 100);
  #scenario: Scenario | null = null;

  /** Every key with its default. */
  static override defaultConfig(): Config<ScenarioConfig> {
    return withScenarioKeys(super.defaultConfig());
  }

  /** An env with any of the keys of `defaultConfig()` set. It reads no scenario yet, except for a curriculum. */
  constructor(config: EnvOptions<Settings, Image, Custom> = {} as EnvOptions<Settings, Image, Custom>) {
    super(config);
    this.#playlist = new Playlist(this.config, this.dataset);
    this.engine.findsLanes = this.config.need_lane_localization;
    const { navigation_module: type } = this.roster.roleOf(DEFAULT_AGENT).spec;
    if (type === TrajectoryNavigation || type?.prototype instanceof TrajectoryNavigation) return;
    throw new ConfigError(
      'Cannot set "vehicle_config.navigation_module": ScenarioEnv needs TrajectoryNavigation, or a subclass of it.',
    );
  }

  /** {@inheritDoc} */
  protected override postProcessConfig(given: Partial<Settings>): void {
    super.postProcessConfig(given);
    const { config, logger } = this;
    const dataset = new ScenarioDataset(config.data_directory, {
      logger,
      cacheBytes: config.store_data ? undefined : 0,
    });
    Object.assign(this, { dataset });
    const usual = given.num_scenarios === undefined && config.num_scenarios === SCENARIO_ENV_CONFIG.num_scenarios;
    settleRange(config, !usual, dataset);
  }

  /** {@inheritDoc} */
  override get startIndex(): number {
    return this.config.start_scenario_index;
  }

  /** The keys of `info` that sum up earlier episodes, and so do not repeat with a seed. */
  get cumulativeInfo(): readonly string[] {
    return ["curriculum_success", "curriculum_route_completion", "data_coverage", "num_stored_maps"];
  }

  /** The scenario that is playing. */
  get currentScenario(): Scenario {
    this.playing("currentScenario");
    return this.#scenario!;
  }

  /** {@inheritDoc} */
  override get currentMap(): ScenarioMap {
    return super.currentMap as ScenarioMap;
  }

  /** {@inheritDoc} */
  protected override pickScenario(seed: number | null): number {
    return this.#playlist.pick(seed, this.lottery);
  }

  /** {@inheritDoc} */
  protected override buildMap(seed: number): RoadMap {
    const { config } = this, index = this.#playlist.indexOf(seed), scenario = this.dataset.get(index);
    const lost = scenario.lights.find(({ lane }) => !scenario.mapFeatures.has(lane));
    if (lost && !config.skip_missing_light && !config.no_light) {
      throw new FileError(
        `Cannot play "${scenario.file}": its map lacks the lane of the light "${lost.lane}". Set skip_missing_light.`,
      );
    }
    const cullTo = config.cull_lanes_outside_map ? config.map_region_size : undefined;
    const make = () => new ScenarioMap(scenario, { cullTo, kerbs: config.show_sidewalk, bare: config.no_map });
    const map = config.store_map ? this.#maps.getOrMake(index, make) : make();
    this.#scenario = scenario;
    this.#playlist.start(seed);
    return map;
  }

  /** {@inheritDoc} */
  protected override populate(): void {
    const { engine, config } = this, scenario = this.#scenario!;
    if (Math.abs(scenario.stepSeconds / engine.stepSeconds - 1) > 0.1) {
      this.#warnOnce(
        "pace",
        `"${scenario.file}" has a step every ${scenario.stepSeconds} s and this env every ${engine.stepSeconds} s, ` +
          "so traffic will not keep its recorded pace. Set decision_repeat to match.",
      );
    }
    engine.lights = config.no_light ? [] : engine.map.stopPoints.filter(({ kind }) => kind === "light").map(lightAt);
    const name = config.force_reuse_object_name ? undefined : scenario.egoId;
    const agent = this.addAgent(DEFAULT_AGENT, this.#recordedStart(scenario), name);
    const swapped = (track: ScenarioTrack): void => this.#noteSwap(track);
    engine.directors.push(new LogReplay(engine, scenario, agent, { config, swapped }));
  }

  /** The ego car's first state, and under `use_bounding_box` its size, wherever the config leaves them open. */
  #recordedStart({ ego }: Scenario): Partial<VehicleSpec> {
    const { spec } = this.roster.roleOf(DEFAULT_AGENT), step = ego.valid.data.indexOf(1), { data } = ego.velocity;
    const start: Partial<VehicleSpec> = {};
    if (spec.spawn_position_heading === null && spec.spawn_lane_index === null) {
      start.spawn_position_heading = [[0, 0], ego.heading.data[step]];
      if (spec.spawn_velocity === null) {
        Object.assign(start, { spawn_velocity: [data[2 * step], data[2 * step + 1]], spawn_velocity_car_frame: false });
      }
    }
    if (!this.config.use_bounding_box) return start;
    const size = sizeAt(ego, step);
    if (size.swapped) this.#noteSwap(ego);
    for (const side of ["length", "width", "height"] as const) start[side] = spec[side] ?? size[side] ?? null;
    return start;
  }

  #noteSwap({ id }: ScenarioTrack): void {
    this.#warnOnce(
      "swap",
      `The vehicle "${id}" in "${this.#scenario!.file}" is recorded as wider than it is long. ` +
        "Its length and width are swapped, as are those of any other such vehicle.",
    );
  }

  #warnOnce(topic: string, message: string): void {
    if (!this.#warned.has(topic)) this.logger.warning(message);
    this.#warned.add(topic);
  }

  /**
   * `IDMPolicy` follows lanes, and the route here is a path, so `TrajectoryIDMPolicy` takes its place.
   * @internal
   */
  protected override makePolicy(role: Role, vehicle: Vehicle, seed: number): BasePolicy<Actor> {
    return role.Policy === IDMPolicy ? new TrajectoryIDMPolicy(vehicle, seed) : super.makePolicy(role, vehicle, seed);
  }

  /** Whether a car is too far from the recorded path, or over a line that it must not cross. */
  isOutOfRoad(vehicle: Vehicle): boolean {
    return isOffPath(this.config, vehicle);
  }

  /** Whether a car has driven 95% of the recorded path. A path of under 2 m is done at once. */
  isArriveDestination(vehicle: Vehicle): boolean {
    return vehicle.navigation.arrived;
  }

  /** {@inheritDoc} */
  override rewardFunction(agentId: string): Judged<number> {
    const car = this.roster.seatOf(agentId).vehicle, playlist = this.#playlist, { seed } = this.engine;
    const judged = pathReward(this.config, car, this.isArriveDestination(car), this.isOutOfRoad(car)), info = judged[1];
    info.scenario_index = seed;
    info.scenario_difficulty = playlist.difficultyOf(seed);
    info.curriculum_level = playlist.level;
    info.curriculum_success = playlist.successRate;
    info.curriculum_route_completion = playlist.meanCompletion;
    info.data_coverage = playlist.coverage;
    info.num_stored_maps = this.#maps.size;
    return judged;
  }

  /** {@inheritDoc} */
  override costFunction(agentId: string): Judged<number> {
    const car = this.roster.seatOf(agentId).vehicle;
    return pathCost(this.config, car, this.isOutOfRoad(car));
  }

  /** {@inheritDoc} */
  override doneFunction(agentId: string): Judged<boolean> {
    const { vehicle: car, length: steps } = this.roster.seatOf(agentId), { length } = this.#scenario!;
    const timeUp = this.reachedHorizon(agentId) || steps >= length + (this.config.allowed_more_steps ?? Infinity);
    const arrived = this.isArriveDestination(car);
    const judged = pathDone(this.config, car, arrived, this.isOutOfRoad(car), timeUp);
    judged[1].replay_done = steps >= length;
    this.#playlist.note(arrived, car.navigation.routeCompletion);
    return judged;
  }

  /** {@inheritDoc} */
  protected override exchange(tape: Tape): void {
    super.exchange(tape);
    this.#scenario = tape.value(this.#scenario);
    this.#playlist.exchange(tape);
  }

  /** {@inheritDoc} */
  override close(): void {
    super.close();
    this.#playlist.close();
    this.#maps.clear();
    this.dataset.clearCache();
    this.#scenario = null;
  }
}

registerBuiltIns(ScenarioEnv);
