/** Optical flow with no network: patches are matched from coarse to fine, each refined by Gauss-Newton steps. */
import { ArgumentError } from "../../core/errors.ts";
import { NdArray } from "../../core/ndarray.ts";
import { checkOptions } from "../../core/suggest.ts";
import { clamp } from "../../geometry/vector.ts";
import { pictureOf } from "../utils/arguments.ts";
import { resizeFlow } from "../utils/flow.ts";

/** The side of a patch, and the distance between two, in pixels. */
const PATCH = 8;
const STRIDE = 4;
/** Pictures with more pixels than this are halved before they are matched. */
const MAX_PIXELS = 160_000;
/** A match must beat the guess by this mean squared level, so that blank patches keep it. */
const GUESS_BONUS = 2;

/** The brightness of each pixel of a picture, of shape (H, W). */
export function greyOf({ data, shape }: NdArray): NdArray<"float32"> {
  const grey = NdArray.zeros(shape.slice(0, 2)), out = grey.data, channels = data.length / out.length;
  for (let i = 0, at = 0; i < out.length; i++, at += channels) {
    out[i] = channels < 3 ? data[at] : 0.299 * data[at] + 0.587 * data[at + 1] + 0.114 * data[at + 2];
  }
  return grey;
}

function halved({ data, shape: [height, width] }: NdArray<"float32">): NdArray<"float32"> {
  const half = NdArray.zeros([height >> 1, width >> 1]), out = half.data;
  for (let row = 0, to = 0; row < height >> 1; row++) {
    for (let column = 0, at = 2 * row * width; column < width >> 1; column++, at += 2) {
      out[to++] = (data[at] + data[at + 1] + data[at + width] + data[at + width + 1]) / 4;
    }
  }
  return half;
}

/** Finds where the patches of one picture are in another. */
class Matcher {
  readonly #levels = new Float32Array(PATCH * PATCH);
  readonly #slopesX = new Float32Array(PATCH * PATCH);
  readonly #slopesY = new Float32Array(PATCH * PATCH);
  #left = 0;
  #top = 0;
  #xx = 0;
  #xy = 0;
  #yy = 0;
  /** The best shift so far, its cost, and the step that should lower it. */
  x = 0;
  y = 0;
  #cost = 0;
  #stepX = 0;
  #stepY = 0;

  constructor(
    readonly from: Float32Array,
    readonly to: Float32Array,
    readonly width: number,
    readonly height: number,
  ) {}

  /** Takes the patch with this corner. */
  start(left: number, top: number): void {
    const { from, width, height } = this;
    let xx = 64, xy = 0, yy = 64; // Damping, for a patch with no texture one way.
    for (let y = top, i = 0; y < top + PATCH; y++) {
      for (let x = left, at = y * width + left; x < left + PATCH; x++, at++, i++) {
        const across = this.#slopesX[i] = (from[x < width - 1 ? at + 1 : at] - from[x > 0 ? at - 1 : at]) / 2;
        const down = this.#slopesY[i] = (from[y < height - 1 ? at + width : at] - from[y > 0 ? at - width : at]) / 2;
        this.#levels[i] = from[at];
        xx += across * across;
        xy += across * down;
        yy += down * down;
      }
    }
    this.#left = left;
    this.#top = top;
    this.#xx = xx;
    this.#xy = xy;
    this.#yy = yy;
    this.#cost = Infinity;
  }

