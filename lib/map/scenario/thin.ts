import type { Vec2 } from "../../geometry/vector.ts";

/** Logs give a point every half metre or less. Those that change a line by less than this many metres are dropped. */
const TOLERANCE = 0.02;

/** The points of a line, given as x, y, x, y and so on, that the Douglas-Peucker method keeps. */
export function thin(line: readonly number[]): Vec2[] {
  if (line.length === 0) return [];
  const kept: Vec2[] = [[line[0], line[1]]], ends = [line.length - 2];
  for (let from = 0; ends.length > 0 && line.length > 2;) {
    const to = ends.at(-1)!, x = line[from], y = line[from + 1], runX = line[to] - x, runY = line[to + 1] - y;
    const perSquare = 1 / (runX * runX + runY * runY || 1);
    let worst = TOLERANCE * TOLERANCE, split = -1;
    for (let at = from + 2; at < to; at += 2) {
      const dx = line[at] - x, dy = line[at + 1] - y, along = (dx * runX + dy * runY) * perSquare;
      const t = along < 0 ? 0 : along > 1 ? 1 : along, gap = (dx - t * runX) ** 2 + (dy - t * runY) ** 2;
      if (gap <= worst) continue;
      worst = gap;
      split = at;
    }
    if (split >= 0) ends.push(split);
    else kept.push([line[from = ends.pop()!], line[from + 1]]);
  }
  return kept;
}
