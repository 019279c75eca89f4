/** The kinematic bicycle. x is to the right, y is forward at yaw 0, and positive angles turn left. */
import { ArgumentError } from "../core/errors.ts";
import { checkOptions } from "../core/suggest.ts";
import { degrees, radians } from "../geometry/angles.ts";
import { clamp } from "../geometry/vector.ts";
import { finite, type Vec, vectorOf } from "./utils/arguments.ts";
import { alongArc, type LatLongYaw, offsetPose } from "./utils/frames.ts";

/** A pose on the ground. */
export class State {
  /** Metres to the right. */
  x = 0;
  /** Metres forward. */
  y = 0;
  /** Radians to the left. It is never wrapped. */
  yaw = 0;

  /** At the origin, by default. */
  constructor(options: { x?: number; y?: number; yaw?: number } = {}) {
    checkOptions("make a State", options, ["x", "y", "yaw"]);
    this.update(options.x ?? 0, options.y ?? 0, options.yaw ?? 0);
  }

  /** Sets the pose. */
  update(x: number, y: number, yaw: number): void {
    [this.x, this.y, this.yaw] = vectorOf([x, y, yaw], 3, "a pose");
  }

  /** Moves it to the origin. */
  reset(): void {
    this.update(0, 0, 0);
  }

  /** The pose as a list. */
  numpy(): LatLongYaw {
    return [this.x, this.y, this.yaw];
  }
}

/** A pose, the tyres' angle in radians, and the speed in m/s. */
export type DynamicsState = [x: number, y: number, yaw: number, steering: number, speed: number];

/** Where a {@linkcode StateDynamics} starts, which is at rest at the origin by default, and its limits. */
export interface DynamicsOptions extends Partial<Record<"x" | "y" | "yaw" | "steering" | "speed", number>> {
  /** The least and the greatest tyre angle. ±0.75 by default. */
  steeringBound?: readonly number[];
  /** The least and the greatest speed. 0 and 15 m/s by default. */
  speedBound?: readonly number[];
  /** 2.8 m by default. */
  wheelBase?: number;
}

/** The longest slice of a step in which the controls change, in seconds. */
const SLICE = 0.002;

function boundOf(bound: readonly number[], name: string): [number, number] {
  if (bound?.length === 2 && bound[0] <= bound[1]) return [bound[0], bound[1]];
  throw new ArgumentError(`Cannot use [${bound}] as ${name}: expected the least value, then the greatest.`);
}

/** A car's pose and controls, and how they move it. */
export class StateDynamics {
  /** Metres to the right. */
  x = 0;
  /** Metres forward. */
  y = 0;
  /** Radians to the left. It is never wrapped. */
  yaw = 0;
  /** The tyres' angle, in radians to the left. */
  steering = 0;
  /** In m/s. */
  speed = 0;
  /** The least and the greatest tyre angle. */
  readonly steeringBound: readonly [number, number];
  /** The least and the greatest speed. */
  readonly speedBound: readonly [number, number];
  /** The distance between the axles, in metres. */
  readonly wheelBase: number;

  /** See {@linkcode DynamicsOptions} for the defaults. */
  constructor(options: DynamicsOptions = {}) {
    checkOptions("make a StateDynamics", options, [
      "x",
      "y",
      "yaw",
      "steering",
      "speed",
      "steeringBound",
      "speedBound",
      "wheelBase",
    ]);
    this.update(options.x ?? 0, options.y ?? 0, options.yaw ?? 0, options.steering ?? 0, options.speed ?? 0);
    this.steeringBound = boundOf(options.steeringBound ?? [-0.75, 0.75], "steeringBound");
    this.speedBound = boundOf(options.speedBound ?? [0, 15], "speedBound");
    this.wheelBase = aboveZero(options.wheelBase ?? 2.8, "a wheel base");
  }

  /** Drives for `dt` seconds while the tyres turn and the speed changes at steady rates, up to their bounds. */
  step(steeringVelocity: number, acceleration: number, dt: number): DynamicsState {
    vectorOf([steeringVelocity, acceleration, dt], 3, "[steeringVelocity, acceleration, dt]");
    const steering = clamp(this.steering, ...this.steeringBound), speed = clamp(this.speed, ...this.speedBound);
    const steeringAt = (time: number) => clamp(steering + steeringVelocity * time, ...this.steeringBound);
    const speedAt = (time: number) => clamp(speed + acceleration * time, ...this.speedBound);
    const slices = steeringVelocity === 0 && acceleration === 0 ? 1 : clamp(Math.ceil(Math.abs(dt) / SLICE), 1, 1e5);
    let pose: LatLongYaw = [this.x, this.y, this.yaw];
    for (let slice = 0; slice < slices; slice++) {
      const middle = (slice + 0.5) * dt / slices;
      pose = offsetPose(pose, alongArc(speedAt(middle) * dt / slices, Math.tan(steeringAt(middle)) / this.wheelBase));
    }
    this.update(...pose, steeringAt(dt), speedAt(dt));
    return this.numpy();
  }

  /** Sets the whole state. */
  update(x: number, y: number, yaw: number, steering: number, speed: number): void {
    [this.x, this.y, this.yaw, this.steering, this.speed] = vectorOf(
      [x, y, yaw, steering, speed],
      5,
      "[x, y, yaw, steering, speed]",
    );
  }

  /** Puts it at rest at the origin. */
  reset(): void {
    this.update(0, 0, 0, 0, 0);
  }

  /** The state as a list. */
  numpy(): DynamicsState {
    return [this.x, this.y, this.yaw, this.steering, this.speed];
  }

  /** A copy, with the same bounds and wheel base. */
  copy(): StateDynamics {
    return new StateDynamics({ ...this });
  }
}

function aboveZero(value: number, name: string): number {
  if (finite(value, name) > 0) return value;
  throw new ArgumentError(`Cannot use ${value} as ${name}: expected a number above 0.`);
}

/** The tyre angle, in radians, that drives a curvature in 1/m. */
export function curvature2tireangle(curvature: number, wheelBase: number): number {
  return Math.atan(wheelBase * curvature);
}

/** The curvature, in 1/m, that a tyre angle drives. */
export function tireangle2curvature(tireAngle: number, wheelBase: number): number {
  return Math.tan(tireAngle) / wheelBase;
}

/** The steering wheel's angle, in **degrees**, that drives a curvature. */
export function curvature2steering(curvature: number, wheelBase: number, steeringRatio: number): number {
  return degrees(curvature2tireangle(curvature, wheelBase)) * steeringRatio;
}

/** The curvature that a steering wheel's angle in **degrees** drives. */
export function steering2curvature(steering: number, wheelBase: number, steeringRatio: number): number {
  return tireangle2curvature(radians(steering) / aboveZero(steeringRatio, "a steering ratio"), wheelBase);
}

/** Drives for `dt` seconds at `[tyre angle, speed]`, both reached at once and held within their bounds. */
export function updateWithPerfectController(desiredState: Vec, dt: number, dynamics: StateDynamics): void {
  finite(dt, "dt");
  [dynamics.steering, dynamics.speed] = vectorOf(desiredState, 2, "[tyre angle, speed]");
  dynamics.step(0, 0, dt);
}
