import { ArgumentError, describe } from "../../core/errors.ts";
import { checkByRules } from "../../core/options.ts";
import { BOOLEAN } from "../../core/rules.ts";
import type { Tape } from "../../core/tape.ts";
import { Actor } from "../../engine/actor.ts";
import { registerBuiltIns } from "../../engine/classes.ts";
import { BASE_DEFAULT_CONFIG } from "../../engine/config.ts";
import type { Engine, Mount } from "../../engine/engine.ts";
import { Vehicle } from "../../engine/vehicle.ts";
import { radians, wrapAngle } from "../../geometry/angles.ts";
import type { Vec2 } from "../../geometry/vector.ts";
import type { Affine } from "../../render/raster/mod.ts";
import { Frustum, type Pass, placement } from "../../render/scene/mod.ts";
import { BaseCamera, type CameraOptions, type Shot, type Viewpoint } from "./base_camera.ts";
import { guidesOf } from "./guides.ts";
import { checkTriple, floorOf, isNumbers, poseOn, type Triple } from "./seat.ts";

/** Without a `camera_pitch`, it looks at a point this high above the floor of the car, in metres. */
const AIM_HEIGHT = 2;

/** Straight down, with y at the top of the picture. */
const DOWN: Triple = [0, -90, 0];

/** The way that a chase looked after the last step, and how far that lagged behind the car, in radians. */
interface Swing {
  readonly heading: number;
  readonly lag: number;
}

/** The third-person camera. It chases the agent, or looks down from a set point. It alone shows the `show_*` marks. */
export class MainCamera extends BaseCamera {
  /**
   * What its pictures show.
   * @internal
   */
  readonly pass: Pass = "rgb";
  readonly #usualMode: "chase" | "seated";
  #mode: "chase" | "bird" | "seated";
  #chased: Actor | null = null;
  #bird: { readonly x: number; readonly y: number; readonly z: number; readonly hpr: Triple };
  /** Null in an env with no other use for cameras, until the first picture, so that its steps pay nothing. */
  #swings: ReadonlyMap<Actor, Swing> | null = null;

  /** Every env has one, of the size `window_size`. */
  constructor(engine: Engine, width?: number, height?: number, options: CameraOptions = {}) {
    const { camera_fov, top_down_camera_initial_x: x, top_down_camera_initial_y: y, top_down_camera_initial_z: z } =
      engine.config;
    const size = engine.config.window_size ?? BASE_DEFAULT_CONFIG.window_size!;
    super(engine, width ?? size[0], height ?? size[1], { fov: camera_fov, ...options });
    this.#bird = { x, y, z, hpr: DOWN };
    this.#mode = this.#usualMode = options.position || options.hpr ? "seated" : "chase";
  }

  /** Whether it looks down from a set point. */
  isBirdViewCamera(): boolean {
    return this.#mode === "bird";
  }

  /** Whether it shows every agent the same picture. */
  override get fixed(): boolean {
    return this.#mode === "bird" || super.fixed;
  }

  /** The height of its bird's-eye view, in metres. */
  get topDownCameraHeight(): number {
    return this.#bird.z;
  }

  set topDownCameraHeight(z: number) {
    if (!(Number.isFinite(z) && z > 0)) {
      throw new ArgumentError(`Cannot set topDownCameraHeight: expected metres above 0, got ${describe(z)}.`);
    }
    this.#bird = { ...this.#bird, z };
  }

  /** Chases an actor, or with `null`, whichever agent looks. Given a place too, it is fixed there as any camera is. */
  override track(newParentNode: Mount | null, position?: Triple, hpr?: Triple): void {
    super.track(newParentNode, position, hpr);
    this.#mode = position || hpr ? "seated" : "chase";
    this.#chased = newParentNode instanceof Actor ? newParentNode : null;
  }

  /** Changes to the bird's-eye view: above where it is now, or with `false`, above the point last set. */
  stopTrack(options: { birdViewOnCurrentPosition?: boolean } = {}): void {
    checkByRules("stop tracking", options, { birdViewOnCurrentPosition: BOOLEAN });
    if (this.#mode !== "bird" && (options.birdViewOnCurrentPosition ?? true)) {
      const pose = this.poseFor(this.parent, false);
      this.setBirdViewPos([pose[3], pose[7]]);
    }
    this.#mode = "bird";
  }

  /** Looks straight down on `[x, y]`, with y at the top of the picture. */
  setBirdViewPos(position: Readonly<Vec2>): void {
    this.setBirdViewPosHpr(position);
  }

