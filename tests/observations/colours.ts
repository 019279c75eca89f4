import type { NdArray } from "../../lib/core/ndarray.ts";

/** How many pixels are within `tolerance` of a colour in each channel. */
export function countColour({ data, shape }: NdArray, colour: readonly number[], tolerance = 8): number {
  let count = 0;
  for (let at = 0; at < data.length; at += shape[2]) {
    if (colour.every((level, channel) => Math.abs(data[at + channel] - level) <= tolerance)) count++;
  }
  return count;
}
