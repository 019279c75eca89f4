import { GRAVITY } from "../chassis.ts";
import { BODY_FRICTION } from "../planar/collide.ts";
import {
  addressOf,
  type Bindings,
  NO_FILTER,
  type Quaternion,
  rapier,
  type RawShape,
  type RawVehicle,
  withTemporaries,
} from "./bindings.ts";

type Part<Name extends keyof Bindings> = Bindings[Name] extends new () => infer T ? T : never;
type Vec3 = [x: number, y: number, z: number];

/** Collision groups: the high half says what a collider is, and the low half what it meets. */
export const Groups = { GROUND: 0x0001_ffff, SOLID: 0x0002_ffff, GHOST: 0x0002_0001, WHEEL_RAY: 0xffff_0001 } as const;

/** What makes a rigid body. */
export interface RigidSpec {
  fixed: boolean;
  mass: number;
  inertia: Vec3;
  /** Keeps it upright and at one height, with no need for contact with the ground. */
  flat: boolean;
  drag: number;
}

const UPRIGHT: Quaternion = [0, 0, 0, 1];
const DYNAMIC = 0, FIXED = 1, DEFAULT_COLLISION_TYPES = 15;

let clockStopped = false;

/**
 * Rapier reads the clock all through a step, even with its profiler off, and that costs a tenth of the step. It keeps the
 * `performance` object that it finds at its first step, so that step is taken beside one that costs nothing to read.
 */
function stopClock(): void {
  const real = Object.getOwnPropertyDescriptor(globalThis, "performance")!;
  clockStopped = true;
  if (!real.configurable) return;
  const scene = new RapierScene();
  Object.defineProperty(globalThis, "performance", { value: { now: () => 0 }, configurable: true });
  try {
    scene.step();
  } finally {
    Object.defineProperty(globalThis, "performance", real);
    scene.free();
  }
}

/** One Rapier world: the sets that its pipeline steps, with z up. It hides the long argument lists of the bindings. */
export class RapierScene {
  readonly bodies: Part<"RawRigidBodySet">;
  readonly #colliders: Part<"RawColliderSet">;
  readonly #parameters: Part<"RawIntegrationParameters">;
  readonly #islands: Part<"RawIslandManager">;
  readonly #broadPhase: Part<"RawBroadPhase">;
  readonly #narrowPhase: Part<"RawNarrowPhase">;
  readonly #softBodies: Part<"RawSoftBodySet">;
  readonly #joints: Part<"RawImpulseJointSet">;
  readonly #multibodies: Part<"RawMultibodyJointSet">;
  readonly #wasm = rapier().initSync();
  readonly #ccd = new (rapier().RawCCDSolver)();
  readonly #pipeline = new (rapier().RawPhysicsPipeline)();
  readonly #gravity = new (rapier().RawVector)(0, 0, -GRAVITY);
  #addresses: Record<string, number>;
  #settings = [NaN, NaN, NaN];

  /** An empty world, or the one that `save` gave. */
  constructor(saved?: Uint8Array) {
    const raw = rapier();
    using serialiser = saved && new raw.RawSerializationPipeline();
    using from = saved && serialiser!.deserializeAll(saved);
    this.bodies = from?.takeBodies() ?? new raw.RawRigidBodySet();
    this.#colliders = from?.takeColliders() ?? new raw.RawColliderSet();
    this.#parameters = from?.takeIntegrationParameters() ?? new raw.RawIntegrationParameters();
    this.#islands = from?.takeIslandManager() ?? new raw.RawIslandManager();
    this.#broadPhase = from?.takeBroadPhase() ?? new raw.RawBroadPhase();
    this.#narrowPhase = from?.takeNarrowPhase() ?? new raw.RawNarrowPhase();
    this.#softBodies = from?.takeSoftBodies() ?? new raw.RawSoftBodySet();
    this.#joints = from?.takeImpulseJoints() ?? new raw.RawImpulseJointSet();
    this.#multibodies = from?.takeMultibodyJoints() ?? new raw.RawMultibodyJointSet();
    // More iterations would split each substep again, and gravity would then act at other times than the wheels do.
    this.#parameters.numSolverIterations = 1;
    this.#parameters.maxCcdSubsteps = 0;
    this.#pipeline.set_profiler_enabled(false);
    this.#addresses = this.#findParts();
    if (!clockStopped) stopClock();
  }

