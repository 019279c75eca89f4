/** The log brightness of a picture, with most of the blur of its resampling taken out. */
import type { NdArray } from "../../core/ndarray.ts";

/** Brightness is held in sixteenths of a level, and is -1 outside the recording. */
const PARTS = 16;
/** The logarithm of each brightness. Half a level is added, so that black is not infinitely dark. */
const LOGS = Float32Array.from({ length: 256 * PARTS }, (_, parts) => Math.log(parts / PARTS + 0.5));

/** A level, moved from its two neighbours' mean by `gain` sixteenths of the second difference, but not past them. */
function steepened(before: number, here: number, after: number, gain: number): number {
  if ((before | here | after) < 0) return here;
  const sharp = here + (gain * (2 * here - before - after) + 8 >> 4);
  return Math.max(Math.min(before, here, after), Math.min(sharp, Math.max(before, here, after)));
}

/**
 * The log brightness of each pixel of an RGB picture. It is NaN where `depth` is 0, which is outside the recording.
 *
 * Each bilinear resampling adds 1/6 of a square pixel of blur, on average, and a soft edge that moves slowly never
 * reaches a threshold. A twelfth of the second difference for each of `resamplings` would take all that blur out. This
 * uses a sixteenth, since more makes lines that are one pixel wide flicker.
 */
export function logBrightness({ data, shape }: NdArray<"uint8">, depth?: Float32Array, resamplings = 0): Float32Array {
  const [height, width] = shape, line = new Int16Array(width + 2).fill(-1);
  // A row of -1 lies above the picture, and one below.
  const levels = new Int16Array((height + 2) * width).fill(-1), logs = new Float32Array(height * width);
  for (let row = 0, i = 0; row < height; row++) {
    for (let column = 1; column <= width; column++, i++) {
      line[column] = depth?.[i] === 0 ? -1 : (77 * data[3 * i] + 150 * data[3 * i + 1] + 29 * data[3 * i + 2] + 8) >> 4;
    }
    for (let column = 0; column < width; column++) {
      levels[i + column] = steepened(line[column], line[column + 1], line[column + 2], resamplings);
    }
  }
  for (let i = 0; i < logs.length; i++) {
    const level = steepened(levels[i], levels[i + width], levels[i + 2 * width], resamplings);
    logs[i] = level < 0 ? NaN : LOGS[level];
  }
  return logs;
}
