/** Where a camera is fixed, in MetaDrive's terms. */
import { ArgumentError, describe } from "../../core/errors.ts";
import { Actor } from "../../engine/actor.ts";
import type { Mount } from "../../engine/engine.ts";
import { radians } from "../../geometry/angles.ts";
import { type Affine, compose } from "../../render/raster/mod.ts";
import { placement } from "../../render/scene/mod.ts";

/** Three numbers. */
export type Triple = readonly [number, number, number];

/** A place on a parent. */
export interface Seat {
  /** Metres to the right, forward and up. On `engine.origin` these are the world's x, y and z. */
  position: Triple;
  /** Heading to the left, pitch up and roll to the right, in degrees. On `engine.origin`, heading 0 looks along y. */
  hpr: Triple;
}

/** Where MetaDrive puts a camera on its agent. */
export const DEFAULT_SEAT: Seat = { position: [0, 0.8, 1.5], hpr: [0, 0.59681, 0] };

/** The world's axes as those of an actor, whose forward is y. */
const WORLD: Mount = { x: 0, y: 0, z: 0, headingTheta: Math.PI / 2, pitch: 0, roll: 0 };

/** How high the floor of a vehicle's body is. MetaDrive measures heights on a vehicle from there. */
export function floorOf(parent: Mount): number {
  return parent instanceof Actor ? parent.chassis?.rideHeight ?? 0 : 0;
}

/** The `placement` of a camera on a parent, or with `null`, in the world. */
export function poseOn(parent: Mount | null, { position: [right, forward, up], hpr }: Seat): Affine {
  const [headingTheta, pitch, roll] = hpr.map(radians), z = up + floorOf(parent ?? WORLD);
  return compose(placement(parent ?? WORLD), placement({ x: forward, y: -right, z, headingTheta, pitch, roll }));
}

/** Whether a camera at this pose is within the actor's box, from where the actor would hide the view. */
export function isInside(pose: Affine, { x, y, z, headingTheta, length, width, height }: Actor): boolean {
  const cos = Math.cos(headingTheta), sin = Math.sin(headingTheta), dx = pose[3] - x, dy = pose[7] - y;
  return Math.abs(dx * cos + dy * sin) < length / 2 && Math.abs(dy * cos - dx * sin) < width / 2 &&
    pose[11] - z < height;
}

/** Whether `value` is a list of `length` finite numbers. */
export function isNumbers(value: unknown, length: number): boolean {
  if (!Array.isArray(value) && !ArrayBuffer.isView(value)) return false;
  const items = Array.from(value as ArrayLike<unknown>);
  return items.length === length && items.every(Number.isFinite);
}

/** A copy of three numbers that a user gave. */
export function checkTriple(action: string, name: keyof Seat, value: Triple): Triple {
  if (isNumbers(value, 3)) return [value[0], value[1], value[2]];
  const form = name === "hpr" ? "[heading, pitch, roll] in degrees" : "[right, forward, up] in metres";
  throw new ArgumentError(`Cannot ${action}: expected ${name} as ${form}, got ${describe(value)}.`);
}

/** Throws unless a camera can be fixed to `parent`. */
export function checkParent(action: string, parent: Mount): Mount {
  if (Number.isFinite(parent?.x + parent?.y + parent?.z + parent?.headingTheta + parent?.pitch + parent?.roll)) {
    return parent;
  }
  throw new ArgumentError(`Cannot ${action}: expected a vehicle, an object or engine.origin, got ${describe(parent)}.`);
}
