/** The one set of colours that all the frames of a GIF share, so that nothing flickers. */
import gifenc from "gifenc";

const SAMPLES = 1 << 18, SIGNIFICANT_BITS = 0xfcfcfc;

/** Up to `limit` colours for some RGB frames, and the nearest of them to any other. Colours are `0xRRGGBB`. */
export class Palette {
  /** The colours. */
  readonly colours: number[];
  /** Whether they are all the colours of the frames. */
  readonly exact: boolean;
  readonly #indices: Map<number, number>;
  /** By the top six bits of each channel: the nearest colour's index, `UNKNOWN`, or `SHARED` with an exact colour. */
  readonly #nearest = new Int16Array(1 << 18).fill(UNKNOWN);

  /** Keeps every colour if they fit. Otherwise it keeps the commonest as they are, and merges the rest. */
  constructor(frames: readonly Uint8Array[], limit: number) {
    const all = allColours(frames, limit);
    this.exact = all !== null;
    this.colours = all ?? chosenColours(frames, limit);
    this.#indices = new Map(this.colours.map((colour, index) => [colour, index]));
    for (const colour of this.colours) {
      const cell = cellOf(colour);
      this.#nearest[cell] = this.#nearest[cell] === UNKNOWN ? this.#indices.get(colour)! : SHARED;
    }
  }

  /** The index of the colour itself, or of one near it. */
  indexOf(colour: number): number {
    const cell = cellOf(colour), known = this.#nearest[cell];
    if (known >= 0) return known;
    if (known === SHARED) return this.#indices.get(colour) ?? this.#search(colour);
    return this.#nearest[cell] = this.#search((colour & SIGNIFICANT_BITS) | 0x020202);
  }

  #search(colour: number): number {
    let best = 0, least = Infinity;
    for (let index = 0; index < this.colours.length; index++) {
      const distance = squaredDistance(colour, this.colours[index]);
      if (distance < least) [best, least] = [index, distance];
    }
    return best;
  }
}

const UNKNOWN = -1, SHARED = -2;

function cellOf(colour: number): number {
  return (colour >> 18 << 12) | ((colour >> 10 & 63) << 6) | (colour >> 2 & 63);
}

/** The squared distance between two colours, summed over the channels. */
export function squaredDistance(a: number, b: number): number {
  const red = (a >> 16) - (b >> 16), green = (a >> 8 & 255) - (b >> 8 & 255), blue = (a & 255) - (b & 255);
  return red * red + green * green + blue * blue;
}

/** The colour of the pixel whose red byte is at `at`. */
export function colourAt(rgb: Uint8Array, at: number): number {
  return rgb[at] << 16 | rgb[at + 1] << 8 | rgb[at + 2];
}

function allColours(frames: readonly Uint8Array[], limit: number): number[] | null {
  const found = new Set<number>();
  let last = -1;
  for (const rgb of frames) {
    for (let at = 0; at < rgb.length; at += 3) {
      const colour = colourAt(rgb, at);
      if (colour !== last && found.add(last = colour).size > limit) return null;
    }
  }
  return [...found];
}

function chosenColours(frames: readonly Uint8Array[], limit: number): number[] {
  const pixels = frames[0].length / 3, total = frames.length * pixels, samples = Math.min(total, SAMPLES);
  const counts = new Map<number, number>(), stride = total / samples;
  for (let i = 0; i < samples; i++) {
    // The golden ratio moves each sample within its stretch, so that they do not line up in columns.
    const place = Math.floor((i + (stride > 1 ? i * 0.6180339887 % 1 : 0)) * stride);
    const colour = colourAt(frames[Math.floor(place / pixels)], place % pixels * 3);
    counts.set(colour, (counts.get(colour) ?? 0) + 1);
  }
  const ranked = [...counts].sort((a, b) => b[1] - a[1]);
  const flat = ranked.slice(0, limit >> 2).filter(([, count]) => count > samples / 200).map(([colour]) => colour);
  const rest = ranked.slice(flat.length), rgba = new Uint8Array(4 * rest.reduce((sum, [, count]) => sum + count, 0));
  let at = 0;
  for (const [colour, count] of rest) {
    for (let i = 0; i < count; i++, at += 4) rgba.set([colour >> 16, colour >> 8, colour, 255], at);
  }
  const merged: number[][] = rest.length > 0 ? gifenc.quantize(rgba, limit - flat.length) : [];
  return [...new Set([...flat, ...merged.map(([red, green, blue]) => red << 16 | green << 8 | blue)])];
}
