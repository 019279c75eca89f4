import type { Config } from "../../core/config.ts";
import { ConfigError } from "../../core/errors.ts";
import { integer, number } from "../../core/rules.ts";
import { registerBuiltIns } from "../../engine/classes.ts";
import type { Vehicle } from "../../engine/vehicle.ts";
import { Mark } from "../../map/marks.ts";
import type { MapRecipe } from "../../map/procedural/procedural_map.ts";
import type { BaseObservation } from "../../observations/base_observation.ts";
import { isInTollGate, minPassSteps, TollGateObservation } from "../../observations/toll_gate_observation.ts";
import { drivingReward, isOverLine, progressReward } from "../driving_task.ts";
import type { Info, Judged } from "../env.ts";
import type { Seat } from "../seat.ts";
import type { MultiAgentConfig } from "./config.ts";
import { MultiAgentMetaDrive } from "./multi_agent_env.ts";

/** The road widens, and narrows again, over this many metres. */
const FAN_LENGTH = 35;

/** What `MultiAgentTollgateEnv` adds, and what it changes. */
export const TOLLGATE_DEFAULT_CONFIG = {
  num_agents: 40,
  spawn_roads: [[">>", ">>>"], ["-3y0_1_", "-3y0_0_"]],
  map_config: {
    exit_length: 70,
    /** Lanes each way at the gate. Every second one holds a booth. */
    toll_lane_num: 8,
    /** The length of the gate, in metres. */
    toll_length: 10,
  },
  speed_reward: 0,
  /** The penalty for a step over the gate's speed limit, at top speed. */
  overspeed_penalty: 0.5,
  /** Touching the yellow line counts as out of the road. */
  cross_yellow_line_done: true,
  vehicle_config: {
    /** An agent that spends fewer steps than this in the gate fails. */
    min_pass_steps: 30,
    lidar: { distance: 20 },
    side_detector: { num_lasers: 72, distance: 20 },
    lane_line_detector: { num_lasers: 4 },
  },
  top_down_camera_initial_x: 125,
  top_down_camera_initial_z: 120,
};

/** The keys of `MultiAgentTollgateEnv`. */
export type TollgateConfig =
  & MultiAgentConfig
  & Pick<typeof TOLLGATE_DEFAULT_CONFIG, "map_config" | "overspeed_penalty" | "cross_yellow_line_done">
  & { vehicle_config: Pick<typeof TOLLGATE_DEFAULT_CONFIG.vehicle_config, "min_pass_steps"> };

/** Agents fan out to a toll gate, wait there to pay, and merge again. */
export class MultiAgentTollgateEnv<
  Settings extends TollgateConfig = TollgateConfig,
  Image extends boolean = false,
  Custom = never,
> extends MultiAgentMetaDrive<Settings, Image, Custom> {
  /** By agent id, the steps that it has spent in the gate. */
  stepsInGate: Map<string, number> = new Map();

  /** Every key with its default. */
  static override defaultConfig(): Config<TollgateConfig> {
    return super.defaultConfig().update(TOLLGATE_DEFAULT_CONFIG).registerRules({
      "map_config.toll_lane_num": integer(1, 16),
      "map_config.toll_length": number(1, 1000),
      "vehicle_config.min_pass_steps": integer(0),
    }) as unknown as Config<TollgateConfig>;
  }

  /** {@inheritDoc} */
  protected override postProcessConfig(given: Partial<Settings>): void {
    const { map_config, random_lane_num } = this.config;
    if (random_lane_num || map_config.toll_lane_num < map_config.lane_num) {
      throw new ConfigError(
        'Cannot build the toll gate: it needs a fixed "map_config.lane_num" of at most toll_lane_num.',
      );
    }
    super.postProcessConfig(given);
  }

  /** {@inheritDoc} */
  protected override layout(): Partial<MapRecipe> {
    const { toll_lane_num, lane_num, toll_length, exit_length } = this.config.map_config;
    const fan = { lane_num: toll_lane_num - lane_num, bottle_len: FAN_LENGTH };
    const blocks = [
      { id: "Y", parameters: { ...fan, length: 2 } },
      { id: "$", parameters: { length: toll_length } },
      { id: "y", parameters: { ...fan, length: exit_length } },
    ];
    return { seed: 0, blocks };
  }

  /** {@inheritDoc} */
  protected override usualObservation(): BaseObservation {
    return new TollGateObservation(this.engine);
  }

  /** {@inheritDoc} */
  override isOutOfRoad(vehicle: Vehicle): boolean {
    return isOverLine(this.config, vehicle, Mark.KERB | (this.config.cross_yellow_line_done ? Mark.YELLOW_LINE : 0));
  }

  /** {@inheritDoc} */
  override rewardFunction(agentId: string): Judged<number> {
    const { config } = this, car = this.roster.seatOf(agentId).vehicle, pace = car.speedKmH / car.config.max_speed_km_h;
    const progress = progressReward(config, car, false);
    const inGate = car.overspeed ? -config.overspeed_penalty * pace : progress - config.speed_reward * pace;
    const step_reward = isInTollGate(car) ? inGate : progress;
    return [drivingReward(config, car, step_reward, this.isArriveDestination(car), this.isOutOfRoad(car)), {
      step_reward,
    }];
  }

  /** {@inheritDoc} */
  protected override advance(): void {
    super.advance();
    if (this.episodeStep === 1) this.stepsInGate.clear();
    for (const [id, car] of this.engine.agents) {
      if (isInTollGate(car)) this.stepsInGate.set(id, (this.stepsInGate.get(id) ?? 0) + 1);
    }
  }

  /** {@inheritDoc} */
  override doneFunction(agentId: string): Judged<boolean> {
    const car = this.roster.seatOf(agentId).vehicle, [done, info] = super.doneFunction(agentId);
    const stayed = this.episodeStep > 0 ? this.stepsInGate.get(agentId) ?? Infinity : Infinity;
    const unpaid = !isInTollGate(car) && stayed < minPassSteps(car);
    return unpaid ? [true, { ...info, out_of_road: true }] : [done || car.crashBuilding, info];
  }

  /** @internal */
  protected override finish(seat: Seat, info: Info): void {
    super.finish(seat, info);
    this.stepsInGate.delete(seat.id);
  }
}

registerBuiltIns(MultiAgentTollgateEnv);
