import { ArgumentError, ConfigError, describe } from "../../core/errors.ts";
import { NdArray } from "../../core/ndarray.ts";
import { number, oneOf, positive, type Rule } from "../../core/rules.ts";
import { checkOptions, didYouMean, quoteAll } from "../../core/suggest.ts";
import { type Affine, IDENTITY, Rasteriser, type RasterTexture } from "../../render/raster/mod.ts";
import { type ObjectMesh, type ObjectNode, setObject } from "../object_mesh.ts";
import { settingsOf } from "../settings.ts";
import { pictureOf, type Vec, vec3Of, vectorOf } from "../utils/arguments.ts";
import { toBytes } from "../utils/flow.ts";
import { chain, inverse, placed, placedOnGround } from "../utils/frames.ts";
import { unitQuaternion } from "../utils/rotation.ts";
import { euler2quat } from "../utils/transform.ts";
import { DepthSheet, drawFlat } from "./backdrop.ts";
import { CameraParams } from "./camera_params.ts";

/** Where depth comes from: flat ground and a far wall, the wall alone, depth maps, or the trace's lidar. */
export type DepthMode = "FIXED_PLANE" | "FAR" | "INPUT_DISP" | "LIDAR";

/** The depth modes by name. */
export const DepthModes: { readonly [Mode in DepthMode]: Mode } = {
  FIXED_PLANE: "FIXED_PLANE",
  FAR: "FAR",
  INPUT_DISP: "INPUT_DISP",
  LIDAR: "LIDAR",
};

/** How views are drawn. */
export interface ViewConfig {
  /** Where depth comes from. */
  depth_mode: DepthMode;
  /** The least depth that is drawn, in metres. */
  znear: number;
  /** The greatest. What has no known depth lies at a tenth of it. */
  zfar: number;
  /** Whether a light from above and behind shades virtual objects. */
  use_lighting: boolean;
  /** That light's strength. At 10, a face turned to it keeps its own colour. */
  directional_light_intensity: number;
  /** How far the mean colour of virtual objects is moved towards the picture's, from 0 to 1. */
  recoloring_factor: number;
}

/** The defaults of {@linkcode ViewConfig}. */
export const VIEW_DEFAULTS: ViewConfig = {
  depth_mode: "FIXED_PLANE",
  znear: 0.01,
  zfar: 10000,
  use_lighting: false,
  directional_light_intensity: 10,
  recoloring_factor: 0.5,
};

/** What the keys of {@linkcode ViewConfig} accept. */
export const VIEW_RULES: Record<keyof Omit<ViewConfig, "use_lighting">, Rule> = {
  depth_mode: oneOf(...Object.keys(DepthModes)),
  znear: positive(),
  zfar: positive(1e7),
  directional_light_intensity: number(0),
  recoloring_factor: number(0, 1),
};

/** What else is known of the pictures that a view is made from, by camera. */
export interface SynthesisOptions {
  /** Metres along the optical axis, of shape (H, W) at any resolution. It is used in every `depth_mode`. */
  depth?: Record<string, NdArray> | null;
  /** Where the car stood for a picture, as `[lateral, longitudinal, yaw]`. The origin, by default. */
  poses?: Record<string, Vec>;
}

/** Towards the light, in a car's axes. */
const SUN = [-0.36, 0.8, 0.48];

/** Draws what a camera would see from near the place where some pictures were taken. */
export class ViewSynthesis {
  /** How it draws. */
  readonly config: Readonly<ViewConfig>;
  /** The virtual objects, by name. */
  readonly objectNodes: Map<string, ObjectNode> = new Map();
  readonly #camera: CameraParams;
  readonly #sources = new Map<string, CameraParams>();
  readonly #sheets = new Map<string, DepthSheet>();
  readonly #raster = new Rasteriser();

