import type { Samples } from "../range_grid.ts";
import type { Panorama } from "./panorama.ts";

/** The side of a patch, in radians. */
const PATCH = 0.02;

/**
 * The rays that a lidar fires, as its sweeps show them. One sweep lacks those that met the sky or black paint, so this
 * keeps, for each patch of directions, the points of the sweep that had the most there.
 */
export class RayPattern {
  readonly #panorama: Panorama;
  readonly #across: number;
  readonly #patches: number[][];

  constructor(panorama: Panorama) {
    this.#panorama = panorama;
    this.#across = Math.ceil(panorama.width / panorama.columnsPerRadian / PATCH);
    this.#patches = Array.from(
      { length: this.#across * Math.ceil(panorama.height / panorama.rowsPerRadian / PATCH) },
      () => [],
    );
  }

  /** The patch of a place in the range image, or -1. */
  #patchOf(x: number, y: number): number {
    const { width, height, columnsPerRadian, rowsPerRadian } = this.#panorama;
    if (!(x < width && y >= 0 && y < height)) return -1;
    return (y / (rowsPerRadian * PATCH) | 0) * this.#across + (x / (columnsPerRadian * PATCH) | 0);
  }

  learn(xyz: Float32Array): void {
    const { x, y } = this.#panorama.locate(xyz), found = this.#patches.map((): number[] => []);
    for (let i = 0; i < x.length; i++) {
      found[this.#patchOf(x[i], y[i])]?.push(xyz[3 * i], xyz[3 * i + 1], xyz[3 * i + 2]);
    }
    found.forEach((points, patch) => {
      if (points.length > this.#patches[patch].length) this.#patches[patch] = points;
    });
  }

  /** Points along the rays of the patches in which a sweep has none. */
  missingFrom({ x, y }: Samples): Float32Array {
    const seen = new Uint8Array(this.#patches.length + 1), missing: number[] = [];
    for (let i = 0; i < x.length; i++) seen[this.#patchOf(x[i], y[i]) + 1] = 1;
    this.#patches.forEach((points, patch) => {
      if (!seen[patch + 1]) { for (const value of points) missing.push(value); }
    });
    return Float32Array.from(missing);
  }
}
