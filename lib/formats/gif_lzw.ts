/**
 * GIF's LZW compression, with the freedom that an animation gives. A pixel may be written as its colour or, if the
 * screen shows that already, as transparent. On an edge, where the eye cannot tell, a colour near its own will do too.
 * The compressor takes whichever lets it go on with a string that it knows. A thorough one tries all such strings.
 */
import { squaredDistance } from "./gif_palette.ts";

const CODE_BITS = 12, MOST_CODES = 1 << CODE_BITS, NONE = 0;

/** A string must be a pixel longer to make up for this much squared error. */
const ERROR_PER_PIXEL = 1000;

/** Compresses the frames of one animation, in order. */
export class FrameCompressor {
  /** The bits in an index, which is the "minimum code size" of the file. */
  readonly depth: number;
  readonly #width: number;
  readonly #tolerance: number;
  readonly #thorough: boolean;
  /** The index after the last colour. */
  readonly #transparent: number;
  /** At `a << 8 | b`: how far apart two colours are, in levels of each channel. */
  readonly #distance = new Uint8Array(1 << 16).fill(255);
  /** For each colour, those within the tolerance, the nearest first. */
  readonly #near: Uint8Array[];
  /** The colour that the screen shows at each pixel. */
  readonly #shown: Uint8Array;
  /** How far each pixel of this frame may stray. */
  readonly #leeway: Uint8Array;
  /** At `index << CODE_BITS | code`: the code of that string with one more index. A run stays within 8 kB of it. */
  readonly #longer: Uint16Array;
  // The same tree as lists, to walk through a code's children and to forget them.
  readonly #firstChild = new Uint16Array(MOST_CODES);
  readonly #sibling = new Uint16Array(MOST_CODES);
  readonly #slot = new Uint32Array(MOST_CODES);
  /** The strings that a search has yet to follow: the code, the pixel after it, and its error. */
  readonly #pending = new Int32Array(3 * MOST_CODES);
  /** The string to write next: its code, its first index, the pixel after it, and what it is worth. */
  readonly #best = { code: 0, first: 0, end: 0, worth: 0 };
  readonly #out: Uint8Array;

