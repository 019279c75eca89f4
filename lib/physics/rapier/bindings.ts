/**
 * Rapier's Wasm bindings, loaded on first use.
 *
 * The package's main entry can only start asynchronously. That would put a top-level `await` under `mod.ts`, and make
 * every program pay for Rapier at import. The bindings beside it start synchronously, and skip a layer of wrappers.
 *
 * @module
 */
import type * as Rapier from "@dimforge/rapier3d-simd-compat";
import { readFileSync } from "node:fs";
import { loadNow } from "../../core/lazy.ts";

type Raw<Key extends keyof Rapier.World> = Rapier.World[Key] extends { raw: infer Bound } ? Bound : never;
type Make<T, Args extends unknown[] = []> = new (...args: Args) => T;

export type RawVector = ReturnType<typeof Rapier.VectorOps.intoRaw>;
export type RawRotation = ReturnType<typeof Rapier.RotationOps.intoRaw>;
export type RawShape = ReturnType<Rapier.Shape["intoRaw"]>;

/** A ray-cast vehicle. */
export interface RawVehicle {
  add_wheel(anchor: RawVector, down: RawVector, axle: RawVector, restLength: number, radius: number): void;
  set_index_up_axis(axis: number): void;
  set_wheel_brake(wheel: number, impulse: number): void;
  set_wheel_engine_force(wheel: number, force: number): void;
  set_wheel_friction_slip(wheel: number, friction: number): void;
  set_wheel_max_suspension_force(wheel: number, force: number): void;
  set_wheel_max_suspension_travel(wheel: number, travel: number): void;
  set_wheel_side_friction_stiffness(wheel: number, stiffness: number): void;
  set_wheel_steering(wheel: number, angle: number): void;
  set_wheel_suspension_compression(wheel: number, damping: number): void;
  set_wheel_suspension_relaxation(wheel: number, damping: number): void;
  set_wheel_suspension_stiffness(wheel: number, stiffness: number): void;
  free(): void;
}

/** The two calls of every substep, as Wasm exports them. They take addresses, which the bindings check at a cost. */
export interface Exports {
  rawphysicspipeline_step(...addresses: number[]): void;
  rawdynamicraycastvehiclecontroller_update_vehicle(
    vehicle: number,
    dt: number,
    broadPhase: number,
    narrowPhase: number,
    bodies: number,
    colliders: number,
    flags: number,
    groups: number,
    filter: typeof NO_FILTER,
  ): void;
}

/** Wasm refers to JavaScript's values by their place in a table. The first holds `undefined`. */
export const NO_FILTER = 0;

/** Where an object of the bindings lies in Wasm's memory. It is 0, which Wasm refuses, once that has been freed. */
export function addressOf(object: { free(): void }): number {
  return (object as unknown as { __wbg_ptr: number }).__wbg_ptr;
}

/** The parts of the bindings that Roadbook uses. */
export interface Bindings {
  initSync(options?: { module: Uint8Array }): Exports;
  RawVector: Make<RawVector, [number, number, number]>;
  RawRotation: Make<RawRotation, [number, number, number, number]>;
  RawShape: {
    cuboid(halfX: number, halfY: number, halfZ: number): RawShape;
    heightfield(rows: number, columns: number, heights: Float32Array, scale: RawVector, flags: number): RawShape;
  };
  RawDynamicRayCastVehicleController: Make<RawVehicle, [number]>;
  RawIntegrationParameters: Make<Raw<"integrationParameters">>;
  RawIslandManager: Make<Raw<"islands">>;
  RawBroadPhase: Make<Raw<"broadPhase">>;
  RawNarrowPhase: Make<Raw<"narrowPhase">>;
  RawRigidBodySet: Make<Raw<"bodies">>;
  RawColliderSet: Make<Raw<"colliders">>;
  RawSoftBodySet: Make<Raw<"softBodies">>;
  RawImpulseJointSet: Make<Raw<"impulseJoints">>;
  RawMultibodyJointSet: Make<Raw<"multibodyJoints">>;
  RawCCDSolver: Make<Raw<"ccdSolver">>;
  RawPhysicsPipeline: Make<Raw<"physicsPipeline">>;
  RawSerializationPipeline: Make<Raw<"serializationPipeline">>;
}

let loaded: Bindings | undefined;

/** The bindings, ready to use. Their `initSync` then gives the exports. */
export function rapier(): Bindings {
  if (loaded) return loaded;
  const entry = import.meta.resolve("@dimforge/rapier3d-simd-compat");
  const bindings = loadNow<Bindings>(new URL("rapier_wasm3d.js", entry));
  bindings.initSync({ module: readFileSync(new URL("rapier_wasm3d_bg.wasm", entry)) });
  return loaded = bindings;
}

/** Runs `work` with makers of Wasm vectors and rotations, and frees all that they made. */
export function withTemporaries<T>(
  work: (vector: (x: number, y: number, z: number) => RawVector, rotation: (...xyzw: Quaternion) => RawRotation) => T,
): T {
  const { RawVector, RawRotation } = rapier(), made: { free(): void }[] = [];
  const keep = <V extends { free(): void }>(value: V): V => (made.push(value), value);
  try {
    return work((x, y, z) => keep(new RawVector(x, y, z)), (...xyzw) => keep(new RawRotation(...xyzw)));
  } finally {
    for (const value of made) value.free();
  }
}

/** A rotation, as x, y, z and w. */
export type Quaternion = [x: number, y: number, z: number, w: number];
