import type { Config } from "../core/config.ts";
import type { Tape } from "../core/tape.ts";
import type { Actor } from "../engine/actor.ts";
import { registerBuiltIns } from "../engine/classes.ts";
import { DEFAULT_AGENT } from "../engine/config.ts";
import type { BasePolicy } from "../engine/policy.ts";
import { configuredLane } from "../engine/start.ts";
import type { Vehicle } from "../engine/vehicle.ts";
import type { VehicleSpec } from "../engine/vehicle_config.ts";
import type { RoadMap } from "../map/road_map.ts";
import { protect } from "../policies/ai_protector.ts";
import { BaseEnv } from "./base_env.ts";
import { drivingCost, drivingDone, isOutOfRoad, routeReward } from "./driving_task.ts";
import type { Judged } from "./env.ts";
import { GeneratedWorld } from "./generated_world.ts";
import { type MetaDriveConfig, withMetaDriveKeys } from "./metadrive_config.ts";
import type { Role } from "./seat.ts";

/**
 * Drive to the end of a generated map, through traffic. A config and a seed give what they give in MetaDrive.
 *
 * ```ts
 * using env = new MetaDriveEnv({ num_scenarios: 200, traffic_density: 0.1, log_level: "ERROR" });
 * env.reset({ seed: 3 });
 * const { obs, reward, terminated, truncated, info } = env.step([0, 1]);
 * ```
 */
export class MetaDriveEnv<
  Settings extends MetaDriveConfig = MetaDriveConfig,
  Image extends boolean = false,
  Custom = never,
> extends BaseEnv<Settings, Image, Custom> {
  readonly #world = new GeneratedWorld(this.config);

  /** Every key with its default. */
  static override defaultConfig(): Config<MetaDriveConfig> {
    return withMetaDriveKeys(super.defaultConfig());
  }

  /** {@inheritDoc} */
  override get startIndex(): number {
    return this.config.start_seed;
  }

  /** {@inheritDoc} */
  protected override buildMap(seed: number): RoadMap {
    return this.#world.map(seed);
  }

  /** @internal */
  protected override prepareReset(): void {
    const usual = MetaDriveEnv.prototype, { config } = this;
    if (this.pickScenario !== usual.pickScenario || this.buildMap !== usual.buildMap || this.replay) return;
    this.#world.prepare(this.startIndex + this.lottery.clone().randint(0, config.num_scenarios));
  }

  /** {@inheritDoc} */
  protected override populate(): void {
    this.#world.populate(this.engine, this.lottery, () => this.addAgent(DEFAULT_AGENT, this.drawAgent()));
  }

  /** What the scenario draws for the agent, in place of its own settings. */
  protected drawAgent(): Partial<VehicleSpec> {
    const index = this.roster.roleOf(DEFAULT_AGENT).spec.spawn_lane_index, { map } = this.engine;
    if (!this.config.random_spawn_lane_index || index === null) return {};
    const { lanes } = configuredLane(map, [index[0], index[1], 0], "spawn_lane_index").road;
    return { spawn_lane_index: this.agentRandom.choice(lanes).index };
  }

  /** @internal */
  protected override makePolicy(role: Role, vehicle: Vehicle, seed: number): BasePolicy<Actor> {
    return protect(super.makePolicy(role, vehicle, seed), this.config);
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
    const car = this.roster.seatOf(agentId).vehicle, timeUp = this.reachedHorizon(agentId);
    return drivingDone(this.config, car, this.isArriveDestination(car), this.isOutOfRoad(car), timeUp);
  }

  /** {@inheritDoc} */
  protected override exchange(tape: Tape): void {
    super.exchange(tape);
    this.#world.exchange(tape);
  }

  /** {@inheritDoc} */
  override close(): void {
    super.close();
    this.#world.close();
  }
}

registerBuiltIns(MetaDriveEnv);
