/**
 * GIF's LZW compression, with the freedom that an animation gives. A pixel may be written as its colour or, if the
 * screen shows that already, as transparent. On an edge, where the eye cannot tell, a colour near its own will do too.
 * The compressor takes whichever lets it go on with a string that it knows.
 */
import { squaredDistance } from "./gif_palette.ts";

const MOST_CODES = 4096, NONE = 0;

/** Compresses the frames of one animation, in order. */
export class FrameCompressor {
  /** The bits in an index, which is the "minimum code size" of the file. */
  readonly depth: number;
  readonly #width: number;
  readonly #tolerance: number;
  /** The index after the last colour. */
  readonly #transparent: number;
  /** At `a << 8 | b`: how far apart two colours are, in levels of each channel. */
  readonly #distance = new Uint8Array(1 << 16).fill(255);
  /** The colour that the screen shows at each pixel. */
  readonly #shown: Uint8Array;
  /** At `code << depth | index`: the code of that string with one more index. */
  readonly #longer: Uint16Array;
  // The same tree as lists, to walk through a code's children and to forget them.
  readonly #firstChild = new Uint16Array(MOST_CODES);
  readonly #sibling = new Uint16Array(MOST_CODES);
  readonly #slot = new Uint32Array(MOST_CODES);
  readonly #out: Uint8Array;

  /** No pixel strays from its colour by more than `tolerance` levels, or than it differs from a neighbour. */
  constructor(width: number, height: number, colours: readonly number[], tolerance: number) {
    this.depth = Math.max(2, Math.ceil(Math.log2(colours.length + 1)));
    this.#width = width;
    this.#tolerance = tolerance;
    this.#transparent = colours.length;
    this.#shown = new Uint8Array(width * height).fill(colours.length);
    this.#longer = new Uint16Array(MOST_CODES << this.depth);
    this.#out = new Uint8Array(2 * width * height + 16);
    colours.forEach((a, i) =>
      colours.forEach((b, j) => this.#distance[i << 8 | j] = Math.ceil(Math.sqrt(squaredDistance(a, b) / 3)))
    );
  }

  /** The codes of the next frame, packed into bytes that the next call overwrites. */
  compress(wanted: Uint8Array): Uint8Array {
    const { depth } = this, longer = this.#longer, shown = this.#shown, transparent = this.#transparent;
    const out = this.#out, clear = 1 << depth;
    let length = 0, bits = 0, held = 0, width = depth + 1, next = clear + 2;
    const write = (code: number): void => {
      for (bits |= code << held, held += width; held >= 8; held -= 8, bits >>= 8) out[length++] = bits;
    };
    write(clear);
    let last = wanted[0] === shown[0] ? transparent : shown[0] = wanted[0], code = last;
    for (let pixel = 1; pixel < wanted.length; pixel++) {
      const own = wanted[pixel], unchanged = own === shown[pixel], base = code << depth;
      let index = unchanged && own !== last ? transparent : own;
      if (longer[base | index] === NONE) index = this.#standIn(wanted, pixel, code, index);
      if (index !== transparent) shown[pixel] = index;
      last = index;
      if (longer[base | index] !== NONE) {
        code = longer[base | index];
        continue;
      }
      write(code);
      if (next === MOST_CODES) {
        write(clear);
        this.#forget(next);
        [next, width] = [clear + 2, depth + 1];
      } else {
        if (next === 1 << width) width++;
        longer[this.#slot[next] = base | index] = next;
        this.#sibling[next] = this.#firstChild[code];
        this.#firstChild[code] = next++;
      }
      code = index;
    }
    write(code);
    if (next === 1 << width && next < MOST_CODES) width++;
    write(clear + 1);
    if (held > 0) out[length++] = bits;
    this.#forget(next);
    return out.subarray(0, length);
  }

  /** The nearest index that may stand for a pixel and that continues `code`, or else `fallback`. */
  #standIn(wanted: Uint8Array, pixel: number, code: number, fallback: number): number {
    const distance = this.#distance, row = wanted[pixel] << 8, width = this.#width, end = wanted.length - 1;
    const contrast = Math.max(
      distance[row | wanted[pixel - 1]],
      distance[row | wanted[Math.min(end, pixel + 1)]],
      distance[row | wanted[pixel < width ? pixel : pixel - width]],
      distance[row | wanted[pixel + width > end ? pixel : pixel + width]],
    );
    let best = fallback, least = Math.min(this.#tolerance, contrast) + 1;
    for (let child = this.#firstChild[code]; child !== NONE; child = this.#sibling[child]) {
      const index = this.#slot[child] & (1 << this.depth) - 1;
      const error = distance[row | (index === this.#transparent ? this.#shown[pixel] : index)];
      if (error < least) [best, least] = [index, error];
    }
    return best;
  }

  #forget(next: number): void {
    for (let code = (1 << this.depth) + 2; code < next; code++) this.#longer[this.#slot[code]] = NONE;
    this.#firstChild.fill(NONE);
  }
}
