import { ConfigError } from "../../core/errors.ts";
import { LruCache } from "../../core/lru.ts";
import { NdArray } from "../../core/ndarray.ts";
import type { Hdf5Reader } from "../../formats/hdf5.ts";
import { FormatError } from "../../formats/text.ts";
import { IDENTITY } from "../../render/raster/mod.ts";
import { BaseSensor } from "../base_sensor.ts";
import type { Car } from "../car.ts";
import { type ObjectMesh, type ObjectNode, setObject } from "../object_mesh.ts";
import { numbersOf, readRigSensor } from "../rig.ts";
import { settingsOf } from "../settings.ts";
import type { Trace } from "../trace.ts";
import { type Vec, vec3Of } from "../utils/arguments.ts";
import { chain, inverse, placedOnGround, relativePose } from "../utils/frames.ts";
import { type Densifier, LidarSynthesis, SYNTHESIS_RULES } from "./lidar_synthesis.ts";
import { Panorama } from "./panorama.ts";
import type { Pointcloud } from "./pointcloud.ts";
import { Sweeps } from "./sweeps.ts";

/** A lidar's settings. Angles are in **degrees**. */
export interface LidarConfig {
  /** The recorded lidar that it stands for. */
  name: string;
  /** The least and the greatest yaw that it returns. `null` keeps the recording's. */
  yaw_fov: readonly number[] | null;
  /** The same for pitch. */
  pitch_fov: readonly number[] | null;
  /** The width of a cell of the range image. */
  yaw_res: number;
  /** Its height. */
  pitch_res: number;
  /** How many cells around a point may hide it. */
  culling_r: number;
  /** How the gaps between beams are filled. */
  densifier: Densifier;
  /** With `false`, it gives the nearest recorded sweep as it is, wherever the car is. */
  use_synthesizer: boolean;
}

/** The defaults of {@linkcode LidarConfig}. */
export const LIDAR_DEFAULTS: LidarConfig = {
  name: "lidar_3d",
  yaw_fov: null,
  pitch_fov: null,
  yaw_res: 0.1,
  pitch_res: 0.1,
  culling_r: 1,
  densifier: "edge_aware",
  use_synthesizer: true,
};

const { yawFov, pitchFov, yawRes, pitchRes, cullingR, densifier } = SYNTHESIS_RULES;
const RULES = {
  yaw_fov: yawFov,
  pitch_fov: pitchFov,
  yaw_res: yawRes,
  pitch_res: pitchRes,
  culling_r: cullingR,
  densifier,
};

/** How many sweeps the ray pattern is learnt from. */
const LESSONS = 4;
/** How many traces' synthesisers are kept. Each holds about 12 MB. */
const KEPT = 4;

function recordedFov(trace: Trace, name: string): number[][] {
  return readRigSensor(
    trace.paramFile,
    "lidar",
    name,
    (properties) =>
      Object.entries({ yaw_fov: yawFov, pitch_fov: pitchFov }).map(([key, rule]) => {
        const fov = numbersOf(properties, key, 2);
        if (rule.test(fov)) return fov;
        throw new FormatError(
          `the property "${key}" is ${fov.join(", ")}, not the least and the greatest angle in degrees`,
        );
      }),
  );
}

/** A lidar that returns what the recorded one would have returned from where the car is. */
export class Lidar extends BaseSensor<Pointcloud, LidarConfig> {
  readonly #objects = new Map<string, ObjectNode>();
  readonly #synthesisers = new LruCache<Trace, LidarSynthesis>(KEPT);
  #sweeps: Sweeps | null = null;
  /** The last range image, or the recorded sweep to make it from. */
  #last: NdArray<"float32"> | { trace: Trace; cloud: Pointcloud } | null = null;

  /** Use `car.spawnLidar`. */
  constructor(attachTo: Car, config: Partial<LidarConfig> = {}) {
    super(attachTo, settingsOf("a lidar", LIDAR_DEFAULTS, RULES, config));
    for (const trace of attachTo.parent.traces) {
      trace.timesOf(this.name, "lidar");
      if (this.config.use_synthesizer) recordedFov(trace, this.name);
    }
  }

