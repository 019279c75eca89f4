/** The shadows that things cast on the flat ground. */
import { norm } from "../../geometry/vector.ts";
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

/** How dark the sun's shadow is, and the shade right under a thing, which adds to it. */
const CAST = 0.65, UNDER = 0.35;

/** Shadows fade over this share of their range. */
const FADE = 0.25;

/** The shade under these things, and the sun's shadows of those within `range` of (x, y). */
export function shadowsOf(things: readonly Thing[], x: number, y: number, range: number): Patch[] {
  const byOpacity = new Map<number, { points: number[]; ends: number[] }>();
  const add = (outline: readonly number[], opacity: number): void => {
    if (outline.length === 0) return;
    const { points, ends } = byOpacity.get(opacity) ?? byOpacity.set(opacity, { points: [], ends: [] }).get(opacity)!;
    addHull(outline, points);
    ends.push(points.length / 2);
  };
  for (const { model: { hull }, transform: m } of things) {
    const fallen: number[] = [], feet: number[] = [];
    const strength = Math.min(1, (1 - norm(m[3] - x, m[7] - y) / range) / FADE);
    for (let i = 0; i < hull.length; i += 3) {
      const a = hull[i], b = hull[i + 1], c = hull[i + 2], z = Math.max(0, m[8] * a + m[9] * b + m[10] * c + m[11]);
      const east = m[0] * a + m[1] * b + m[2] * c + m[3] - x, north = m[4] * a + m[5] * b + m[6] * c + m[7] - y;
      if (strength > 0) fallen.push(east + FALL_X * z, north + FALL_Y * z);
      if (c === 0 && z < 0.5) feet.push(east, north);
    }
    add(fallen, CAST * strength);
    add(feet, UNDER);
  }
  return Array.from(byOpacity, ([opacity, { points, ends }]) => (
    { rings: { points: new Float32Array(points), ends: new Uint32Array(ends) }, x, y, layer: 3, opacity }
  ));
}
