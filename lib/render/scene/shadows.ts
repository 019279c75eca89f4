/** The shadows that things cast on the flat ground. */
import type { Patch } from "../raster/mod.ts";
import { SUN } from "./looks.ts";
import type { Thing } from "./scene.ts";

/** How far a point's shadow falls from it, for each metre of its height. */
const FALL_X = -SUN.direction[0] / SUN.direction[2], FALL_Y = -SUN.direction[1] / SUN.direction[2];

/** The most that a shadow reaches past its thing, for each metre of the thing's height. */
export const SHADOW_REACH: number = Math.max(Math.abs(FALL_X), Math.abs(FALL_Y));

/** Adds the anticlockwise convex hull of some points to `out`, by wrapping a string around them. */
function addHull(points: readonly number[], out: number[]): void {
  let start = 0;
  for (let i = 2; i < points.length; i += 2) if (points[i] < points[start]) start = i;
  for (let at = start, steps = 0; steps < points.length / 2; steps++) {
    const x = points[at], y = points[at + 1];
    let runX = 0, runY = 0;
    out.push(x, y);
    for (let i = 0; i < points.length; i += 2) {
      const dx = points[i] - x, dy = points[i + 1] - y, turn = runX * dy - runY * dx;
      if (turn > 1e-9 || (turn > -1e-9 && dx * dx + dy * dy <= runX * runX + runY * runY)) continue;
      at = i;
      runX = dx;
      runY = dy;
    }
    if (at === start) break;
  }
}

/** The sun's shadows of these things, and the deeper shade right under them, measured from (x, y). */
export function shadowsOf(things: readonly Thing[], x: number, y: number): Patch[] {
  const cast = { points: [] as number[], ends: [] as number[], opacity: 0.65 };
  const under = { points: [] as number[], ends: [] as number[], opacity: 0.35 };
  for (const { model: { hull }, transform: m } of things) {
    const fallen: number[] = [], feet: number[] = [];
    for (let i = 0; i < hull.length; i += 3) {
      const a = hull[i], b = hull[i + 1], c = hull[i + 2], z = Math.max(0, m[8] * a + m[9] * b + m[10] * c + m[11]);
      const east = m[0] * a + m[1] * b + m[2] * c + m[3] - x, north = m[4] * a + m[5] * b + m[6] * c + m[7] - y;
      fallen.push(east + FALL_X * z, north + FALL_Y * z);
      if (c === 0 && z < 0.5) feet.push(east, north);
    }
    if (fallen.length > 0) addHull(fallen, cast.points), cast.ends.push(cast.points.length / 2);
    if (feet.length > 0) addHull(feet, under.points), under.ends.push(under.points.length / 2);
  }
  return [cast, under].filter(({ ends }) => ends.length > 0).map(({ points, ends, opacity }) => (
    { rings: { points: new Float32Array(points), ends: new Uint32Array(ends) }, x, y, layer: 3, opacity }
  ));
}
