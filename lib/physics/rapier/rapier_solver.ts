import type { Tape } from "../../core/tape.ts";
import { boxGap } from "../../geometry/box.ts";
import { norm, type Point } from "../../geometry/vector.ts";
import type { Terrain } from "../../map/terrain.ts";
import { Body } from "../body.ts";
import { type Pair, type Solver, TOUCH_GAP } from "../solver.ts";
import { rapier, withTemporaries } from "./bindings.ts";
import { Rig } from "./rig.ts";
import { Groups, RapierScene } from "./scene.ts";

/** Half the side of the slab that is the ground, in metres. */
const GROUND_REACH = 2 ** 16;

/** Contacts are foreseen from this far, in metres, unless bodies would otherwise sink more than `DEEPEST` into each other. */
const FORESIGHT = 0.002, DEEPEST = 0.3;

const NOBODY = new Set<Body>();

/** Options of a {@linkcode RapierSolver}. */
export interface RapierOptions {
  /** A point near the action, from which single-precision positions are measured. */
  origin: Point;
  /** Whether bodies collide with each other. */
  solid: boolean;
  /** Hills to make solid, and the share of their side, about the middle, that is. */
  hills?: { terrain: Terrain; share: number };
}

/** The default back end: Rapier's rigid bodies and ray-cast vehicles, in 3D. A body enters it when it first matters. */
export class RapierSolver implements Solver {
  readonly #options: RapierOptions;
  #scene = new RapierScene();
  #rigs = new Map<Body, Rig>();
  /** The rigs of the bodies that were awake in the last step, which are nearly always those of the next. */
  #moving: Rig[] = [];
  #dt = 0.02;
  #closed = false;

  constructor(options: RapierOptions) {
    this.#options = options;
    // A slab, unlike a half-space, has bounds that a car's box stays out of, so no contact is tracked between them.
    this.#scene.addCollider(rapier().RawShape.cuboid(GROUND_REACH, GROUND_REACH, 4), [0, 0, -4], Groups.GROUND, null);
    if (options.hills) this.#addHills(options.hills.terrain, options.hills.share);
  }

  #addHills({ heights, count, spacing, minX, minY }: Terrain, share: number): void {
    const skip = Math.floor((count - 1) * (1 - share) / 2), side = count - 2 * skip, size = (side - 1) * spacing;
    // Rapier's height field is y up and stored by columns. It is turned about x, so its rows run against our y.
    const field = Float32Array.from({ length: side * side }, (_, i) => {
      return heights[(count - 1 - skip - i % side) * count + skip + Math.floor(i / side)];
    });
    const shape = withTemporaries((vector) =>
      rapier().RawShape.heightfield(side - 1, side - 1, field, vector(size, 1, size), 0)
    );
    const middle = (count - 1) * spacing / 2, { x, y } = this.#options.origin;
    const onItsBack: [number, number, number, number] = [Math.SQRT1_2, 0, 0, Math.SQRT1_2];
    this.#scene.addCollider(shape, [minX + middle - x, minY + middle - y, -0.01], Groups.GROUND, null, onItsBack);
  }

  #rigOf(body: Body): Rig {
    let rig = this.#rigs.get(body);
    if (!rig) {
      this.#rigs.set(body, rig = Rig.add(this.#scene, this.#options.origin, body, this.#options.solid, this.#dt));
    }
    return rig;
  }

  advance(awake: readonly Body[], pairs: readonly Pair[], dt: number, substeps: number): void {
    const scene = this.#scene;
    this.#dt = dt;
    if (awake.length === 0) return;
    let closing = 0;
    for (const [a, b] of pairs) closing = Math.max(closing, norm(b.vx - a.vx, b.vy - a.vy) * dt);
    scene.configure(dt, pairs.length > 0 ? 4 : 1, closing > DEEPEST ? closing : FORESIGHT);
    const moving = this.#moving, paired = pairs.length > 0 ? new Set<Body>() : NOBODY;
    moving.length = awake.length;
    for (let i = 0; i < awake.length; i++) if (moving[i]?.body !== awake[i]) moving[i] = this.#rigOf(awake[i]);
    for (const [a, b] of pairs) paired.add(a).add(b);
    const watched = paired === NOBODY ? [] : [...paired].map((body) => this.#rigOf(body));
    const hilly = this.#options.hills !== undefined;
    for (const rig of moving) {
      rig.expect(hilly || (paired !== NOBODY && paired.has(rig.body)));
      rig.control();
    }
    for (const rig of watched) rig.expect(true);
    for (let substep = 0; substep < substeps; substep++) {
      scene.step();
      for (const { vehicle } of moving) if (vehicle !== null) scene.rollWheels(vehicle, dt);
      if (pairs.length === 0) continue;
      for (const rig of watched) if (rig.body.awake) rig.pullPose();
      for (const pair of pairs) if (boxGap(pair[0], pair[1]) < TOUCH_GAP) Body.touch(pair[0], pair[1]);
    }
    for (const rig of moving) {
      rig.pullPose();
      rig.pullVelocity();
    }
  }

  place(body: Body): void {
    body.z = this.#options.hills?.terrain.heightAt(body.x, body.y) ?? 0;
    this.#rigs.get(body)?.push(this.#dt);
  }

  drop(body: Body): void {
    const rig = this.#rigs.get(body);
    if (!rig) return;
    rig.vehicle?.free();
    this.#scene.removeBody(rig.handle);
    this.#rigs.delete(body);
    this.#moving = [];
  }

  exchange(tape: Tape): void {
    const handles = tape.value([...this.#rigs.values()].map(({ body, handle }) => ({ body, handle })));
    const saved = tape.value(tape.restoring ? undefined : this.#scene.save());
    if (!tape.restoring) return;
    this.close();
    this.#closed = false;
    const scene = this.#scene = new RapierScene(saved);
    this.#rigs = new Map(handles.map(({ body, handle }) => [body, new Rig(scene, this.#options.origin, body, handle)]));
  }

  close(): void {
    if (this.#closed) return;
    for (const { vehicle } of this.#rigs.values()) vehicle?.free();
    this.#rigs.clear();
    this.#moving = [];
    this.#scene.free();
    this.#closed = true;
  }
}