  /** Draws through `cameraParam`, which is also the first source of pictures unless `initWithBgMesh` is false. */
  constructor(cameraParam: CameraParams, config: Partial<ViewConfig> = {}, options: { initWithBgMesh?: boolean } = {}) {
    checkOptions("make a ViewSynthesis", options, ["initWithBgMesh"]);
    const { znear, zfar } = this.config = settingsOf("view synthesis", VIEW_DEFAULTS, VIEW_RULES, config);
    if (znear >= zfar / 10) {
      throw new ConfigError(`Cannot set "znear" to ${znear}: it must be under a tenth of "zfar", ${zfar}.`);
    }
    this.#camera = cameraOf(cameraParam);
    if (options.initWithBgMesh ?? true) this.addBgMesh(cameraParam);
  }

  /** The names of the cameras that it takes pictures from. */
  get bgMeshNames(): string[] {
    return [...this.#sources.keys()];
  }

  /** Adds a camera to take pictures from, in place of any of that name. */
  addBgMesh(cameraParam: CameraParams): void {
    this.#sources.set(cameraOf(cameraParam).name, cameraParam);
  }

  /** Adds or moves a virtual object, or removes it for `null`. */
  updateObjectNode(name: string, mesh: ObjectMesh | null, trans: Vec, quat: Vec): void {
    const matrix = placed(vec3Of(trans, "a translation"), unitQuaternion(vectorOf(quat, 4, "a quaternion")));
    setObject(this.objectNodes, name, mesh, (mesh) => ({ mesh, matrix }));
  }

  /**
   * The view after the car shifts by `trans` and turns by the Euler angles `rot`, and its depth in metres. `imgs` are
   * RGB pictures of any resolution, by camera. Where no picture reaches, the view is black and the depth is 0.
   */
  synthesize(
    trans: Vec,
    rot: Vec,
    imgs: Record<string, NdArray>,
    options: SynthesisOptions = {},
  ): [image: NdArray<"uint8">, depth: NdArray<"float32">] {
    checkOptions("synthesise a view", options, ["depth", "poses"]);
    const { mount, ...lens } = this.#camera.lens, { znear, zfar } = this.config, raster = this.#raster;
    const toView = inverse(chain(placed(vec3Of(trans, "a translation"), euler2quat(rot)), mount));
    if (imgs instanceof NdArray || Object.keys(imgs ?? {}).length === 0) {
      throw new ArgumentError(
        `Cannot synthesise a view: expected pictures by camera, such as { ${this.#camera.name}: image }.`,
      );
    }
    for (const key of ["depth", "poses"] as const) {
      const stray = Object.keys(options[key] ?? {}).find((name) => !this.#sources.has(name));
      if (stray === undefined) continue;
      throw new ArgumentError(
        `Cannot synthesise a view: expected "${key}" by camera (${
          quoteAll(this.bgMeshNames)
        }), got the key "${stray}".`,
      );
    }
    raster.begin({ ...lens, extrinsics: IDENTITY, near: znear, far: zfar }, { ids: this.objectNodes.size > 0 });
    // The camera's own picture goes on top.
    const names = Object.keys(imgs).sort((a, b) => Number(a === this.#camera.name) - Number(b === this.#camera.name));
    names.forEach((name, order) => this.#drawPicture(name, imgs[name], toView, options, order > 0));
    this.#drawObjects(toView);
    const image = raster.readColor(), depth = raster.readDepth(), levels = image.data, depths = depth.data;
    for (let i = 0; i < depths.length; i++) {
      if (depths[i] !== Infinity) continue;
      depths[i] =
        levels[3 * i] =
        levels[3 * i + 1] =
        levels[3 * i + 2] =
          0;
    }
    if (this.objectNodes.size > 0) recolour(levels, depths, raster.readIds().data, this.config.recoloring_factor);
    return [image, depth];
  }

  #drawPicture(
    name: string,
    picture: NdArray,
    sceneToView: Affine,
    options: SynthesisOptions,
    overOthers: boolean,
  ): void {
    const lens = this.#sources.get(name)?.lens,
      depth = options.depth?.[name],
      { depth_mode, znear, zfar } = this.config;
    if (!lens) {
      const known = this.bgMeshNames;
      throw new ArgumentError(
        `Cannot use a picture from "${name}": the cameras are ${quoteAll(known) || "none"}.${didYouMean(name, known)}`,
      );
    }
    const stood = placedOnGround(vec3Of(options.poses?.[name] ?? [0, 0, 0], "a picture's pose"));
    const backdrop = {
      lens,
      texture: textureOf(picture),
      toView: chain(sceneToView, stood, lens.mount),
      far: zfar / 10,
    };
    if (!depth && (depth_mode === "FIXED_PLANE" || depth_mode === "FAR")) {
      return drawFlat(this.#raster, backdrop, depth_mode === "FIXED_PLANE", Math.sqrt(znear * zfar));
    }
    const [rows, columns] = depth?.shape ?? [];
    if (!depth || !(rows * columns === depth.size && depth.size > 0)) {
      throw new ArgumentError(
        `Cannot draw "${name}" in the depth mode "${depth_mode}": expected a depth of shape (H, W) for it, got ${depth}.`,
      );
    }
    let sheet = this.#sheets.get(name);
    if (sheet?.rows !== rows || sheet.columns !== columns) {
      this.#sheets.set(name, sheet = new DepthSheet(rows, columns));
    }
    sheet.draw(this.#raster, backdrop, depth, overOthers ? 0.1 : 0);
  }

  #drawObjects(toView: Affine): void {
    const direction = [0, 4, 8].map((row) => SUN.reduce((sum, part, i) => sum + toView[row + i] * part, 0));
    const { use_lighting, directional_light_intensity } = this.config;
    const light = use_lighting ? { direction, ambient: 0.4, diffuse: 0.06 * directional_light_intensity } : undefined;
    for (const { mesh: { parts }, matrix } of this.objectNodes.values()) {
      const transform = chain(toView, matrix);
      for (const { mesh, color, texture } of parts) {
        this.#raster.draw(mesh, { transform, color, texture, light, id: 1 });
      }
    }
  }
}

function cameraOf(value: CameraParams): CameraParams {
  if (value instanceof CameraParams) return value;
  throw new ArgumentError(`Cannot use ${describe(value)} as a camera: expected CameraParams.`);
}

function textureOf(picture: NdArray): RasterTexture {
  const image = pictureOf(picture, "an RGB picture", 3), [height, width] = image.shape;
  if (image.dtype.startsWith("float") && image.max() > 0 && image.max() <= 1) {
    throw new ArgumentError(
      `Cannot use ${image} as an RGB picture: expected levels from 0 to 255, and none is above 1.`,
    );
  }
  return { data: image.dtype === "uint8" ? image.data as Uint8Array : toBytes(image).data, width, height };
}

/** Moves the colours of virtual objects by a share of the gap between their mean and the picture's. */
function recolour(levels: Uint8Array, depths: Float32Array, ids: Uint32Array, factor: number): void {
  const sums = new Float64Array(8), clamped = new Uint8ClampedArray(levels.buffer, levels.byteOffset, levels.length);
  for (let i = 0; i < ids.length; i++) {
    if (depths[i] === 0) continue;
    for (let channel = 0; channel < 3; channel++) sums[4 * ids[i] + channel] += levels[3 * i + channel];
    sums[4 * ids[i] + 3]++;
  }
  if (sums[3] === 0 || sums[7] === 0) return;
  const shift = [0, 1, 2].map((channel) => factor * (sums[channel] / sums[3] - sums[4 + channel] / sums[7]));
  for (let i = 0; i < ids.length; i++) {
    if (ids[i] !== 0) { for (let channel = 0; channel < 3; channel++) clamped[3 * i + channel] += shift[channel]; }
  }
}
