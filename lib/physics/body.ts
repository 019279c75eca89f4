import type { Tape } from "../core/tape.ts";
import { wrapAngle } from "../geometry/angles.ts";
import type { OrientedBox } from "../geometry/box.ts";
import { norm } from "../geometry/vector.ts";
import type { Chassis } from "./chassis.ts";

/** What makes a body. */
export interface BodySpec {
  /** In metres. */
  length: number;
  /** In metres. */
  width: number;
  /** In metres. */
  height: number;
  /** In kilograms. */
  mass: number;
  /**
   * Its wheels, if it is a car.
   * @internal
   */
  chassis?: Chassis;
  /** For a body with no wheels: the rate at which it loses speed, per second. */
  drag?: number;
}

const NOBODY: readonly Body[] = [];

/** A solid box that physics moves. Its state is in number fields, which the hot paths read directly. */
export class Body implements OrientedBox {
  /** A number that no other body of the episode has. */
  readonly serial: number;
  /** In metres. */
  readonly halfLength: number;
  /** In metres. */
  readonly halfWidth: number;
  /** In metres. */
  readonly height: number;
  /** From its centre to a corner, on the ground. */
  readonly radius: number;
  /** In kilograms. */
  readonly mass: number;
  /**
   * Its wheels, if it is a car.
   * @internal
   */
  readonly chassis: Chassis | null;
  /** For a body with no wheels: the rate at which it loses speed, per second. */
  readonly drag: number;

  /** Its centre, in metres. */
  x: number = NaN;
  /** Its centre, in metres. */
  y: number = NaN;
  /** The height of the ground under it, as its springs see it. It is about 0 on a road. */
  z: number = NaN;
  /** Its heading, in (-π, π], anticlockwise from x. Change it with `setHeadingTheta`. */
  headingTheta: number = NaN;
  /** The cosine of its heading. */
  cos: number = NaN;
  /** The sine of its heading. */
  sin: number = NaN;
  /** Radians, nose up, from how it stands at rest. The planar back end leaves it at 0. */
  pitch: number = NaN;
  /** Radians, left side up. The planar back end leaves it at 0. */
  roll: number = NaN;
  /** Its velocity along x, in m/s. */
  vx: number = NaN;
  /** Its velocity along y, in m/s. */
  vy: number = NaN;
  /** In radians per second, anticlockwise. */
  yawRate: number = NaN;

  /** The angle of the front wheels, in radians to the left. */
  steerAngle: number = NaN;
  /** The drive at each wheel, in newtons. */
  engineForce: number = NaN;
  /** The most impulse that each brake gives in a substep, in N s. Brakes act only while `engineForce` is 0. */
  brake: number = NaN;
  /**
   * The forward acceleration that has shifted the load on its wheels, in m/s².
   * @internal
   */
  surge: number = NaN;
  /**
   * The leftward acceleration that has shifted the load on its wheels, in m/s².
   * @internal
   */
  sway: number = NaN;

  /** Whether nothing can push it. It may still be placed by hand, as a replayed car is. */
  fixed: boolean = false;
  /** Whether physics moves it. A sleeping body costs nothing, and wakes when another is about to hit it. */
  awake: boolean = false;
  /** The bodies that it touched in the last step. */
  touching: readonly Body[] = NOBODY;
  /**
   * Its cell in the {@linkcode BodyGrid}, or -1 when it is not in a world.
   * @internal
   */
  cell: number = -1;
  /**
   * The next body in that cell.
   * @internal
   */
  nextInCell: Body | null = null;

  /**
   * A body at rest at the origin.
   * @internal
   */
  constructor(serial: number, { length, width, height, mass, chassis, drag = 0 }: BodySpec) {
    this.serial = serial;
    this.halfLength = length / 2;
    this.halfWidth = width / 2;
    this.height = height;
    this.radius = norm(length, width) / 2;
    this.mass = mass;
    this.chassis = chassis ?? null;
    this.drag = drag;
    // The fields start as NaN so that V8 stores them as doubles from the first, and never has to recompile for it.
    this.x =
      this.y =
      this.z =
      this.pitch =
      this.roll =
      this.vx =
      this.vy =
      this.yawRate =
        0;
    this.steerAngle =
      this.engineForce =
      this.brake =
      this.surge =
      this.sway =
        0;
    this.face(0);
  }

  /**
   * Sets the heading, with its cosine and sine. It does not tell the world.
   * @internal
   */
  face(heading: number): void {
    this.headingTheta = wrapAngle(heading);
    this.cos = Math.cos(heading);
    this.sin = Math.sin(heading);
  }

  /**
   * Notes that two bodies touch.
   * @internal
   */
  static touch(a: Body, b: Body): void {
    if (a.touching.includes(b)) return;
    a.touching = [...a.touching, b];
    b.touching = [...b.touching, a];
  }

  /**
   * Forgets what it touched.
   * @internal
   */
  release(): void {
    this.touching = NOBODY;
  }

  /** Saves or restores its state. */
  exchange(tape: Tape): void {
    this.x = tape.number(this.x);
    this.y = tape.number(this.y);
    this.z = tape.number(this.z);
    this.headingTheta = tape.number(this.headingTheta);
    this.cos = tape.number(this.cos);
    this.sin = tape.number(this.sin);
    this.pitch = tape.number(this.pitch);
    this.roll = tape.number(this.roll);
    this.vx = tape.number(this.vx);
    this.vy = tape.number(this.vy);
    this.yawRate = tape.number(this.yawRate);
    this.steerAngle = tape.number(this.steerAngle);
    this.engineForce = tape.number(this.engineForce);
    this.brake = tape.number(this.brake);
    this.surge = tape.number(this.surge);
    this.sway = tape.number(this.sway);
    this.fixed = tape.value(this.fixed);
    this.awake = tape.value(this.awake);
    this.touching = tape.value(this.touching);
  }
}
