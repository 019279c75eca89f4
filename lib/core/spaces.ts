import { cast, type DType, isFloat, limitsOf } from "./dtype.ts";
import { ArgumentError, describe } from "./errors.ts";
import { formatShape, sameShape } from "./indexing.ts";
import { NdArray } from "./ndarray.ts";
import { checkByRules } from "./options.ts";
import { Random } from "./random.ts";
import { integer, isPlainObject, listOf, STRING } from "./rules.ts";

/** A set of valid observations or actions, as in Gymnasium. */
export abstract class Space<T = unknown> {
  /** The generator behind `sample`. */
  protected random: Random = new Random();

  /** The shape of a member, or `null` where members are not arrays. */
  abstract readonly shape: readonly number[] | null;

  /** Fixes the samples that follow. */
  seed(seed: number): this {
    this.random = new Random(seed);
    return this;
  }

  /** A random member. */
  abstract sample(): T;

  /** Whether `value` is a member. */
  abstract contains(value: unknown): boolean;
}

/** The elements of an NdArray, a typed array or nested lists, if it has the given shape. */
function elementsOf(value: unknown, shape: readonly number[]): ArrayLike<number> | null {
  if (value instanceof NdArray) return sameShape(value.shape, shape) ? value.data : null;
  if (!Array.isArray(value) && !ArrayBuffer.isView(value)) return null;
  try {
    return elementsOf(NdArray.from(value as number[], "float64"), shape);
  } catch {
    return null; // Ragged lists, or not numbers.
  }
}

/** A bound of a Box. For whole numbers, an infinite one is the end of the dtype's range. */
function boundOf(given: number | readonly number[] | NdArray, dtype: DType): NdArray {
  const [least, greatest] = limitsOf(dtype);
  if (isFloat(dtype)) return NdArray.from(given, dtype);
  return NdArray.from(given, "float64").map((value) => {
    if (Math.abs(value) === Infinity) return value < 0 ? least : greatest;
    if (Number.isInteger(value) && value >= least && value <= greatest) return value;
    throw new ArgumentError(
      `Cannot bound a Box of ${dtype} by ${value}: expected an integer from ${least} to ${greatest}.`,
    );
  });
}

/**
 * Arrays of one shape, with every element between two bounds.
 *
 * ```ts
 * import assert from "node:assert/strict";
 *
 * const actions = new Box(-1, 1, { shape: [2] }).seed(0);
 * assert(actions.contains(actions.sample()) && !actions.contains([0, 2]));
 * ```
 */
export class Box extends Space<NdArray> {
  /** The shape of a member. */
  readonly shape: readonly number[];
  /** The element type of a member. */
  readonly dtype: DType;
  // One value for all elements, or one for each. Image spaces would otherwise hold megabytes of equal bounds.
  readonly #low: ArrayLike<number>;
  readonly #high: ArrayLike<number>;

  /** A bound is one number, or an array of the space's shape. The dtype is `float32` by default. */
  constructor(
    low: number | readonly number[] | NdArray,
    high: number | readonly number[] | NdArray,
    options: { shape?: readonly number[]; dtype?: DType } | readonly number[] = {},
  ) {
    super();
    const named = (Array.isArray(options) ? { shape: options } : options) as { shape?: number[]; dtype?: DType };
    checkByRules("make a Box", named, { shape: listOf(integer(0)), dtype: STRING });
    const { shape, dtype = "float32" } = named, bounds = [boundOf(low, dtype), boundOf(high, dtype)];
    const found = shape ?? bounds.find((bound) => bound.ndim > 0)?.shape;
    if (!found || bounds.some((bound) => bound.ndim > 0 && !sameShape(bound.shape, found))) {
      throw new ArgumentError("Cannot make a Box: give a shape, and bounds that are numbers or arrays of that shape.");
    }
    if (!(bounds[1].sub(bounds[0]).min() >= 0)) {
      throw new ArgumentError(`Cannot make a Box from ${describe(low)} to ${describe(high)}: low must not pass high.`);
    }
    this.shape = [...found];
    this.dtype = dtype;
    [this.#low, this.#high] = bounds.map((bound) => bound.data);
  }

  #spread(bound: ArrayLike<number>): NdArray {
    if (bound.length === 1) return NdArray.full(this.shape, bound[0], this.dtype);
    return new NdArray(cast(bound, this.dtype), this.shape, this.dtype);
  }

  /** The lower bound of each element. */
  get low(): NdArray {
    return this.#spread(this.#low);
  }

  /** The upper bound of each element. */
  get high(): NdArray {
    return this.#spread(this.#high);
  }

  /** Uniform between two bounds, exponential from one, and normal with none. */
  sample(): NdArray {
    const whole = !isFloat(this.dtype), random = this.random;
    const sample = NdArray.zeros(this.shape, this.dtype);
    for (let i = 0; i < sample.size; i++) {
      const low = this.#low[i % this.#low.length], high = this.#high[i % this.#high.length];
      let value: number;
      if (low > -Infinity && high < Infinity) value = random.uniform(low, whole ? high + 1 : high);
      else if (low > -Infinity) value = low - Math.log(1 - random.random());
      else value = high < Infinity ? high + Math.log(1 - random.random()) : random.normal();
      sample.data[i] = whole ? Math.min(high, Math.floor(value)) : value;
    }
    return sample;
  }

