import type { Samples } from "../range_grid.ts";
import { appliedToAll } from "../utils/frames.ts";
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
  #complete: Float32Array[] | undefined;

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
    this.#complete = undefined;
    const { x, y } = this.#panorama.locate(xyz), found = this.#patches.map((): number[] => []);
    for (let i = 0; i < x.length; i++) {
      found[this.#patchOf(x[i], y[i])]?.push(xyz[3 * i], xyz[3 * i + 1], xyz[3 * i + 2]);
    }
    found.forEach((points, patch) => {
      if (points.length > this.#patches[patch].length) this.#patches[patch] = points;
    });
  }

  /** The patches, with each empty one filled by turning a usual one at its pitch, since a spinning lidar fires all round. */
  #completed(): Float32Array[] {
    const across = this.#across, patches = this.#patches;
    const usual = Array.from({ length: patches.length / across }, (_, row) => {
      const lengths = patches.slice(row * across, (row + 1) * across).map((points) => points.length);
      const filled = lengths.filter(Boolean).sort((a, b) => a - b);
      return row * across + lengths.indexOf(filled[filled.length >> 1] ?? 0);
    });
    return patches.map((points, patch) => {
      if (points.length > 0 || !this.#panorama.wraps) return Float32Array.from(points);
      const source = usual[Math.floor(patch / across)],
        cos = Math.cos((patch - source) * PATCH),
        sin = Math.sin((patch - source) * PATCH);
      return appliedToAll([cos, -sin, 0, 0, sin, cos, 0, 0, 0, 0, 1, 0], Float32Array.from(patches[source]));
    });
  }

  /** Points along the rays of the patches in which a sweep has none. */
  missingFrom({ x, y }: Samples): Float32Array {
    const patches = this.#complete ??= this.#completed(), seen = new Uint8Array(patches.length + 1);
    for (let i = 0; i < x.length; i++) seen[this.#patchOf(x[i], y[i]) + 1] = 1;
    const missing = patches.filter((_, patch) => !seen[patch + 1]),
      all = new Float32Array(missing.reduce((sum, { length }) => sum + length, 0));
    missing.reduce((at, points) => (all.set(points, at), at + points.length), 0);
    return all;
  }
}
