import { ArgumentError, ConfigError, describe } from "../core/errors.ts";
import { sizeOf } from "../core/indexing.ts";
import { NdArray } from "../core/ndarray.ts";
import { Box } from "../core/spaces.ts";
import { checkOptions, didYouMean, quoteAll } from "../core/suggest.ts";
import type { Tape } from "../core/tape.ts";
import { registerBuiltIns } from "../engine/classes.ts";
import type { Engine, Mount } from "../engine/engine.ts";
import { stackFrames } from "../render/raster/mod.ts";
import { BaseCamera } from "../sensors/cameras/base_camera.ts";
import { type GpuFrame, GpuImage } from "../sensors/cameras/gpu_image.ts";
import { drawNow, usesGpu } from "../sensors/cameras/gpu_link.ts";
import type { Seat } from "../sensors/cameras/seat.ts";
import { BaseObservation } from "./base_observation.ts";

/** The most views that keep a stack each. Further ones share the last. */
const MOST_VIEWS = 16;

/** The most values that one stack of pictures may hold: 1 GiB as floats. */
export const MOST_VALUES = 2 ** 28;

/**
 * The latest frames of one camera, of shape (height, width, channels, `stack_size`), with the newest last. Frames from
 * before the episode are zeros. If it is used for several views in a step, each keeps its own stack, by its turn.
 */
export class ImageObservation extends BaseObservation {
  readonly #camera: BaseCamera;
  readonly #floats: boolean;
  readonly #shape: readonly number[];
  /** The frames of each view, the oldest first. A list is replaced and never changed, so snapshots can share it. */
  #stacks: (readonly (Uint8Array | GpuFrame)[])[] = [];
  #step = -1;
  #turn = 0;

  /** `imageSource` names a camera in `sensors`. It and `normPixel` are the config's by default. */
  constructor(engine: Engine, imageSource?: string, normPixel: boolean = engine.config.norm_pixel) {
    super(engine);
    if (typeof normPixel !== "boolean") {
      throw new ArgumentError(
        `Cannot observe images: expected normPixel to be true or false, got ${describe(normPixel)}.`,
      );
    }
    const camera = this.#camera = cameraNamed(engine, imageSource ?? this.vehicleConfig.image_source);
    this.#floats = normPixel;
    this.#shape = stackShapeOf(camera);
  }

  /** The camera that it looks through. */
  get camera(): BaseCamera {
    return this.#camera;
  }

  /** Floats from 0 to 1, or bytes. */
  get observationSpace(): Box {
    const shape = this.#shape;
    return this.#floats ? new Box(0, 1, { shape }) : new Box(0, 255, { shape, dtype: "uint8" });
  }

  /**
   * Takes a frame, and returns the stack. Given an agent's vehicle, the camera rides on it unless `track` has fixed it.
   * Given any parent and a place on it, the camera is borrowed for that view.
   */
  observe(newParentNode: Mount | null = null, seat: Partial<Seat> = {}): NdArray<"float32" | "uint8"> {
    checkOptions("observe an image", seat, ["position", "hpr"]);
    const { position, hpr } = seat, camera = this.#camera, stays = camera.fixed && !position && !hpr;
    const viewpoint = { newParentNode: stays ? null : newParentNode, position, hpr };
    const onGpu = usesGpu(this.config),
      frame = onGpu ? drawNow(camera, viewpoint) : camera.perceive({ toFloat: false, ...viewpoint }).data;
    this.#turn = this.#step === this.engine.episodeStep ? Math.min(this.#turn + 1, MOST_VIEWS - 1) : 0;
    this.#step = this.engine.episodeStep;
    const depth = this.#shape[3], frames = [...this.#stacks[this.#turn] ?? [], frame].slice(-depth);
    this.#stacks[this.#turn] = frames;
    // `stepAsync` puts the array in its place, unless `image_on_cuda` keeps it on the GPU.
    if (onGpu) return new GpuImage(frames as GpuFrame[], this.#shape, this.#floats) as never;
    return new NdArray<"float32" | "uint8">(stackFrames(frames as Uint8Array[], depth, this.#floats), this.#shape);
  }

  /** Empties the stacks. */
  override reset(): void {
    super.reset();
    this.#stacks = [];
    this.#step = -1;
  }

  /** Saves or restores the stacks. */
  override exchange(tape: Tape): void {
    super.exchange(tape);
    this.#stacks = tape.list(this.#stacks);
    this.#step = tape.value(this.#step);
    this.#turn = tape.value(this.#turn);
  }
}

/** The shape of a camera's stack, which must be within the limit. */
export function stackShapeOf({ height, width, numChannels, engine }: BaseCamera): number[] {
  const shape = [height, width, numChannels, engine.config.stack_size];
  if (sizeOf(shape) <= MOST_VALUES) return shape;
  throw new ConfigError(
    `Cannot observe images of shape (${shape.join(", ")}): the limit is ${MOST_VALUES} values. ` +
      'Lower "stack_size" or the size of the camera.',
  );
}

/** The camera that an `image_source` names. */
export function cameraNamed({ sensors }: Engine, name: string): BaseCamera {
  const sensor = sensors.get(name);
  if (sensor instanceof BaseCamera) return sensor;
  const cameras = [...sensors.keys()].filter((key) => sensors.get(key) instanceof BaseCamera);
  const fault = sensor ? `it is a ${sensor.constructor.name}, not a camera` : "there is no such sensor";
  throw new ConfigError(
    `Cannot use ${describe(name)} as the image_source: ${fault}. The sensors are ${quoteAll(sensors.keys())}.` +
      (didYouMean(String(name), cameras) || ` Add a camera to "sensors", such as [RGBCamera, 84, 84].`),
  );
}

registerBuiltIns(ImageObservation);
