import { NdArray } from "../../core/ndarray.ts";
import { checkValues } from "../../core/options.ts";
import { integer, oneOf, optional, positive, type Rule } from "../../core/rules.ts";
import { radians } from "../../geometry/angles.ts";
import { GridFiller, MAX_STRETCH } from "../grid_filler.ts";
import { type ObjectMesh, type ObjectNode, setObject } from "../object_mesh.ts";
import { RangeGrid, type Samples } from "../range_grid.ts";
import { optionsOf, span } from "../settings.ts";
import { type Matrix, matrixOf, type Vec, vec3Of } from "../utils/arguments.ts";
import { rot2mat } from "../utils/transform.ts";
import { castObjects, type Rays } from "./casting.ts";
import { groundLevel } from "./ground.ts";
import { fillLinear, fillNearest, type Sparse } from "./interpolation.ts";
import { Panorama } from "./panorama.ts";
import { checkCloud, Pointcloud } from "./pointcloud.ts";
import { RayPattern } from "./ray_pattern.ts";

/** How the gaps between beams are filled: surface by surface, over Delaunay triangles, or from the nearest point. */
export type Densifier = "edge_aware" | "linear" | "nearest";

/** How a sweep is synthesised. Angles are in **degrees**. */
export interface LidarSynthesisOptions {
  /** The least and the greatest yaw of the result. By default, the input's. */
  yawFov: readonly number[] | null;
  /** The least and the greatest pitch of the result. By default, the input's. */
  pitchFov: readonly number[] | null;
  /** The width of a cell of the range image. 0.1 by default. */
  yawRes: number;
  /** Its height. 0.1 by default. */
  pitchRes: number;
  /** How many cells around a point may hide it. 1 by default. */
  cullingR: number;
  /** `"edge_aware"` by default. */
  densifier: Densifier;
  /** Accepted, and changes nothing: there is no network to load. */
  loadModel: boolean;
}

const DEFAULTS: LidarSynthesisOptions = {
  yawFov: null,
  pitchFov: null,
  yawRes: 0.1,
  pitchRes: 0.1,
  cullingR: 1,
  densifier: "edge_aware",
  loadModel: true,
};

/** What the options accept. */
export const SYNTHESIS_RULES: Record<keyof Omit<LidarSynthesisOptions, "loadModel">, Rule> = {
  yawFov: optional(span(-360, 360)),
  pitchFov: optional(span(-90, 90)),
  yawRes: positive(),
  pitchRes: positive(),
  cullingR: integer(0, 20),
  densifier: oneOf("edge_aware", "linear", "nearest"),
};

/** A point this far behind its neighbours, in metres, may be hidden by them. */
const SLACK = 0.1;

/** Makes the sweep that a lidar would have recorded from near the place where it recorded another. */
export class LidarSynthesis {
  /** The virtual objects, by name. */
  readonly objectNodes: Map<string, ObjectNode> = new Map();
  readonly #options: LidarSynthesisOptions;
  readonly #panorama: Panorama;
  readonly #grid: RangeGrid;
  readonly #filler: GridFiller;
  readonly #pattern: RayPattern;

  /** The fields of view of the recorded sweeps, each `[least, greatest]` in **degrees**. */
  constructor(
    inputYawFov: readonly number[],
    inputPitchFov: readonly number[],
    options: Partial<LidarSynthesisOptions> = {},
  ) {
    const action = "make a LidarSynthesis",
      input = { inputYawFov: inputYawFov ?? null, inputPitchFov: inputPitchFov ?? null };
    checkValues(action, input, { inputYawFov: span(-360, 360), inputPitchFov: span(-90, 90) });
    const { yawRes, pitchRes } = this.#options = optionsOf(action, DEFAULTS, SYNTHESIS_RULES, options);
    this.#panorama = new Panorama(inputYawFov, inputPitchFov, yawRes, pitchRes);
    this.#grid = new RangeGrid(this.#panorama);
    this.#filler = new GridFiller(this.#grid);
    this.#pattern = new RayPattern(this.#panorama);
  }

