/** A point or a direction on the ground: x, then y, in metres. Angles run anticlockwise from x. */
export type Vec2 = [x: number, y: number];

/** Anything with a place on the ground. Hot paths pass these, since a number passed alone is boxed. */
export interface Point {
  /** Metres along the world's x axis. */
  x: number;
  /** Metres along the world's y axis. */
  y: number;
}

/** A point with a heading, given as a unit vector. */
export interface Pose extends Point {
  /** The cosine of the heading. */
  cos: number;
  /** The sine of the heading. */
  sin: number;
}

/** The length of (x, y). `Math.hypot` guards against overflow, at ten times the cost. */
export function norm(x: number, y: number): number {
  return Math.sqrt(x * x + y * y);
}

/** The value held between two bounds. */
export function clamp(value: number, low: number, high: number): number {
  return value < low ? low : value > high ? high : value;
}
