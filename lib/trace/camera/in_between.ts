/** The frame between two RGB frames: `biinterp` in whole numbers, with the edges carried on in place of black. */
import { NdArray } from "../../core/ndarray.ts";

/** Two frames, one word a pixel and with a spare row, and the flow from each to the other. */
export interface FramePair {
  height: number;
  width: number;
  pixels: Int32Array[];
  flows: Float32Array[];
}

/** Prepares two frames, and the forward and the backward flow, for any number of frames between them. */
export function pairOf(frames: NdArray<"uint8">[], flows: NdArray<"float32">[]): FramePair {
  const [height, width] = frames[0].shape;
  const pixels = frames.map(({ data }) => {
    const words = new Int32Array((height + 1) * width + 1);
    for (let i = 0; i < height * width; i++) words[i] = data[3 * i] | data[3 * i + 1] << 8 | data[3 * i + 2] << 16;
    return words;
  });
  return { height, width, pixels, flows: flows.map(({ data }) => data) };
}

/** `share` 256ths of the way from one colour to another. Red and blue are mixed in one product. */
function mix(a: number, b: number, share: number): number {
  const redBlue = (Math.imul(a & 0xff00ff, 256 - share) + Math.imul(b & 0xff00ff, share) + 0x800080) >>> 8;
  const green = (Math.imul(a & 0xff00, 256 - share) + Math.imul(b & 0xff00, share) + 0x8000) >>> 8;
  return redBlue & 0xff00ff | green & 0xff00;
}

/** The frame a share `t` of the way through a pair. */
export function frameBetween(
  { height, width, pixels, flows: [forward, backward] }: FramePair,
  t: number,
): NdArray<"uint8"> {
  const frame = NdArray.zeros([height, width, 3], "uint8"), out = frame.data, line = new Int32Array(width);
  const maxX = (width - 1) << 8, maxY = (height - 1) << 8, share = Math.round(256 * t);
  for (let row = 0; row < height; row++) {
    for (let side = 0; side < 2; side++) {
      const words = pixels[side], a = 256 * (1 - t) * (side - t), b = 256 * t * (t - side);
      for (let column = 0, at = 2 * row * width; column < width; column++, at += 2) {
        const x = Math.max(0, Math.min(maxX, (column << 8) + (a * forward[at] + b * backward[at] | 0)));
        const y = Math.max(0, Math.min(maxY, (row << 8) + (a * forward[at + 1] + b * backward[at + 1] | 0)));
        const corner = (y >> 8) * width + (x >> 8), upper = mix(words[corner], words[corner + 1], x & 255);
        const colour = mix(upper, mix(words[corner + width], words[corner + width + 1], x & 255), y & 255);
        line[column] = side === 0 ? colour : mix(line[column], colour, share);
      }
    }
    for (let column = 0, to = 3 * row * width; column < width; column++) {
      out[to++] = line[column];
      out[to++] = line[column] >> 8;
      out[to++] = line[column] >> 16;
    }
  }
  return frame;
}
