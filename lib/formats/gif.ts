import gifenc from "gifenc";
import { colourAt, Palette } from "./gif_palette.ts";

/** The frames of an animation, each as RGB bytes in rows. */
export interface RgbFrames {
  width: number;
  height: number;
  frames: readonly Uint8Array[];
}

/** Options of {@linkcode encodeGif}. */
export interface GifEncoding {
  /** The milliseconds that each frame shows for. */
  duration: number;
  /** The most colours to use, from 2 to 255. */
  colors: number;
  /** Called after each frame. */
  onFrame?(): void;
}

/** The longest side of a GIF. */
export const LONGEST_GIF_SIDE = 0xffff;

/** Browsers slow any shorter frame to 100 ms, and the file has 16 bits for a frame's hundredths of a second. */
const SHORTEST_MS = 20, LONGEST_MS = 655_350;
const LEAVE_IN_PLACE = 1;

/**
 * Encodes a GIF that loops. Every frame has the full size and the one global palette. The index after the last colour
 * is transparent, and leaves a pixel as it was in the frame before.
 */
export function encodeGif(
  { width, height, frames }: RgbFrames,
  { duration, colors, onFrame }: GifEncoding,
): Uint8Array {
  const palette = new Palette(frames, colors), unchanged = palette.colours.length;
  const table = [...palette.colours, 0].map((colour) => [colour >> 16, colour >> 8 & 255, colour & 255]);
  const colorDepth = Math.max(2, Math.ceil(Math.log2(table.length)));
  const shown = new Uint8Array(width * height).fill(unchanged), indices = new Uint8Array(width * height);
  // Rounding each frame's end, and not its length, keeps the whole animation on time.
  const endOf = (frame: number): number =>
    10 * Math.round(frame * Math.min(LONGEST_MS, Math.max(SHORTEST_MS, duration)) / 10);
  const encoder = gifenc.GIFEncoder();
  frames.forEach((rgb, frame) => {
    indexFrame(rgb, palette, shown, indices);
    encoder.writeFrame(indices, width, height, {
      palette: frame === 0 ? table : null,
      colorDepth,
      delay: endOf(frame + 1) - endOf(frame),
      transparent: frame > 0,
      transparentIndex: unchanged,
      dispose: LEAVE_IN_PLACE,
    });
    onFrame?.();
  });
  encoder.finish();
  return encoder.bytes();
}

/**
 * Fills `indices` for one frame, and brings `shown` up to date. A pixel that has not changed may be written as its
 * colour or as transparent. Long runs compress best, so it takes whichever continues the run.
 */
function indexFrame(rgb: Uint8Array, palette: Palette, shown: Uint8Array, indices: Uint8Array): void {
  const unchanged = palette.colours.length;
  let lastColour = -1, index = 0, written = unchanged;
  for (let pixel = 0; pixel < indices.length; pixel++) {
    const colour = colourAt(rgb, 3 * pixel);
    if (colour !== lastColour) index = palette.indexOf(lastColour = colour);
    if (index !== shown[pixel]) written = shown[pixel] = index;
    else if (index !== written) written = unchanged;
    indices[pixel] = written;
  }
}
