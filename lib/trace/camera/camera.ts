import type { NdArray } from "../../core/ndarray.ts";
import { listOf, optional, STRING } from "../../core/rules.ts";
import { checkOptions } from "../../core/suggest.ts";
import type { Tape } from "../../core/tape.ts";
import type { Hdf5Reader } from "../../formats/hdf5.ts";
import type { VideoReader } from "../../formats/video/reader.ts";
import { BaseSensor } from "../base_sensor.ts";
import type { Car } from "../car.ts";
import type { ObjectMesh } from "../object_mesh.ts";
import { settingsOf, SIZE } from "../settings.ts";
import type { Vec } from "../utils/arguments.ts";
import { euler2quat, latlongyaw2vec } from "../utils/transform.ts";
import type { CameraParams } from "./camera_params.ts";
import { VIEW_DEFAULTS, VIEW_RULES, type ViewConfig, type ViewSynthesis } from "./view_synthesis.ts";
import { recordedCamera, Viewpoint } from "./viewpoint.ts";

/** A camera's settings. */
export interface CameraConfig extends ViewConfig {
  /** The recorded camera that it stands for. */
  name: string;
  /** Its height and width. `null` keeps the calibration's. */
  size: readonly number[] | null;
  /** The other cameras that fill in its view. `null` takes all that were recorded. */
  source_cameras: readonly string[] | null;
  /** With `false`, it gives the nearest recorded frame as it is, wherever the car is. */
  use_synthesizer: boolean;
}

/** The defaults of {@linkcode CameraConfig}. */
export const CAMERA_DEFAULTS: CameraConfig = {
  name: "camera_front",
  size: null,
  source_cameras: null,
  ...VIEW_DEFAULTS,
  use_synthesizer: true,
};

const RULES = { ...VIEW_RULES, size: optional(SIZE), source_cameras: optional(listOf(STRING)) };

/** An RGB camera that sees what the recorded one would have seen from where the car is. */
export class Camera extends BaseSensor<NdArray<"uint8">, CameraConfig> {
  /** Its calibration: that of the world's first trace, at `size`. */
  readonly cameraParam: CameraParams;
  /** The depth of the last view, in metres, and 0 where it shows nothing. */
  depth: NdArray<"float32"> | null = null;
  readonly #viewpoint: Viewpoint;

  /** Use `car.spawnCamera`. */
  constructor(attachTo: Car, config: Partial<CameraConfig> = {}) {
    super(attachTo, settingsOf("a camera", CAMERA_DEFAULTS, RULES, config));
    const lens = this.cameraParam = recordedCamera(attachTo.parent.traces[0], this.name);
    const size = this.config.size ?? [lens.getHeight(), lens.getWidth()];
    lens.resize(size[0], size[1]);
    const others = this.config.use_synthesizer ? this.config.source_cameras : [];
    this.#viewpoint = new Viewpoint(attachTo, lens, this.config, {
      main: this.name,
      others,
      rigPath: null,
      sizeOf: () => size,
    });
  }

  /** What draws its views. `null` without `use_synthesizer`. */
  get viewSynthesis(): ViewSynthesis | null {
    return this.config.use_synthesizer ? this.#viewpoint.synthesis : null;
  }

  /** The open videos, by camera. */
  get streams(): Record<string, VideoReader> {
    return this.#viewpoint.videos;
  }

  /** The open videos of flow, for the cameras that have them. */
  get flowStreams(): Record<string, { forward?: VideoReader; backward?: VideoReader }> {
    return Object.fromEntries(
      this.#viewpoint.opened.flatMap((each) => each.flowMeta ? [[each.camera.name, each.flowVideos]] : []),
    );
  }

  /** The files that give the least and the most flow of each frame, for the cameras that have them. */
  get flowMeta(): Record<string, Hdf5Reader> {
    return Object.fromEntries(
      this.#viewpoint.opened.flatMap(({ camera, flowMeta }) => flowMeta ? [[camera.name, flowMeta]] : []),
    );
  }

  /** Opens the videos of the car's trace. */
  override reset(): void {
    this.#viewpoint.open();
    this.depth = null;
  }

  /** An RGB picture of shape (H, W, 3). `depth` gives depth maps of the recorded pictures, by camera. */
  capture(timestamp: number, options: { depth?: Record<string, NdArray> } = {}): NdArray<"uint8"> {
    checkOptions("capture a view", options, ["depth"]);
    const car = this.parent;
    if (!this.viewSynthesis) return this.#viewpoint.open()[0].frame(car.trace.frameAt(this.name, timestamp)).copy();
    const poseAt = (time: number) => car.recordedPose(time, timestamp);
    const [image, depth] = this.#viewpoint.render(timestamp, car.relativeState.numpy(), poseAt, options.depth);
    this.depth = depth;
    return image;
  }

  /** The depth, in metres, that the trace's lidar gives the recorded picture at a time. It has a resolution of its own. */
  lidarDepth(timestamp: number): NdArray {
    return this.#viewpoint.lidarDepth(this.#viewpoint.open()[0], timestamp).copy();
  }

  /** Adds or moves a virtual object, or removes it for `null`. The pose is measured as the car's `relativeState` is. */
  override updateSceneObject(name: string, sceneObject: ObjectMesh | null, pose: Vec): void {
    const [trans, rot] = latlongyaw2vec(pose);
    this.#viewpoint.synthesis.updateObjectNode(name, sceneObject, trans, euler2quat(rot));
  }

  /** Saves or restores its last depth. */
  override exchange(tape: Tape): void {
    this.depth = tape.value(this.depth);
  }

  /** Closes its videos. */
  override close(): void {
    this.#viewpoint.close();
  }
}
