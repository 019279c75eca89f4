import { ArgumentError, describe, StateError } from "../../core/errors.ts";
import type { PathLike } from "../../core/files.ts";
import { NdArray } from "../../core/ndarray.ts";
import { integer, number } from "../../core/rules.ts";
import { checkOptions } from "../../core/suggest.ts";
import { FormatError } from "../../formats/text.ts";
import { MAX_VIDEO_SIDE } from "../../formats/video/reader.ts";
import { radians } from "../../geometry/angles.ts";
import type { Affine } from "../../render/raster/mod.ts";
import { numbersOf, readRigSensor, type RigProperties } from "../rig.ts";
import { type Quaternion, sizeOf, type Vec3 } from "../utils/arguments.ts";
import { chain, OPTICAL_AXES, placed } from "../utils/frames.ts";
import { unitQuaternion } from "../utils/rotation.ts";

/** A camera's calibration, by a rig file's names. The centre of the first pixel is (0, 0), as in OpenCV. */
export type Calibration = Record<"width" | "height" | "fx" | "fy" | "cx" | "cy", number> & {
  /** Metres to the right, above the ground, and backward. */
  position: readonly number[];
  /** Its turn in those axes. Level and forward, by default. */
  quaternion?: readonly number[];
  /** OpenCV's coefficients. Synthesis does not use them. */
  distortion?: readonly number[];
  /** In radians. Synthesis does not use it. */
  yaw?: number;
  /** Top, left, bottom and right of the region of interest. The whole picture, by default. */
  roi?: readonly number[];
  /** That region's turn, in **degrees**. */
  roi_angle?: number;
};

/** Where a {@linkcode CameraParams} comes from: a rig file or a calibration. */
export interface CameraParamsOptions {
  /** The rig file. */
  rigPath?: PathLike | null;
  /** The camera in it. The first, by default. */
  name?: string | null;
  /** A calibration, in place of a file. */
  params?: Calibration | null;
  /** Whether a turn about z is a pitch, as VISTA's ground plane reads it, and not a roll. */
  rollAsPitch?: boolean;
}

/**
 * A pinhole in which the first pixel's corner is (0, 0), and the motion from its optical axes to the car's.
 * @internal
 */
export type Lens = Record<"width" | "height" | "fx" | "fy" | "cx" | "cy", number> & { mount: Affine };

const PROPERTIES = "width height fx fy cx cy position quaternion distortion yaw roi roi_angle".split(" ");

function checked(properties: RigProperties) {
  const one = (key: string, fallback?: number[]) => numbersOf(properties, key, 1, fallback)[0];
  const [width, height, fx, fy] = ["width", "height", "fx", "fy"].map((key) => {
    const rule = key[0] === "f" ? number(1e-3, 1e9) : integer(1, MAX_VIDEO_SIDE);
    if (rule.test(one(key))) return one(key);
    throw new FormatError(`the property "${key}" is ${one(key)}, not ${rule.expected}`);
  });
  const quaternion = numbersOf(properties, "quaternion", 4, [0, 0, 0, 1]) as Quaternion;
  if (!quaternion.some(Boolean)) throw new FormatError("its quaternion is all zeros");
  return {
    ...{ width, height, fx, fy, cx: one("cx"), cy: one("cy"), quaternion },
    position: numbersOf(properties, "position", 3) as Vec3,
    distortion: numbersOf(properties, "distortion", null, [0, 0, 0, 0, 0]),
    yaw: one("yaw", [NaN]),
    roi: numbersOf(properties, "roi", 4, [0, 0, height, width]).map(Math.trunc),
    roi_angle: one("roi_angle", [0]),
  };
}

/**
 * The calibration of one camera on a car. Sizes are height first.
 *
 * ```ts
 * import assert from "node:assert/strict";
 *
 * const params = { width: 640, height: 480, fx: 500, fy: 500, cx: 320, cy: 240, position: [0, 1.5, 0] };
 * const camera = new CameraParams({ params });
 * camera.resize(240, 320);
 * assert.deepEqual(camera.getK().toList(), [[250, 0, 160], [0, 250, 120], [0, 0, 1]]);
 * ```
 */
export class CameraParams {
  /** Its name in the rig. */
  readonly name: string;
  #values: ReturnType<typeof checked>;
  /** Half a pixel of the calibration, in today's pixels across and down. */
  #half = [0.5, 0.5];

