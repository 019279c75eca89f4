import { clamp, norm, type Point } from "../../geometry/vector.ts";
import type { Body } from "../body.ts";
import { type Chassis, GRAVITY, SUSPENSION } from "../chassis.ts";
import { rapier, type RawVehicle, withTemporaries } from "./bindings.ts";
import { Groups, type RapierScene } from "./scene.ts";

/** A car that leans less than this, in radians, keeps its box clear of flat ground for another step. */
const LEAN = 0.1;

const read = new Float32Array(4);

/** Ties one {@linkcode Body} to its rigid body and wheels in Rapier, and carries state each way. */
export class Rig {
  readonly body: Body;
  readonly handle: number;
  readonly vehicle: RawVehicle | null;
  readonly #scene: RapierScene;
  readonly #origin: Point;
  #steerAngle = NaN;
  #engineForce = NaN;
  #brake = NaN;
  #colliding: boolean;

  /** Takes over a rigid body. Rapier works in single precision, so its positions are measured from `origin`. */
  constructor(scene: RapierScene, origin: Point, body: Body, handle: number) {
    this.#scene = scene;
    this.#origin = origin;
    this.body = body;
    this.handle = handle;
    this.#colliding = scene.isColliding(handle);
    this.vehicle = body.chassis && !body.fixed ? wheelsOf(handle, body.chassis) : null;
  }

  /** Makes the rigid body too. */
  static add(scene: RapierScene, origin: Point, body: Body, solid: boolean, dt: number): Rig {
    const { chassis, mass, fixed, drag } = body, spin = mass * body.radius ** 2 / 3;
    const inertia: [number, number, number] = chassis
      ? [chassis.rollInertia, chassis.pitchInertia, chassis.yawInertia]
      : [spin, spin, spin];
    const handle = scene.addBody({ fixed, mass, inertia, flat: !chassis, drag });
    // A car's box rides above its wheels. Others are made tall enough to meet it, and stay clear of the ground.
    const [floor, top] = chassis ? [0, body.height] : [0.1, Math.max(body.height, 1.5)];
    const box = rapier().RawShape.cuboid(body.halfLength, body.halfWidth, (top - floor) / 2);
    scene.addCollider(box, [0, 0, (top + floor) / 2], solid ? Groups.SOLID : Groups.GHOST, handle);
    const rig = new Rig(scene, origin, body, handle);
    rig.push(dt);
    return rig;
  }

  /** Stands the rigid body at the body's pose, settled on its springs, with the body's velocity. */
  push(dt: number): void {
    const { body, handle } = this, { bodies } = this.#scene, { chassis } = body;
    body.pitch = body.roll = 0;
    const yaw = body.headingTheta / 2, tilt = -(chassis?.restPitch ?? 0) / 2;
    const [yawSin, yawCos, tiltSin, tiltCos] = [Math.sin(yaw), Math.cos(yaw), Math.sin(tilt), Math.cos(tilt)];
    bodies.rbSetTranslation(
      handle,
      body.x - this.#origin.x,
      body.y - this.#origin.y,
      body.z + (chassis?.rideHeight ?? 0),
      true,
    );
    bodies.rbSetRotation(handle, -yawSin * tiltSin, yawCos * tiltSin, yawSin * tiltCos, yawCos * tiltCos, true);
    if (body.fixed) return;
    withTemporaries((vector) => {
      // The springs push last in a substep, so a settled car holds the lift that the next one's gravity takes away.
      bodies.rbSetLinvel(handle, vector(body.vx, body.vy, chassis ? GRAVITY * dt : 0), true);
      bodies.rbSetAngvel(handle, vector(0, 0, body.yawRate), true);
    });
  }

