/** Lines and rings on the ground, each as x, y, x, y and so on. */
import type { Vec2 } from "./vector.ts";

/** A polyline or a ring. */
export type Path = readonly number[];

/** The path without the points that lie within `tolerance` of it (Douglas and Peucker). Its two ends stay. */
export function simplify(path: Path, tolerance: number): number[] {
  if (path.length === 0) return [];
  const kept = [path[0], path[1]], pending = [path.length - 2];
  for (let from = 0; pending.length > 0;) {
    const to = pending[pending.length - 1], runX = path[to] - path[from], runY = path[to + 1] - path[from + 1];
    const scale = 1 / (runX * runX + runY * runY || 1);
    let worst = tolerance * tolerance, split = 0;
    for (let i = from + 2; i < to; i += 2) {
      const dx = path[i] - path[from], dy = path[i + 1] - path[from + 1];
      const along = Math.min(1, Math.max(0, (dx * runX + dy * runY) * scale));
      const squared = (dx - along * runX) ** 2 + (dy - along * runY) ** 2;
      if (squared <= worst) continue;
      worst = squared;
      split = i;
    }
    if (split > 0) pending.push(split);
    else {
      if (runX !== 0 || runY !== 0) kept.push(path[to], path[to + 1]);
      from = pending.pop()!;
    }
  }
  return kept;
}

/** The area within a ring. It is negative if the ring runs clockwise. */
export function areaOf(ring: Path): number {
  let twice = 0;
  for (let i = 2; i + 2 < ring.length; i += 2) {
    twice += (ring[i] - ring[0]) * (ring[i + 3] - ring[1]) - (ring[i + 2] - ring[0]) * (ring[i + 1] - ring[1]);
  }
  return twice / 2;
}

/** Its points, each as a pair. */
export function pairsOf(path: Path): Vec2[] {
  const pairs: Vec2[] = [];
  for (let i = 0; i < path.length; i += 2) pairs.push([path[i], path[i + 1]]);
  return pairs;
}
