/** Finding the ground in lidar sweeps. */
import { euler2quat } from "../utils/transform.ts";

/** The z of the ground about a lidar: the commonest among the near points below it. NaN if there are too few. */
export function groundLevel(xyz: Float32Array): number {
  const counts = new Uint32Array(120), step = 0.05;
  for (let at = 0; at < xyz.length; at += 3 * 7) {
    if (xyz[at] ** 2 + xyz[at + 1] ** 2 < 15 ** 2 && xyz[at + 2] < -0.2) counts[Math.floor(-xyz[at + 2] / step)]++;
  }
  const about = (bin: number) => counts[bin - 1] + counts[bin] + counts[bin + 1];
  let best = 1;
  for (let bin = 2; bin < counts.length - 1; bin++) if (about(bin) > about(best)) best = bin;
  return about(best) < 30 ? NaN : -step * (best + 0.5 + (counts[best + 1] - counts[best - 1]) / about(best));
}

/** The plane z = a x + b y + c, as [a, b, c], fitted to the points ahead and behind that lie within `margin` of another. */
function refitted(sweeps: Float32Array[], [a, b, c]: number[], margin: number): number[] {
  let n = 0, sx = 0, sy = 0, sz = 0, xx = 0, xy = 0, yy = 0, xz = 0, yz = 0;
  for (const xyz of sweeps) {
    for (let at = 0; at < xyz.length; at += 3 * 3) {
      const x = xyz[at], y = xyz[at + 1], z = xyz[at + 2];
      if (Math.abs(x) > 20 || Math.abs(y) > 2 || Math.abs(a * x + b * y + c - z) > margin) continue;
      n++, sx += x, sy += y, sz += z, xx += x * x, xy += x * y, yy += y * y, xz += x * z, yz += y * z;
    }
  }
  xx -= sx * sx / n, xy -= sx * sy / n, yy -= sy * sy / n, xz -= sx * sz / n, yz -= sy * sz / n;
  const determinant = xx * yy - xy * xy,
    along = (xz * yy - yz * xy) / determinant,
    across = (yz * xx - xz * xy) / determinant;
  return n >= 30 && Math.hypot(along, across) < 0.2 ? [along, across, (sz - along * sx - across * sy) / n] : [a, b, c];
}

/** The position and the turn, in a car's axes, at which a lidar sees the car's lane as these sweeps do. */
export function standingOn(sweeps: Float32Array[]): [position: number[], quaternion: number[]] {
  const level = sweeps.map(groundLevel).find(Number.isFinite) ?? -1.7;
  const [along, across, z] = [0.4, 0.2, 0.1].reduce<number[]>((plane, margin) => refitted(sweeps, plane, margin), [
    0,
    0,
    level,
  ]);
  return [[0, -z, 0], euler2quat([-Math.atan(along), 0, Math.atan(across)])];
}