  /** Keeps a shift if it is the best so far, and says whether it is. One that leaves the picture is never kept. */
  offer(shiftX: number, shiftY: number, bonus = 0): boolean {
    const { to, width, height } = this, x = this.#left + shiftX, y = this.#top + shiftY;
    if (!(x >= -1 && y >= -1 && x <= width - PATCH + 1 && y <= height - PATCH + 1)) return false;
    if (this.#cost < Infinity && Math.abs(shiftX - this.x) + Math.abs(shiftY - this.y) < 0.03) return false;
    const inX = clamp(x, 0, width - PATCH - 1e-3), inY = clamp(y, 0, height - PATCH - 1e-3);
    const across = inX % 1, down = inY % 1, levels = this.#levels, slopesX = this.#slopesX, slopesY = this.#slopesY;
    let squares = 0, pullX = 0, pullY = 0;
    for (let row = 0, i = 0; row < PATCH; row++) {
      let at = ((inY | 0) + row) * width + (inX | 0), before = to[at] + down * (to[at + width] - to[at]);
      for (const end = at + PATCH; at++ < end; i++) {
        const after = to[at] + down * (to[at + width] - to[at]), error = before + across * (after - before) - levels[i];
        squares += error * error;
        pullX += error * slopesX[i];
        pullY += error * slopesY[i];
        before = after;
      }
    }
    const cost = squares / PATCH ** 2 - bonus, determinant = this.#xx * this.#yy - this.#xy ** 2;
    if (cost >= this.#cost) return false;
    this.x = shiftX;
    this.y = shiftY;
    this.#cost = cost;
    this.#stepX = (this.#xy * pullY - this.#yy * pullX) / determinant;
    this.#stepY = (this.#xy * pullX - this.#xx * pullY) / determinant;
    return true;
  }

  /** Improves the best shift. */
  refine(): void {
    for (let step = 0; step < 5 && this.offer(this.x + this.#stepX, this.y + this.#stepY);) step++;
  }
}

/** Each part of each vector becomes the median of itself and its two neighbours, across and then down. */
function dropOutliers({ data, shape: [, columns] }: NdArray<"float32">): void {
  for (const pace of [2, 2 * columns]) {
    const old = data.slice();
    for (let at = pace; at < data.length - pace; at++) {
      if (pace === 2 && ((at >> 1) + 1) % columns < 2) continue;
      data[at] = clamp(old[at], Math.min(old[at - pace], old[at + pace]), Math.max(old[at - pace], old[at + pace]));
    }
  }
}

/** The flow on a grid of patches, in these pictures' pixels. `guess` is in pixels `scale` times smaller. */
function matched(
  from: NdArray<"float32">,
  to: NdArray<"float32">,
  guess: NdArray | undefined,
  scale: number,
): NdArray<"float32"> {
  const [height, width] = from.shape, rows = Math.ceil(height / STRIDE), columns = Math.ceil(width / STRIDE);
  const guessed = guess && resizeFlow(guess, rows, columns, 1 / scale, 1 / scale);
  if (Math.min(height, width) <= PATCH) return guessed ?? NdArray.zeros([rows, columns, 2]);
  const flow = resizeFlow(matched(halved(from), halved(to), guess, 2 * scale), rows, columns, 2, 2), { data } = flow;
  if (height * width > MAX_PIXELS) return flow;
  const matcher = new Matcher(from.data, to.data, width, height);
  for (let row = 0, at = 0; row < rows; row++) {
    for (let column = 0; column < columns; column++, at += 2) {
      const corner = (cell: number, cells: number, side: number) =>
        clamp(Math.round((cell + 0.5) * side / cells - PATCH / 2), 0, side - PATCH);
      matcher.start(corner(column, columns, width), corner(row, rows, height));
      // What leaves the picture cannot be matched, and keeps the coarser flow.
      if (!matcher.offer(data[at], data[at + 1])) continue;
      if (guessed) matcher.offer(guessed.data[at], guessed.data[at + 1], GUESS_BONUS);
      if (column > 0) matcher.offer(data[at - 2], data[at - 1]);
      if (row > 0) matcher.offer(data[at - 2 * columns], data[at + 1 - 2 * columns]);
      matcher.refine();
      data[at] = matcher.x;
      data[at + 1] = matcher.y;
    }
  }
  dropOutliers(flow);
  return flow;
}

/**
 * How far each pixel of `from` has moved in `to`, as an array of shape (H, W, 2). `guess` is a flow of any resolution,
 * in these pictures' pixels, which is kept where they are blank.
 */
export function estimateFlow(from: NdArray, to: NdArray, options: { guess?: NdArray } = {}): NdArray<"float32"> {
  checkOptions("estimate a flow", options, ["guess"]);
  const [first, second] = [from, to].map((picture) => greyOf(pictureOf(picture, "a picture")));
  if (first.shape.join() !== second.shape.join()) {
    throw new ArgumentError(`Cannot match ${from} with ${to}: their sizes differ.`);
  }
  const guess = options.guess && pictureOf(options.guess, "a flow", 2);
  return resizeFlow(matched(first, second, guess, 1), first.shape[0], first.shape[1]);
}
