/** Euler angles, quaternions and 3×3 matrices by rows, as plain lists. */
import { ArgumentError, describe } from "../../core/errors.ts";
import { wrapAngle } from "../../geometry/angles.ts";
import type { Quaternion, Vec3 } from "./arguments.ts";

/** The axes of an Euler order as 0, 1 and 2, listed as turns about fixed axes. Upper case gives them in reverse. */
function axesOf(seq: string): { axes: number[]; moving: boolean } {
  if (typeof seq !== "string" || !/^([xyz]{3}|[XYZ]{3})$/.test(seq) || /(.)\1/.test(seq)) {
    throw new ArgumentError(
      `Cannot use the Euler order ${describe(seq)}: expected three axes in one case, such as "xyz" or "ZXZ", ` +
        "with no axis twice in a row.",
    );
  }
  const moving = seq < "a", axes = [...seq.toLowerCase()].map((axis) => "xyz".indexOf(axis));
  return { axes: moving ? axes.reverse() : axes, moving };
}

function multiply([ax, ay, az, aw]: Quaternion, [bx, by, bz, bw]: Quaternion): Quaternion {
  return [
    aw * bx + ax * bw + ay * bz - az * by,
    aw * by - ax * bz + ay * bw + az * bx,
    aw * bz + ax * by - ay * bx + az * bw,
    aw * bw - ax * bx - ay * by - az * bz,
  ];
}

/** The quaternion scaled to length 1. */
export function unitQuaternion(quaternion: readonly number[]): Quaternion {
  const length = Math.hypot(...quaternion);
  if (length > 0) return quaternion.map((part) => part / length) as Quaternion;
  throw new ArgumentError("Cannot use a quaternion of length zero: it is no rotation.");
}

/** The quaternion of Euler angles in radians. */
export function quaternionOfEuler(angles: readonly number[], seq = "xyz"): Quaternion {
  const { axes, moving } = axesOf(seq), ordered = moving ? angles.toReversed() : angles;
  return axes.reduce<Quaternion>((sofar, axis, i) => {
    const turn: Quaternion = [0, 0, 0, Math.cos(ordered[i] / 2)];
    turn[axis] = Math.sin(ordered[i] / 2);
    return multiply(turn, sofar);
  }, [0, 0, 0, 1]);
}

/** The Euler angles of a unit quaternion, from its half-angle sums. In gimbal lock the third angle is 0. */
export function eulerOfQuaternion(q: Quaternion, seq = "xyz"): Vec3 {
  const { axes: [i, j, last], moving } = axesOf(seq), proper = i === last, k = 3 - i - j;
  const sign = (i - j) * (j - k) * (k - i) / 2;
  const [a, b, c, d] = proper
    ? [q[3], q[i], q[j], q[k] * sign]
    : [q[3] - q[j], q[i] + q[k] * sign, q[j] + q[3], q[k] * sign - q[i]];
  const middle = 2 * Math.atan2(Math.hypot(c, d), Math.hypot(a, b));
  const sum = Math.atan2(b, a), difference = Math.atan2(d, c);
  let first = sum - difference, third = sum + difference;
  if (middle < 1e-7) [first, third] = moving ? [0, 2 * sum] : [2 * sum, 0];
  else if (middle > Math.PI - 1e-7) [first, third] = moving ? [0, 2 * difference] : [-2 * difference, 0];
  const angles = proper ? [first, middle, third] : [first, middle - Math.PI / 2, third * sign];
  return (moving ? angles.reverse() : angles).map((angle) => wrapAngle(angle) + 0) as Vec3;
}

/** The matrix of a unit quaternion. */
export function matrixOfQuaternion([x, y, z, w]: readonly number[]): number[] {
  return [
    ...[1 - 2 * (y * y + z * z), 2 * (x * y - z * w), 2 * (x * z + y * w)],
    ...[2 * (x * y + z * w), 1 - 2 * (x * x + z * z), 2 * (y * z - x * w)],
    ...[2 * (x * z - y * w), 2 * (y * z + x * w), 1 - 2 * (x * x + y * y)],
  ];
}

/** The quaternion of a rotation matrix. */
export function quaternionOfMatrix([xx, xy, xz, yx, yy, yz, zx, zy, zz]: readonly number[]): Quaternion {
  // Each row is the quaternion times one of its own parts. The one with the largest part loses the least precision.
  const rows = [
    [1 + xx - yy - zz, xy + yx, xz + zx, zy - yz],
    [xy + yx, 1 - xx + yy - zz, yz + zy, xz - zx],
    [xz + zx, yz + zy, 1 - xx - yy + zz, yx - xy],
    [zy - yz, xz - zx, yx - xy, 1 + xx + yy + zz],
  ];
  return unitQuaternion(rows[[0, 1, 2, 3].reduce((best, i) => rows[i][i] > rows[best][best] ? i : best)]);
}