  /** Stands above `[x, y]`, and looks along `hpr`, in degrees. */
  setBirdViewPosHpr(position: Readonly<Vec2>, hpr: Triple = DOWN): void {
    const action = "set the bird's-eye view";
    if (!isNumbers(position, 2)) {
      throw new ArgumentError(`Cannot ${action}: expected [x, y], got ${describe(position)}.`);
    }
    this.#bird = { x: position[0], y: position[1], z: this.#bird.z, hpr: checkTriple(action, "hpr", hpr) };
    this.#mode = "bird";
  }

  /** Chases the agent again. A bird's-eye view stays one, and moves above the agent. */
  override reset(): void {
    const agent = this.engine.trackedAgent;
    super.reset();
    this.#chased = null;
    this.#swings = this.engine.config._render_mode === "none" ? null : new Map();
    if (this.#mode !== "bird") this.#mode = this.#usualMode;
    else if (agent) this.setBirdViewPos(agent.position);
    this.afterStep();
  }

  /** Swings after the cars. The lag is that of a mean over `camera_smooth_buffer_size` physics substeps. */
  override afterStep(): void {
    const { config, agents } = this.engine;
    if (this.#swings === null || !config.camera_smooth) return;
    const span = config.camera_smooth_buffer_size - 1, kept = span / (span + 2 * config.decision_repeat);
    const swings = new Map<Actor, Swing>();
    for (const actor of this.#chased ? [this.#chased, ...agents.values()] : agents.values()) {
      const aim = this.#aimOf(actor), lag = kept * wrapAngle((this.#swings.get(actor)?.heading ?? aim) - aim);
      swings.set(actor, { heading: aim + lag, lag });
    }
    this.#swings = swings;
  }

  /**
   * The scene, with the marks that the config asks for, and the view.
   * @internal
   */
  override shot(viewpoint: Viewpoint = {}): Shot {
    const { scene, view } = super.shot(viewpoint);
    this.#swings ??= new Map();
    return { scene: { ...scene, things: scene.things.concat(guidesOf(this.engine, new Frustum(view))) }, view };
  }

  /** Saves or restores its place. */
  override exchange(tape: Tape): void {
    super.exchange(tape);
    this.#mode = tape.value(this.#mode);
    this.#chased = tape.value(this.#chased);
    this.#bird = tape.value(this.#bird);
    this.#swings = tape.value(this.#swings);
  }

  /**
   * With nobody to chase, it takes the bird's-eye view.
   * @internal
   */
  protected override poseFor(parent: Mount | null, borrowed: boolean): Affine {
    if (parent === null || (this.#mode === "bird" && !borrowed)) {
      const { x, y, z, hpr } = this.#bird;
      return poseOn(null, { position: [x, y, z], hpr });
    }
    if (this.#mode === "seated" || !(parent instanceof Actor)) return super.poseFor(parent, borrowed);
    const { camera_dist, camera_height, camera_pitch } = this.engine.config, rise = camera_height + parent.height / 2;
    const headingTheta = this.#aimOf(parent) + (this.#swings?.get(parent)?.lag ?? 0);
    return placement({
      x: parent.x - camera_dist * Math.cos(headingTheta),
      y: parent.y - camera_dist * Math.sin(headingTheta),
      z: parent.z + floorOf(parent) + rise,
      headingTheta,
      pitch: camera_pitch === null ? this.#pitchFor(parent, rise) : -radians(camera_pitch),
      roll: 0,
    });
  }

  /** A wide picture would cut the car off, so it dips to the car's tail, as far as keeps the horizon in view. */
  #pitchFor(actor: Actor, rise: number): number {
    const { camera_dist } = this.engine.config,
      half = Math.atan(Math.tan(radians(this.fov / 2)) * this.height / this.width);
    const tail = Math.atan2(-rise - floorOf(actor), camera_dist - actor.halfLength);
    return Math.min(Math.atan2(AIM_HEIGHT - rise, camera_dist), Math.max(tail + 0.9 * half, -0.7 * half));
  }

  #aimOf(actor: Actor): number {
    const follows = this.engine.config.use_chase_camera_follow_lane && actor instanceof Vehicle;
    const lane = follows ? actor.navigation?.currentRefLanes[0] ?? actor.lane : null;
    return lane ? lane.headingThetaAt(lane.localCoordinates(actor.position)[0]) : actor.headingTheta;
  }
}

registerBuiltIns(MainCamera);