  #findParts(): Record<string, number> {
    return {
      pipeline: addressOf(this.#pipeline),
      gravity: addressOf(this.#gravity),
      parameters: addressOf(this.#parameters),
      islands: addressOf(this.#islands),
      broadPhase: addressOf(this.#broadPhase),
      narrowPhase: addressOf(this.#narrowPhase),
      bodies: addressOf(this.bodies),
      colliders: addressOf(this.#colliders),
      softBodies: addressOf(this.#softBodies),
      joints: addressOf(this.#joints),
      multibodies: addressOf(this.#multibodies),
      ccd: addressOf(this.#ccd),
    };
  }

  /** Sets the length of a substep, how hard contacts are solved, and from how many metres away they are foreseen. */
  configure(dt: number, contactPasses: number, foresight: number): void {
    const last = this.#settings;
    if (dt === last[0] && contactPasses === last[1] && foresight === last[2]) return;
    this.#settings = [dt, contactPasses, foresight];
    this.#parameters.normalizedPredictionDistance = foresight;
    this.#parameters.dt = dt;
    this.#parameters.numInternalPgsIterations = contactPasses;
  }

  /** Adds a body at the origin, and returns its handle. */
  addBody({ fixed, mass, inertia, flat, drag }: RigidSpec): number {
    return withTemporaries((vector, rotation) => {
      const zero = vector(0, 0, 0), upright = rotation(...UPRIGHT);
      // deno-fmt-ignore
      return this.bodies.createRigidBody(
        true, zero, upright, flat ? 0 : 1, // enabled, position, rotation, gravity scale
        mass, false, zero, zero, zero, vector(...inertia), upright, // mass, centre, velocities, inertia
        true, true, !flat, !flat, !flat, true, drag, drag, // free axes, damping
        fixed ? FIXED : DYNAMIC, false, false, 0, false, 0, 0, 0, // type; no sleep, CCD, dominance or extra iterations
      );
    });
  }

  /** Adds a shape with no mass to a body, or with no body to the world, and frees `shape`. */
  addCollider(shape: RawShape, offset: Vec3, groups: number, body: number | null, turn: Quaternion = UPRIGHT): void {
    withTemporaries((vector, rotation) => {
      const zero = vector(0, 0, 0), upright = rotation(...UPRIGHT);
      // deno-fmt-ignore
      this.#colliders.createCollider(
        true, shape, vector(...offset), rotation(...turn),
        0, 0, zero, zero, upright, 0, // a density of 0
        BODY_FRICTION, 0, 0, 0, false, groups, -1 >>> 0, // friction, no bounce, not a sensor, groups
        DEFAULT_COLLISION_TYPES, 0, 0, 0, 0, body !== null, body ?? 0, this.bodies, // no hooks, events or skin
      );
    });
    shape.free();
    if (body !== null) this.bodies.rbRecomputeMassPropertiesFromColliders(body, this.#colliders);
  }

  /** Turns a body's one collider on or off. */
  setColliding(body: number, on: boolean): void {
    this.#colliders.coSetEnabled(this.bodies.rbCollider(body, 0), on);
  }

  /** Whether a body's one collider is on. */
  isColliding(body: number): boolean {
    return this.#colliders.coIsEnabled(this.bodies.rbCollider(body, 0));
  }

  removeBody(handle: number): void {
    this.bodies.remove(handle, this.#islands, this.#colliders, this.#softBodies, this.#joints, this.#multibodies);
  }

  /** Moves every body on by one substep. */
  step(): void {
    const at = this.#addresses;
    // deno-fmt-ignore
    this.#wasm.rawphysicspipeline_step(
      at.pipeline, at.gravity, at.parameters, at.islands, at.broadPhase, at.narrowPhase,
      at.bodies, at.colliders, at.softBodies, at.joints, at.multibodies, at.ccd,
    );
  }

  /** Lets a car's wheels push on it. */
  rollWheels(vehicle: RawVehicle, dt: number): void {
    const at = this.#addresses;
    // deno-fmt-ignore
    this.#wasm.rawdynamicraycastvehiclecontroller_update_vehicle(
      addressOf(vehicle), dt, at.broadPhase, at.narrowPhase, at.bodies, at.colliders, 0, Groups.WHEEL_RAY, NO_FILTER,
    );
  }

  /** Its whole state. */
  save(): Uint8Array {
    using serialiser = new (rapier().RawSerializationPipeline)();
    // deno-fmt-ignore
    return serialiser.serializeAll(
      this.#gravity, this.#parameters, this.#islands, this.#broadPhase, this.#narrowPhase,
      this.bodies, this.#colliders, this.#softBodies, this.#joints, this.#multibodies,
    )!;
  }

  free(): void {
    const sets = [this.bodies, this.#colliders, this.#softBodies, this.#joints, this.#multibodies];
    const machinery = [this.#parameters, this.#islands, this.#broadPhase, this.#narrowPhase, this.#ccd, this.#pipeline];
    for (const part of [...sets, ...machinery, this.#gravity]) part.free();
    this.#addresses = this.#findParts();
  }
}
