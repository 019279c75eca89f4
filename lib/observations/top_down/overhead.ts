import type { Bounds } from "../../geometry/box.ts";
import { norm, type Point } from "../../geometry/vector.ts";
import type { Lane } from "../../map/lane.ts";
import type { RoadMap } from "../../map/road_map.ts";
import { type Color, overheadView, Rasteriser, type RasterMesh, type RasterView } from "../../render/raster/mod.ts";
import { type Decal, linesOf, surfaceOf } from "./decals.ts";

/** A place and a heading. */
export interface Viewpoint extends Point {
  readonly headingTheta: number;
}

/** The rectangle that something covers, seen from above. */
export interface Footprint extends Viewpoint {
  readonly length: number;
  readonly width: number;
}

const UNIT_SQUARE: RasterMesh = {
  positions: Float32Array.of(0.5, 0.5, 0, -0.5, 0.5, 0, -0.5, -0.5, 0, 0.5, -0.5, 0),
  indices: Uint32Array.of(0, 1, 2, 0, 2, 3),
};
const SMOOTH = { samples: 4 } as const;

/** It keeps nothing between frames, so all observations share it. */
let sharedRaster: Rasteriser | undefined;

/** A square picture of the ground about a viewpoint, which is at its centre and faces up. */
export class Overhead {
  /** Pixels on a side. */
  readonly size: number;
  /** Metres from the centre to each side. */
  readonly #distance: number;
  /** Pixels a metre. */
  readonly #scale: number;
  readonly #raster = sharedRaster ??= new Rasteriser();
  readonly #paint = {
    transform: Float64Array.of(1, 0, 0, 0, 0, 1, 0, 0, 0, 0, 1, 0),
    color: [0, 0, 0] as Color,
    depthTest: false,
  };
  readonly #pose = { x: 0, y: 0, cos: 1, sin: 0 };
  #view!: RasterView;

  constructor(size: number, distance: number) {
    this.size = size;
    this.#distance = distance;
    this.#scale = size / (2 * distance);
  }

  /** Moves the picture. */
  lookFrom({ x, y, headingTheta }: Viewpoint): void {
    Object.assign(this.#pose, { x, y, cos: Math.cos(headingTheta), sin: Math.sin(headingTheta) });
    this.#view = overheadView(this.size, this.size, x, y, headingTheta, this.#scale);
  }

  /** How far across the picture a point lies, in pixels. */
  column(point: Point): number {
    const { x, y, cos, sin } = this.#pose;
    return this.size / 2 + this.#scale * ((point.x - x) * sin - (point.y - y) * cos);
  }

  /** How far down the picture a point lies, in pixels. */
  row(point: Point): number {
    const { x, y, cos, sin } = this.#pose;
    return this.size / 2 - this.#scale * ((point.x - x) * cos + (point.y - y) * sin);
  }

  /** Starts a black frame. */
  begin(): void {
    this.#raster.begin(this.#view, SMOOTH);
  }

  /** The frame, with 3 or 4 bytes a pixel. */
  read(channels: 3 | 4, out?: Uint8Array): Uint8Array {
    return this.#raster.readColor(channels, out).data;
  }

  /** Draws the surface of some lanes. */
  drawLanes(lanes: readonly Lane[], color: Color): void {
    for (const lane of lanes) for (const decal of surfaceOf(lane)) this.#drawDecal(decal, color);
  }

  /** Draws a map's lines. */
  drawLines(map: RoadMap, color: Color): void {
    const { decals, grid } = linesOf(map), { cos, sin } = this.#pose;
    const count = grid.near(this.#pose, this.#distance * (Math.abs(cos) + Math.abs(sin)));
    for (let n = 0; n < count; n++) this.#drawDecal(decals[grid.found[n]], color);
  }

  /** Draws a rectangle. One that is narrower than a pixel is drawn a pixel wide, so that it never drops out. */
  drawFootprint(footprint: Footprint, color: Color): void {
    if (this.#reachOf(footprint) === 0) return;
    const length = Math.max(footprint.length, 1 / this.#scale), width = Math.max(footprint.width, 1 / this.#scale);
    const cos = Math.cos(footprint.headingTheta), sin = Math.sin(footprint.headingTheta);
    this.#draw(UNIT_SQUARE, footprint, color, length * cos, length * sin, -width * sin, width * cos);
  }

  /**
   * Adds to `cover` each pixel that a rectangle touches, as 256 times its index plus its brightness. It draws a frame
   * of its own, no larger than the rectangle needs.
   */
  coverOf(footprint: Footprint, color: Color, cover: number[]): void {
    const reach = this.#reachOf(footprint), { size } = this;
    if (reach === 0) return;
    const column = this.column(footprint), row = this.row(footprint);
    const left = Math.max(0, Math.floor(column - reach)), width = Math.min(size, Math.ceil(column + reach)) - left;
    const top = Math.max(0, Math.floor(row - reach)), height = Math.min(size, Math.ceil(row + reach)) - top;
    this.#raster.begin({ ...this.#view, width, height, cx: size / 2 - left, cy: size / 2 - top }, SMOOTH);
    this.drawFootprint(footprint, color);
    const pixels = this.read(4);
    for (let y = 0, at = 0; y < height; y++) {
      for (let x = 0; x < width; x++, at += 4) {
        if (pixels[at] > 0) cover.push(256 * ((top + y) * size + left + x) + pixels[at]);
      }
    }
  }

  /** The radius in pixels of a circle about a rectangle, or 0 if that misses the picture. */
  #reachOf(footprint: Footprint): number {
    const reach = this.#scale * norm(footprint.length, footprint.width) / 2 + 1, half = this.size / 2;
    const away = Math.max(Math.abs(this.column(footprint) - half), Math.abs(this.row(footprint) - half));
    return away < half + reach ? reach : 0;
  }

  #sees({ minX, minY, maxX, maxY }: Bounds): boolean {
    const { x, y, cos, sin } = this.#pose, dx = (minX + maxX) / 2 - x, dy = (minY + maxY) / 2 - y;
    const halfX = (maxX - minX) / 2, halfY = (maxY - minY) / 2, along = Math.abs(cos), across = Math.abs(sin);
    return Math.abs(dx * cos + dy * sin) <= this.#distance + halfX * along + halfY * across &&
      Math.abs(dy * cos - dx * sin) <= this.#distance + halfX * across + halfY * along;
  }

  #drawDecal(decal: Decal, color: Color): void {
    if (this.#sees(decal.bounds)) this.#draw(decal.mesh, decal, color, 1, 0, 0, 1);
  }

  /** The mesh's x axis becomes (xx, xy) in the world, and its y axis (yx, yy). */
  #draw(mesh: RasterMesh, origin: Point, color: Color, xx: number, xy: number, yx: number, yy: number): void {
    const paint = this.#paint, { transform } = paint;
    transform[0] = xx;
    transform[1] = yx;
    transform[3] = origin.x;
    transform[4] = xy;
    transform[5] = yy;
    transform[7] = origin.y;
    paint.color = color;
    this.#raster.draw(mesh, paint);
  }
}
