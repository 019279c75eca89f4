import { Buffer } from "node:buffer";
import { FrameCompressor } from "./gif_lzw.ts";
import { colourAt, Palette } from "./gif_palette.ts";

/** The frames of an animation, each as RGB bytes in rows. */
export interface RgbFrames {
  width: number;
  height: number;
  frames: readonly Uint8Array[];
}

/** How closely a GIF follows its frames. Frames whose colours all fit are kept exactly. */
export interface GifQuality {
  /** The most colours to use, from 2 to 255. */
  colors: number;
  /** How many levels a pixel on an edge may stray by, to make the file smaller. */
  tolerance: number;
  /** Whether to search for the shortest codes. That saves about a quarter of the bytes, and takes twice as long. */
  thorough?: boolean;
}

/** Options of {@linkcode encodeGif}. */
export interface GifEncoding extends GifQuality {
  /** The milliseconds that each frame shows for. */
  duration: number;
  /** Called after each frame, with the bytes that it took. */
  onFrame?(size: number): void;
}

/** The longest side of a GIF. */
export const LONGEST_GIF_SIDE = 0xffff;

/** Browsers slow any shorter frame to 100 ms, and the file has 16 bits for a frame's hundredths of a second. */
const SHORTEST_MS = 20, LONGEST_MS = 655_350;
const LEAVE_IN_PLACE = 1 << 2, HAS_TRANSPARENCY = 1, LONGEST_BLOCK = 255;

const word = (value: number): number[] => [value & 255, value >> 8];
const letters = (text: string): number[] => [...text].map((letter) => letter.charCodeAt(0));

/**
 * Encodes a GIF that loops. Every frame has the full size and the one global palette. The index after the last colour
 * is transparent, and leaves a pixel as it was in the frame before.
 */
export function encodeGif(
  { width, height, frames }: RgbFrames,
  { duration, colors, tolerance, thorough = false, onFrame }: GifEncoding,
): Uint8Array {
  const palette = new Palette(frames, colors), { colours } = palette, indices = new Uint8Array(width * height);
  const compressor = new FrameCompressor(width, height, colours, palette.exact ? 0 : tolerance, thorough);
  const { depth } = compressor;
  const size = [...word(width), ...word(height)];
  const table = Array.from({ length: 1 << depth }, (_, i) => colours[i] ?? 0).flatMap((c) => [c >> 16, c >> 8, c]);
  const loop = [0x21, 0xff, 11, ...letters("NETSCAPE2.0"), 3, 1, 0, 0, 0];
  const parts = [Uint8Array.from([...letters("GIF89a"), ...size, 0xf0 | depth - 1, 0, 0, ...table, ...loop])];
  // Rounding each frame's end, and not its length, keeps the whole animation on time.
  const endOf = (frame: number): number =>
    Math.round(frame * Math.min(LONGEST_MS, Math.max(SHORTEST_MS, duration)) / 10);
  frames.forEach((rgb, frame) => {
    const flags = LEAVE_IN_PLACE | (frame > 0 ? HAS_TRANSPARENCY : 0), delay = word(endOf(frame + 1) - endOf(frame));
    parts.push(Uint8Array.of(0x21, 0xf9, 4, flags, ...delay, colours.length, 0, 0x2c, 0, 0, 0, 0, ...size, 0, depth));
    indexFrame(rgb, palette, indices);
    parts.push(inBlocks(compressor.compress(indices)));
    onFrame?.(parts.at(-1)!.length);
  });
  return new Uint8Array(Buffer.concat([...parts, Uint8Array.of(0x3b)]));
}

function indexFrame(rgb: Uint8Array, palette: Palette, indices: Uint8Array): void {
  const words = new DataView(rgb.buffer, rgb.byteOffset), end = indices.length - 1;
  for (let pixel = 0, last = -1, index = 0; pixel < end; pixel++) {
    const colour = words.getUint32(3 * pixel) >>> 8;
    if (colour !== last) index = palette.indexOf(last = colour);
    indices[pixel] = index;
  }
  // The last pixel has no fourth byte after it.
  indices[end] = palette.indexOf(colourAt(rgb, 3 * end));
}

/** Bytes as blocks that each start with their length, and then an empty one. */
function inBlocks(bytes: Uint8Array): Uint8Array<ArrayBuffer> {
  const blocks = new Uint8Array(bytes.length + Math.ceil(bytes.length / LONGEST_BLOCK) + 1);
  for (let from = 0, to = 0; from < bytes.length; from += LONGEST_BLOCK, to += LONGEST_BLOCK + 1) {
    const block = bytes.subarray(from, from + LONGEST_BLOCK);
    blocks[to] = block.length;
    blocks.set(block, to + 1);
  }
  return blocks;
}
