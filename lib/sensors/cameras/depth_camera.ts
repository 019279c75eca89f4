import { NdArray } from "../../core/ndarray.ts";
import { checkByRules } from "../../core/options.ts";
import { oneOf, type Rule } from "../../core/rules.ts";
import { registerBuiltIns } from "../../engine/classes.ts";
import type { Rasteriser } from "../../render/raster/mod.ts";
import { drawScene, type Pass } from "../../render/scene/mod.ts";
import { BaseCamera, type Viewpoint, VIEWPOINT_RULES } from "./base_camera.ts";
import { encodeDepth } from "./depth_encoding.ts";
import { metresOf } from "./gpu_image.ts";
import { drawLater, usesGpu } from "./gpu_link.ts";

/** Options of `DepthCamera.getPointCloud`. */
export interface PointCloudOptions extends Viewpoint {
  /** The axes of the points. `"world"` by default; `"camera"` has x to the right, y down and z forward. */
  frame?: "world" | "camera";
  /** Leaves out what is deeper than this, in metres. */
  maxDepth?: number;
}

const CLOUD_RULES: Record<keyof PointCloudOptions, Rule> = {
  frame: oneOf("world", "camera"),
  maxDepth: { expected: "metres above 0", test: (value) => typeof value === "number" && value > 0 },
  ...VIEWPOINT_RULES,
};

/** Points from a depth camera, of shape (N, 3), in metres. */
export class DepthPoints extends NdArray<"float32"> {
  /** The axes of the points. */
  readonly frame: "world" | "camera";
  /** For each point, `row * width + column` of its pixel: the way to its colour or class in another camera's picture. */
  readonly pixels: Uint32Array;

  /** Wraps x, y and z of each point. */
  constructor(data: Float32Array<ArrayBuffer>, pixels: Uint32Array, frame: "world" | "camera") {
    super(data, [pixels.length, 3]);
    this.pixels = pixels;
    this.frame = frame;
  }
}

/** Sees depth along its axis. `perceive` encodes it as MetaDrive does: `log(depth / 5 m) / log(16)`, within 0 and 1. */
export class DepthCamera extends BaseCamera {
  /** The channels of its pictures. */
  static override readonly numChannels: number = 1;
  /**
   * What its pictures show.
   * @internal
   */
  readonly pass: Pass = "depth";

  /**
   * Encodes the depths.
   * @internal
   */
  protected override develop(raster: Rasteriser): NdArray<"uint8"> {
    return new NdArray<"uint8">(encodeDepth(raster.readDepth().data), [this.height, this.width, 1]);
  }

  /** The depth in metres, of shape (height, width). The sky is `Infinity`. */
  getDepth(viewpoint: Viewpoint = {}): NdArray<"float32"> {
    checkByRules("measure depth", viewpoint, VIEWPOINT_RULES);
    return this.expose(viewpoint).readDepth();
  }

  /** As `getDepth`, but on the GPU under `render_pipeline` or `image_on_cuda`. */
  async getDepthAsync(viewpoint: Viewpoint = {}): Promise<NdArray<"float32">> {
    if (!usesGpu(this.engine.config)) return this.getDepth(viewpoint);
    checkByRules("measure depth", viewpoint, VIEWPOINT_RULES);
    const texels = await drawLater(this, this.shot(viewpoint), (gpu, drawn) => gpu.read(drawn));
    return new NdArray<"float32">(metresOf(texels), [this.height, this.width]);
  }

  /** The point that each pixel sees, row by row, without the sky. */
  getPointCloud(options: PointCloudOptions = {}): DepthPoints {
    checkByRules("make a point cloud", options, CLOUD_RULES);
    const { frame = "world", maxDepth = Infinity } = options;
    const { scene, view } = this.shot(options), { width, fx, fy, cx, cy, extrinsics: e } = view;
    const depths = drawScene(scene, view, this.pass).readDepth().data;
    const points = new Float32Array(3 * depths.length), pixels = new Uint32Array(depths.length);
    let count = 0;
    for (let pixel = 0; pixel < depths.length; pixel++) {
      const z = depths[pixel];
      if (z === Infinity || z > maxDepth) continue;
      const x = (pixel % width + 0.5 - cx) / fx * z, y = (Math.floor(pixel / width) + 0.5 - cy) / fy * z;
      for (let axis = 0; axis < 3; axis++) {
        points[3 * count + axis] = frame === "world"
          ? e[axis] * (x - e[3]) + e[4 + axis] * (y - e[7]) + e[8 + axis] * (z - e[11])
          : axis === 0
          ? x
          : axis === 1
          ? y
          : z;
      }
      pixels[count++] = pixel;
    }
    return new DepthPoints(points.slice(0, 3 * count), pixels.slice(0, count), frame);
  }
}

registerBuiltIns(DepthCamera);