  /** The height and the width of the range image. Rows run from the highest pitch, and columns from the lowest yaw. */
  get imageSize(): [height: number, width: number] {
    return [this.#panorama.height, this.#panorama.width];
  }

  /** Learns rays from another recorded sweep, to fire where the one being synthesised has no returns. */
  learnRays(pcd: Pointcloud): void {
    checkCloud("learn rays", pcd);
    this.#pattern.learn(pcd.xyz.data);
  }

  /** Adds or moves a virtual object, or removes it for `null`. The 4×4 matrix takes it to the new sweep's axes. */
  updateObjectNode(name: string, mesh: ObjectMesh | null, matrix: Matrix): void {
    setObject(this.objectNodes, name, mesh, (mesh) => ({ mesh, matrix: matrixOf(matrix, 4, "an object's place") }));
  }

  /**
   * The sweep after each point `p` moves to `p R + trans`, where `rot` is `R` or its Euler angles. The second result
   * is the range image, of shape (H, W, 2): range and intensity, and 0 where nothing is known.
   */
  synthesize(trans: Vec, rot: Vec | Matrix, pcd: Pointcloud): [pointcloud: Pointcloud, dense: NdArray<"float32">] {
    checkCloud("synthesise a sweep", pcd);
    const panorama = this.#panorama, grid = this.#grid, shift = vec3Of(trans, "a translation");
    const turn = NdArray.from(rot, "float64"), R = turn.size === 9 ? turn : rot2mat(turn);
    const parallax = Math.hypot(...shift) * panorama.columnsPerRadian,
      still = parallax === 0 && R.equals(rot2mat([0, 0, 0]));

    const moved = pcd.transform({ R, trans: shift }).xyz.data;
    const samples = { ...panorama.locate(moved), value: pcd.intensity.data }, own = panorama.locate(pcd.xyz.data);
    for (let i = 0; i < own.depth.length; i++) {
      samples.stretch[i] = Math.min(Math.max(own.depth[i] / samples.depth[i], 0.7), MAX_STRETCH);
    }
    grid.scatter(samples);
    grid.cull(this.#options.cullingR, SLACK, parallax);
    const dense = this.#densify(parallax, groundLevel(moved));

    const missing = this.#pattern.missingFrom(own);
    const bundles = [raysOf(pcd.xyz.data, own), raysOf(missing, panorama.locate(missing))];
    if (still) Object.assign(bundles[0], { range: own.depth.slice(), intensity: pcd.intensity.data.slice() });
    else for (const rays of bundles) this.#fire(rays, dense);
    if (this.objectNodes.size > 0) castObjects(this.objectNodes.values(), panorama, dense, bundles);
    return [this.#reproject(bundles), new NdArray<"float32">(dense, [...this.imageSize, 2])];
  }

  #densify(parallax: number, ground: number): Float32Array {
    const { densifier } = this.#options,
      { width, height } = this.#panorama,
      cells: number[] = [],
      values: number[] = [];
    if (densifier === "edge_aware") return this.#filler.densify({ parallax, ground, complete: false });
    this.#grid.eachCell((column, row, range, intensity) => {
      cells.push(column, row);
      values.push(range, intensity);
    });
    const sparse: Sparse = { width, height, cells: Float64Array.from(cells), values: Float32Array.from(values) };
    return densifier === "linear" ? fillLinear(sparse) : fillNearest(sparse);
  }

  /** Reads the range image along each ray. Between two rows of one surface, it interpolates. */
  #fire({ places: { x, y }, range, intensity }: Rays, dense: Float32Array): void {
    const { width, height } = this.#panorama;
    for (let ray = 0; ray < range.length; ray++) {
      if (!(x[ray] < width && y[ray] >= 0 && y[ray] < height)) continue;
      const row = y[ray] | 0, at = 2 * (row * width + (x[ray] | 0)), off = y[ray] - row - 0.5, here = dense[at];
      const beside = row + (off < 0 ? -1 : 1),
        there = beside >= 0 && beside < height ? dense[at + 2 * width * (beside - row)] : 0;
      range[ray] = Math.abs(there - here) < 0.08 * here ? here + Math.abs(off) * (there - here) : here;
      intensity[ray] = dense[at + 1];
    }
  }

  /** The points at which rays within the result's field of view return. */
  #reproject(bundles: Rays[]): Pointcloud {
    const panorama = this.#panorama,
      { yawFov, pitchFov } = this.#options,
      turn = 2 * Math.PI * panorama.columnsPerRadian;
    const [bottom, top] = pitchFov?.map((pitch) => panorama.rowOf(radians(pitch))) ?? [Infinity, 0];
    const left = yawFov ? panorama.columnOf(radians(yawFov[0])) : 0,
      across = yawFov ? (yawFov[1] - yawFov[0]) / 360 * turn : Infinity;
    const most = bundles.reduce((sum, rays) => sum + rays.range.length, 0),
      lowest = Math.min(bottom, panorama.height),
      highest = Math.max(top, 0);
    const points = new Float32Array(3 * most), levels = new Float32Array(most);
    let count = 0;
    for (const { xyz, places: { x, y, depth }, range, intensity } of bundles) {
      for (let ray = 0; ray < range.length; ray++) {
        const inside = x[ray] < panorama.width && (x[ray] < left ? turn : 0) + x[ray] - left <= across &&
          y[ray] >= highest && y[ray] <= lowest;
        if (!(inside && range[ray] > 0)) continue;
        const scale = range[ray] / depth[ray];
        for (let axis = 0; axis < 3; axis++) points[3 * count + axis] = xyz[3 * ray + axis] * scale;
        levels[count++] = intensity[ray];
      }
    }
    return new Pointcloud(points.subarray(0, 3 * count), levels.subarray(0, count));
  }
}

function raysOf(xyz: Float32Array, places: Samples): Rays {
  return { xyz, places, range: new Float32Array(xyz.length / 3), intensity: new Float32Array(xyz.length / 3) };
}
