import { ConfigError } from "../../core/errors.ts";
import type { NdArray } from "../../core/ndarray.ts";
import { Random } from "../../core/random.ts";
import { checkOptions } from "../../core/suggest.ts";
import type { Tape } from "../../core/tape.ts";
import type { VideoReader } from "../../formats/video/reader.ts";
import { clamp } from "../../geometry/vector.ts";
import { BaseSensor } from "../base_sensor.ts";
import { CameraParams, type Lens } from "../camera/camera_params.ts";
import type { ViewSynthesis } from "../camera/view_synthesis.ts";
import { recordedCamera, Viewpoint } from "../camera/viewpoint.ts";
import type { Car } from "../car.ts";
import { type ObjectMesh, setObject } from "../object_mesh.ts";
import { readRig } from "../rig.ts";
import { settingsOf } from "../settings.ts";
import { type Vec, vec3Of } from "../utils/arguments.ts";
import { longestFlow } from "../utils/flow.ts";
import {
  applied,
  chain,
  inverse,
  type LatLongYaw,
  offsetPose,
  placedOnGround,
  poseBetween,
  relativePose,
} from "../utils/frames.ts";
import { logBrightness } from "./brightness.ts";
import { EVENT_DEFAULTS, EVENT_RULES, type EventCameraConfig } from "./event_config.ts";
import { emit, Events } from "./events.ts";
import { estimateRecordedFlow, motionFlow } from "./motion_flow.ts";

/** Virtual objects by name. */
type Objects = Map<string, { mesh: ObjectMesh; pose: LatLongYaw }>;

/** A time, the car's pose as seen from the recorded car at that time, and the objects as seen from the car. */
interface Moment {
  time: number;
  pose: LatLongYaw;
  objects: Objects;
}

/** A moment, drawn. */
interface Sight extends Moment {
  image: NdArray<"uint8">;
  depth: Float32Array;
  logs: Float32Array;
}

/** The least threshold that a draw can give. */
const LEAST_THRESHOLD = 0.01;

/** A camera that reports where and when the brightness of its view changes. */
export class EventCamera extends BaseSensor<Events, EventCameraConfig> {
  /** Its calibration, at `size`. */
  readonly cameraParam: CameraParams;
  /** The RGB camera's calibration, at `base_size`. */
  readonly baseCameraParam: CameraParams;
  readonly #viewpoint: Viewpoint;
  /** What frames are drawn through. */
  readonly #lens: Lens;
  readonly #sources: Int32Array | null;
  readonly #objects: Objects = new Map();
  #last: Sight | null = null;
  #random = new Random(0);

