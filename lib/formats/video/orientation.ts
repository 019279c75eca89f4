/** Phones and dash cameras store frames as the sensor lay, with a matrix that turns them upright. */
import { gather } from "../../core/indexing.ts";

/** How stored frames are turned or mirrored for display. */
export interface Orientation {
  /** Whether stored rows are shown as columns. */
  sideways: boolean;
  /** 1 if going down the shown picture goes forward along a stored axis, and -1 if back. */
  down: number;
  /** The same for going right. */
  right: number;
}

/** What FFmpeg's display matrix says, to the nearest quarter turn. Null if frames are shown as they are stored. */
export function orientationOf(matrix: Uint8Array | null): Orientation | null {
  if (!matrix || matrix.length < 36) return null;
  // The stored point (x, y) is shown at (a x + c y, b x + d y).
  const [a, b, , c, d] = new Int32Array(Uint8Array.from(matrix.subarray(0, 36)).buffer);
  const sideways = Math.abs(b) > Math.abs(a), [down, right] = (sideways ? [b, c] : [d, a]).map((n) => n < 0 ? -1 : 1);
  return sideways || down < 0 || right < 0 ? { sideways, down, right } : null;
}

/** Stored RGB pixels as they are shown, in a picture of `height` and `width`. */
export function upright(rgb: Uint8Array, height: number, width: number, turn: Orientation): Uint8Array {
  const [perRow, perColumn] = turn.sideways ? [3, 3 * height] : [3 * width, 3];
  const offset = (turn.down < 0 ? (height - 1) * perRow : 0) + (turn.right < 0 ? (width - 1) * perColumn : 0);
  const walk = { offset, shape: [height, width, 3], strides: [turn.down * perRow, turn.right * perColumn, 1] };
  return gather(rgb, walk, new Uint8Array(3 * height * width));
}