  /** Reads a camera from `rigPath`, or takes `params`. */
  constructor(options: CameraParamsOptions = {}) {
    checkOptions("make CameraParams", options, ["rigPath", "name", "params", "rollAsPitch"]);
    const { rigPath, name = null, params, rollAsPitch = false } = options;
    if (!rigPath === !params) throw new ArgumentError('Cannot make CameraParams: give one of "rigPath" and "params".');
    if (params) checkOptions("use a calibration", params, PROPERTIES);
    try {
      [this.#values, this.name] = rigPath
        ? readRigSensor(rigPath, "camera", name, (properties, found) => [checked(properties), found] as const)
        : [checked(params!), name ?? "camera_front"];
    } catch (cause) {
      if (!(cause instanceof FormatError)) throw cause;
      throw new ArgumentError(`Cannot make CameraParams: ${cause.message}.`, { cause });
    }
    const [x, y, z, w] = this.#values.quaternion;
    if (rollAsPitch) this.#values.quaternion = [z, y, -x, w];
  }

  /** An independent copy. */
  copy(): CameraParams {
    const { yaw, ...rest } = this.#values;
    const copy = new CameraParams({ name: this.name, params: Number.isNaN(yaw) ? rest : this.#values });
    copy.#half = this.#half;
    return copy;
  }

  /** Scales it to pictures of another size. */
  resize(height: number, width: number): void {
    sizeOf([height, width], "a camera's size");
    const old = this.#values, x = width / old.width, y = height / old.height;
    const roi = old.roi.map((edge, i) => Math.trunc(edge * (i % 2 ? x : y)));
    this.#values = { ...old, width, height, fx: old.fx * x, fy: old.fy * y, cx: old.cx * x, cy: old.cy * y, roi };
    this.#half = [this.#half[0] * x, this.#half[1] * y];
  }

  /** Keeps rows `i1` up to `i2` and columns `j1` up to `j2`. */
  crop(i1: number, j1: number, i2: number, j2: number): void {
    const old = this.#values, edges = [i1, j1, i2, j2];
    if (
      !(edges.every(Number.isInteger) && 0 <= i1 && i1 < i2 && i2 <= old.height && 0 <= j1 && j1 < j2 &&
        j2 <= old.width)
    ) {
      throw new ArgumentError(
        `Cannot crop to ${
          describe(edges)
        }: expected top, left, bottom and right within ${old.height} rows and ${old.width} columns.`,
      );
    }
    const roi = old.roi.map((edge, i) => edge - (i % 2 ? j1 : i1));
    this.#values = { ...old, width: j2 - j1, height: i2 - i1, cx: old.cx - j1, cy: old.cy - i1, roi };
  }

  /**
   * What drawing needs of it.
   * @internal
   */
  get lens(): Lens {
    const { width, height, fx, fy, cx, cy, position, quaternion } = this.#values;
    const mount = chain(placed(position, unitQuaternion(quaternion)), OPTICAL_AXES);
    return { width, height, fx, fy, cx: cx + this.#half[0], cy: cy + this.#half[1], mount };
  }

  /** Rows of pixels. */
  getHeight(): number {
    return this.#values.height;
  }

  /** Columns of pixels. */
  getWidth(): number {
    return this.#values.width;
  }

  /** The intrinsic matrix. */
  getK(): NdArray<"float64"> {
    const { fx, fy, cx, cy } = this.#values;
    return NdArray.from([[fx, 0, cx], [0, fy, cy], [0, 0, 1]], "float64");
  }

  /** The inverse of the intrinsic matrix. */
  getKInv(): NdArray<"float64"> {
    const { fx, fy, cx, cy } = this.#values;
    return NdArray.from([[1 / fx, 0, -cx / fx], [0, 1 / fy, -cy / fy], [0, 0, 1]], "float64");
  }

  /** The distortion coefficients. */
  getDistortion(): number[] {
    return [...this.#values.distortion];
  }

  /** Metres to the right, above the ground, and backward. */
  getPosition(): Vec3 {
    return [...this.#values.position];
  }

  /** Its turn about those axes. */
  getQuaternion(): Quaternion {
    return [...this.#values.quaternion];
  }

  /** The rig's `yaw`, in radians. */
  getYaw(): number {
    if (!Number.isNaN(this.#values.yaw)) return this.#values.yaw;
    throw new StateError(`Cannot give the yaw of the camera "${this.name}": its calibration has none.`);
  }

  /** The ground as Ax + By + Cz = D in the optical axes: x right, y down and z forward. D is the camera's height. */
  getGroundPlane(): [A: number, B: number, C: number, D: number] {
    const { mount } = this.lens;
    return [0 - mount[4], 0 - mount[5], 0 - mount[6], mount[7]];
  }

  /** The region of interest: top, left, bottom and right, or for `"xy"` left, top, right and bottom. */
  getRoi(options: { axis?: "ij" | "xy" } = {}): number[] {
    checkOptions("give the region of interest", options, ["axis"]);
    const { axis = "ij" } = options, { roi } = this.#values;
    if (axis === "ij" || axis === "xy") return roi.map((_, i) => roi[axis === "ij" ? i : i ^ 1]);
    throw new ArgumentError(`Cannot give the region of interest by the axes ${describe(axis)}: expected "ij" or "xy".`);
  }

  /** The turn of the region of interest, in radians. */
  getRoiAngle(): number {
    return radians(this.#values.roi_angle);
  }

  /** The height and the width of the turned rectangle that touches the four sides of the region. */
  #turnedSides(): [number, number] {
    const [top, left, bottom, right] = this.#values.roi, angle = this.getRoiAngle();
    const cos = Math.cos(angle), sin = Math.abs(Math.sin(angle)), down = bottom - top, across = right - left;
    return [(down * cos - across * sin) / Math.cos(2 * angle), (across * cos - down * sin) / Math.cos(2 * angle)];
  }

  /** The height and the width of the turned region of interest, in whole pixels. */
  getRoiDims(): number[] {
    return this.#turnedSides().map(Math.trunc);
  }

  /** The x and y of the turned region's corners on its left, bottom, right and top sides. */
  getRoiPoints(): number[][] {
    const [top, left, bottom, right] = this.#values.roi,
      [height, width] = this.#turnedSides(),
      angle = this.getRoiAngle();
    const cos = Math.cos(angle), sin = Math.abs(Math.sin(angle));
    const down = angle < 0 ? height * cos : width * sin, along = angle < 0 ? width * cos : height * sin;
    return [[left, top + down], [left + along, bottom], [right, bottom - down], [right - along, top]].map((p) =>
      p.map(Math.trunc)
    );
  }
}