  /** Use `car.spawnEventCamera`. */
  constructor(attachTo: Car, config: Partial<EventCameraConfig> = {}) {
    super(attachTo, settingsOf("an event camera", EVENT_DEFAULTS, EVENT_RULES, config));
    const { name, size, base_camera_name: main, base_size, reproject_pixel, rig_path } = this.config,
      [trace] = attachTo.parent.traces;
    if (!this.config.use_synthesizer) {
      throw new ConfigError(
        `Cannot set "use_synthesizer" to false for an event camera: replaying a Prophesee .raw file ("${name}.raw") is ` +
          "out of Roadbook's scope. Leave it true, and events are synthesised from the video.",
      );
    }
    const base = this.baseCameraParam = recordedCamera(trace, main, rig_path), rigPath = rig_path ?? trace.paramFile;
    const borrows = name === EVENT_DEFAULTS.name && !readRig(rigPath, "camera").has(name);
    const own = this.cameraParam = borrows
      ? base.copy()
      : new CameraParams({ rigPath, name, rollAsPitch: trace.config.roll_as_pitch });
    own.resize(size[0], size[1]);
    base.resize(base_size[0], base_size[1]);
    const drawn = reproject_pixel ? base : own, { fx, fy } = this.#lens = drawn.lens;
    const sizeOf = ({ lens }: CameraParams) =>
      [lens.height * fy / lens.fy, lens.width * fx / lens.fx].map((side, i) =>
        clamp(Math.round(side), 1, base_size[i])
      );
    this.#viewpoint = new Viewpoint(attachTo, drawn, this.config, {
      main,
      others: null,
      rigPath: rig_path,
      sizeOf,
      estimate: estimateRecordedFlow,
    });
    this.#sources = reproject_pixel ? pixelsOf(own.lens, base.lens) : null;
  }

  /** What draws its frames. */
  get viewSynthesis(): ViewSynthesis {
    return this.#viewpoint.synthesis;
  }

  /** The open videos, by camera. */
  get streams(): Record<string, VideoReader> {
    return this.#viewpoint.videos;
  }

  /** The RGB frame of the last capture. */
  get prevFrame(): NdArray<"uint8"> | null {
    return this.#last?.image ?? null;
  }

  /** The time of the last capture. */
  get prevTimestamp(): number | null {
    return this.#last?.time ?? null;
  }

  /** Forgets the last frame, and takes a new seed for its thresholds from the world. */
  override reset(): void {
    this.#viewpoint.open();
    this.#last = null;
    this.#random = this.parent.parent.spawnRandom();
  }

  /** The events since the last capture. There are none at the first, or with `updateRgbFrameOnly`. */
  capture(timestamp: number, options: { updateRgbFrameOnly?: boolean } = {}): Events {
    checkOptions("capture events", options, ["updateRgbFrameOnly"]);
    const car = this.parent, { config } = this, pose = car.relativeState.numpy(), last = this.#last;
    car.trace.frameAt(config.base_camera_name, timestamp);
    const objects: Objects = new Map(
      [...this.#objects].map(([name, each]) => [name, { ...each, pose: relativePose(each.pose, pose) }]),
    );
    const now = { time: timestamp, pose: relativePose(pose, car.recordedPose(timestamp, timestamp)), objects };
    const events = new Events(config.size[0], config.size[1]), silent = !last || options.updateRgbFrameOnly;
    const steps = silent ? 1 : clamp(Math.round(this.#largestFlow(last, now) * config.lambda_flow), 1, config.max_sf);
    for (let step = 1; step <= steps; step++) {
      const sight = this.#draw(step === steps ? now : momentBetween(last!, now, step / steps));
      if (!silent) emit(events, this.#last!.logs, sight.logs, this.#thresholds(), sight.time, this.#sources);
      this.#last = sight;
    }
    return events;
  }

  #thresholds(): number[] {
    const { config } = this,
      draw = (mean: number, sigma: number) =>
        Math.max(this.#random.normal(mean, sigma), Math.min(mean, LEAST_THRESHOLD));
    return [
      draw(config.positive_threshold, config.sigma_positive_threshold),
      -draw(-config.negative_threshold, config.sigma_negative_threshold),
    ];
  }

  #draw(moment: Moment): Sight {
    const { time, pose, objects } = moment, { objectNodes } = this.viewSynthesis, { trace } = this.parent;
    for (const [name, each] of objects) {
      objectNodes.set(name, { mesh: each.mesh, matrix: placedOnGround(offsetPose(pose, each.pose)) });
    }
    const [image, { data: depth }] = this.#viewpoint.render(time, pose, (at) => trace.motionBetween(time, at));
    for (const name of objects.keys()) objectNodes.delete(name);
    const resamplings = this.#viewpoint.opened[0].isBetweenFrames(time) ? 2 : 1;
    return { ...moment, image, depth, logs: logBrightness(image, depth, resamplings) };
  }

  /** The most pixels by which geometry moves anything from the last frame to a moment. */
  #largestFlow(last: Sight, now: Moment): number {
    const lens = this.#lens, { width, height, fx, fy, cx, cy } = lens;
    const motion = relativePose(offsetPose(this.parent.trace.motionBetween(last.time, now.time), now.pose), last.pose);
    const nearness = (u: number, v: number) => 1 / (last.depth[(v * height | 0) * width + (u * width | 0)] || Infinity);
    const pixelOf = (pose: LatLongYaw) => {
      const [x, y, z] = applied(chain(inverse(lens.mount), placedOnGround(pose)), 0, 0, 0);
      return z > 0 ? [clamp(fx * x / z + cx, 0, width), clamp(fy * y / z + cy, 0, height)] : [NaN, NaN];
    };
    const shifts = [...now.objects].map(([name, { pose }]) => {
      const from = pixelOf(last.objects.get(name)?.pose ?? pose), to = pixelOf(pose);
      return Math.hypot(to[0] - from[0], to[1] - from[1]) || 0;
    });
    return Math.max(longestFlow(motionFlow(lens, motion, nearness).data), ...shifts);
  }

  /** Adds or moves a virtual object, or removes it for `null`. The pose is measured as the car's `relativeState` is. */
  override updateSceneObject(name: string, sceneObject: ObjectMesh | null, pose: Vec): void {
    setObject(this.#objects, name, sceneObject, (mesh) => ({ mesh, pose: vec3Of(pose, "a pose") }));
  }

  /** Saves or restores its last frame and its thresholds' generator. */
  override exchange(tape: Tape): void {
    this.#last = tape.value(this.#last);
    this.#random = tape.data(this.#random);
  }

  /** Closes its videos. */
  override close(): void {
    this.#viewpoint.close();
  }
}

function momentBetween(from: Moment, to: Moment, share: number): Moment {
  const objects: Objects = new Map();
  for (const [name, { mesh, pose }] of to.objects) {
    objects.set(name, { mesh, pose: poseBetween(from.objects.get(name)?.pose ?? pose, pose, share) });
  }
  return { time: from.time + share * (to.time - from.time), pose: poseBetween(from.pose, to.pose, share), objects };
}

/** For each pixel of one camera, the pixel of another that looks the same way, or -1. */
function pixelsOf(own: Lens, base: Lens): Int32Array {
  const turn = Array.from(chain(inverse(base.mount), own.mount), (entry, i) => i % 4 === 3 ? 0 : entry);
  return Int32Array.from({ length: own.width * own.height }, (_, pixel) => {
    const [x, y, z] = applied(
      turn,
      (pixel % own.width + 0.5 - own.cx) / own.fx,
      (Math.floor(pixel / own.width) + 0.5 - own.cy) / own.fy,
      1,
    );
    const column = Math.floor(base.fx * x / z + base.cx), row = Math.floor(base.fy * y / z + base.cy);
    return z > 0 && column >= 0 && column < base.width && row >= 0 && row < base.height
      ? row * base.width + column
      : -1;
  });
}
