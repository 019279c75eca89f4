/** The task of a recorded scenario: drive the ego car's path to its end. */
import type { TrajectoryNavigation } from "../../engine/scenario/trajectory_navigation.ts";
import type { Vehicle } from "../../engine/vehicle.ts";
import { wrapAngle } from "../../geometry/angles.ts";
import { Mark, SOLID_LINES } from "../../map/marks.ts";
import { endingInfo } from "../driving_task.ts";
import type { Info, Judged } from "../env.ts";
import type { ScenarioConfig } from "./config.ts";

/** Under `out_of_route_done`, a car is out this many metres from the path. */
const OFF_ROUTE = 10;
/** A car that has backed this share of the path behind its start is out of the road. */
const BACKED_OUT = -0.1;

function pathOf(car: Vehicle): TrajectoryNavigation {
  return car.navigation as TrajectoryNavigation;
}

function isOnLine(car: Vehicle): boolean {
  return car.isOn(SOLID_LINES | Mark.KERB);
}

/** Whether a car is too far from the path, or over a line where the config forbids that. */
export function isOffPath(config: ScenarioConfig, car: Vehicle): boolean {
  const offset = Math.abs(pathOf(car).currentLateral);
  if (config.relax_out_of_road_done) return offset > config.max_lateral_dist;
  return isOnLine(car) || (config.out_of_route_done && offset > OFF_ROUTE);
}

/** The reward of a step, and its terms. */
export function pathReward(
  config: ScenarioConfig,
  car: Vehicle,
  arrived: boolean,
  out: boolean,
): [number, Partial<Info>] {
  const { currentLongitude, lastLongitude, currentLateral, pathHeading, routeCompletion } = pathOf(car);
  // Subtracting from 0 keeps a penalty of 0 from giving -0.
  const lateral = 0 - config.lateral_penalty * Math.abs(currentLateral) / config.max_lateral_dist;
  const heading = 0 - config.heading_penalty * Math.abs(wrapAngle(car.headingTheta - pathHeading)) / Math.PI;
  const steering = 0 - config.steering_range_penalty * Math.max(0, Math.abs(car.steering) - 1 / car.speed);
  let reward = config.driving_reward * (currentLongitude - lastLongitude) + lateral + heading + steering;
  if (isOnLine(car)) reward = 0 - config.on_lane_line_penalty;
  else if (car.crashHuman) reward = 0 - config.crash_human_penalty;
  else if (car.crashObject) reward = 0 - config.crash_object_penalty;
  else if (car.crashVehicle) reward = 0 - config.crash_vehicle_penalty;
  else if (config.no_negative_reward) reward = Math.max(0, reward);
  return [arrived ? config.success_reward : out ? 0 - config.out_of_road_penalty : reward, {
    step_reward: reward,
    step_reward_lateral: lateral,
    step_reward_heading: heading,
    step_reward_action_smooth: steering,
    route_completion: routeCompletion,
    lateral_dist: currentLateral,
    track_length: pathOf(car).referenceTrajectory.length,
    carsize: [car.width, car.length],
  }];
}

/** The cost of a step: the sum over its faults. */
export function pathCost(config: ScenarioConfig, car: Vehicle, out: boolean): Judged<number> {
  const vehicle = Number(car.crashVehicle), object = Number(car.crashObject), human = Number(car.crashHuman);
  const cost = Number(out) * config.out_of_road_cost + vehicle * config.crash_vehicle_cost +
    object * config.crash_object_cost + human * config.crash_human_cost;
  const info: Partial<Info> = {
    num_crash_vehicle: vehicle,
    num_crash_object: object,
    num_crash_human: human,
    num_on_line: Number(isOnLine(car)),
  };
  if (vehicle) info.crash_vehicle_cost = config.crash_vehicle_cost;
  return [cost, info];
}

/** Whether the task has ended, and why. */
export function pathDone(
  config: ScenarioConfig,
  car: Vehicle,
  arrived: boolean,
  offPath: boolean,
  timeUp: boolean,
): [boolean, Partial<Info>] {
  const out = offPath || pathOf(car).routeCompletion < BACKED_OUT;
  const crashed = (car.crashVehicle && config.crash_vehicle_done) || (car.crashHuman && config.crash_human_done) ||
    ((car.crashObject || car.crashBuilding) && config.crash_object_done);
  return [arrived || out || crashed || (timeUp && config.truncate_as_terminate), endingInfo(car, arrived, out, timeUp)];
}
