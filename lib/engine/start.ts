import { ConfigError, messageOf } from "../core/errors.ts";
import type { Lane, LaneIndex } from "../map/lane.ts";
import type { RoadMap } from "../map/road_map.ts";
import type { Vehicle } from "./vehicle.ts";

/** The lane at an address that a config gave under `key`. */
export function configuredLane(map: RoadMap, index: LaneIndex, key: string): Lane {
  try {
    return map.getLane(index);
  } catch (cause) {
    throw new ConfigError(`Cannot use ${key} ${JSON.stringify(index)}. ${messageOf(cause)}`, { cause });
  }
}

/** Gives a new vehicle the pose that its config asks for, and the lane there. With no pose given, it is the origin. */
export function standAtStart(vehicle: Vehicle): void {
  const { config, at } = vehicle, { map } = vehicle.engine, pose = config.spawn_position_heading;
  // Beside a pose, the lane only settles which of several overlapping ones is meant, so it need not exist.
  const index = config.spawn_lane_index;
  const lane = index && pose
    ? map.roadsFrom(index[0]).find((road) => road.to === index[1])?.lanes[index[2]]
    : index && configuredLane(map, index, "spawn_lane_index");
  [vehicle.x, vehicle.y] = pose?.[0] ?? lane?.position(config.spawn_longitude, config.spawn_lateral) ?? [0, 0];
  vehicle.face(pose?.[1] ?? lane?.headingThetaAt(config.spawn_longitude) ?? 0);
  // A car with no route finds its lane when it is added to the world.
  if (!vehicle.engine.findsLanes || (config.navigation_module === null && !lane)) return;
  lane?.project(vehicle, at);
  vehicle.lane = lane?.covers(at) ? lane : map.laneAt(vehicle, vehicle) ?? map.laneAt(vehicle);
  vehicle.lane ??= map.nearestLane(vehicle);
  vehicle.lane?.project(vehicle, at);
}
