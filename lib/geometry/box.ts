import type { Point, Pose, Vec2 } from "./vector.ts";

/** A rectangle on the ground, centred on its pose, with its length along the heading. */
export interface OrientedBox extends Pose {
  /** Half its length, in metres. */
  halfLength: number;
  /** Half its width, in metres. */
  halfWidth: number;
}

/** An upright rectangle, in metres. */
export interface Bounds {
  /** Its west side. */
  minX: number;
  /** Its south side. */
  minY: number;
  /** Its east side. */
  maxX: number;
  /** Its north side. */
  maxY: number;
}

/** The box of this size about a point. */
export function boxAt([x, y]: Readonly<Vec2>, heading: number, length: number, width: number): OrientedBox {
  return { x, y, cos: Math.cos(heading), sin: Math.sin(heading), halfLength: length / 2, halfWidth: width / 2 };
}

/**
 * The widest gap between two boxes along any of their four axes. It is negative when they overlap, by the depth of the
 * overlap, and otherwise at most their distance.
 */
export function boxGap(a: OrientedBox, b: OrientedBox): number {
  const dx = b.x - a.x, dy = b.y - a.y;
  const along = Math.abs(a.cos * b.cos + a.sin * b.sin), across = Math.abs(a.cos * b.sin - a.sin * b.cos);
  return Math.max(
    Math.abs(dx * a.cos + dy * a.sin) - a.halfLength - b.halfLength * along - b.halfWidth * across,
    Math.abs(dy * a.cos - dx * a.sin) - a.halfWidth - b.halfLength * across - b.halfWidth * along,
    Math.abs(dx * b.cos + dy * b.sin) - b.halfLength - a.halfLength * along - a.halfWidth * across,
    Math.abs(dy * b.cos - dx * b.sin) - b.halfWidth - a.halfLength * across - a.halfWidth * along,
  );
}

/** Whether a point lies in a box. */
export function boxContains(box: OrientedBox, { x, y }: Point): boolean {
  const dx = x - box.x, dy = y - box.y;
  return Math.abs(dx * box.cos + dy * box.sin) <= box.halfLength &&
    Math.abs(dy * box.cos - dx * box.sin) <= box.halfWidth;
}

/** Metres along a ray to where it enters a box. It is infinite if the ray misses, or starts inside. */
export function rayToBox(ray: Pose, box: OrientedBox): number {
  const dx = ray.x - box.x, dy = ray.y - box.y;
  const x = dx * box.cos + dy * box.sin, y = dy * box.cos - dx * box.sin;
  const perX = 1 / (ray.cos * box.cos + ray.sin * box.sin), perY = 1 / (ray.sin * box.cos - ray.cos * box.sin);
  const x0 = (-box.halfLength - x) * perX, x1 = (box.halfLength - x) * perX;
  const y0 = (-box.halfWidth - y) * perY, y1 = (box.halfWidth - y) * perY;
  const enters = Math.max(Math.min(x0, x1), Math.min(y0, y1)), leaves = Math.min(Math.max(x0, x1), Math.max(y0, y1));
  return enters >= 0 && enters <= leaves ? enters : Infinity;
}

/** A box's corners: front left, rear left, rear right, front right. */
export function boxCorners({ x, y, cos, sin, halfLength, halfWidth }: OrientedBox): Vec2[] {
  return [[1, 1], [-1, 1], [-1, -1], [1, -1]].map(([front, left]) => [
    x + front * halfLength * cos - left * halfWidth * sin,
    y + front * halfLength * sin + left * halfWidth * cos,
  ]);
}

/** The bounds of a box. */
export function boundsOfBox({ x, y, cos, sin, halfLength, halfWidth }: OrientedBox): Bounds {
  const reachX = Math.abs(cos) * halfLength + Math.abs(sin) * halfWidth;
  const reachY = Math.abs(sin) * halfLength + Math.abs(cos) * halfWidth;
  return { minX: x - reachX, minY: y - reachY, maxX: x + reachX, maxY: y + reachY };
}

/** The bounds of points given as x, y, x, y and so on, widened by `margin`. */
export function boundsOfPoints(points: ArrayLike<number>, margin = 0): Bounds {
  let minX = Infinity, minY = Infinity, maxX = -Infinity, maxY = -Infinity;
  for (let i = 0; i < points.length; i += 2) {
    minX = Math.min(minX, points[i]);
    maxX = Math.max(maxX, points[i]);
    minY = Math.min(minY, points[i + 1]);
    maxY = Math.max(maxY, points[i + 1]);
  }
  return { minX: minX - margin, minY: minY - margin, maxX: maxX + margin, maxY: maxY + margin };
}

/** The bounds of several bounds. With none, a point at the origin. */
export function unionOfBounds(all: readonly Bounds[]): Bounds {
  const union = { ...(all[0] ?? { minX: 0, minY: 0, maxX: 0, maxY: 0 }) };
  for (const { minX, minY, maxX, maxY } of all) {
    union.minX = Math.min(union.minX, minX);
    union.minY = Math.min(union.minY, minY);
    union.maxX = Math.max(union.maxX, maxX);
    union.maxY = Math.max(union.maxY, maxY);
  }
  return union;
}

/** Whether two bounds meet. */
export function boundsOverlap(a: Bounds, b: Bounds): boolean {
  return a.minX <= b.maxX && b.minX <= a.maxX && a.minY <= b.maxY && b.minY <= a.maxY;
}
