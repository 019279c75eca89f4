import type { Config } from "../../core/config.ts";
import { ConfigError } from "../../core/errors.ts";
import type { Random } from "../../core/random.ts";
import { integer, optional } from "../../core/rules.ts";
import { registerBuiltIns } from "../../engine/classes.ts";
import type { Vehicle } from "../../engine/vehicle.ts";
import type { LaneIndex } from "../../map/lane.ts";
import { Mark } from "../../map/marks.ts";
import { facing } from "../../map/procedural/draft.ts";
import type { MapRecipe } from "../../map/procedural/procedural_map.ts";
import { isOutOfRoad } from "../driving_task.ts";
import { type MultiAgentConfig, type RoadIndex, ROADS } from "./config.ts";
import { MultiAgentMetaDrive } from "./multi_agent_env.ts";
import type { SpawnSlot } from "./slots.ts";

/** What `MultiAgentParkingLotEnv` adds, and what it changes. */
export const PARKING_LOT_DEFAULT_CONFIG = {
  num_agents: 10,
  /** How many bays there are. It is even. */
  parking_space_num: 8,
  /** The roads on which agents come in to park. */
  in_spawn_roads: [[">>", ">>>"], ["-2T0_1_", "-2T0_0_"], ["-2T2_1_", "-2T2_0_"]] as readonly RoadIndex[],
  /** The bays from which agents leave. Null is all of them. */
  out_spawn_roads: null as readonly RoadIndex[] | null,
  spawn_roads: null,
  map_config: { exit_length: 20, lane_num: 1 },
  vehicle_config: { enable_reverse: true, show_navi_mark: false, show_dest_mark: true, show_line_to_dest: true },
  top_down_camera_initial_x: 80,
  top_down_camera_initial_z: 120,
};

/** The keys of `MultiAgentParkingLotEnv`. */
export type ParkingLotConfig = MultiAgentConfig & Omit<typeof PARKING_LOT_DEFAULT_CONFIG, keyof MultiAgentConfig>;

const EVEN = integer(4, 200);

/** A node of each bay. Going in, a bay ends at node 2. Going out, it runs from node 5 to node 6. */
function bayNodes({ parking_space_num }: ParkingLotConfig, node: number): string[] {
  return Array.from({ length: parking_space_num }, (_, i) => `1P${i + 1}_${node}_`);
}

/** Some agents drive in and park in a free bay, while others pull out of theirs and leave. */
export class MultiAgentParkingLotEnv<
  Settings extends ParkingLotConfig = ParkingLotConfig,
  Image extends boolean = false,
  Custom = never,
> extends MultiAgentMetaDrive<Settings, Image, Custom> {
  /** Every key with its default. */
  static override defaultConfig(): Config<ParkingLotConfig> {
    return super.defaultConfig().registerRules({ spawn_roads: optional(ROADS) }).update<object>(
      PARKING_LOT_DEFAULT_CONFIG,
    ).registerRules({
      parking_space_num: {
        expected: "an even number from 4 to 200",
        test: (value) => EVEN.test(value) && Number(value) % 2 === 0,
      },
      in_spawn_roads: ROADS,
      out_spawn_roads: optional(ROADS),
    }) as unknown as Config<ParkingLotConfig>;
  }

  /** {@inheritDoc} */
  protected override postProcessConfig(given: Partial<Settings>): void {
    const config = this.config as ParkingLotConfig, ends = bayNodes(config, 6);
    if (config.random_lane_num || config.map_config.lane_num !== 1) {
      throw new ConfigError(
        "Cannot build the parking lot: it needs one lane each way. Leave the number of lanes alone.",
      );
    }
    config.out_spawn_roads ??= bayNodes(config, 5).map((from, i) => [from, ends[i]]);
    config.spawn_roads ??= [...config.in_spawn_roads, ...config.out_spawn_roads];
    super.postProcessConfig(given);
  }

  /** {@inheritDoc} */
  protected override layout(): Partial<MapRecipe> {
    const lot = { id: "P", parameters: { one_side_vehicle_number: this.config.parking_space_num / 2 } };
    return { seed: 0, blocks: [lot, { id: "T", parameters: { t_type: 1, arm_length: 10 } }] };
  }

  /** The bays that no agent is heading for. */
  #freeBays(): string[] {
    const claimed = new Set(this.engine.agents.values().map((car) => car.config.destination));
    return bayNodes(this.config, 2).filter((bay) => !claimed.has(bay));
  }

  #comesIn(lane: LaneIndex): boolean {
    return !lane[0].startsWith("1P");
  }

  /** {@inheritDoc} */
  protected override mayEnter({ lane }: SpawnSlot): boolean {
    return !this.#comesIn(lane) || this.#freeBays().length > 0;
  }

  /** {@inheritDoc} */
  protected override destinationFor(_agentId: string, lane: LaneIndex, random: Random): string | null {
    const ways = this.#comesIn(lane) ? this.#freeBays() : this.config.in_spawn_roads.map(([from]) => facing(from));
    return ways.length > 0 ? random.choice(ways) : null;
  }

  /** {@inheritDoc} */
  override isOutOfRoad(vehicle: Vehicle): boolean {
    return isOutOfRoad(this.config, vehicle, Mark.YELLOW_LINE | Mark.KERB);
  }
}

registerBuiltIns(MultiAgentParkingLotEnv);
