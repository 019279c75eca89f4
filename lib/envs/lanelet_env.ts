import type { Config } from "../core/config.ts";
import { Random } from "../core/random.ts";
import { registerBuiltIns } from "../engine/classes.ts";
import { DEFAULT_AGENT } from "../engine/config.ts";
import { NodeNetworkNavigation } from "../engine/node_navigation.ts";
import { isOffRoad, isWrongWay, nextLight, ranRedLight } from "../engine/town/infractions.ts";
import { LaneletNavigation } from "../engine/town/lanelet_navigation.ts";
import { TownLights } from "../engine/town/town_lights.ts";
import { TownRules } from "../engine/town/town_rules.ts";
import { TownTraffic } from "../engine/town/town_traffic.ts";
import type { Vehicle } from "../engine/vehicle.ts";
import { TrafficLightController } from "../map/controls/light_controller.ts";
import { openTown } from "../map/lanelet/open_town.ts";
import type { TownMap } from "../map/lanelet/town_map.ts";
import { BaseEnv } from "./base_env.ts";
import { drivingCost, drivingDone, drivingReward, isOutOfRoad, progressReward } from "./driving_task.ts";
import type { EnvOptions, Judged } from "./env.ts";
import { trafficSpecOf } from "./generated_world.ts";
import { type LaneletConfig, withLaneletKeys } from "./lanelet_config.ts";
import { drawRoute, drawStart } from "./lanelet_route.ts";

/**
 * Drive a route through a Lanelet2 map, among traffic that obeys its lights and signs. It has the observations and the
 * actions of `MetaDriveEnv`.
 *
 * ```ts
 * import assert from "node:assert/strict";
 * import { IDMPolicy } from "@roadbook/sim";
 *
 * using env = new LaneletEnv({ map: "roadbook_town", agent_policy: IDMPolicy, log_level: "ERROR" });
 * env.reset({ seed: 3 });
 * const { obs, info } = env.step();
 * assert.deepEqual([obs.shape, info.red_light_violation, info.wrong_way, info.off_road], [[259], false, false, false]);
 * ```
 */
export class LaneletEnv<Settings extends LaneletConfig = LaneletConfig, Image extends boolean = false, Custom = never>
  extends BaseEnv<Settings, Image, Custom> {
  readonly #town = openTown(this.config.map);
  readonly #trafficSpec = trafficSpecOf(this.config.traffic_vehicle_config, LaneletNavigation);

  /** Every key with its default. */
  static override defaultConfig(): Config<LaneletConfig> {
    return withLaneletKeys(super.defaultConfig());
  }

  /** Reads the map, and warns of whatever in it was mended, or has no effect. */
  constructor(config: EnvOptions<Settings, Image, Custom> = {} as EnvOptions<Settings, Image, Custom>) {
    super(config);
    const { laneletMap: { errors }, stopPoints } = this.#town,
      idle = stopPoints.filter(({ lanes }) => lanes.length === 0);
    if (errors.length > 0) {
      this.logger.warning(`The map has faults, which currentMap.laneletMap.errors lists. The first: ${errors[0]}`);
    }
    if (idle.length > 0) {
      this.logger.warning(
        `These stop lines lie on no lane that runs their way: ${idle.map(({ id }) => id).join(", ")}.`,
      );
    }
  }

  /** {@inheritDoc} */
  override get startIndex(): number {
    return this.config.start_seed;
  }

  /** The town. It is there before the first reset too. */
  override get currentMap(): TownMap {
    return this.#town;
  }

  /** What times this episode's lights. They follow its `setTo` at the next step. */
  get trafficLightController(): TrafficLightController {
    const lights = this.playing("trafficLightController").directors.find((director) => director instanceof TownLights);
    return lights?.controller ?? new TrafficLightController([]);
  }

  /** {@inheritDoc} */
  protected override buildMap(_seed: number): TownMap {
    return this.#town;
  }

  /** {@inheritDoc} */
  protected override populate(): void {
    const { engine, config } = this, random = new Random(engine.seed);
    const [forRoute, forLights, forTraffic] = [0, 1, 2].map(() => new Random(random.randint(0, 2 ** 31)));
    const lights = new TownLights(engine, this.#town, config.traffic_lights ? forLights : null);
    const rules = engine.rules = new TownRules(engine, lights);
    this.#placeAgent(forRoute);
    const traffic = new TownTraffic(engine, rules, forTraffic, {
      density: config.traffic_density,
      radius: config.traffic_radius ?? Infinity,
      spec: this.#trafficSpec,
      fixedModel: "vehicle_model" in config.traffic_vehicle_config,
    });
    engine.directors.push(lights, rules, traffic);
  }

  /** Adds the agent. The scenario draws its start and its route, unless `vehicle_config` gives them. */
  #placeAgent(random: Random): void {
    const { spawn_lane_index, spawn_position_heading, destination } = this.roster.roleOf(DEFAULT_AGENT).spec;
    const town = this.#town, range = this.config.route_length;
    const start = spawn_lane_index ?? spawn_position_heading ? null : drawStart(town, random, range, destination);
    const car = this.addAgent(
      DEFAULT_AGENT,
      start ? { spawn_lane_index: start.lane.index, spawn_longitude: start.s } : {},
    );
    if (destination !== null || !(car.navigation instanceof NodeNetworkNavigation)) return;
    car.navigation.setRoute(drawRoute(town, random, range, car.lane!, car.at.s));
  }

  /** Whether a car is off the road, or over a line that the config forbids. */
  isOutOfRoad(vehicle: Vehicle): boolean {
    return isOffRoad(vehicle) || isOutOfRoad(this.config, vehicle);
  }

  /** Whether a car is at the end of its route. */
  isArriveDestination(vehicle: Vehicle): boolean {
    return vehicle.navigation?.arrived ?? false;
  }

  /** {@inheritDoc} */
  override rewardFunction(agentId: string): Judged<number> {
    const { config } = this, car = this.roster.seatOf(agentId).vehicle, step_reward = progressReward(config, car);
    const driving = drivingReward(config, car, step_reward, this.isArriveDestination(car), this.isOutOfRoad(car));
    const penalty = (ranRedLight(car) ? config.red_light_penalty : 0) +
      (isWrongWay(car) ? config.wrong_way_penalty : 0);
    const next = nextLight(car);
    return [driving - penalty, {
      step_reward,
      route_completion: car.navigation?.routeCompletion ?? 0,
      traffic_light: next?.light.state ?? null,
      traffic_light_distance: next?.distance ?? null,
    }];
  }

  /** {@inheritDoc} */
  override costFunction(agentId: string): Judged<number> {
    const { config } = this,
      car = this.roster.seatOf(agentId).vehicle,
      [driving] = drivingCost(config, car, this.isOutOfRoad(car));
    const cost = driving + (ranRedLight(car) ? config.red_light_cost : 0) +
      (isWrongWay(car) ? config.wrong_way_cost : 0);
    return [cost, { cost }];
  }

  /** {@inheritDoc} */
  override doneFunction(agentId: string): Judged<boolean> {
    const { config } = this, car = this.roster.seatOf(agentId).vehicle, timeUp = this.reachedHorizon(agentId);
    const [done, info] = drivingDone(config, car, this.isArriveDestination(car), this.isOutOfRoad(car), timeUp);
    const red_light_violation = ranRedLight(car), wrong_way = isWrongWay(car);
    const ended = done || (red_light_violation && config.red_light_done) || (wrong_way && config.wrong_way_done);
    return [ended, { ...info, red_light_violation, wrong_way, off_road: isOffRoad(car) }];
  }
}

registerBuiltIns(LaneletEnv);
