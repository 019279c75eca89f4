import { existsSync } from "node:fs";
import { join } from "node:path";
import { LruCache } from "../../core/lru.ts";
import { Hdf5Reader } from "../../formats/hdf5.ts";
import { FormatError, reading } from "../../formats/text.ts";
import type { Affine } from "../../render/raster/mod.ts";
import { numbersOf, readRig, readRigSensor } from "../rig.ts";
import type { Trace } from "../trace.ts";
import { traceFile } from "../trace_folder.ts";
import { appliedToAll, chain, inverse, LIDAR_AXES, placed } from "../utils/frames.ts";
import { unitQuaternion } from "../utils/rotation.ts";
import { standingOn } from "./ground.ts";
import { Pointcloud } from "./pointcloud.ts";

/** Points this near, in metres, are the car itself, or padding. */
const BLIND_RANGE = 2.5;

/** One lidar's recording. It holds two sweeps at a time. */
export class Sweeps {
  readonly file: Hdf5Reader;
  readonly times: Float64Array;
  readonly #clouds = new LruCache<number, Pointcloud>(2);
  #mount: Affine | undefined;

  constructor(readonly trace: Trace, readonly name: string) {
    this.times = trace.timesOf(name, "lidar");
    const file = this.file = new Hdf5Reader(traceFile(join(trace.tracePath, `${name}.h5`)), "lidar sweeps");
    try {
      const shape = file.shapeOf("xyz"), count = this.times.length;
      reading(file.path, "lidar sweeps", () => {
        if (shape.length !== 3 || shape[2] !== 3) {
          throw new FormatError(`"xyz" has the shape (${shape.join(", ")}), not (sweeps, points, 3)`);
        }
        if (shape[0] < count) throw new FormatError(`it has ${shape[0]} sweeps, fewer than its ${count} times`);
      });
    } catch (error) {
      file.close();
      throw error;
    }
  }

  /** From the lidar's axes to the car's. Without a `position` in the rig, its height and tilt come from the road in its sweeps. */
  get mount(): Affine {
    if (this.#mount) return this.#mount;
    const { paramFile } = this.trace,
      listed = existsSync(paramFile) && readRig(paramFile, "lidar").has(this.name.toLowerCase());
    const [position, quaternion] = !listed
      ? [[], [0, 0, 0, 1]]
      : readRigSensor(paramFile, "lidar", this.name, (properties) => [
        numbersOf(properties, "position", 3, []),
        numbersOf(properties, "quaternion", 4, [0, 0, 0, 1]),
      ]);
    const turn = unitQuaternion(quaternion);
    if (position.length > 0) return this.#mount = chain(placed(position, turn), LIDAR_AXES);
    const turned = chain(placed([0, 0, 0], turn), LIDAR_AXES), upright = chain(inverse(LIDAR_AXES), turned);
    const sweeps = this.spread(3).map(({ xyz }) => appliedToAll(upright, xyz.data));
    return this.#mount = chain(placed(...standingOn(sweeps)), turned);
  }

  #read(frame: number): Pointcloud {
    const intensity = this.file.keys().includes("intensity") ? this.file.read("intensity", frame) : null;
    const far = (x: number, y: number, z: number) =>
      x * x + y * y + z * z > BLIND_RANGE ** 2 && Number.isFinite(x + y + z);
    return new Pointcloud(this.file.read("xyz", frame), intensity).filter(far);
  }

  /** Some sweeps from all through the recording. */
  spread(count: number): Pointcloud[] {
    return Array.from({ length: count }, (_, i) => this.#read(Math.floor((i + 0.5) * this.times.length / count)));
  }

  /** The sweep nearest to a time. It is shared: do not change it. */
  nearest(time: number): { cloud: Pointcloud; time: number } {
    const frame = this.trace.frameAt(this.name, time);
    return { cloud: this.#clouds.getOrMake(frame, () => this.#read(frame)), time: this.times[frame] };
  }

  close(): void {
    this.file.close();
  }
}
