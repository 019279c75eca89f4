/** Which actor stands for a recorded track. */
import { clamp } from "../../geometry/vector.ts";
import { type ScenarioTrack, validPositions } from "../../map/scenario/scenario.ts";
import type { ActorKind } from "../actor.ts";
import { defaultVehicleConfig, vehicleSpecOf } from "../config_rules.ts";
import type { VehicleSpec } from "../vehicle_config.ts";
import { drawDynamics, VEHICLE_MODELS, type VehicleModel } from "../vehicle_models.ts";

/** ScenarioNet's type for each kind of actor. */
export const TRACK_TYPES: Readonly<Record<ActorKind, string>> = {
  vehicle: "VEHICLE",
  pedestrian: "PEDESTRIAN",
  cyclist: "CYCLIST",
  cone: "TRAFFIC_CONE",
  warning: "TRAFFIC_OBJECT",
  barrier: "TRAFFIC_BARRIER",
  booth: "BUILDING",
};

/** MetaDrive's class for each model of car. */
export const VEHICLE_CLASSES: Readonly<Record<VehicleModel["name"], string>> = {
  s: "SVehicle",
  m: "MVehicle",
  l: "LVehicle",
  xl: "XLVehicle",
  default: "DefaultVehicle",
};

/** A vehicle is parked if its x and its y each deviate by no more than this many metres. */
const PARKED = 3;

function keyOf<Key extends string>(table: Readonly<Record<Key, string>>, value: string | null): Key | undefined {
  return (Object.keys(table) as Key[]).find((key) => table[key] === value);
}

/** The kind of actor for a track, or undefined for a type that is not simulated. */
export function kindOf(track: ScenarioTrack): ActorKind | undefined {
  return keyOf(TRACK_TYPES, track.type);
}

/** The class that a simulator recorded, or else the one that MetaDrive gives a car of this length. */
export function modelOf({ vehicleClass }: ScenarioTrack, length: number): VehicleModel["name"] {
  if (vehicleClass?.endsWith("DefaultVehicle")) return "default";
  return keyOf(VEHICLE_CLASSES, vehicleClass) ?? (length <= 4 ? "s" : length <= 5.2 ? "m" : length <= 6.2 ? "l" : "xl");
}

const specs = new Map<VehicleModel["name"], VehicleSpec>();

/** The settings of a recorded car of this model. All have the same dynamics, which few of them ever use. */
export function usualSpec(vehicle_model: VehicleModel["name"]): VehicleSpec {
  if (!specs.has(vehicle_model)) {
    const own = { vehicle_model, show_navi_mark: false, ...drawDynamics(VEHICLE_MODELS[vehicle_model], 0) };
    specs.set(vehicle_model, vehicleSpecOf(defaultVehicleConfig().update(own)));
  }
  return specs.get(vehicle_model)!;
}

/** A track's size at a step. A side that the log does not give is undefined. */
export interface RecordedSize {
  length: number | undefined;
  width: number | undefined;
  height: number | undefined;
  /** Set for a vehicle that the log makes wider than long. Its long side is then taken as its length. */
  swapped: boolean;
}

/** The size that the log gives a track at a step. */
export function sizeAt({ size, type }: ScenarioTrack, step: number): RecordedSize {
  const side = (i: number) => size.data[3 * step + i] > 0 ? clamp(size.data[3 * step + i], 0.1, 50) : undefined;
  const swapped = type === TRACK_TYPES.vehicle && side(1)! > side(0)!;
  return { length: side(swapped ? 1 : 0), width: side(swapped ? 0 : 1), height: side(2), swapped };
}

/** Whether a track stays near one place throughout the log. */
export function isParked(track: ScenarioTrack): boolean {
  const points = validPositions(track), mean = (values: number[]) => values.reduce((a, b) => a + b, 0) / points.length;
  return [0, 1].every((axis) => {
    const values = points.map((point) => point[axis]), middle = mean(values);
    return mean(values.map((value) => (value - middle) ** 2)) <= PARKED ** 2;
  });
}
