import { ArgumentError, describe } from "../core/errors.ts";
import type { Tape } from "../core/tape.ts";
import { boxCorners } from "../geometry/box.ts";
import { clamp, norm, type Vec2 } from "../geometry/vector.ts";
import { type Lane, type LaneIndex, LanePoint } from "../map/lane.ts";
import { Body, type BodySpec } from "../physics/body.ts";
import type { Engine } from "./engine.ts";
import type { BasePolicy } from "./policy.ts";

/** What an actor is. */
export type ActorKind = "vehicle" | "pedestrian" | "cyclist" | "cone" | "warning" | "barrier" | "booth";

/** Red, green and blue, each from 0 to 255. */
export type Colour = readonly [red: number, green: number, blue: number];

/** The full `[turn, pace]` of someone on foot or on a bicycle: radians a second, and metres a second. */
export const FULL_TURN = Math.PI, FULL_PACE = { pedestrian: 3, cyclist: 10 } as const;

function checkedPair(value: ArrayLike<number>, what: string): ArrayLike<number> {
  if (value?.length >= 2 && Number.isFinite(value[0]) && Number.isFinite(value[1])) return value;
  throw new ArgumentError(`Cannot set the ${what}: expected two finite numbers, got ${describe(value)}.`);
}

/** Anything solid in the world: a vehicle, a person or an object. */
export class Actor extends Body {
  /** Its name, which no other actor of the episode has. */
  readonly id: string;
  /** What it is. */
  readonly kind: ActorKind;
  /** In metres. */
  readonly length: number;
  /** In metres. */
  readonly width: number;
  /** Whether beams see it as a disc as wide as its box. */
  readonly round: boolean;
  /** Whether beams see its box turned by a right angle, as MetaDrive's do a replayed cyclist's. */
  crosswise: boolean = false;
  /** The world that it is in. */
  readonly engine: Engine;
  /** Where it lies against `lane`. */
  readonly at: LanePoint = new LanePoint();
  /** Its paint. */
  colour: Colour;
  /** The lane that it is in, or for a vehicle that has left the road, the last one. */
  lane: Lane | null = null;
  /** Whether the road is under its centre. */
  onLane: boolean = true;
  /** What picks its actions. Set it with `engine.setPolicy`. */
  policy: BasePolicy<Actor> | null = null;
  /**
   * The lane that the engine's {@linkcode Occupancy} lists it under.
   * @internal
   */
  listedIn: Lane | null = null;
  /**
   * Its place in that list.
   * @internal
   */
  slot: number = 0;

  /**
   * Use `env.spawn`, or the engine's `addVehicle` and `addObject`.
   * @internal
   */
  constructor(engine: Engine, serial: number, id: string, kind: ActorKind, spec: BodySpec, colour: Colour) {
    super(serial, spec);
    this.id = id;
    this.kind = kind;
    this.length = spec.length;
    this.width = spec.width;
    this.round = (kind === "cone" || kind === "warning" || kind === "pedestrian") && spec.length === spec.width;
    this.engine = engine;
    this.colour = colour;
  }

  /** Its centre, in metres. */
  get position(): Vec2 {
    return [this.x, this.y];
  }

  /** The unit vector that it faces along. */
  get heading(): Vec2 {
    return [this.cos, this.sin];
  }

  /** In m/s. */
  get velocity(): Vec2 {
    return [this.vx, this.vy];
  }

  /** In m/s. It is never negative. */
  get speed(): number {
    return norm(this.vx, this.vy);
  }

  /** In km/h. */
  get speedKmH(): number {
    return norm(this.vx, this.vy) * 3.6;
  }

  /** The address of `lane`. */
  get laneIndex(): LaneIndex | null {
    return this.lane?.index ?? null;
  }

  /** Its corners on the ground: front left, rear left, rear right, front right. */
  get boundingBox(): Vec2[] {
    return boxCorners(this);
  }

  /** The actors that it touched in the last step. */
  get contacts(): readonly Actor[] {
    return this.touching as readonly Actor[];
  }

  /** Moves it to `[x, y]` at once. */
  setPosition(position: ArrayLike<number>): void {
    checkedPair(position, "position");
    this.x = position[0];
    this.y = position[1];
    this.engine.placed(this);
  }

  /** Turns it to face `angle` radians anticlockwise from x, at once. */
  setHeadingTheta(angle: number): void {
    if (!Number.isFinite(angle)) {
      throw new ArgumentError(`Cannot set the heading: expected a finite number, got ${describe(angle)}.`);
    }
    this.face(angle);
    this.engine.placed(this);
  }

  /** Sets its velocity in m/s: `[x, y]`, or with `inLocalFrame`, `[ahead, left]`. */
  setVelocity(velocity: ArrayLike<number>, { inLocalFrame = false }: { inLocalFrame?: boolean } = {}): void {
    const { 0: a, 1: b } = checkedPair(velocity, "velocity");
    this.vx = inLocalFrame ? a * this.cos - b * this.sin : a;
    this.vy = inLocalFrame ? a * this.sin + b * this.cos : b;
    this.engine.world.place(this);
  }

  /** Pins it where it stands, so that nothing moves it, or frees it. */
  setStatic(fixed: boolean = true): void {
    this.engine.world.setFixed(this, fixed);
  }

  /** A world position as metres `[ahead, left]` of this actor. */
  toLocal([x, y]: Readonly<Vec2>): Vec2 {
    const dx = x - this.x, dy = y - this.y;
    return [dx * this.cos + dy * this.sin, dy * this.cos - dx * this.sin];
  }

  /** Takes an action for the coming step. A person turns and moves at these shares of the most that they can. */
  applyAction(turn: number, pace: number): void {
    const speed = clamp(pace, -1, 1) * FULL_PACE[this.kind === "cyclist" ? "cyclist" : "pedestrian"];
    this.face(this.headingTheta + clamp(turn, -1, 1) * FULL_TURN * this.engine.stepSeconds);
    this.yawRate = 0;
    this.setVelocity([speed, 0], { inLocalFrame: true });
  }

  /**
   * Called before each step in which its policy acts.
   * @internal
   */
  markStart(): void {}

  /**
   * Finds the lane that it is in. `jumped` says that it was put there, and did not drive there.
   * @internal
   */
  locate(jumped: boolean): void {
    if (!this.engine.findsLanes || (!jumped && this.staysInLane())) return;
    this.lane = this.engine.map.laneAt(this);
    this.onLane = this.lane !== null;
    this.lane?.project(this, this.at);
  }

  /** Whether `lane` is still under it, which spares a search of the map. It updates `at`. */
  protected staysInLane(): boolean {
    if (this.lane === null) return false;
    this.lane.project(this, this.at);
    return this.lane.covers(this.at);
  }

  /** Saves or restores its state, with its policy's. */
  override exchange(tape: Tape): void {
    super.exchange(tape);
    const { at } = this;
    at.s = tape.number(at.s);
    at.lateral = tape.number(at.lateral);
    at.cos = tape.number(at.cos);
    at.sin = tape.number(at.sin);
    this.colour = tape.value(this.colour);
    this.lane = tape.value(this.lane);
    this.onLane = tape.value(this.onLane);
    this.policy = tape.value(this.policy);
    this.policy?.exchange(tape);
  }
}
