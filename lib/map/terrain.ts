import { clamp } from "../geometry/vector.ts";
import { stationsEvery } from "./lane.ts";
import type { RoadMap } from "./road_map.ts";

/** The config keys that shape the terrain. */
export interface TerrainConfig {
  /** The side of the square of terrain, in metres. It grows where the roads need more. */
  map_region_size: number;
  /** The flat margin beside the road, in metres. */
  drivable_area_extension: number;
  /** The height of the highest hills, in metres. */
  height_scale: number;
}

/** Hills rise from the flat margin to their full height over this many metres. */
const RISE = 140;

const made = new WeakMap<RoadMap, Map<string, Terrain>>();

/** The ground around a map: flat at height 0 near every road, with hills beyond. It is a square grid of heights. */
export class Terrain {
  /** The x of the first column. */
  readonly minX: number;
  /** The y of the first row. */
  readonly minY: number;
  /** Metres between grid points. */
  readonly spacing: number;
  /** Grid points along each side. */
  readonly count: number;
  /** Heights in metres, of shape (count, count), row by row from `minY`. The rim is at 0, like the plain beyond it. */
  readonly heights: Float32Array;

  /** The terrain of a map, made once for each shape. */
  static of(map: RoadMap, config: TerrainConfig): Terrain {
    const key = [config.map_region_size, config.drivable_area_extension, config.height_scale].join();
    const known = made.get(map) ?? made.set(map, new Map()).get(map)!;
    return known.get(key) ?? known.set(key, new Terrain(map, config)).get(key)!;
  }

  private constructor(map: RoadMap, { map_region_size, drivable_area_extension, height_scale }: TerrainConfig) {
    const { minX, minY, maxX, maxY } = map.bounds;
    const size = Math.max(map_region_size, maxX - minX, maxY - minY);
    const spacing = this.spacing = Math.max(8, size / 256), count = this.count = Math.ceil(size / spacing) + 1;
    this.minX = (minX + maxX - (count - 1) * spacing) / 2;
    this.minY = (minY + maxY - (count - 1) * spacing) / 2;
    // Lanes are snapped to the grid and heights are blended across a cell, so the flat zone takes in two more cells.
    const flat = drivable_area_extension + 2 * Math.SQRT2 * spacing;
    this.heights = this.#roadDistances(map).map((distance, i) => {
      const column = i % count, row = Math.floor(i / count);
      const rim = Math.min(column, row, count - 1 - column, count - 1 - row) * spacing;
      const x = this.minX + column * spacing, y = this.minY + row * spacing;
      const hills = 0.7 * noise(x / 170, y / 170) + 0.3 * noise(x / 60 + 9, y / 60);
      return height_scale * hills * ease(Math.min(distance - flat, rim) / RISE);
    });
  }

  /** Metres from each grid point to the nearest lane's edge, by two sweeps of a chamfer mask. */
  #roadDistances(map: RoadMap): Float32Array {
    const { count, spacing } = this, distances = new Float32Array(count * count).fill(1e9);
    const cell = (offset: number): number => clamp(Math.round(offset / spacing), 0, count - 1);
    for (const lane of map.lanes) {
      for (const s of stationsEvery(spacing / 2, lane.length)) {
        const [x, y] = lane.position(s, 0), at = cell(y - this.minY) * count + cell(x - this.minX);
        distances[at] = Math.min(distances[at], -lane.widthAt(s) / 2);
      }
    }
    const straight = 0.92 * spacing, diagonal = straight * Math.SQRT2; // Scaled so as never to overestimate.
    for (const way of [1, -1]) {
      for (let n = 0; n < count * count; n++) {
        const i = way > 0 ? n : count * count - 1 - n, column = n % count, above = i - way * count;
        let best = column > 0 ? Math.min(distances[i], distances[i - way] + straight) : distances[i];
        if (n >= count) best = Math.min(best, distances[above] + straight);
        if (n >= count && column > 0) best = Math.min(best, distances[above - way] + diagonal);
        if (n >= count && column < count - 1) best = Math.min(best, distances[above + way] + diagonal);
        distances[i] = best;
      }
    }
    return distances;
  }

  /** The height of the ground at a point, in metres. */
  heightAt(x: number, y: number): number {
    const u = (x - this.minX) / this.spacing, v = (y - this.minY) / this.spacing, last = this.count - 1;
    if (!(u >= 0 && v >= 0 && u < last && v < last)) return 0;
    const at = Math.floor(v) * this.count + Math.floor(u), { heights, count } = this;
    return blend(heights[at], heights[at + 1], heights[at + count], heights[at + count + 1], u % 1, v % 1);
  }
}

function ease(t: number): number {
  const within = clamp(t, 0, 1);
  return within * within * (3 - 2 * within);
}

function blend(a: number, b: number, c: number, d: number, u: number, v: number): number {
  return (a + (b - a) * u) * (1 - v) + (c + (d - c) * u) * v;
}

/** Smooth value noise in [0, 1]. */
function noise(x: number, y: number): number {
  const i = Math.floor(x), j = Math.floor(y);
  const at = (column: number, row: number): number => {
    const mixed = Math.imul(column, 0x27d4eb2d) ^ Math.imul(row, 0x165667b1) ^ 0x5bd1e995;
    return (Math.imul(mixed ^ (mixed >>> 15), 0x85ebca6b) >>> 8) / 2 ** 24;
  };
  return blend(at(i, j), at(i + 1, j), at(i, j + 1), at(i + 1, j + 1), ease(x - i), ease(y - j));
}
