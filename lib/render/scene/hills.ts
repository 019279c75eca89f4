/**
 * The terrain as triangles. A right triangle is halved wherever its heights would be too far out, and the two that share
 * a long side always agree on that, so the mesh has no cracks (Lindstrom and Pascucci's nested errors and spheres).
 */
import type { Terrain } from "../../map/terrain.ts";
import type { RasterMesh } from "../raster/mod.ts";
import type { Frustum } from "./frustum.ts";
import { type HillErrors, hillErrors } from "./hill_errors.ts";
import { COLOURS } from "./looks.ts";

/** How far a hill may be drawn from where it is, in pixels. */
const PIXEL_ERROR = 1;

/** A sphere of this many long sides about the middle of a triangle's long side holds the spheres of its halves. */
const NESTING = 1.21;

/** The height at which the grass has turned to the colour of a hilltop, in metres. */
const HILLTOP = 40;

const made = new WeakMap<Terrain, Hills>();

/** The mesh being made. Its arrays are kept, and grow. */
const out = {
  positions: new Float32Array(0),
  normals: new Float32Array(0),
  colours: new Uint8Array(0),
  indices: new Uint32Array(0),
  /** For each grid point, which vertex it is, if `owners` agrees. */
  vertexOf: new Uint32Array(0),
  owners: new Uint32Array(0),
  vertices: 0,
  corners: 0,
};

/** The raised part of a terrain. What is at height 0 is left to the flat ground. */
export class Hills {
  /** The x that its meshes are measured from. */
  readonly x: number;
  /** The y that its meshes are measured from. */
  readonly y: number;
  readonly #spacing: number;
  /** Cells along a side: a power of two. */
  readonly #cells: number;
  readonly #heights: Float32Array;
  readonly #errors: HillErrors;
  readonly #highest: number = 0;
  #frustum: Frustum | null = null;
  #tolerance = 0;

  /** The hills of a terrain, made once. */
  static of(terrain: Terrain): Hills {
    return made.get(terrain) ?? made.set(terrain, new Hills(terrain)).get(terrain)!;
  }

  private constructor({ minX, minY, spacing, count, heights }: Terrain) {
    const cells = this.#cells = 2 ** Math.ceil(Math.log2(Math.max(2, count - 1))), side = cells + 1;
    [this.x, this.y, this.#spacing] = [minX, minY, spacing];
    this.#heights = side === count ? heights : new Float32Array(side * side);
    if (side !== count) {
      for (let row = 0; row < count; row++) {
        this.#heights.set(heights.subarray(row * count, (row + 1) * count), row * side);
      }
    }
    for (let i = 0; i < heights.length; i++) if (heights[i] > this.#highest) this.#highest = heights[i];
    this.#errors = hillErrors(this.#heights, cells);
  }

  /** All the hills, with heights within about `tolerance` metres. It has normals and a colour for each vertex. */
  mesh(tolerance: number = 0.3): RasterMesh {
    const { positions, indices, normals, vertexColors } = this.#make(null, tolerance);
    return {
      positions: positions.slice(),
      indices: indices.slice(),
      normals: normals!.slice(),
      vertexColors: vertexColors!.slice(),
    };
  }

  /** The hills that a camera sees, true to within a pixel. The next call overwrites its arrays. */
  meshFor(frustum: Frustum): RasterMesh {
    return this.#make(frustum, PIXEL_ERROR / frustum.focal);
  }

  #make(frustum: Frustum | null, tolerance: number): RasterMesh {
    const cells = this.#cells, points = this.#heights.length;
    if (out.owners.length < points) {
      [out.positions, out.normals] = [new Float32Array(3 * points), new Float32Array(3 * points)];
      [out.vertexOf, out.owners] = [new Uint32Array(points), new Uint32Array(points)];
      [out.colours, out.indices] = [new Uint8Array(4 * points), new Uint32Array(6 * points)];
    }
    out.vertices = out.corners = 0;
    this.#frustum = frustum;
    this.#tolerance = tolerance;
    this.#refine(0, 0, cells, cells, 0, cells);
    this.#refine(cells, cells, 0, 0, cells, 0);
    return {
      positions: out.positions.subarray(0, 3 * out.vertices),
      normals: out.normals.subarray(0, 3 * out.vertices),
      vertexColors: out.colours.subarray(0, 4 * out.vertices),
      indices: out.indices.subarray(0, out.corners),
    };
  }

  /** Adds the anticlockwise triangle whose long side runs from a to b, or its halves. */
  #refine(ax: number, ay: number, bx: number, by: number, cx: number, cy: number): void {
    const side = this.#cells + 1, spacing = this.#spacing, frustum = this.#frustum, heights = this.#heights;
    const dx = bx - ax, dy = by - ay;
    if (((dx | dy) & 1) === 0) {
      const mx = ax + (dx >> 1), my = ay + (dy >> 1), at = my * side + mx;
      const error = this.#errors.heights[at], buried = this.#errors.buried[at] * spacing;
      let splits = buried > 0 || error > this.#tolerance;
      if (splits && frustum) {
        const x = this.x + mx * spacing, y = this.y + my * spacing, long = Math.sqrt(dx * dx + dy * dy) * spacing;
        const half = Math.max(Math.abs(dx), Math.abs(dy)) * spacing / 2, middle = this.#highest / 2;
        const distance = Math.max(1, frustum.distanceTo(x, y, Math.min(frustum.z, this.#highest)) - NESTING * long);
        splits = Math.max(error, buried * frustum.z / distance) > this.#tolerance * distance;
        if (splits && !frustum.sees(x, y, middle, half, half, middle)) return;
      }
      if (splits) {
        this.#refine(cx, cy, ax, ay, mx, my);
        return this.#refine(bx, by, cx, cy, mx, my);
      }
    }
    if (heights[ay * side + ax] + heights[by * side + bx] + heights[cy * side + cx] === 0) return;
    this.#addCorner(ax, ay);
    this.#addCorner(bx, by);
    this.#addCorner(cx, cy);
  }

  #addCorner(column: number, row: number): void {
    const cells = this.#cells, side = cells + 1, point = row * side + column, heights = this.#heights;
    let vertex = out.vertexOf[point];
    if (vertex >= out.vertices || out.owners[vertex] !== point) {
      vertex = out.vertexOf[point] = out.vertices++;
      out.owners[vertex] = point;
      const height = heights[point], at = 3 * vertex, share = Math.min(1, height / HILLTOP);
      out.positions[at] = column * this.#spacing;
      out.positions[at + 1] = row * this.#spacing;
      out.positions[at + 2] = height;
      // At its foot a hill is lit as the flat ground is, so that no seam shows. The rim is all at height 0.
      out.normals[at] = height > 0 ? heights[point - 1] - heights[point + 1] : 0;
      out.normals[at + 1] = height > 0 ? heights[point - side] - heights[point + side] : 0;
      out.normals[at + 2] = 2 * this.#spacing;
      for (let i = 0; i < 3; i++) {
        out.colours[4 * vertex + i] = COLOURS.grass[i] + share * (COLOURS.hilltop[i] - COLOURS.grass[i]) + 0.5;
      }
    }
    out.indices[out.corners++] = vertex;
  }
}
