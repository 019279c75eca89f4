export type { Body, BodySpec } from "../physics/body.ts";
export type { ChassisSpec } from "../physics/chassis.ts";
export { Actor, type ActorKind, type Colour } from "./actor.ts";
export type { ClassAddress, ClassRef } from "./classes.ts";
export {
  type AgentOverrides,
  BASE_DEFAULT_CONFIG,
  type BaseConfig,
  DEFAULT_AGENT,
  type ObservationClass,
} from "./config.ts";
export { type Director, Engine, type Mount, type ObjectOptions } from "./engine.ts";
export { IDMPolicy } from "./idm_policy.ts";
export type { LightState, TrafficLight } from "./lights.ts";
export { BaseNavigation, type Entry, type NavigationClass, type NavigationCommand } from "./navigation.ts";
export { NodeNetworkNavigation } from "./node_navigation.ts";
export type { ObjectKind } from "./objects.ts";
export type { Neighbour } from "./occupancy.ts";
export type { ActorSpec } from "./placement.ts";
export { type Action, BasePolicy, type Driver, type PolicyClass } from "./policy.ts";
export { type RecordedState, Recording, type RecordingData, type Track } from "./recording.ts";
export { ReplayEgoCarPolicy, TrajectoryIDMPolicy } from "./scenario/policies.ts";
export { TrajectoryNavigation } from "./scenario/trajectory_navigation.ts";
export { Sensor, type SensorClass, type SensorSpec } from "./sensor.ts";
export { LaneletNavigation } from "./town/lanelet_navigation.ts";
export { TrafficMode } from "./traffic.ts";
export { Vehicle } from "./vehicle.ts";
export {
  type BeamConfig,
  VEHICLE_DEFAULT_CONFIG,
  type VehicleConfig,
  type VehicleSettings,
  type VehicleSpec,
} from "./vehicle_config.ts";
export type { Dynamics, VehicleModel, VehicleModelName } from "./vehicle_models.ts";
export { WaypointPolicy } from "./waypoint_policy.ts";
