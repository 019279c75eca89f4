import { ConfigError } from "../../core/errors.ts";
import { configuredLane } from "../../engine/start.ts";
import { boxAt, type OrientedBox } from "../../geometry/box.ts";
import type { LaneIndex } from "../../map/lane.ts";
import type { RoadMap } from "../../map/road_map.ts";
import type { MultiAgentConfig } from "./config.ts";

/** A slot's size, in metres. */
const LENGTH = 8, WIDTH = 3;
/** The first block's length includes this many metres before its spawn road. */
const ENTRANCE = 10;

/** A place where an agent may start. */
export interface SpawnSlot {
  /** Its lane. */
  readonly lane: LaneIndex;
  /** Metres along that lane, to its middle. */
  readonly longitude: number;
  /** The ground that must be clear. */
  readonly box: OrientedBox;
  /** Whether it is the first of its lane, where new agents enter during an episode. */
  readonly entrance: boolean;
}

function slotsPerLane({ map_config }: MultiAgentConfig): number {
  return Math.floor((map_config.exit_length - ENTRANCE) / LENGTH);
}

/** Refuses a config that asks for more agents than there are slots. */
export function checkRoom(
  config: MultiAgentConfig,
  slots = config.spawn_roads!.length * config.map_config.lane_num * slotsPerLane(config),
): number {
  if (slots >= Math.max(1, config.num_agents)) return slots;
  throw new ConfigError(
    `Cannot start ${Math.max(1, config.num_agents)} agents: the spawn roads have ${slots} slots. ` +
      "Lower num_agents, or raise map_config.exit_length or map_config.lane_num.",
  );
}

/** The slots of a map's spawn roads, road by road and lane by lane. */
export function slotsOn(map: RoadMap, config: MultiAgentConfig): SpawnSlot[] {
  const slots = config.spawn_roads!.flatMap(([from, to]) =>
    configuredLane(map, [from, to, 0], "spawn_roads, at").road.lanes.flatMap((lane) =>
      Array.from({ length: slotsPerLane(config) }, (_, i) => (i + 0.5) * LENGTH).filter((s) => s < lane.length).map((
        s,
      ) => ({
        lane: lane.index,
        longitude: s,
        box: boxAt(lane.position(s, 0), lane.headingThetaAt(s), LENGTH, WIDTH),
        entrance: s < LENGTH,
      }))
    )
  );
  checkRoom(config, slots.length);
  return slots;
}
