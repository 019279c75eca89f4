/** The outlines of what is painted on the ground, and their triangles. */
import earcut from "earcut";
import { areaOf, type Path, simplify } from "../../geometry/path.ts";
import { norm } from "../../geometry/vector.ts";
import type { RasterMesh, Rings } from "../raster/mod.ts";

/** The same points from the other end. */
export function reversed(path: Path): number[] {
  const points = [];
  for (let i = path.length - 2; i >= 0; i -= 2) points.push(path[i], path[i + 1]);
  return points;
}

/** A ring that runs anticlockwise, simplified, with no point repeated at its end. */
export function tidyRing(ring: Path, tolerance: number): number[] {
  const points = simplify([...ring, ring[0], ring[1]], tolerance).slice(0, -2);
  return areaOf(points) < 0 ? reversed(points) : points;
}

/** The path moved to its right, which is outwards for an anticlockwise ring. Sharp corners are cut short. */
export function offset(path: Path, distance: number, closed: boolean): number[] {
  const moved = [], { length } = path;
  for (let i = 0; i < length; i += 2) {
    const before = closed ? (i + length - 2) % length : Math.max(0, i - 2);
    const after = closed ? (i + 2) % length : Math.min(length - 2, i + 2);
    const inX = path[i] - path[before], inY = path[i + 1] - path[before + 1], inLength = norm(inX, inY) || 1;
    const outX = path[after] - path[i], outY = path[after + 1] - path[i + 1], outLength = norm(outX, outY) || 1;
    const x = inX / inLength + outX / outLength, y = inY / inLength + outY / outLength;
    const mitre = distance * (before === i || after === i ? 1 : 2 / Math.max(1, x * x + y * y));
    moved.push(path[i] + y * mitre, path[i + 1] - x * mitre);
  }
  return moved;
}

/** The ring around a line of some width. */
export function stroke(line: Path, width: number): number[] {
  return offset(line, width / 2, false).concat(reversed(offset(line, -width / 2, false)));
}

/** The bars of a zebra crossing that fills a ring. They lie across its longest side. */
export function zebra(ring: Path): number[][] {
  const BAR = 0.5, MOST_BARS = 400, { length } = ring;
  let cos = 0, sin = 0, longest = 0;
  for (let i = 0; i < length; i += 2) {
    const dx = ring[(i + 2) % length] - ring[i], dy = ring[(i + 3) % length] - ring[i + 1], side = norm(dx, dy);
    if (side > longest) [cos, sin, longest] = [dx / side, dy / side, side];
  }
  let first = Infinity, last = -Infinity;
  for (let i = 0; i < length; i += 2) {
    first = Math.min(first, ring[i] * cos + ring[i + 1] * sin);
    last = Math.max(last, ring[i] * cos + ring[i + 1] * sin);
  }
  const count = Math.min(MOST_BARS, Math.ceil((last - first) / BAR / 2)), width = (last - first) / (2 * count - 1);
  return Array.from({ length: count }, (_, bar) => {
    const start = first + 2 * bar * width;
    return beyond(beyond(ring, cos, sin, start), -cos, -sin, -start - width);
  });
}

/** The part of a ring that lies at least `least` along a direction. */
function beyond(ring: Path, cos: number, sin: number, least: number): number[] {
  const part = [];
  for (let i = 0, last = ring.length - 2; i < ring.length; last = i, i += 2) {
    const from = ring[last] * cos + ring[last + 1] * sin - least, to = ring[i] * cos + ring[i + 1] * sin - least;
    if (from < 0 !== to < 0) {
      const t = from / (from - to);
      part.push(ring[last] + t * (ring[i] - ring[last]), ring[last + 1] + t * (ring[i + 1] - ring[last + 1]));
    }
    if (to >= 0) part.push(ring[i], ring[i + 1]);
  }
  return part;
}

/** Rings in typed arrays, measured from (x, y). Those with fewer than three points are left out. */
export function packRings(rings: readonly Path[], x: number, y: number): Rings {
  const whole = rings.filter((ring) => ring.length >= 6), ends = new Uint32Array(whole.length);
  const points = new Float32Array(whole.reduce((sum, ring) => sum + ring.length, 0));
  let at = 0;
  whole.forEach((ring, index) => {
    for (let i = 0; i < ring.length; i += 2) {
      points[at++] = ring[i] - x;
      points[at++] = ring[i + 1] - y;
    }
    ends[index] = at / 2;
  });
  return { points, ends };
}

/** Rings as triangles that face up, at height `z`. */
export function triangulate({ points, ends }: Rings, z: number = 0): RasterMesh {
  const positions = new Float32Array(points.length / 2 * 3).fill(z), indices: number[] = [];
  for (let i = 0; i < points.length / 2; i++) {
    positions[3 * i] = points[2 * i];
    positions[3 * i + 1] = points[2 * i + 1];
  }
  let start = 0;
  for (const end of ends) {
    for (const corner of earcut(points.subarray(2 * start, 2 * end))) indices.push(start + corner);
    start = end;
  }
  return { positions, indices: new Uint32Array(indices) };
}
