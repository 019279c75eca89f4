import { ArgumentError, describe, StateError } from "../../core/errors.ts";
import { NdArray } from "../../core/ndarray.ts";
import { checkByRules } from "../../core/options.ts";
import { ANYTHING, BOOLEAN, type Rule } from "../../core/rules.ts";
import { checkOptions } from "../../core/suggest.ts";
import type { Tape } from "../../core/tape.ts";
import { Actor } from "../../engine/actor.ts";
import type { Engine, Mount } from "../../engine/engine.ts";
import { Sensor } from "../../engine/sensor.ts";
import { RoadMap } from "../../map/road_map.ts";
import { type Affine, MAX_IMAGE_SIDE, type Rasteriser, type RasterView, stackFrames } from "../../render/raster/mod.ts";
import { drawScene, Frustum, type Pass, type Scene, sceneOf, viewFrom } from "../../render/scene/mod.ts";
import { GpuFrame, GpuImage } from "./gpu_image.ts";
import { drawLater, mustWait, usesGpu } from "./gpu_link.ts";
import { checkParent, checkTriple, DEFAULT_SEAT, isInside, poseOn, type Seat, type Triple } from "./seat.ts";

/** A camera's own lens and place. In `sensors`, they follow its size: `[RGBCamera, 84, 84, { fov: 90 }]`. */
export interface CameraOptions extends Partial<Seat> {
  /** The field of view across the picture, in degrees. 60 by default. */
  fov?: number;
}

/** Where one picture is taken from. What is left out is the camera's own, and the camera stays where it was. */
export interface Viewpoint extends Partial<Seat> {
  /** An actor, or `engine.origin`. */
  newParentNode?: Mount | null;
}

/** Options of `perceive`. */
export interface PerceiveOptions extends Viewpoint {
  /** Whether to give floats from 0 to 1, which is the default, or bytes. */
  toFloat?: boolean;
}

/** What a renderer needs for one picture. */
export interface Shot {
  /** What there is to see. */
  scene: Scene;
  /** The lens and its place. */
  view: RasterView;
}

/** The keys of a {@linkcode Viewpoint}. Their values are checked where the camera is placed. */
export const VIEWPOINT_RULES: Record<keyof Viewpoint, Rule> = {
  newParentNode: ANYTHING,
  position: ANYTHING,
  hpr: ANYTHING,
};
const PERCEIVE_RULES = { toFloat: BOOLEAN, ...VIEWPOINT_RULES };

/** A pinhole camera. It rides on the agent until `track` fixes it elsewhere. */
export abstract class BaseCamera extends Sensor {
  /** The channels of its pictures. */
  static readonly numChannels: number = 3;
  /** Columns of pixels. */
  readonly width: number;
  /** Rows of pixels. */
  readonly height: number;
  /**
   * What its pictures show.
   * @internal
   */
  abstract readonly pass: Pass;
  #fov = NaN;
  #parent: Mount | null = null;
  #seat: Seat;
  readonly #home: Seat;

  /** An env makes its cameras from the `sensors` key. */
  constructor(engine: Engine, width: number, height: number, options: CameraOptions = {}) {
    super(engine);
    const action = `make the ${new.target.name}`;
    if (![width, height].every((side) => Number.isInteger(side) && side > 0 && side <= MAX_IMAGE_SIDE)) {
      throw new ArgumentError(
        `Cannot ${action}: expected a width and a height from 1 to ${MAX_IMAGE_SIDE}, got ${
          describe([width, height])
        }.`,
      );
    }
    checkOptions(action, options, ["fov", "position", "hpr"]);
    this.width = width;
    this.height = height;
    this.fov = options.fov ?? 60;
    this.#home = this.#seat = seatFrom(action, options, DEFAULT_SEAT);
  }

  /** The channels of its pictures. */
  get numChannels(): number {
    return (this.constructor as typeof BaseCamera).numChannels;
  }

  /** The field of view across the picture, in degrees. Pixels are square. */
  get fov(): number {
    return this.#fov;
  }

  set fov(degrees: number) {
    if (!(typeof degrees === "number" && degrees > 0 && degrees < 180)) {
      throw new ArgumentError(`Cannot set fov: expected degrees above 0 and below 180, got ${describe(degrees)}.`);
    }
    this.#fov = degrees;
  }

  /** Fixes it to an actor or to `engine.origin` until the next reset. With `null`, it rides on whichever agent looks. */
  track(newParentNode: Mount | null, position?: Triple, hpr?: Triple): void {
    const parent = newParentNode === null ? null : checkParent("track", newParentNode);
    this.#seat = seatFrom("track", { position, hpr }, this.#seat);
    this.#parent = parent;
  }

  /** Whether it is fixed to one parent, and so shows every agent the same picture. */
  get fixed(): boolean {
    return this.#parent !== null;
  }

  /** Puts it back where the config has it. */
  override reset(): void {
    this.#parent = null;
    this.#seat = this.#home;
  }

  /** Takes a picture of shape (height, width, channels), in RGB order. */
  perceive(options: PerceiveOptions & { toFloat: false }): NdArray<"uint8">;
  /** Takes a picture of shape (height, width, channels), in RGB order. */
  perceive(options?: PerceiveOptions & { toFloat?: true }): NdArray<"float32">;
  /** Takes a picture of shape (height, width, channels), in RGB order. */
  perceive(options?: PerceiveOptions): NdArray<"uint8" | "float32">;
  perceive(options: PerceiveOptions = {}): NdArray<"uint8" | "float32"> {
    checkByRules("take a picture", options, PERCEIVE_RULES);
    if (this.engine.config.render_pipeline && this.pass === "rgb") {
      throw mustWait("take a picture", "render_pipeline", "await camera.perceiveAsync()");
    }
    const image = this.develop(this.expose(options));
    return options.toFloat ?? true ? new NdArray<"float32">(stackFrames([image.data], 1, true), image.shape) : image;
  }