  /**
   * Turns its box on while it `mayTouch` something, or leans enough to touch the ground. A box that is off costs
   * nothing in Rapier's broad phase, nor in the ray casts of every wheel.
   */
  expect(mayTouch: boolean): void {
    const on = mayTouch || Math.abs(this.body.pitch) > LEAN || Math.abs(this.body.roll) > LEAN;
    if (on !== this.#colliding) this.#scene.setColliding(this.handle, this.#colliding = on);
  }

  /** Passes on those of the controls that have changed. */
  control(): void {
    const { vehicle, body } = this;
    if (vehicle === null) return;
    if (body.steerAngle !== this.#steerAngle) {
      const angle = this.#steerAngle = body.steerAngle,
        chassis = body.chassis!,
        { frontAxle, halfTrack, mass } = chassis.spec;
      const sin = Math.sin(angle), cos = Math.cos(angle);
      for (let wheel = 0; wheel < 2; wheel++) {
        vehicle.set_wheel_steering(wheel, angle);
        const left = wheel === 0 ? halfTrack : -halfTrack;
        vehicle.set_wheel_side_friction_stiffness(wheel, chassis.massAt(frontAxle, left, -sin, cos) / mass);
      }
    }
    if (body.engineForce !== this.#engineForce) {
      this.#engineForce = body.engineForce;
      for (let wheel = 0; wheel < 4; wheel++) vehicle.set_wheel_engine_force(wheel, body.engineForce);
    }
    if (body.brake !== this.#brake) {
      this.#brake = body.brake;
      for (let wheel = 0; wheel < 4; wheel++) vehicle.set_wheel_brake(wheel, body.brake);
    }
  }

  /** Reads the pose back into the body. */
  pullPose(): void {
    const { body, handle } = this, { bodies } = this.#scene;
    bodies.rbTranslation(handle, read);
    body.x = read[0] + this.#origin.x;
    body.y = read[1] + this.#origin.y;
    body.z = read[2] - (body.chassis?.rideHeight ?? 0);
    bodies.rbRotation(handle, read);
    const x = read[0], y = read[1], z = read[2], w = read[3];
    const aheadX = 1 - 2 * (y * y + z * z), aheadY = 2 * (x * y + w * z), level = norm(aheadX, aheadY);
    if (level > 1e-6) {
      body.cos = aheadX / level;
      body.sin = aheadY / level;
      body.headingTheta = Math.atan2(aheadY, aheadX);
    }
    body.pitch = Math.asin(clamp(2 * (x * z - w * y), -1, 1)) - (body.chassis?.restPitch ?? 0);
    body.roll = Math.atan2(2 * (y * z + w * x), 1 - 2 * (x * x + y * y));
  }

  /** Reads the velocity back into the body. */
  pullVelocity(): void {
    const { body, handle } = this, { bodies } = this.#scene;
    bodies.rbLinvel(handle, read);
    body.vx = read[0];
    body.vy = read[1];
    bodies.rbAngvel(handle, read);
    body.yawRate = read[2];
  }
}

/** Four wheels: front left, front right, rear left, rear right. */
function wheelsOf(handle: number, chassis: Chassis): RawVehicle {
  const { frontAxle, rearAxle, halfTrack, wheelRadius, lift, mass } = chassis.spec;
  const vehicle = new (rapier().RawDynamicRayCastVehicleController)(handle);
  vehicle.set_index_up_axis(2);
  withTemporaries((vector) => {
    const down = vector(0, 0, -1), axle = vector(0, -1, 0);
    for (let wheel = 0; wheel < 4; wheel++) {
      const ahead = wheel < 2 ? frontAxle : -rearAxle, left = wheel % 2 === 0 ? halfTrack : -halfTrack;
      vehicle.add_wheel(vector(ahead, left, wheelRadius - lift), down, axle, SUSPENSION.restLength, wheelRadius);
      vehicle.set_wheel_suspension_stiffness(wheel, SUSPENSION.stiffness);
      vehicle.set_wheel_suspension_compression(wheel, SUSPENSION.compression);
      vehicle.set_wheel_suspension_relaxation(wheel, SUSPENSION.relaxation);
      vehicle.set_wheel_max_suspension_travel(wheel, SUSPENSION.travel);
      // Bullet's cap, raised where it would not hold a heavy car up.
      vehicle.set_wheel_max_suspension_force(wheel, Math.max(6000, 0.38 * mass * GRAVITY));
      vehicle.set_wheel_friction_slip(wheel, chassis.friction);
      // Rapier sizes a side impulse by the car's whole mass, and Bullet by the smaller mass that the wheel feels.
      vehicle.set_wheel_side_friction_stiffness(wheel, chassis.massAt(ahead, left, 0, 1) / mass);
    }
  });
  return vehicle;
}
