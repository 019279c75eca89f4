/** Geometry on lists of points. */
import { clamp, norm, type Point } from "../../geometry/vector.ts";
import { invertLine, type LineString } from "./primitives.ts";

/** The distance between two points. */
export function distance(a: Point, b: Point): number {
  return norm(a.x - b.x, a.y - b.y);
}

/** The point half-way between two others. */
export function midpoint(a: Point, b: Point): Point {
  return { x: (a.x + b.x) / 2, y: (a.y + b.y) / 2 };
}

/** Positive when `point` is to the left of the way from `from` to `to`. */
export function leftness(from: Point, to: Point, point: Point): number {
  return (to.x - from.x) * (point.y - from.y) - (to.y - from.y) * (point.x - from.x);
}

/** Whether two segments cross or touch. */
export function segmentsMeet(a: Point, b: Point, c: Point, d: Point): boolean {
  const apart = Math.max(a.x, b.x) < Math.min(c.x, d.x) || Math.max(c.x, d.x) < Math.min(a.x, b.x) ||
    Math.max(a.y, b.y) < Math.min(c.y, d.y) || Math.max(c.y, d.y) < Math.min(a.y, b.y);
  return !apart && leftness(a, b, c) * leftness(a, b, d) <= 0 && leftness(c, d, a) * leftness(c, d, b) <= 0;
}

/** The segment nearest to a place, with how far along it, from 0 to 1. `index` is -1 if no segment has a length. */
export function nearestSegment(points: readonly Point[], { x, y }: Point): { index: number; t: number; gap: number } {
  let index = -1, along = 0, nearest = Infinity;
  for (let i = 0; i + 1 < points.length; i++) {
    const from = points[i], runX = points[i + 1].x - from.x, runY = points[i + 1].y - from.y;
    const t = clamp(((x - from.x) * runX + (y - from.y) * runY) / (runX * runX + runY * runY), 0, 1);
    const squared = (x - from.x - t * runX) ** 2 + (y - from.y - t * runY) ** 2;
    if (!(squared < nearest)) continue;
    index = i;
    along = t;
    nearest = squared;
  }
  return { index, t: along, gap: Math.sqrt(nearest) };
}

/** Positive when a place is to the left of a line, and negative to its right. */
export function sideOf(points: readonly Point[], place: Point): number {
  const { index, t } = nearestSegment(points, place);
  if (index < 0) return 0;
  const corner = t === 1 ? index + 1 : t === 0 ? index : -1;
  // A place whose nearest point is a corner lies on the outside of the bend.
  const bend = corner > 0 && corner + 1 < points.length &&
    leftness(points[corner - 1], points[corner], points[corner + 1]);
  return bend ? -bend : leftness(points[index], points[index + 1], place);
}

/** Whether a closed ring, whose last point repeats its first, winds round a place. */
export function ringContains(ring: readonly Point[], place: Point): boolean {
  let winding = 0;
  for (let i = 0; i + 1 < ring.length; i++) {
    const below = ring[i].y <= place.y;
    if (below === ring[i + 1].y <= place.y) continue;
    if (below === leftness(ring[i], ring[i + 1], place) > 0) winding += below ? 1 : -1;
  }
  return winding !== 0;
}

/** The length of a line. */
export function lengthOf(points: readonly Point[]): number {
  return points.reduce((sum, point, i) => i === 0 ? 0 : sum + distance(points[i - 1], point), 0);
}

/** Whether two ends are one point, or two within a millimetre. */
export function endsMeet(a: Point, b: Point): boolean {
  return distance(a, b) < 1e-3;
}

/** Sorts lines into runs in which each starts where the last one ends, inverting those that need it. */
export function chainLines(lines: readonly LineString[]): LineString[][] {
  const left = [...lines], chains: LineString[][] = [];
  const extend = (chain: LineString[]): LineString[] => {
    for (
      let end = chain.at(-1)!.points.at(-1)!;
      !endsMeet(end, chain[0].points[0]);
      end = chain.at(-1)!.points.at(-1)!
    ) {
      const at = left.findIndex(({ points }) => endsMeet(points[0], end) || endsMeet(points.at(-1)!, end));
      if (at < 0) break;
      const [next] = left.splice(at, 1);
      chain.push(endsMeet(next.points[0], end) ? next : invertLine(next));
    }
    return chain;
  };
  const flip = (chain: LineString[]): LineString[] => chain.map(invertLine).reverse();
  while (left.length > 0) chains.push(flip(extend(flip(extend([left.shift()!])))));
  return chains;
}

/** Fewer points of a line, that keep within `tolerance` of it. No new segment is longer than `longest`. */
export function simplified<P extends Point>(points: readonly P[], tolerance: number, longest = Infinity): P[] {
  const kept = points.slice(0, 1);
  for (let anchor = 0, next = 2; next <= points.length; next++) {
    let fits = next < points.length && next - anchor < 64 && distance(points[anchor], points[next]) <= longest;
    for (let i = anchor + 1; fits && i < next; i++) {
      fits = nearestSegment([points[anchor], points[next]], points[i]).gap <= tolerance;
    }
    if (!fits) kept.push(points[anchor = next - 1]);
  }
  return kept;
}

/** Points from x, y, x, y and so on. */
export function pointsOf(flat: readonly number[]): Point[] {
  return Array.from({ length: flat.length / 2 }, (_, i) => ({ x: flat[2 * i], y: flat[2 * i + 1] }));
}

/** Points as x, y, x, y and so on. */
export function flatten(points: readonly Point[]): number[] {
  const flat: number[] = [];
  for (const { x, y } of points) flat.push(x, y);
  return flat;
}