  /** As `perceive`, but on the GPU under `render_pipeline` or `image_on_cuda`. It shows the world as it is at the call. */
  perceiveAsync(options: PerceiveOptions & { toFloat: false }): Promise<NdArray<"uint8">>;
  /** As `perceive`, but on the GPU under `render_pipeline` or `image_on_cuda`. It shows the world as it is at the call. */
  perceiveAsync(options?: PerceiveOptions): Promise<NdArray<"uint8" | "float32">>;
  async perceiveAsync(options: PerceiveOptions = {}): Promise<NdArray<"uint8" | "float32">> {
    return usesGpu(this.engine.config) ? (await this.#onGpu(options, false)).read() : this.perceive(options);
  }

  /** Takes a picture on the GPU, and leaves it there. */
  perceiveOnGpu(options: PerceiveOptions = {}): Promise<GpuImage> {
    return this.#onGpu(options, true);
  }

  async #onGpu(options: PerceiveOptions, stays: boolean): Promise<GpuImage> {
    checkByRules("take a picture", options, PERCEIVE_RULES);
    const frame = await drawLater(this, this.shot(options), (gpu, drawn) => new GpuFrame(gpu, drawn, stays));
    return new GpuImage([frame], [this.height, this.width, this.numChannels], options.toFloat ?? true);
  }

  /** The 3×3 matrix from the camera's axes to (column, row, 1). As in OpenCV, the first pixel's centre is (0, 0). */
  getIntrinsics(): NdArray<"float64"> {
    const { fx, fy, cx, cy } = this.#viewAt([1, 0, 0, 0, 0, 1, 0, 0, 0, 0, 1, 0]);
    return NdArray.from([[fx, 0, cx - 0.5], [0, fy, cy - 0.5], [0, 0, 1]], "float64");
  }

  /** The 4×4 matrix from the world to the camera's axes: x to the right, y down and z forward. */
  getExtrinsics(viewpoint: Viewpoint = {}): NdArray<"float64"> {
    checkByRules("find the extrinsics", viewpoint, VIEWPOINT_RULES);
    const { extrinsics } = this.#viewAt(this.#place(viewpoint).pose);
    return new NdArray<"float64">(Float64Array.of(...Array.from(extrinsics), 0, 0, 0, 1), [4, 4]);
  }

  /**
   * The scene and the view of a picture, for any renderer.
   * @internal
   */
  shot(viewpoint: Viewpoint = {}): Shot {
    const { pose, parent } = this.#place(viewpoint), view = this.#viewAt(pose);
    const without = parent instanceof Actor && isInside(pose, parent) ? parent : null;
    // A low sun and the lamps of cars reach into a picture from far outside it.
    const within = this.engine.config.render_pipeline ? undefined : new Frustum(view);
    return { scene: sceneOf(this.engine, { within, without }), view };
  }

  /** Saves or restores its place. */
  override exchange(tape: Tape): void {
    this.#fov = tape.number(this.#fov);
    this.#parent = tape.value(this.#parent);
    this.#seat = tape.value(this.#seat);
  }

  /**
   * Draws a picture. Read it before the next is drawn.
   * @internal
   */
  protected expose(viewpoint: Viewpoint): Rasteriser {
    const { scene, view } = this.shot(viewpoint);
    return drawScene(scene, view, this.pass);
  }

  /**
   * Reads the picture that was drawn.
   * @internal
   */
  protected develop(raster: Rasteriser): NdArray<"uint8"> {
    return raster.readColor();
  }

  /**
   * Its pose on a parent, where a picture asks for no other.
   * @internal
   */
  protected poseFor(parent: Mount | null, _borrowed: boolean): Affine {
    return this.#poseOn(parent, this.#seat);
  }

  /**
   * What it rides on, where a picture asks for nothing else.
   * @internal
   */
  protected get parent(): Mount | null {
    return this.#parent ?? this.engine.trackedAgent;
  }

  #poseOn(parent: Mount | null, seat: Seat): Affine {
    if (parent) return poseOn(parent === this.engine.origin ? null : parent, seat);
    throw new StateError("Cannot place the camera: no agent is driving. Give a newParentNode.");
  }

  #place(viewpoint: Viewpoint): { pose: Affine; parent: Mount | null } {
    if (this.engine.map === RoadMap.EMPTY && this.engine.actors.length === 0) {
      throw new StateError("Cannot use a camera before an episode has begun: call reset() first.");
    }
    const { newParentNode, position, hpr } = viewpoint, action = "place the camera", borrowed = newParentNode != null;
    const parent = borrowed ? checkParent(action, newParentNode) : this.parent;
    if (position == null && hpr == null) return { pose: this.poseFor(parent, borrowed), parent };
    return { pose: this.#poseOn(parent, seatFrom(action, viewpoint, this.#seat)), parent };
  }

  #viewAt(pose: Affine): RasterView {
    return viewFrom(pose, this.width, this.height, this.#fov);
  }
}

function seatFrom(action: string, { position, hpr }: Partial<Seat>, otherwise: Seat): Seat {
  return {
    position: position == null ? otherwise.position : checkTriple(action, "position", position),
    hpr: hpr == null ? otherwise.hpr : checkTriple(action, "hpr", hpr),
  };
}
