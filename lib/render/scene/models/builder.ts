/** Makes the meshes of models from simple solids. */
import type { Color, RasterMesh } from "../../raster/mod.ts";
import type { Part } from "../scene.ts";

/** x forward, y to the left and z up, in metres. */
export type Vec3 = readonly [x: number, y: number, z: number];

/** The least and the greatest value along one axis. */
export type Span = readonly [from: number, to: number];

/** The base colour of a part that takes its thing's colour. */
export const PAINT: Color = [255, 255, 255];

const between = (a: Vec3, b: Vec3, t: number): Vec3 => [
  a[0] + t * (b[0] - a[0]),
  a[1] + t * (b[1] - a[1]),
  a[2] + t * (b[2] - a[2]),
];
const plus = (a: Vec3, b: Vec3, scale: number): Vec3 => [a[0] + scale * b[0], a[1] + scale * b[1], a[2] + scale * b[2]];
const dot = (a: Vec3, b: Vec3): number => a[0] * b[0] + a[1] * b[1] + a[2] * b[2];
const unit = (a: Vec3): Vec3 => plus([0, 0, 0], a, 1 / (Math.sqrt(dot(a, a)) || 1));
const cross = (a: Vec3, b: Vec3): Vec3 => [
  a[1] * b[2] - a[2] * b[1],
  a[2] * b[0] - a[0] * b[2],
  a[0] * b[1] - a[1] * b[0],
];

function centreOf(points: readonly Vec3[]): Vec3 {
  return points.reduce<Vec3>((sum, point) => plus(sum, point, 1 / points.length), [0, 0, 0]);
}

function normalOf(points: readonly Vec3[]): Vec3 {
  const turns = points.map((point, i) => cross(point, points[(i + 1) % points.length]));
  return unit(centreOf(turns));
}

/** The corners of a regular polygon about `centre`, at right angles to `axis`. Unless it is level, one is at the top. */
export function circle(centre: Vec3, axis: Vec3, radius: number, corners: number, turn: number = 0): Vec3[] {
  const across = unit(cross(axis, axis[0] === 0 && axis[1] === 0 ? [1, 0, 0] : [0, 0, 1]));
  const up = unit(cross(across, axis));
  return Array.from({ length: corners }, (_, i) => {
    const angle = 2 * Math.PI * (i + turn) / corners;
    return plus(plus(centre, up, radius * Math.cos(angle)), across, radius * Math.sin(angle));
  });
}

/** A level rectangle. */
export function rectangle([back, front]: Span, [right, left]: Span, z: number): Vec3[] {
  return [[back, right, z], [front, right, z], [front, left, z], [back, left, z]];
}

/** Collects the triangles of one part. Every face is turned to look outwards, whatever the order of its corners. */
export class MeshBuilder {
  readonly #positions: number[] = [];
  readonly #known = new Map<string, number>();
  readonly #indices: number[] = [];
  readonly #colours: number[] = [];

  #vertex(point: Vec3): number {
    const key = point.join();
    if (!this.#known.has(key)) this.#known.set(key, this.#positions.push(...point) / 3 - 1);
    return this.#known.get(key)!;
  }

  /** A convex polygon that looks away from the point `inside`. */
  face(points: readonly Vec3[], inside: Vec3, colour: Color): this {
    const normal = normalOf(points), side = dot(normal, plus(centreOf(points), inside, -1)) < 0 ? -1 : 1;
    const corners = (side < 0 ? points.toReversed() : points).map((point) => this.#vertex(point));
    const skylight = 0.93 + 0.07 * side * normal[2]; // It keeps the shapes of faces that the sun does not reach.
    for (let i = 2; i < corners.length; i++) {
      this.#indices.push(corners[0], corners[i - 1], corners[i]);
      this.#colours.push(...colour.map((value) => Math.round(value * skylight)), 255);
    }
    return this;
  }

  /** A closed solid through rings that have the same number of corners. `colour` may differ from band to band. */
  loft(rings: readonly (readonly Vec3[])[], colour: Color | ((band: number) => Color)): this {
    const colourOf = typeof colour === "function" ? colour : () => colour;
    for (let band = 0; band + 1 < rings.length; band++) {
      const from = rings[band], to = rings[band + 1], inside = centreOf([...from, ...to]);
      for (let i = 0, last = from.length - 1; i < from.length; last = i++) {
        this.face([from[last], from[i], to[i], to[last]], inside, colourOf(band));
      }
      if (band === 0) this.face(from, inside, colourOf(band));
      if (band + 2 === rings.length) this.face(to, inside, colourOf(band));
    }
    return this;
  }

  /** A box along the axes. */
  box(x: Span, y: Span, [bottom, top]: Span, colour: Color): this {
    return this.loft([rectangle(x, y, bottom), rectangle(x, y, top)], colour);
  }

  /** A bar between two points. */
  rod(from: Vec3, to: Vec3, radius: number, colour: Color, corners: number = 4): this {
    const axis = plus(to, from, -1);
    return this.loft([from, to].map((end) => circle(end, axis, radius, corners, 0.5)), colour);
  }

  /** A ball. */
  ball([x, y, z]: Vec3, radius: number, colour: Color): this {
    const bands = [[-1, 0.45], [-0.4, 0.95], [0.4, 0.95], [1, 0.45]];
    return this.loft(bands.map(([up, out]) => circle([x, y, z + up * radius], [0, 0, 1], out * radius, 6)), colour);
  }

  /**
   * A patch that floats `lift` above a face with four corners. `u` is its share of the way from the first corner to the
   * second, and `v` from those two to the other two.
   */
  patch([a, b, c, d]: readonly Vec3[], inside: Vec3, u: Span, v: Span, colour: Color, lift: number = 0.008): this {
    const normal = normalOf([a, b, c, d]), out = dot(normal, plus(a, inside, -1)) < 0 ? -lift : lift;
    const at = (s: number, t: number): Vec3 => plus(between(between(a, b, s), between(d, c, s), t), normal, out);
    return this.face([at(u[0], v[0]), at(u[1], v[0]), at(u[1], v[1]), at(u[0], v[1])], inside, colour);
  }

  /** What has been added, as a part. */
  part(finish: Part["finish"]): Part {
    const mesh: RasterMesh = {
      positions: new Float32Array(this.#positions),
      indices: new Uint32Array(this.#indices),
      faceColors: new Uint8Array(this.#colours),
    };
    return { mesh, finish };
  }
}
