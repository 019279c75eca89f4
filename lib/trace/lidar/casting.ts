/** Rays from a lidar against the triangles of virtual objects. */
import { wrapAngle } from "../../geometry/angles.ts";
import type { Affine } from "../../render/raster/mod.ts";
import type { ObjectMesh, ObjectPart } from "../object_mesh.ts";
import type { Samples } from "../range_grid.ts";
import { appliedToAll } from "../utils/frames.ts";
import type { Panorama } from "./panorama.ts";

/** Some rays, and what each has met so far. A range of 0 is nothing. */
export interface Rays {
  /** A point along each ray, and its place in the range image. */
  xyz: Float32Array;
  places: Samples;
  range: Float32Array;
  intensity: Float32Array;
}

/** One triangle, ready for rays from the origin. */
class Target {
  readonly #planes = new Float64Array(12);
  /** The intensity of a square hit, over the length of the normal. */
  readonly #shine: number;
  readonly #volume: number;
  /** What the last hit returned. */
  intensity = 0;

  constructor(readonly corners: ArrayLike<number>[], albedo: number) {
    const planes = this.#planes;
    corners.forEach((a, i) => {
      const b = corners[(i + 1) % 3];
      for (let axis = 0; axis < 3; axis++) {
        const p = (axis + 1) % 3, q = (axis + 2) % 3;
        planes[9 + axis] += planes[3 * i + axis] = a[p] * b[q] - a[q] * b[p];
      }
    });
    const volume = planes[0] * corners[2][0] + planes[1] * corners[2][1] + planes[2] * corners[2][2];
    if (volume < 0) { for (let i = 0; i < 12; i++) planes[i] = -planes[i]; }
    this.#volume = Math.abs(volume);
    this.#shine = albedo / Math.hypot(planes[9], planes[10], planes[11]);
  }

  /** The range along a unit direction, or 0 for a miss. */
  rangeAlong(x: number, y: number, z: number): number {
    const planes = this.#planes;
    for (let i = 0; i < 9; i += 3) if (planes[i] * x + planes[i + 1] * y + planes[i + 2] * z < 0) return 0;
    const facing = planes[9] * x + planes[10] * y + planes[11] * z;
    this.intensity = this.#shine * facing;
    return facing > 0 ? this.#volume / facing : 0;
  }

  /** The first and the last column and row that it may cover. Columns may run past either end of the image. */
  cellsIn(panorama: Panorama): number[] {
    const { corners } = this, first = Math.atan2(corners[0][1], corners[0][0]);
    const turns = corners.map((corner) => wrapAngle(Math.atan2(corner[1], corner[0]) - first));
    const least = Math.min(...turns),
      spread = Math.max(...turns) - least,
      { width, height, columnsPerRadian } = panorama;
    if (spread >= Math.PI) return [0, width - 1, 0, height - 1];
    const levels = corners.map((corner) => Math.hypot(corner[0], corner[1])),
      heights = corners.map((corner) => corner[2]);
    const reaches = [Math.min(...levels) * Math.cos(spread / 2), Math.max(...levels)];
    const rows = reaches.flatMap((reach) => heights.map((z) => Math.floor(panorama.rowOf(Math.atan2(z, reach)))));
    const left = panorama.columnOf(first + least);
    return [
      Math.floor(left - 0.01),
      Math.floor(left + spread * columnsPerRadian + 0.01),
      Math.min(...rows),
      Math.max(...rows),
    ];
  }
}

/** How strongly a triangle returns when hit squarely. Even black paint returns a little. */
function albedoOf({ mesh: { faceColors }, color }: ObjectPart, face: number): number {
  const mean = (levels: ArrayLike<number> | undefined, at: number) =>
    levels ? (levels[at] + levels[at + 1] + levels[at + 2]) / 765 : 1;
  return 20 + 130 * mean(faceColors, 4 * face) * mean(color, 0);
}

/** The rays of each column, as linked lists. */
function byColumn({ places }: Rays, width: number): { heads: Int32Array; next: Int32Array } {
  const heads = new Int32Array(width).fill(-1), next = new Int32Array(places.x.length);
  for (let ray = 0; ray < next.length; ray++) {
    if (!(places.x[ray] < width)) continue;
    next[ray] = heads[places.x[ray] | 0];
    heads[places.x[ray] | 0] = ray;
  }
  return { heads, next };
}

/** Puts objects, each with its motion to the lidar's axes, into the range image and into the rays that meet them first. */
export function castObjects(
  objects: Iterable<{ mesh: ObjectMesh; matrix: Affine }>,
  panorama: Panorama,
  dense: Float32Array,
  bundles: Rays[],
): void {
  const { width, height } = panorama, turn = Math.round(2 * Math.PI * panorama.columnsPerRadian);
  const lists = bundles.map((rays) => byColumn(rays, width));
  const rises = Float64Array.from({ length: height }, (_, row) => panorama.riseAt(row + 0.5));
  const levels = rises.map((rise) => Math.sqrt(1 - rise * rise));
  const cast = (target: Target) => {
    const [left, right, top, bottom] = target.cellsIn(panorama);
    for (let unwrapped = left; unwrapped <= right && top < height && bottom >= 0; unwrapped++) {
      const column = (unwrapped + turn) % turn;
      if (column >= width) continue;
      const yaw = panorama.yawAt(column + 0.5), cos = Math.cos(yaw), sin = Math.sin(yaw);
      for (let row = Math.max(top, 0); row <= Math.min(bottom, height - 1); row++) {
        const range = target.rangeAlong(levels[row] * cos, levels[row] * sin, rises[row]),
          at = 2 * (row * width + column);
        if (range === 0 || (dense[at] > 0 && dense[at] <= range)) continue;
        dense[at] = range;
        dense[at + 1] = target.intensity;
      }
      for (let bundle = 0; bundle < bundles.length; bundle++) {
        const { xyz, places: { y, depth }, range: ranges, intensity } = bundles[bundle],
          { heads, next } = lists[bundle];
        for (let ray = heads[column]; ray >= 0; ray = next[ray]) {
          if (y[ray] < top || y[ray] > bottom + 1) continue;
          const range = target.rangeAlong(
            xyz[3 * ray] / depth[ray],
            xyz[3 * ray + 1] / depth[ray],
            xyz[3 * ray + 2] / depth[ray],
          );
          if (!(range > 0) || (ranges[ray] > 0 && ranges[ray] <= range)) continue;
          ranges[ray] = range;
          intensity[ray] = target.intensity;
        }
      }
    }
  };
  for (const { mesh, matrix } of objects) {
    for (const part of mesh.parts) {
      const points = appliedToAll(matrix, part.mesh.positions), { indices } = part.mesh;
      const corner = (at: number) => points.subarray(3 * indices[at], 3 * indices[at] + 3);
      for (let at = 0; at < indices.length; at += 3) {
        cast(new Target([corner(at), corner(at + 1), corner(at + 2)], albedoOf(part, at / 3)));
      }
    }
  }
}
