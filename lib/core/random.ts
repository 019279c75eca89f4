import { createHash } from "node:crypto";
import { ArgumentError, describe } from "./errors.ts";

const WORDS = 624;
const SHIFT = 397;

/** The words that every seeding by key starts from. */
const UNKEYED = new Int32Array(WORDS);
UNKEYED[0] = 19650218;
for (let i = 1; i < WORDS; i++) UNKEYED[i] = Math.imul(1812433253, UNKEYED[i - 1] ^ (UNKEYED[i - 1] >>> 30)) + i;

/** Mersenne Twister words for a key made of the first 8 bytes of the SHA-512 of the seed's digits. */
function seedWords(seed: number): Int32Array {
  const digest = createHash("sha512").update(BigInt(seed).toString()).digest();
  const low = digest.readInt32LE(0), high = digest.readInt32LE(4);
  const words = UNKEYED.slice();
  let i = 1, last = words[0];
  for (let n = 0; n < WORDS; n++) {
    const key = (n & 1) === 1 && high !== 0 ? high + 1 : low;
    last = words[i] = ((words[i] ^ Math.imul(last ^ (last >>> 30), 1664525)) + key) | 0;
    if (++i === WORDS) i = 1;
  }
  for (let n = 1; n < WORDS; n++) {
    last = words[i] = ((words[i] ^ Math.imul(last ^ (last >>> 30), 1566083941)) - i) | 0;
    if (++i === WORDS) i = 1;
  }
  words[0] = 1 << 31;
  return words;
}

function twist(words: Int32Array): void {
  for (let i = 0; i < WORDS; i++) {
    const mixed = (words[i] & (1 << 31)) | (words[i + 1 < WORDS ? i + 1 : 0] & 0x7fffffff);
    const far = i + SHIFT < WORDS ? i + SHIFT : i + SHIFT - WORDS;
    words[i] = words[far] ^ (mixed >>> 1) ^ (-(mixed & 1) & 0x9908b0df);
  }
}

/** The latest seeds' first words, which generators share. A reset starts several from the scenario's seed. */
const recent: { seed: number; words: Int32Array }[] = [];
const RECENT = 8;

function firstWords(seed: number): Int32Array {
  const known = recent.find((entry) => entry.seed === seed);
  if (known) return known.words;
  const words = seedWords(seed);
  twist(words);
  if (recent.unshift({ seed, words }) > RECENT) recent.pop();
  return words;
}

/**
 * A seeded generator that gives the same draws as MetaDrive's: numpy's legacy MT19937, keyed by a hash of the seed.
 *
 * ```ts
 * import assert from "node:assert/strict";
 *
 * assert.equal(new Random(0).random().toFixed(6), "0.054360");
 * ```
 */
export class Random {
  /** The seed that it started from. */
  readonly seed: number;
  // Seeding takes microseconds and many generators are never drawn from, so it waits for the first draw.
  #words: Int32Array | null = null;
  #shared = false;
  #next = WORDS;
  #spareNormal: number | null = null;

  /** Without a seed, one is taken from the system's entropy. */
  constructor(seed: number = crypto.getRandomValues(new Uint32Array(1))[0]) {
    if (!Number.isInteger(seed)) throw new ArgumentError(`Cannot seed with ${describe(seed)}: expected an integer.`);
    this.seed = seed;
  }

  /** An independent generator that gives the draws this one is about to give. It takes constant time. */
  clone(): Random {
    const copy = new Random(this.seed);
    copy.#words = this.#words;
    copy.#next = this.#next;
    copy.#spareNormal = this.#spareNormal;
    copy.#shared = this.#shared = this.#words !== null;
    return copy;
  }

  #refill(): void {
    const old = this.#words;
    if (old === null) this.#words = firstWords(this.seed);
    else twist(this.#words = this.#shared ? old.slice() : old);
    this.#shared = old === null;
    this.#next = 0;
  }

  #uint32(): number {
    if (this.#next === WORDS) this.#refill();
    let y = this.#words![this.#next++];
    y ^= y >>> 11;
    y ^= (y << 7) & 0x9d2c5680;
    y ^= (y << 15) & 0xefc60000;
    return (y ^ (y >>> 18)) >>> 0;
  }

  /** A number in [0, 1). */
  random(): number {
    return ((this.#uint32() >>> 5) * 2 ** 26 + (this.#uint32() >>> 6)) / 2 ** 53;
  }

  /** A number from `low` up to `high`. */
  uniform(low: number, high: number): number {
    return low + (high - low) * this.random();
  }

  /** An integer from `low` up to, but not including, `high`. A range of one value uses no draw. */
  randint(low: number, high: number): number {
    const top = high - low - 1;
    if (!(top >= 0)) throw new ArgumentError(`Cannot draw an integer from ${low} up to ${high}: the range is empty.`);
    if (top === 0) return low;
    if (top >= 2 ** 32) return low + Math.floor(this.random() * (top + 1));
    const mask = -1 >>> Math.clz32(top);
    for (;;) {
      const value = (this.#uint32() & mask) >>> 0;
      if (value <= top) return low + value;
    }
  }

  /** One of the items, evenly or with the given weights. */
  choice<T>(items: readonly T[], weights?: readonly number[]): T {
    if (!weights) return items[this.randint(0, items.length)];
    const total = weights.reduce((sum, weight) => sum + weight, 0), draw = this.random();
    let reached = 0;
    return items[weights.findIndex((weight) => (reached += weight) / total > draw)];
  }

  /** Shuffles the items in place, and returns them. */
  shuffle<T>(items: T[]): T[] {
    for (let i = items.length - 1; i > 0; i--) {
      const j = this.randint(0, i + 1);
      [items[i], items[j]] = [items[j], items[i]];
    }
    return items;
  }

  /** A draw from a normal distribution, by Marsaglia's polar method. */
  normal(mean: number = 0, deviation: number = 1): number {
    const spare = this.#spareNormal;
    this.#spareNormal = null;
    if (spare !== null) return mean + deviation * spare;
    for (;;) {
      const a = 2 * this.random() - 1, b = 2 * this.random() - 1, squared = a * a + b * b;
      if (squared >= 1 || squared === 0) continue;
      const factor = Math.sqrt(-2 * Math.log(squared) / squared);
      this.#spareNormal = factor * a;
      return mean + deviation * (factor * b);
    }
  }
}
