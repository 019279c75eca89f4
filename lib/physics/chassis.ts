/** In m/s². */
export const GRAVITY = 9.81;

/** The suspension of MetaDrive's cars. Stiffness and damping are per unit of the car's mass, as in Bullet. */
export const SUSPENSION = { restLength: 0.4, travel: 0.15, stiffness: 40, compression: 1.2, relaxation: 4.8 } as const;

/** A wheel removes this share of its sideways slip in each substep. */
export const SIDE_GRIP = 0.2;

/** The sizes of a car that its handling depends on, in metres and kilograms. */
export interface ChassisSpec {
  /** The length of its box. */
  length: number;
  /** The width of its box. */
  width: number;
  /** The height of its box, which rides above the wheels' hubs. */
  height: number;
  /** Its mass. */
  mass: number;
  /** From the centre forward to the front axle. */
  frontAxle: number;
  /** From the centre back to the rear axle. */
  rearAxle: number;
  /** From the centre line to each wheel. */
  halfTrack: number;
  /** The radius of a wheel. */
  wheelRadius: number;
  /** How far the floor of the box is raised to clear the wheels. */
  lift: number;
}

/** What follows from a car's sizes. Both back ends take their constants from here, so that they agree. */
export class Chassis {
  /** The sizes. */
  readonly spec: ChassisSpec;
  /** The tyres' coefficient of friction. */
  readonly friction: number;
  /** The moments of inertia of its box about the forward, sideways and upright axes, in kg m². */
  readonly rollInertia: number;
  /** See `rollInertia`. */
  readonly pitchInertia: number;
  /** See `rollInertia`. */
  readonly yawInertia: number;
  /** The share of its weight on the front axle. */
  readonly frontShare: number;
  /** The height of the floor of the box, which is also the centre of mass, when it stands on its springs. */
  readonly rideHeight: number;
  /** Its pitch when it stands on its springs, in radians. Positive is nose up. */
  readonly restPitch: number;

  /** Works the constants out. */
  constructor(spec: ChassisSpec, friction: number) {
    const { length, width, height, mass, frontAxle, rearAxle, lift } = spec, wheelbase = frontAxle + rearAxle;
    this.spec = spec;
    this.friction = friction;
    this.rollInertia = mass * (width * width + height * height) / 12;
    this.pitchInertia = mass * (length * length + height * height) / 12;
    this.yawInertia = mass * (length * length + width * width) / 12;
    this.frontShare = rearAxle / wheelbase;
    const frontSag = GRAVITY * this.frontShare / 2 / SUSPENSION.stiffness;
    const rearSag = GRAVITY * (1 - this.frontShare) / 2 / SUSPENSION.stiffness;
    this.restPitch = (rearSag - frontSag) / wheelbase;
    this.rideHeight = SUSPENSION.restLength + lift - frontSag - this.restPitch * frontAxle;
  }

  /** The mass that a push feels at a wheel on the ground, `ahead` and `left` of the centre, along (alongX, alongY). */
  massAt(ahead: number, left: number, alongX: number, alongY: number): number {
    const roll = this.rideHeight * alongY, pitch = this.rideHeight * alongX, yaw = ahead * alongY - left * alongX;
    return 1 /
      (1 / this.spec.mass + roll * roll / this.rollInertia + pitch * pitch / this.pitchInertia +
        yaw * yaw / this.yawInertia);
  }
}
