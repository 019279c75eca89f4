/** MetaDrive's task: drive to the end of the route, on the road and clear of everything. */
import type { Vehicle } from "../engine/vehicle.ts";
import { clamp } from "../geometry/vector.ts";
import { LanePoint } from "../map/lane.ts";
import { Mark, SOLID_LINES } from "../map/marks.ts";
import type { Info, Judged } from "./env.ts";
import type { MetaDriveConfig } from "./metadrive_config.ts";

/** The keys that the task reads. */
type TaskConfig = Pick<
  MetaDriveConfig,
  Extract<keyof MetaDriveConfig, `${string}_${"reward" | "penalty" | "cost" | "done"}`> | "truncate_as_terminate"
>;

const before = new LanePoint(), elsewhere = new LanePoint();

/** Whether a car is over what the config forbids. `marks` are the lines and kerbs that it must not touch. */
export function isOverLine(config: TaskConfig, car: Vehicle, marks: number): boolean {
  if (config.on_broken_line_done && car.onBrokenLine) return true;
  return config.out_of_route_done ? car.outOfRoute : config.on_continuous_line_done && car.isOn(marks);
}

/** Whether a car is off the road, or over what the config forbids. */
export function isOutOfRoad(config: TaskConfig, car: Vehicle, marks: number = SOLID_LINES | Mark.KERB): boolean {
  return !car.onLane || isOverLine(config, car, marks);
}

/**
 * The reward for the last step's metres along the route, and for its speed. With `strayPenalty`, it turns negative
 * when a car whose route is on the oncoming side is off that route, as in MetaDrive.
 */
export function progressReward(config: TaskConfig, car: Vehicle, strayPenalty = true): number {
  const first = car.navigation?.currentRefLanes[0] ?? car.lane!, onRoute = car.lane!.road === first.road;
  const lane = onRoute ? car.lane! : first, now = onRoute ? car.at : elsewhere;
  if (!onRoute) lane.project(car, now);
  lane.project(car.last, before);
  const centred = config.use_lateral_reward ? clamp(1 - 2 * Math.abs(now.lateral) / car.lane!.width, 0, 1) : 1;
  const reward = config.driving_reward * (now.s - before.s) * centred +
    config.speed_reward * car.speedKmH / car.config.max_speed_km_h;
  return strayPenalty && !onRoute && lane.road.oncoming ? -reward : reward;
}

/** The reward of a step: `progress`, unless an arrival or a fault takes its place. */
export function drivingReward(
  config: TaskConfig,
  car: Vehicle,
  progress: number,
  arrived: boolean,
  out: boolean,
): number {
  if (arrived) return config.success_reward;
  // Subtracting from 0 keeps a penalty of 0 from giving -0.
  if (out) return 0 - config.out_of_road_penalty;
  if (car.crashVehicle) return 0 - config.crash_vehicle_penalty;
  if (car.crashObject) return 0 - config.crash_object_penalty;
  return car.crashSidewalk ? 0 - config.crash_sidewalk_penalty : progress;
}

/** An env with this task, as far as its reward goes. */
interface Referee {
  readonly config: TaskConfig;
  isOutOfRoad(car: Vehicle): boolean;
  isArriveDestination(car: Vehicle): boolean;
}

/** The reward of a step along a route, by an env's own rules for arriving and for leaving the road. */
export function routeReward(env: Referee, car: Vehicle): Judged<number> {
  const step_reward = progressReward(env.config, car);
  const reward = drivingReward(env.config, car, step_reward, env.isArriveDestination(car), env.isOutOfRoad(car));
  return [reward, { step_reward, route_completion: car.navigation?.routeCompletion ?? 0 }];
}

/** The cost of a step. */
export function drivingCost(config: TaskConfig, car: Vehicle, out: boolean): Judged<number> {
  const crash = car.crashVehicle ? config.crash_vehicle_cost : car.crashObject ? config.crash_object_cost : 0;
  const cost = out ? config.out_of_road_cost : crash;
  return [cost, { cost }];
}

/** Whether the task has ended, and why. */
export function drivingDone(
  config: TaskConfig,
  car: Vehicle,
  arrived: boolean,
  out: boolean,
  timeUp: boolean,
): Judged<boolean> {
  const { crashVehicle, crashObject, crashBuilding, crashHuman } = car;
  const done = arrived || crashBuilding || (out && config.out_of_road_done) ||
    (crashVehicle && config.crash_vehicle_done) || (crashObject && config.crash_object_done) ||
    (crashHuman && config.crash_human_done) || (timeUp && config.truncate_as_terminate);
  return [done, endingInfo(car, arrived, out, timeUp)];
}

/** The keys of `info` that say how a task stands. */
export function endingInfo(car: Vehicle, arrived: boolean, out: boolean, timeUp: boolean): Partial<Info> {
  const { crashVehicle, crashObject, crashBuilding, crashHuman, crashSidewalk } = car;
  return {
    crash_vehicle: crashVehicle,
    crash_object: crashObject,
    crash_building: crashBuilding,
    crash_human: crashHuman,
    crash_sidewalk: crashSidewalk,
    crash: crashVehicle || crashObject || crashBuilding || crashHuman || crashSidewalk,
    out_of_road: out,
    arrive_dest: arrived,
    max_step: timeUp,
  };
}
