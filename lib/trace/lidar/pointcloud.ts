import { ArgumentError, describe } from "../../core/errors.ts";
import { type ArrayInput, NdArray } from "../../core/ndarray.ts";
import { checkOptions, quoteAll } from "../../core/suggest.ts";
import { type Matrix, matrixOf, type Vec, vec3Of } from "../utils/arguments.ts";
import { affineOf, appliedToAll } from "../utils/frames.ts";

/** The name of a feature of a point. */
export type Point = "x" | "y" | "z" | "intensity" | "depth" | "mask";

/** The features of a point, for `Pointcloud.get`. */
export const Point: { readonly [Name in Point as Uppercase<Name>]: Name } = {
  X: "x",
  Y: "y",
  Z: "z",
  INTENSITY: "intensity",
  DEPTH: "depth",
  MASK: "mask",
};

function floats(values: ArrayInput): NdArray<"float32"> {
  if (values instanceof Float32Array) return new NdArray<"float32">(values);
  return values instanceof NdArray && values.dtype === "float32"
    ? values as NdArray<"float32">
    : NdArray.from(values, "float32");
}

/** Refuses anything but a cloud. `action` completes "Cannot ...". */
export function checkCloud(action: string, value: unknown): void {
  if (!(value instanceof Pointcloud)) {
    throw new ArgumentError(`Cannot ${action}: expected a Pointcloud, got ${describe(value)}.`);
  }
}

/**
 * Points in a lidar's axes: x forward, y left and z up, in metres. Methods return new clouds.
 *
 * ```ts
 * import assert from "node:assert/strict";
 *
 * const cloud = new Pointcloud([[3, 4, 0], [0, 0, 1]], [10, 20]);
 * assert.deepEqual(cloud.filter((x, y, z) => Math.hypot(x, y, z) > 2.5).intensity.toList(), [10]);
 * ```
 */
export class Pointcloud {
  /** The points, of shape (N, 3). */
  readonly xyz: NdArray<"float32">;
  /** How strongly each returned, from 0 to 255. */
  readonly intensity: NdArray<"float32">;

  /** Arrays of `float32` are shared, not copied. `intensity` has one value, or one for each point, and is 0 by default. */
  constructor(xyz: ArrayInput, intensity: ArrayInput | { intensity?: ArrayInput | null } | null = null) {
    const given = floats(xyz), points = given.data, count = points.length / 3;
    if (!Number.isInteger(count) || (given.ndim > 1 && given.shape.at(-1) !== 3)) {
      throw new ArgumentError(`Cannot make points of ${given}: each needs x, y and z.`);
    }
    const named = intensity?.constructor === Object;
    if (named) checkOptions("make a Pointcloud", intensity, ["intensity"]);
    const levels =
      floats((named ? (intensity as { intensity?: ArrayInput }).intensity : intensity as ArrayInput) ?? 0).data;
    if (levels.length !== count && levels.length !== 1) {
      throw new ArgumentError(`Cannot give ${levels.length} intensities to ${count} points.`);
    }
    this.xyz = new NdArray<"float32">(points, [count, 3]);
    this.intensity = new NdArray<"float32">(levels.length === count ? levels : new Float32Array(count).fill(levels[0]));
  }

