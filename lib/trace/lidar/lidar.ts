import { ConfigError } from "../../core/errors.ts";
import { LruCache } from "../../core/lru.ts";
import { NdArray } from "../../core/ndarray.ts";
import type { Tape } from "../../core/tape.ts";
import type { Hdf5Reader } from "../../formats/hdf5.ts";
import { FormatError } from "../../formats/text.ts";
import { IDENTITY } from "../../render/raster/mod.ts";
import { BaseSensor } from "../base_sensor.ts";
import type { Car } from "../car.ts";
import { warnIfShort } from "../coverage.ts";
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

const RULES = {
  yaw_fov: SYNTHESIS_RULES.yawFov,
  pitch_fov: SYNTHESIS_RULES.pitchFov,
  yaw_res: SYNTHESIS_RULES.yawRes,
  pitch_res: SYNTHESIS_RULES.pitchRes,
  culling_r: SYNTHESIS_RULES.cullingR,
  densifier: SYNTHESIS_RULES.densifier,
};

/** How many sweeps the ray pattern is learnt from. */
const LESSONS = 4;
/** How many traces' synthesisers are kept. Each holds about 12 MB. */
const KEPT = 4;

/** What makes sweeps in one trace, and the layouts of its range images and of the lidar's. */
interface Synthesiser {
  synthesis: LidarSynthesis;
  layout: Panorama;
  window: Panorama;
}

function recordedFov(trace: Trace, name: string): number[][] {
  return readRigSensor(
    trace.paramFile,
    "lidar",
    name,
    (properties) =>
      (["yaw_fov", "pitch_fov"] as const).map((key) => {
        const fov = numbersOf(properties, key, 2);
        if (RULES[key].test(fov)) return fov;
        throw new FormatError(
          `the property "${key}" is ${fov.join(", ")}, not the least and the greatest angle in degrees`,
        );
      }),
  );
}

/** A lidar that returns what the recorded one would have returned from where the car is. */
export class Lidar extends BaseSensor<Pointcloud, LidarConfig> {
  readonly #objects = new Map<string, ObjectNode>();
  readonly #synthesisers = new LruCache<Trace, Synthesiser>(KEPT);
  #sweeps: Sweeps | null = null;
  /** The last range image, or what makes it when it is asked for. */
  #last: NdArray<"float32"> | (() => NdArray<"float32">) | null = null;

  /** Use `car.spawnLidar`. */
  constructor(attachTo: Car, config: Partial<LidarConfig> = {}) {
    super(attachTo, settingsOf("a lidar", LIDAR_DEFAULTS, RULES, config));
    for (const trace of attachTo.parent.traces) {
      trace.timesOf(this.name, "lidar");
      warnIfShort(trace, this.name, attachTo.parent.logger);
      if (this.config.use_synthesizer) recordedFov(trace, this.name);
    }
  }

  #open(trace: Trace): Sweeps {
    if (this.#sweeps?.trace !== trace) this.close();
    return this.#sweeps ??= new Sweeps(trace, this.name);
  }

  #synthesiserOf(trace: Trace): Synthesiser {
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
      return { synthesis, layout: new Panorama(yaw, pitch, yawRes, pitchRes), window: this.#layoutIn(trace) };
    });
  }

  /** What makes its sweeps in the world's first trace. `null` without `use_synthesizer`. */
  get viewSynthesis(): LidarSynthesis | null {
    return this.config.use_synthesizer ? this.#synthesiserOf(this.parent.parent.traces[0]).synthesis : null;
  }

  /** The range image of the last capture, of shape (H, W, 2): range and intensity, and 0 where nothing is known. */
  get rangeImage(): NdArray<"float32"> | null {
    return typeof this.#last === "function" ? this.#last = this.#last() : this.#last;
  }

  /** The layout of that image in a trace. */
  #layoutIn(trace: Trace): Panorama {
    const { yaw_fov, pitch_fov, yaw_res, pitch_res } = this.config;
    const [yaw, pitch] = recordedFov(trace, this.name);
    return new Panorama(yaw_fov ?? yaw, pitch_fov ?? pitch, yaw_res, pitch_res);
  }

  /** A range image over the recorded fields of view, cut to this lidar's own. */
  #cut(dense: NdArray<"float32">, trace: Trace): NdArray<"float32"> {
    if (!this.config.yaw_fov && !this.config.pitch_fov) return dense;
    const { layout, window } = this.#synthesiserOf(trace);
    return new NdArray<"float32">(window.resample(dense.data, layout), [window.height, window.width, 2]);
  }

  /** The height and the width of that image, which must be the same in every trace. */
  get imageSize(): [height: number, width: number] {
    const sizes = this.parent.parent.traces.map((trace): [number, number] => {
      const { height, width } = this.#layoutIn(trace);
      return [height, width];
    });
    const other = sizes.find((size) => `${size}` !== `${sizes[0]}`);
    if (!other) return sizes[0];
    throw new ConfigError(
      `Cannot give "${this.name}" one range image: the traces' fields of view make ${sizes[0].join("×")} and ${
        other.join("×")
      } cells. Set "yaw_fov" and "pitch_fov".`,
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
    const car = this.parent, { trace } = car, sweeps = this.#open(trace), { cloud, time } = sweeps.nearest(timestamp);
    if (!this.config.use_synthesizer) {
      this.#last = () =>
        this.#cut(this.#synthesiserOf(trace).synthesis.synthesize([0, 0, 0], [0, 0, 0], cloud)[1], trace);
      return cloud.numpy();
    }
    const { synthesis } = this.#synthesiserOf(trace), { mount } = sweeps, pose = car.relativeState.numpy();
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
    this.#last = () => this.#cut(dense, trace);
    return synthesised;
  }

  /** Adds or moves a virtual object, or removes it for `null`. The pose is measured as the car's `relativeState` is. */
  override updateSceneObject(name: string, sceneObject: ObjectMesh | null, pose: Vec): void {
    setObject(this.#objects, name, sceneObject, (mesh) => ({ mesh, matrix: placedOnGround(vec3Of(pose, "a pose")) }));
  }

  /** Saves or restores its last range image. */
  override exchange(tape: Tape): void {
    this.#last = tape.value(this.#last);
  }

  /** Closes its file. */
  override close(): void {
    this.#sweeps?.close();
    this.#sweeps = null;
  }
}
