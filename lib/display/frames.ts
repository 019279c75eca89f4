/** Checks the frames of an animation, and turns them into colours. */
import { ArgumentError, describe } from "../core/errors.ts";
import { formatShape } from "../core/indexing.ts";
import { NdArray } from "../core/ndarray.ts";
import { LONGEST_GIF_SIDE, type RgbFrames } from "../formats/gif.ts";
import { layersOf } from "./imshow.ts";
import { type ColourOptions, isPicture, naturalRange, toPicture } from "./picture.ts";

/** A list of pictures of one size, or one array of shape (N, H, W, C), or an observation's stack (H, W, C, N). */
export type Frames = readonly NdArray[] | NdArray;

/** An array whose first two sides are both this long, and whose third could be channels, is a stack. */
const LEAST_STACK_SIDE = 8;

function framesOf(array: NdArray): NdArray[] {
  const [first, second, , last] = array.shape;
  return layersOf(array)?.axis === 3 && Math.min(first, second) >= LEAST_STACK_SIDE
    ? Array.from({ length: last }, (_, i) => array.slice("...", i))
    : Array.from({ length: first }, (_, i) => array.slice(i));
}

function listOfFrames(frames: Frames, action: string): readonly NdArray[] {
  const list = frames instanceof NdArray && frames.ndim === 4 ? framesOf(frames) : frames;
  if (!Array.isArray(list)) {
    const got = frames instanceof NdArray ? `${frames}` : describe(frames);
    throw new ArgumentError(`Cannot ${action}: expected a list of frames, or an array (N, H, W, C), got ${got}.`);
  }
  if (list.length === 0) throw new ArgumentError(`Cannot ${action}: expected at least one frame, got an empty list.`);
  for (const [i, frame] of list.entries()) {
    if (!isPicture(frame)) toPicture(frame, {}, `${action} with frame ${i}`);
    if (frame.shape[0] === list[0].shape[0] && frame.shape[1] === list[0].shape[1]) continue;
    throw new ArgumentError(
      `Cannot ${action}: expected frames of one size, but frame 0 is ${formatShape(list[0].shape)} and frame ${i} ` +
        `is ${formatShape(frame.shape)}.`,
    );
  }
  return list;
}

/** RGB bytes, with anything transparent laid on white. */
function opaque({ data, shape }: NdArray<"uint8">): Uint8Array {
  if (shape[2] === 3) return data;
  const rgb = new Uint8Array(data.length / 4 * 3);
  for (let from = 0, to = 0; from < data.length; from += 4) {
    for (let c = 0; c < 3; c++) rgb[to++] = Math.round(255 - (255 - data[from + c]) * data[from + 3] / 255);
  }
  return rgb;
}

/** The frames as RGB bytes. Those that are not `uint8` share one range, so that their brightness does not flicker. */
export function toRgbFrames(frames: Frames, options: ColourOptions, action: string): RgbFrames {
  const list = listOfFrames(frames, action), [height, width] = list[0].shape;
  if (Math.max(width, height) > LONGEST_GIF_SIDE) {
    throw new ArgumentError(`Cannot ${action}: expected sides up to ${LONGEST_GIF_SIDE}, got ${width} by ${height}.`);
  }
  let low = Infinity, high = -Infinity;
  for (const frame of list.filter((frame) => frame.dtype !== "uint8")) {
    const range = naturalRange(frame, frame.shape[2] ?? 1);
    [low, high] = [Math.min(low, range[0]), Math.max(high, range[1])];
  }
  const shared = { cmap: options.cmap, vmin: options.vmin ?? low, vmax: options.vmax ?? high };
  const colours = (frame: NdArray): Uint8Array =>
    opaque(toPicture(frame, frame.dtype === "uint8" ? options : shared, action));
  return { width, height, frames: list.map(colours) };
}