  #open(trace: Trace): Sweeps {
    if (this.#sweeps?.trace !== trace) this.close();
    return this.#sweeps ??= new Sweeps(trace, this.name);
  }

  #synthesiserOf(trace: Trace): LidarSynthesis {
    return this.#synthesisers.getOrMake(trace, () => {
      const {
        yaw_fov: yawFov,
        pitch_fov: pitchFov,
        yaw_res: yawRes,
        pitch_res: pitchRes,
        culling_r: cullingR,
        densifier,
      } = this.config;
      const [yaw, pitch] = recordedFov(trace, this.name);
      const synthesis = new LidarSynthesis(yaw, pitch, { yawFov, pitchFov, yawRes, pitchRes, cullingR, densifier });
      for (const sweep of this.#open(trace).spread(LESSONS)) synthesis.learnRays(sweep);
      return synthesis;
    });
  }

  /** What makes its sweeps in the world's first trace. `null` without `use_synthesizer`. */
  get viewSynthesis(): LidarSynthesis | null {
    return this.config.use_synthesizer ? this.#synthesiserOf(this.parent.parent.traces[0]) : null;
  }

  /** The range image of the last capture, of shape (H, W, 2): range and intensity, and 0 where nothing is known. */
  get rangeImage(): NdArray<"float32"> | null {
    const last = this.#last;
    if (last === null || last instanceof NdArray) return last;
    return this.#last = this.#synthesiserOf(last.trace).synthesize([0, 0, 0], [0, 0, 0], last.cloud)[1];
  }

  /** The height and the width of that image, which must be the same in every trace. */
  get imageSize(): [height: number, width: number] {
    const sizes = this.parent.parent.traces.map((trace): [number, number] => {
      const [yaw, pitch] = recordedFov(trace, this.name),
        { height, width } = new Panorama(yaw, pitch, this.config.yaw_res, this.config.pitch_res);
      return [height, width];
    });
    const other = sizes.find((size) => `${size}` !== `${sizes[0]}`);
    if (!other) return sizes[0];
    throw new ConfigError(
      `Cannot give "${this.name}" one range image: the traces' fields of view make ${sizes[0].join("×")} and ${
        other.join("×")
      } cells.`,
    );
  }

  /** The open file of sweeps, by lidar. */
  get streams(): Record<string, Hdf5Reader> {
    return this.#sweeps ? { [this.name]: this.#sweeps.file } : {};
  }

  /** Opens the sweeps of the car's trace. */
  override reset(): void {
    this.#open(this.parent.trace);
    this.#last = null;
  }

  /** A sweep, in the lidar's own axes. */
  capture(timestamp: number): Pointcloud {
    const car = this.parent, sweeps = this.#open(car.trace), { cloud, time } = sweeps.nearest(timestamp);
    if (!this.config.use_synthesizer) {
      this.#last = { trace: car.trace, cloud };
      return cloud.numpy();
    }
    const synthesis = this.#synthesiserOf(car.trace), { mount } = sweeps, pose = car.relativeState.numpy();
    const toLidar = inverse(chain(placedOnGround(pose), mount));
    for (const [name, { mesh, matrix }] of this.#objects) {
      synthesis.objectNodes.set(name, { mesh, matrix: chain(toLidar, matrix) });
    }
    const offset = relativePose(car.recordedPose(time, timestamp), pose);
    const m = offset.some(Boolean) ? chain(inverse(mount), placedOnGround(offset), mount) : IDENTITY;
    const [synthesised, dense] = synthesis.synthesize(
      [m[3], m[7], m[11]],
      [0, 1, 2].map((i) => [m[i], m[4 + i], m[8 + i]]),
      cloud,
    );
    for (const name of this.#objects.keys()) synthesis.objectNodes.delete(name);
    this.#last = dense;
    return synthesised;
  }

  /** Adds or moves a virtual object, or removes it for `null`. The pose is measured as the car's `relativeState` is. */
  override updateSceneObject(name: string, sceneObject: ObjectMesh | null, pose: Vec): void {
    setObject(this.#objects, name, sceneObject, (mesh) => ({ mesh, matrix: placedOnGround(vec3Of(pose, "a pose")) }));
  }

  /** Closes its file. */
  override close(): void {
    this.#sweeps?.close();
    this.#sweeps = null;
  }
}
