import { Random } from "../core/random.ts";
import type { ChassisSpec } from "../physics/chassis.ts";

/** How a car answers its controls, by MetaDrive's names. */
export interface Dynamics {
  /** The drive at each wheel at full throttle, in newtons. */
  max_engine_force: number;
  /** The most impulse that each brake gives in a substep, in N s. */
  max_brake_force: number;
  /** The angle of the front wheels at full lock, in degrees. */
  max_steering: number;
  /** The tyres' coefficient of friction. */
  wheel_friction: number;
  /** The engine cuts out above this speed, in km/h. */
  max_speed_km_h: number;
}

/** The names that `vehicle_model` takes. The last three have the shape of `"default"`. */
export type VehicleModelName =
  | "s"
  | "m"
  | "l"
  | "xl"
  | "default"
  | "static_default"
  | "traffic_default"
  | "varying_dynamics";

/** A kind of car: its sizes, and the ranges that its dynamics are drawn from. */
export interface VehicleModel extends ChassisSpec {
  /** The shape that it is drawn with. */
  readonly name: "s" | "m" | "l" | "xl" | "default";
  /** The range of `max_engine_force`. */
  readonly engine: readonly [low: number, high: number];
  /** The range of `max_brake_force`. */
  readonly brake: readonly [low: number, high: number];
  /** Its `max_steering`. */
  readonly steering: number;
  /** Its `wheel_friction`. */
  readonly friction: number;
}

type Four = [number, number, number, number];

function model(
  name: VehicleModel["name"],
  [length, width, height, mass]: Four,
  [frontAxle, rearAxle, halfTrack, wheelRadius, lift]: [...Four, number],
  [engine, brake, steering, friction]: [[number, number], [number, number], number, number],
): VehicleModel {
  const chassis = { length, width, height, mass, frontAxle, rearAxle, halfTrack, wheelRadius, lift };
  return { name, ...chassis, engine, brake, steering, friction };
}

const SALOON = model("default", [4.515, 1.852, 1.19, 1100], [1.05234, 1.4166, 0.815, 0.313, 0.2], [
  [750, 850],
  [80, 180],
  40,
  0.9,
]);

/** MetaDrive's cars. */
export const VEHICLE_MODELS: Readonly<Record<VehicleModelName, VehicleModel>> = {
  s: model("s", [4.3, 1.7, 1.7, 800], [1.385, 1.11, 0.7, 0.376, 0.2], [[350, 550], [35, 80], 50, 0.9]),
  m: model("m", [4.6, 1.85, 1.37, 1200], [1.285, 1.203, 0.803, 0.39, 0.2], [[650, 850], [60, 150], 45, 0.75]),
  l: model("l", [4.87, 2.046, 1.85, 1300], [1.5301, 1.218261, 0.75, 0.429, 0.2], [[450, 650], [60, 120], 40, 0.8]),
  xl: model("xl", [5.74, 2.3, 2.8, 1600], [1.726, 1.075, 0.931, 0.37, 0.3], [[500, 700], [50, 100], 35, 0.7]),
  default: SALOON,
  static_default: { ...SALOON, engine: [800, 800], brake: [150, 150] },
  traffic_default: SALOON,
  varying_dynamics: SALOON,
};

const DRAWN: readonly VehicleModelName[] = ["s", "m", "l", "xl", "default"];

/** The model of an agent under `random_agent_model`. */
export function drawAgentModel(random: Random): VehicleModelName {
  return random.choice(DRAWN, [0.2, 0.2, 0.2, 0.2, 0.2]);
}

/** The model of a car in traffic. */
export function drawTrafficModel(random: Random): VehicleModelName {
  return random.choice(DRAWN, [0.2, 0.3, 0.3, 0.2, 0]);
}

/** The draw for each seed of `Engine.drawSeed`, or 0 until it is known. It takes longer than all the rest of a new car. */
const draws = new Float64Array(65536);

function drawFor(seed: number): number {
  return draws[seed] ||= new Random(new Random(seed).randint(0, 1e6)).random();
}

/** The dynamics that MetaDrive gives a car of this model and seed. One draw places them all within their ranges. */
export function drawDynamics({ engine, brake, steering, friction }: VehicleModel, seed: number): Dynamics {
  const draw = drawFor(seed);
  const within = ([low, high]: readonly [number, number]): number => Math.fround(high + (low - high) * draw);
  return {
    max_engine_force: within(engine),
    max_brake_force: within(brake),
    max_steering: steering,
    wheel_friction: friction,
    max_speed_km_h: 80,
  };
}
