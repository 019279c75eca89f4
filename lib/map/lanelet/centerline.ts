/** The middle of a lanelet that has no centre line in its file. */
import type { Point } from "../../geometry/vector.ts";
import { distance, leftness, midpoint, segmentsMeet } from "./polylines.ts";
import type { LaneletPoint } from "./primitives.ts";

/** How many points of a bound are looked at, before and after the last rung. It keeps the work linear. */
const WINDOW = 48;

type Bounds = readonly [left: readonly LaneletPoint[], right: readonly LaneletPoint[]];

/** A rung across the lanelet: the places of its two ends in the bounds. */
type Rung = readonly [left: number, right: number];

const same = (a: Point, b: Point): boolean => a.x === b.x && a.y === b.y;

/** Whether a rung, and the step to its middle from the middle of the `last` one, both stay within the lanelet. */
function staysInside(bounds: Bounds, last: Rung, rung: Rung, from: Point): boolean {
  const [left, right] = bounds, ends = [left[rung[0]], right[rung[1]]], to = midpoint(ends[0], ends[1]);
  for (const [a, b] of [[right[0], left[0]], [left.at(-1)!, right.at(-1)!]]) {
    if (segmentsMeet(from, to, a, b) && leftness(a, b, to) > 1e-9) return false;
  }
  return bounds.every((points, side) => {
    const end = Math.min(points.length - 1, last[side] + WINDOW);
    for (let i = Math.max(0, last[side] - WINDOW); i < end; i++) {
      const a = points[i], b = points[i + 1];
      if (!same(a, from) && segmentsMeet(from, to, a, b)) return false;
      if (!same(a, ends[side]) && !same(b, ends[side]) && segmentsMeet(ends[0], ends[1], a, b)) return false;
    }
    return true;
  });
}

/**
 * Climbs the lanelet as a ladder. Each rung keeps one end of the last, and is the shortest such rung that stays inside.
 * The centre line joins their middles, which gives the points that Lanelet2 gives.
 */
export function centerlineBetween(left: readonly LaneletPoint[], right: readonly LaneletPoint[]): LaneletPoint[] {
  const middle = ([l, r]: Rung): LaneletPoint => {
    const { x, y } = midpoint(left[l], right[r]);
    return { id: 0, x, y, z: (left[l].z + right[r].z) / 2, attributes: {} };
  };
  const points = [middle([0, 0])], top: Rung = [left.length - 1, right.length - 1];
  let last: Rung = [left[0] === right[0] && left.length > 1 ? 1 : 0, 0];
  while (true) {
    const [l, r] = last, choices: { rung: Rung; length: number }[] = [];
    for (let i = l + 1; i <= Math.min(top[0], l + WINDOW); i++) {
      choices.push({ rung: [i, r], length: distance(left[i], right[r]) });
    }
    for (let i = r + 1; i <= Math.min(top[1], r + WINDOW); i++) {
      choices.push({ rung: [l, i], length: distance(left[l], right[i]) });
    }
    choices.sort((a, b) => a.length - b.length);
    const next = choices.find(({ rung }) => staysInside([left, right], last, rung, points.at(-1)!));
    if (!next) break;
    points.push(middle(last = next.rung));
  }
  if (last[0] !== top[0] || last[1] !== top[1] || points.length === 1) points.push(middle(top));
  return points;
}