  /** Whether `value` has this shape and lies within the bounds. Lists count as arrays. */
  contains(value: unknown): boolean {
    const elements = elementsOf(value, this.shape);
    if (!elements) return false;
    const low = this.#low, high = this.#high, whole = !isFloat(this.dtype), single = this.dtype === "float32";
    for (let i = 0; i < elements.length; i++) {
      const element = single ? Math.fround(elements[i]) : elements[i];
      if (!(element >= low[low.length > 1 ? i : 0] && element <= high[high.length > 1 ? i : 0])) return false;
      if (whole && !Number.isInteger(element)) return false;
    }
    return true;
  }

  /** Such as `Box(0, 1, (259,), float32)`. */
  override toString(): string {
    const show = (bound: ArrayLike<number>): string => bound.length === 1 ? `${bound[0]}` : describe(Array.from(bound));
    return `Box(${show(this.#low)}, ${show(this.#high)}, ${formatShape(this.shape)}, ${this.dtype})`;
  }
}

function checkCount(count: number): number {
  if (Number.isInteger(count) && count > 0) return count;
  throw new ArgumentError(`Cannot make a space of ${describe(count)} choices: expected a whole number above 0.`);
}

/** The integers from 0 to `n - 1`. */
export class Discrete extends Space<number> {
  /** A member is one number, so it has no axes. */
  readonly shape: readonly number[] = [];
  /** The number of choices. */
  readonly n: number;

  /** A space of `n` choices. */
  constructor(n: number) {
    super();
    this.n = checkCount(n);
  }

  /** One choice, evenly. */
  sample(): number {
    return this.random.randint(0, this.n);
  }

  /** Whether `value` is one of the choices. */
  contains(value: unknown): boolean {
    return typeof value === "number" && Number.isInteger(value) && value >= 0 && value < this.n;
  }

  /** Such as `Discrete(25)`. */
  override toString(): string {
    return `Discrete(${this.n})`;
  }
}

/** Several discrete choices at once. */
export class MultiDiscrete extends Space<NdArray> {
  /** One element for each choice. */
  readonly shape: readonly number[];
  /** The number of options in each choice. */
  readonly nvec: readonly number[];

  /** A space with `nvec[i]` options in place `i`. */
  constructor(nvec: readonly number[]) {
    super();
    if (!Array.isArray(nvec) && !ArrayBuffer.isView(nvec)) {
      throw new ArgumentError(`Cannot make a MultiDiscrete of ${describe(nvec)}: expected a list, such as [5, 5].`);
    }
    this.nvec = Array.from(nvec, checkCount);
    this.shape = [nvec.length];
  }

  /** Each choice, evenly. */
  sample(): NdArray {
    return NdArray.from(this.nvec.map((n) => this.random.randint(0, n)), "int32");
  }

  /** Whether `value` holds a valid option in each place. */
  contains(value: unknown): boolean {
    const picks = elementsOf(value, this.shape);
    return picks !== null && this.nvec.every((n, i) => Number.isInteger(picks[i]) && picks[i] >= 0 && picks[i] < n);
  }

  /** Such as `MultiDiscrete([5, 5])`. */
  override toString(): string {
    return `MultiDiscrete([${this.nvec.join(", ")}])`;
  }
}

/** A member of a {@linkcode Dict} of these spaces. */
export type DictMember<Spaces> = { [Key in keyof Spaces]: Spaces[Key] extends Space<infer T> ? T : never };

/** Objects with one member of a space under each key. */
export class Dict<Spaces extends Record<string, Space> = Record<string, Space>> extends Space<DictMember<Spaces>> {
  /** A member is not an array. */
  readonly shape: null = null;
  /** The space under each key. */
  readonly spaces: Spaces;

  /** A space with these parts. */
  constructor(spaces: Spaces) {
    super();
    if (!isPlainObject(spaces)) {
      throw new ArgumentError(`Cannot make a Dict of ${describe(spaces)}: expected an object of spaces.`);
    }
    for (const [key, space] of Object.entries(spaces)) {
      if (!(space instanceof Space)) {
        throw new ArgumentError(`Cannot make a Dict: "${key}" holds ${describe(space)}, not a space.`);
      }
    }
    this.spaces = { ...spaces };
  }

  /** Gives each part its own seed, drawn from this one. */
  override seed(seed: number): this {
    super.seed(seed);
    for (const key of Object.keys(this.spaces).sort()) this.spaces[key].seed(this.random.randint(0, 2 ** 31));
    return this;
  }

  /** A sample of each part. */
  sample(): DictMember<Spaces> {
    const parts = Object.entries(this.spaces).map(([key, space]) => [key, space.sample()]);
    return Object.fromEntries(parts) as DictMember<Spaces>;
  }

  /** Whether `value` has just these keys, each with a member of its space. */
  contains(value: unknown): boolean {
    if (typeof value !== "object" || value === null) return false;
    const parts = Object.entries(value);
    return parts.length === Object.keys(this.spaces).length &&
      parts.every(([key, part]) => Object.hasOwn(this.spaces, key) && this.spaces[key].contains(part));
  }

  /** Such as `Dict(state: Box(0, 1, (19,), float32))`. */
  override toString(): string {
    return `Dict(${Object.entries(this.spaces).map(([key, space]) => `${key}: ${space}`).join(", ")})`;
  }
}
