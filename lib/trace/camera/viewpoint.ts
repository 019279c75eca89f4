import { ConfigError } from "../../core/errors.ts";
import { LruCache } from "../../core/lru.ts";
import type { NdArray } from "../../core/ndarray.ts";
import type { VideoReader } from "../../formats/video/reader.ts";
import type { Car } from "../car.ts";
import { isRecording, warnIfShort } from "../coverage.ts";
import { Sweeps } from "../lidar/sweeps.ts";
import { readRig } from "../rig.ts";
import { pick } from "../settings.ts";
import type { Trace } from "../trace.ts";
import { chain, inverse, type LatLongYaw, placedOnGround } from "../utils/frames.ts";
import { latlongyaw2vec } from "../utils/transform.ts";
import { CameraParams } from "./camera_params.ts";
import { type FlowEstimator, Footage } from "./footage.ts";
import { LidarDepth } from "./lidar_depth.ts";
import { VIEW_DEFAULTS, type ViewConfig, ViewSynthesis } from "./view_synthesis.ts";

/** Which recordings a view is made from. */
export interface Sources {
  /** The camera whose picture goes on top. */
  main: string;
  /** The others, or `null` for all that both the trace and its rig have. */
  others: readonly string[] | null;
  /** A rig file in place of each trace's own. */
  rigPath: string | null;
  /** The size to decode a camera's frames at. */
  sizeOf(camera: CameraParams): readonly number[];
  estimate?: FlowEstimator;
}

/** The calibration of a camera that a trace has recorded. */
export function recordedCamera(trace: Trace, name: string, rigPath: string | null = null): CameraParams {
  trace.timesOf(name, "camera");
  return new CameraParams({ rigPath: rigPath ?? trace.paramFile, name, rollAsPitch: trace.config.roll_as_pitch });
}

/** What the camera and the event camera share: the recordings of the car's trace, seen through one lens. */
export class Viewpoint {
  readonly synthesis: ViewSynthesis;
  readonly #car: Car;
  readonly #sources: Sources;
  readonly #cameras = new Map<Trace, CameraParams[]>();
  #footage: Footage[] = [];
  #lidar: { sweeps: Sweeps; makers: LidarDepth[]; maps: LruCache<string, NdArray> } | undefined;

  /** It checks every trace of the world now, so that none fails in the middle of training. */
  constructor(car: Car, lens: CameraParams, config: ViewConfig, sources: Sources) {
    this.#car = car;
    this.#sources = sources;
    this.synthesis = new ViewSynthesis(lens, pick(config, VIEW_DEFAULTS), { initWithBgMesh: false });
    for (const trace of car.parent.traces) this.#cameras.set(trace, this.#camerasOf(trace));
    for (const camera of this.#cameras.get(car.parent.traces[0])!) this.synthesis.addBgMesh(camera);
    for (const trace of car.parent.traces) {
      warnIfShort(trace, sources.main, car.parent.logger);
      if (config.depth_mode !== "LIDAR") continue;
      const [lidar] = trace.sensorNames("lidar");
      if (!lidar) {
        throw new ConfigError(`Cannot set "depth_mode" to "LIDAR": the trace "${trace.tracePath}" has no lidar.`);
      }
      warnIfShort(trace, lidar, car.parent.logger);
    }
  }

  #camerasOf(trace: Trace): CameraParams[] {
    const { main, others, rigPath, sizeOf } = this.#sources, rig = readRig(rigPath ?? trace.paramFile, "camera");
    const names = new Set([
      main,
      ...others ?? trace.sensorNames("camera").filter((name) => rig.has(name.toLowerCase())),
    ]);
    const cameras = [...names].map((name) => recordedCamera(trace, name, rigPath)),
      [x, y, z] = cameras[0].getQuaternion();
    if (x === 0 && y === 0 && z !== 0) {
      this.#car.parent.logger.warning(
        `"${main}" is turned about z alone, which is a roll. VISTA's own rigs mean a pitch by it: for those, set ` +
          "roll_as_pitch in the trace's config.",
      );
    }
    for (const camera of cameras) camera.resize(...sizeOf(camera) as [number, number]);
    return cameras;
  }

  /** The recordings that are open. */
  get opened(): readonly Footage[] {
    return this.#footage;
  }

  /** Their videos, by camera. */
  get videos(): Record<string, VideoReader> {
    return Object.fromEntries(this.#footage.map(({ camera, video }) => [camera.name, video]));
  }

  /** The recordings of the car's trace, with the main camera's first. */
  open(): readonly Footage[] {
    const { trace } = this.#car;
    if (this.#footage[0]?.trace === trace) return this.#footage;
    this.close();
    try {
      for (const camera of this.#cameras.get(trace)!) {
        this.#footage.push(new Footage(trace, camera));
        this.synthesis.addBgMesh(camera);
      }
    } catch (error) {
      this.close();
      throw error;
    }
    return this.#footage;
  }

  /** The view from `pose` at a time. `poseAt` says where the recorded car is at a time, in the same axes. */
  render(time: number, pose: LatLongYaw, poseAt: (time: number) => LatLongYaw, given: Record<string, NdArray> = {}) {
    const images: Record<string, NdArray> = {}, depth = { ...given }, poses: Record<string, LatLongYaw> = {};
    const mode = this.synthesis.config.depth_mode;
    for (const footage of this.open()) {
      const { name } = footage.camera;
      if (name !== this.#sources.main && !isRecording(footage.trace, name, time)) continue;
      const picture = footage.pictureAt(time, this.#sources.estimate);
      images[name] = picture.image;
      poses[name] = poseAt(picture.time);
      if (mode === "LIDAR") depth[name] ??= this.lidarDepth(footage, picture.time);
      if (mode === "INPUT_DISP") depth[name] ??= footage.depthAt(picture.time);
    }
    return this.synthesis.synthesize(...latlongyaw2vec(pose), images, { depth, poses });
  }

  /** The depth of a camera's picture at a time, from the nearest sweep. */
  lidarDepth(footage: Footage, time: number): NdArray {
    const { trace, camera } = footage;
    const { sweeps, makers, maps } = this.#lidar ??= {
      sweeps: new Sweeps(trace, trace.sensorNames("lidar")[0] ?? "lidar_3d"),
      makers: this.#footage.map((each) => new LidarDepth(each.camera.lens)),
      maps: new LruCache<string, NdArray>(2 * this.#footage.length),
    };
    return maps.getOrMake(`${camera.name} ${time}`, () => {
      const sweep = sweeps.nearest(time), moved = placedOnGround(trace.motionBetween(time, sweep.time));
      const toCamera = chain(inverse(camera.lens.mount), moved, sweeps.mount);
      return makers[this.#footage.indexOf(footage)].depthOf(sweep.cloud.xyz.data, toCamera);
    });
  }

  close(): void {
    for (const footage of this.#footage) footage.close();
    this.#lidar?.sweeps.close();
    this.#footage = [];
    this.#lidar = undefined;
  }
}
