/** The log brightness of a picture, with the blur of its resampling taken out. */
import type { NdArray } from "../../core/ndarray.ts";

/** Brightness is held in sixteenths of a level, and is -1 outside the recording. */
const PARTS = 16;
/** The logarithm of each brightness. Half a level is added, so that black is not infinitely dark. */
const LOGS = Float32Array.from({ length: 256 * PARTS }, (_, parts) => Math.log(parts / PARTS + 0.5));

/** Steepens edges along one axis by `gain` 256ths of the second difference, never beyond a pixel's two neighbours. */
function steepen(levels: Int16Array, start: number, end: number, pace: number, gain: number, out: Int16Array): void {
  for (let at = start + pace; at < end - pace; at++) {
    const before = levels[at - pace], here = levels[at], after = levels[at + pace];
    const rise = here - before, fall = here - after;
    if (rise * fall >= 0 || (before | here | after) < 0) continue;
    const sharp = here + (gain * (rise + fall) + 128 >> 8);
    out[at] = Math.max(Math.min(before, after), Math.min(sharp, Math.max(before, after)));
  }
}

/**
 * The log brightness of each pixel of an RGB picture. It is NaN where `depth` is 0, which is outside the recording.
 *
 * Each bilinear resampling adds 1/6 of a square pixel of blur, on average, and a soft edge that moves slowly never
 * reaches a threshold. A twelfth of the second difference for each of `resamplings` takes that blur out.
 */
export function logBrightness({ data, shape }: NdArray<"uint8">, depth?: Float32Array, resamplings = 0): Float32Array {
  const levels = new Int16Array(data.length / 3), logs = new Float32Array(levels.length), width = shape[1];
  for (let i = 0; i < levels.length; i++) {
    levels[i] = depth?.[i] === 0 ? -1 : (77 * data[3 * i] + 150 * data[3 * i + 1] + 29 * data[3 * i + 2] + 8) >> 4;
  }
  const gain = Math.round(256 * resamplings / 12), across = levels.slice();
  for (let start = 0; start < levels.length; start += width) steepen(levels, start, start + width, 1, gain, across);
  levels.set(across);
  steepen(across, 0, levels.length, width, gain, levels);
  for (let i = 0; i < logs.length; i++) logs[i] = levels[i] < 0 ? NaN : LOGS[levels[i]];
  return logs;
}