  /** No pixel strays from its colour by more than `tolerance` levels, or than it differs from a neighbour. */
  constructor(width: number, height: number, colours: readonly number[], tolerance: number, thorough: boolean) {
    this.depth = Math.max(2, Math.ceil(Math.log2(colours.length + 1)));
    this.#width = width;
    this.#tolerance = tolerance;
    this.#thorough = thorough;
    this.#transparent = colours.length;
    this.#shown = new Uint8Array(width * height).fill(colours.length);
    this.#leeway = new Uint8Array(width * height);
    this.#longer = new Uint16Array(MOST_CODES << this.depth);
    this.#out = new Uint8Array(2 * width * height + 16);
    this.#near = colours.map((a, i) => {
      const row = this.#distance.subarray(i << 8);
      colours.forEach((b, j) => row[j] = Math.ceil(Math.sqrt(squaredDistance(a, b) / 3)));
      return Uint8Array.from(colours.keys()).filter((j) => row[j] <= tolerance).sort((j, k) => row[j] - row[k]);
    });
  }

  /** The codes of the next frame, packed into bytes that the next call overwrites. */
  compress(wanted: Uint8Array): Uint8Array {
    const { depth } = this, out = this.#out, best = this.#best, clear = 1 << depth;
    let length = 0, bits = 0, held = 0, width = depth + 1, next = clear + 2;
    const write = (code: number): void => {
      for (bits |= code << held, held += width; held >= 8; held -= 8, bits >>= 8) out[length++] = bits;
    };
    if (this.#tolerance > 0) this.#measureLeeway(wanted);
    write(clear);
    for (let pixel = 0, last = -1; pixel < wanted.length; pixel = best.end) {
      if (next === MOST_CODES) {
        write(clear);
        this.#forget(next);
        [next, width, last] = [clear + 2, depth + 1, -1];
      }
      if (this.#thorough) this.#choose(wanted, pixel, last, next);
      else best.first = this.#plainIndex(wanted[pixel], pixel, last < clear ? last : this.#slot[last] >> CODE_BITS);
      if (last >= 0) {
        if (next === 1 << width) width++;
        this.#learn(next++, last, best.first);
      }
      if (this.#thorough) this.#paint(pixel);
      else this.#follow(wanted, pixel);
      write(last = best.code);
    }
    if (next === 1 << width && next < MOST_CODES) width++;
    write(clear + 1);
    if (held > 0) out[length++] = bits;
    this.#forget(next);
    return out.subarray(0, length);
  }

  #measureLeeway(wanted: Uint8Array): void {
    const distance = this.#distance, leeway = this.#leeway.fill(0), width = this.#width, most = this.#tolerance;
    const part = (a: number, b: number): void => {
      const contrast = Math.min(most, distance[wanted[a] << 8 | wanted[b]]);
      if (contrast > leeway[a]) leeway[a] = contrast;
      if (contrast > leeway[b]) leeway[b] = contrast;
    };
    const words = new DataView(wanted.buffer, wanted.byteOffset), lastWord = wanted.length - 4;
    for (let pixel = 1; pixel < wanted.length; pixel++) {
      // Most of a drawing is flat, and is passed over four pixels at a time.
      for (; pixel >= width && pixel < lastWord; pixel += 4) {
        const four = words.getInt32(pixel, true);
        if (four !== words.getInt32(pixel - 1, true) || four !== words.getInt32(pixel - width, true)) break;
      }
      const own = wanted[pixel];
      if (own !== wanted[pixel - 1]) part(pixel, pixel - 1);
      if (pixel >= width && own !== wanted[pixel - width]) part(pixel, pixel - width);
    }
  }

  /** A pixel that the screen has already is transparent, unless its colour goes on with a run. */
  #plainIndex(own: number, pixel: number, before: number): number {
    return own === this.#shown[pixel] && own !== before ? this.#transparent : own;
  }

  /** Goes on from the first index for as long as a known string does, and puts that string on the screen. */
  #follow(wanted: Uint8Array, pixel: number): void {
    const longer = this.#longer, shown = this.#shown, transparent = this.#transparent, best = this.#best;
    let index = best.first, code = index;
    for (;;) {
      if (index !== transparent) shown[pixel] = index;
      if (++pixel === wanted.length) break;
      index = this.#plainIndex(wanted[pixel], pixel, index);
      let child = longer[index << CODE_BITS | code];
      if (child === NONE) {
        child = this.#nearestChild(wanted, pixel, code);
        if (child === NONE) break;
        index = this.#slot[child] >> CODE_BITS;
      }
      code = child;
    }
    best.code = code;
    best.end = pixel;
  }

  /** Of the strings that continue `code` and may stand for a pixel, the one that strays least. */
  #nearestChild(wanted: Uint8Array, pixel: number, code: number): number {
    let nearest = NONE, least = this.#leeway[pixel] + 1;
    for (let child = this.#firstChild[code]; child !== NONE; child = this.#sibling[child]) {
      const stray = this.#strayOf(child, wanted, pixel);
      if (stray >= least) continue;
      nearest = child;
      least = stray;
    }
    return nearest;
  }

  /** How far the last index of a string would leave a pixel from its colour. */
  #strayOf(code: number, wanted: Uint8Array, pixel: number): number {
    const index = this.#slot[code] >> CODE_BITS;
    return this.#distance[wanted[pixel] << 8 | (index === this.#transparent ? this.#shown[pixel] : index)];
  }

  /** Finds the best string to write at a pixel. A reader will learn `next` as `last` and that string's first index. */
  #choose(wanted: Uint8Array, pixel: number, last: number, next: number): void {
    const distance = this.#distance, row = wanted[pixel] << 8, near = this.#near[wanted[pixel]];
    const leeway = this.#leeway[pixel], shown = this.#shown[pixel];
    this.#best.worth = -Infinity;
    if (distance[row | shown] <= leeway) {
      this.#search(wanted, pixel, this.#transparent, distance[row | shown], last, next);
    }
    for (let i = 0; i < near.length && distance[row | near[i]] <= leeway; i++) {
      // A near colour that starts no string can gain nothing on the pixel's own.
      if (i > 0 && this.#firstChild[near[i]] === NONE) continue;
      this.#search(wanted, pixel, near[i], distance[row | near[i]], last, next);
    }
  }

  /** Tries every string that starts with the index `first`, which strays by `stray`. */
  #search(wanted: Uint8Array, pixel: number, first: number, stray: number, last: number, next: number): void {
    const longer = this.#longer, shown = this.#shown;
    const leeway = this.#leeway, pending = this.#pending, best = this.#best, transparent = this.#transparent;
    const firstChild = this.#firstChild, sibling = this.#sibling, slot = this.#slot;
    // The string that is about to be learnt may be used at once, which is how runs grow.
    const lent = last >= 0 && longer[first << CODE_BITS | last] === NONE;
    if (lent) this.#learn(next, last, first);
    let top = 0, code = first, at = pixel + 1, error = stray * stray;
    for (;;) {
      for (; at < wanted.length && leeway[at] === 0; at++) {
        const own = wanted[at], plain = longer[own << CODE_BITS | code];
        const kept = own === shown[at] ? longer[transparent << CODE_BITS | code] : NONE;
        if (plain === NONE && kept === NONE) break;
        if (plain !== NONE && kept !== NONE) {
          pending[top++] = plain;
          pending[top++] = at + 1;
          pending[top++] = error;
        }
        code = kept === NONE ? plain : kept;
      }
      const worth = (at - pixel) * ERROR_PER_PIXEL - error;
      if (worth > best.worth) {
        best.code = code;
        best.first = first;
        best.end = at;
        best.worth = worth;
      }
      if (at < wanted.length && leeway[at] > 0) {
        for (let child = firstChild[code]; child !== NONE; child = sibling[child]) {
          const off = this.#strayOf(child, wanted, at);
          if (off > leeway[at]) continue;
          pending[top++] = child;
          pending[top++] = at + 1;
          pending[top++] = error + off * off;
        }
      }
      if (top === 0) break;
      error = pending[--top];
      at = pending[--top];
      code = pending[--top];
    }
    if (!lent) return;
    longer[slot[next]] = NONE;
    firstChild[last] = sibling[next];
  }

  #learn(code: number, start: number, index: number): void {
    const slot = this.#slot[code] = index << CODE_BITS | start;
    if (this.#longer[slot] !== NONE) return;
    this.#longer[slot] = code;
    this.#sibling[code] = this.#firstChild[start];
    this.#firstChild[start] = code;
  }

  /** Puts the best string on the screen, from its end back to `pixel`. */
  #paint(pixel: number): void {
    const shown = this.#shown, slot = this.#slot, transparent = this.#transparent;
    let { code } = this.#best;
    for (let at = this.#best.end - 1; at > pixel; at--, code = slot[code] & MOST_CODES - 1) {
      const index = slot[code] >> CODE_BITS;
      if (index !== transparent) shown[at] = index;
    }
    if (code !== transparent) shown[pixel] = code;
  }

  #forget(next: number): void {
    for (let code = (1 << this.depth) + 2; code < next; code++) this.#longer[this.#slot[code]] = NONE;
    this.#firstChild.fill(NONE);
  }
}
