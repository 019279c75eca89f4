/** A full turn, in radians. */
export const TAU = 2 * Math.PI;

/** The same direction as an angle in (-π, π]. */
export function wrapAngle(angle: number): number {
  if (angle > -Math.PI && angle <= Math.PI) return angle;
  return angle - TAU * Math.ceil((angle - Math.PI) / TAU);
}

/** Degrees as radians. */
export function radians(degrees: number): number {
  return degrees * (Math.PI / 180);
}

/** Radians as degrees. */
export function degrees(radians: number): number {
  return radians * (180 / Math.PI);
}