  #each(feature: (x: number, y: number, z: number) => number): NdArray<"float32"> {
    const { data } = this.xyz, out = new Float32Array(this.numPoints);
    for (let i = 0; i < out.length; i++) out[i] = feature(data[3 * i], data[3 * i + 1], data[3 * i + 2]);
    return new NdArray<"float32">(out);
  }

  /** The number of points. */
  get numPoints(): number {
    return this.xyz.shape[0];
  }

  /** Metres forward. */
  get x(): NdArray<"float32"> {
    return this.#each((x) => x);
  }

  /** Metres to the left. */
  get y(): NdArray<"float32"> {
    return this.#each((_x, y) => y);
  }

  /** Metres up. */
  get z(): NdArray<"float32"> {
    return this.#each((_x, _y, z) => z);
  }

  /** Metres from the origin. */
  get dist(): NdArray<"float32"> {
    return this.#each((x, y, z) => Math.sqrt(x * x + y * y + z * z));
  }

  /** Radians to the left of forward. */
  get yaw(): NdArray<"float32"> {
    return this.#each((x, y) => Math.atan2(y, x));
  }

  /** Radians above level. It is NaN at the origin. */
  get pitch(): NdArray<"float32"> {
    return this.#each((x, y, z) => Math.asin(z / Math.sqrt(x * x + y * y + z * z)));
  }

  /** One feature of every point. `"depth"` is `dist`, and `"mask"` is all ones. */
  get(feature: Point): NdArray<"float32"> {
    if (!Object.values(Point).includes(feature)) {
      throw new ArgumentError(
        `Cannot get ${describe(feature)} of a point: expected one of ${quoteAll(Object.values(Point))}.`,
      );
    }
    return feature === "mask" ? NdArray.full([this.numPoints], 1) : this[feature === "depth" ? "dist" : feature];
  }

  /** The cloud of `p R + trans` for each point as a row `p`: turned by the **inverse** of `R`, then shifted. */
  transform(options: { R?: Matrix | null; trans?: Vec | null } = {}): Pointcloud {
    checkOptions("transform a cloud", options, ["R", "trans"]);
    const r = options.R ? matrixOf(options.R, 3, "a rotation") : [1, 0, 0, 0, 1, 0, 0, 0, 1];
    const motion = affineOf(
      [0, 3, 6, 1, 4, 7, 2, 5, 8].map((i) => r[i]),
      vec3Of(options.trans ?? [0, 0, 0], "a translation"),
    );
    return new Pointcloud(appliedToAll(motion, this.xyz.data), this.intensity.copy());
  }

  /** The points for which `keep` is true. */
  filter(keep: (x: number, y: number, z: number, index: number) => unknown): Pointcloud {
    const from = this.xyz.data, levels = this.intensity.data;
    const xyz = new Float32Array(from.length), intensity = new Float32Array(levels.length);
    let count = 0;
    for (let i = 0; i < levels.length; i++) {
      if (!keep(from[3 * i], from[3 * i + 1], from[3 * i + 2], i)) continue;
      for (let axis = 0; axis < 3; axis++) xyz[3 * count + axis] = from[3 * i + axis];
      intensity[count++] = levels[i];
    }
    return new Pointcloud(xyz.subarray(0, 3 * count), intensity.subarray(0, count));
  }

  /** Python's `cloud[which]`: an index, a slice such as `"::2"`, a list of indices, or a boolean for each point. */
  select(which: number | string | ArrayLike<number> | readonly boolean[] | NdArray): Pointcloud {
    if (typeof which !== "object") return new Pointcloud(this.xyz.slice(which), this.intensity.slice(which));
    const list = Array.from<number | boolean>(which instanceof NdArray ? which.data : which);
    if (which instanceof NdArray ? which.dtype === "bool" : typeof list[0] === "boolean") {
      if (list.length === this.numPoints) return this.filter((_x, _y, _z, index) => list[index]);
      throw new ArgumentError(`Cannot select from ${this.numPoints} points with a mask of ${list.length}.`);
    }
    const indices = list as number[];
    return new Pointcloud(
      indices.flatMap((i) => [0, 1, 2].map((axis) => this.xyz.get(i, axis))),
      indices.map((i) => this.intensity.get(i)),
    );
  }

  /** A copy. */
  numpy(): Pointcloud {
    return new Pointcloud(this.xyz.copy(), this.intensity.copy());
  }

  /** Such as `Pointcloud(61160 points)`. */
  toString(): string {
    return `Pointcloud(${this.numPoints} points)`;
  }
}
