import { norm } from "../../geometry/vector.ts";
import type { RasterView } from "../raster/mod.ts";

/** What a camera in perspective can see. */
export class Frustum {
  /** Where the camera is. */
  readonly x: number;
  /** Where the camera is. */
  readonly y: number;
  /** Where the camera is. */
  readonly z: number;
  /** The pixels that a metre covers at a depth of one metre. */
  readonly focal: number;
  /** How far from the camera the corners of the far plane are. */
  readonly reach: number;
  /** The four sides and the far plane, each as an inward unit normal and an offset. */
  readonly #planes: number[] = [];

  /** The frustum of a view that has no skew. */
  constructor({ width, height, fx, fy, cx, cy, extrinsics: e, far }: RasterView) {
    this.x = -(e[0] * e[3] + e[4] * e[7] + e[8] * e[11]);
    this.y = -(e[1] * e[3] + e[5] * e[7] + e[9] * e[11]);
    this.z = -(e[2] * e[3] + e[6] * e[7] + e[10] * e[11]);
    this.focal = Math.max(fx, fy);
    this.reach = far * norm(1, norm(Math.max(cx, width - cx) / fx, Math.max(cy, height - cy) / fy));
    const add = (row: number, across: number, ahead: number): void => {
      const scale = 1 / norm(across, ahead);
      for (let i = 0; i < 4; i++) this.#planes.push((across * e[row + i] + ahead * e[8 + i]) * scale);
    };
    add(0, fx, cx);
    add(0, -fx, width - cx);
    add(4, fy, cy);
    add(4, -fy, height - cy);
    add(0, 0, -1);
    this.#planes[19] += far;
  }

  /** Whether it may see part of a box about (x, y, z), given by its half sizes along the world's axes. */
  sees(x: number, y: number, z: number, halfX: number, halfY: number, halfZ: number): boolean {
    const planes = this.#planes;
    for (let i = 0; i < 20; i += 4) {
      const a = planes[i], b = planes[i + 1], c = planes[i + 2];
      const reach = Math.abs(a) * halfX + Math.abs(b) * halfY + Math.abs(c) * halfZ;
      if (a * x + b * y + c * z + planes[i + 3] < -reach) return false;
    }
    return true;
  }

  /** How far a point is from the camera. */
  distanceTo(x: number, y: number, z: number): number {
    return Math.sqrt((x - this.x) ** 2 + (y - this.y) ** 2 + (z - this.z) ** 2);
  }
}
