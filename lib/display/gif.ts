import { ArgumentError, describe } from "../core/errors.ts";
import { type PathLike, toPath, writeAtomically } from "../core/files.ts";
import { Progress } from "../core/progress.ts";
import { integer, positive } from "../core/rules.ts";
import { checkOptions } from "../core/suggest.ts";
import { encodeGif, type RgbFrames } from "../formats/gif.ts";
import { Display } from "./display.ts";
import { type Frames, toRgbFrames } from "./frames.ts";
import { embeddedImage, type Html, html } from "./html.ts";
import { note } from "./layout.ts";
import { checkValues } from "./options.ts";
import { COLOUR_OPTIONS, type ColourOptions, zoomFor } from "./picture.ts";
import { counted, formatBytes } from "./text.ts";

/** How frames become an animation. */
export interface AnimationOptions extends ColourOptions {
  /** The milliseconds that each frame shows for. 30 by default. A GIF cannot go below 20. */
  duration?: number;
  /** The most colours to use, from 2 to 255. Fewer give a smaller file. 255 by default. */
  colors?: number;
  /** The most bytes to put in a notebook. Past it, frames are left out there, though not in the file. 2 MB by default. */
  maxBytes?: number;
}

/** The keys of {@linkcode AnimationOptions}. */
export const ANIMATION_OPTIONS = ["duration", "colors", "maxBytes", ...COLOUR_OPTIONS];

/** Options of {@linkcode generateGif}. */
export interface GifOptions extends AnimationOptions {
  /** The file to write, which must end in `.gif`, or `null` for none. `"demo.gif"` by default. */
  gifName?: PathLike | null;
}

/** The form of an animation that goes into a page. */
export interface Preview {
  /** A GIF file. */
  readonly bytes: Uint8Array;
  /** It holds every this many frames of the whole. */
  readonly every: number;
  /** It is this many times smaller on each side. */
  readonly shrink: number;
}

/** In base64 this stays under the 3 MB that a Jupyter server lets through in one rate window. */
const NOTEBOOK_BYTES = 2_000_000;
/** Fewer frames than this no longer read as motion, so the picture shrinks instead. */
const FEWEST_FRAMES = 20;

function encode(source: RgbFrames, duration: number, colors: number): Uint8Array {
  const progress = new Progress("Encoding frames", source.frames.length);
  const bytes = encodeGif(source, { duration, colors, onFrame: () => progress.advance() });
  progress.finish();
  return bytes;
}

function thinned(source: RgbFrames, every: number, shrink: number): RgbFrames {
  const width = Math.ceil(source.width / shrink), height = Math.ceil(source.height / shrink);
  const smaller = (rgb: Uint8Array): Uint8Array =>
    new Uint8Array(3 * width * height).map((_, at) => {
      const pixel = Math.floor(at / 3), row = Math.floor(pixel / width);
      return rgb[3 * shrink * (row * source.width + pixel % width) + at % 3];
    });
  const frames = source.frames.filter((_, i) => i % every === 0);
  return { width, height, frames: shrink > 1 ? frames.map(smaller) : frames };
}

function previewOf(
  source: RgbFrames,
  whole: Uint8Array,
  options: Required<Omit<AnimationOptions, keyof ColourOptions>>,
): Preview {
  const sparsest = Math.max(1, Math.floor(source.frames.length / FEWEST_FRAMES));
  let bytes = whole, every = 1, shrink = 1;
  while (bytes.length > options.maxBytes) {
    const excess = bytes.length / options.maxBytes;
    if (every < sparsest) every = Math.min(sparsest, Math.ceil(every * excess));
    else shrink = Math.ceil(shrink * Math.sqrt(excess));
    bytes = encode(thinned(source, every, shrink), options.duration * every, options.colors);
  }
  return { bytes, every, shrink };
}

function checkGifName(path: PathLike): string {
  const file = toPath(path);
  if (/\.gif$/i.test(file)) return file;
  throw new ArgumentError(`Cannot write a GIF to ${describe(String(path))}: expected a name that ends in ".gif".`);
}

/** An animation that shows itself. Make one with {@linkcode generateGif}. */
export class Gif extends Display {
  /** The GIF file, with every frame. */
  readonly bytes: Uint8Array;
  /** The absolute path that it was written to, or `null`. */
  readonly path: string | null;
  /** The number of frames. */
  readonly frameCount: number;
  /** In pixels. */
  readonly width: number;
  /** In pixels. */
  readonly height: number;
  /** The milliseconds that each frame shows for. */
  readonly duration: number;
  /** What a page gets: the file itself, or a thinned copy if that is over `maxBytes`. */
  readonly preview: Preview;
  readonly #name: string | null;

  /** As {@linkcode generateGif}, but it writes no file unless `gifName` is given. */
  constructor(frames: Frames, options: GifOptions = {}) {
    super();
    checkOptions("make a GIF", options, ["gifName", ...ANIMATION_OPTIONS]);
    checkValues("make a GIF", options, { duration: positive(), colors: integer(2, 255), maxBytes: integer(10_000) });
    const { gifName = null, duration = 30, colors = 255, maxBytes = NOTEBOOK_BYTES } = options;
    const file = gifName === null ? null : checkGifName(gifName), source = toRgbFrames(frames, options, "make a GIF");
    this.bytes = encode(source, duration, colors);
    this.path = file && this.save(file);
    this.#name = gifName === null ? null : String(gifName);
    this.frameCount = source.frames.length;
    this.width = source.width;
    this.height = source.height;
    this.duration = duration;
    this.preview = previewOf(source, this.bytes, { duration, colors, maxBytes });
  }

  /** Writes the file, with every frame, and returns its absolute path. */
  save(path: PathLike): string {
    return writeAtomically(checkGifName(path), this.bytes);
  }

  /** Its size, length and file, on one line. */
  override toString(): string {
    const size = `${counted(this.frameCount, "frame")} of ${this.width}×${this.height}`;
    return `GIF: ${size}, ${formatBytes(this.bytes.length)}${this.#name === null ? "" : `, saved as ${this.#name}`}`;
  }

  /** The animation, with a line that says so if it was thinned. */
  override toHtml(): Html {
    const { bytes, every, shrink } = this.preview;
    const changes = [every > 1 && `1 frame in ${every} of ${this.frameCount}`, shrink > 1 && `1/${shrink} of the size`];
    const said = changes.filter(Boolean).join(", at "), whole = this.#name ?? ".save(path)";
    const thinning = said && note(`Thinned to fit the notebook: ${said}. For all of it, see ${whole}.`);
    const zoom = zoomFor([this.height, this.width]), width = zoom > 1 ? zoom * this.width : undefined;
    return html`<div>${embeddedImage(bytes, "image/gif", `${this}`, width)}</div>${thinning}`;
  }
}

/**
 * Makes a GIF of some frames, writes it to `gifName`, and returns it as something that shows itself.
 * Frames are RGB or grey, as `uint8` or as floats from 0 to 1.
 *
 * ```ts
 * import assert from "node:assert/strict";
 * import { NdArray } from "@roadbook/sim";
 *
 * const frames = [0, 0.5, 1].map((level) => NdArray.full([32, 48, 3], level));
 * const gif = generateGif(frames, { gifName: null, duration: 100 }); // no file
 * assert.equal(gif.frameCount, 3);
 * ```
 */
export function generateGif(frames: Frames, options: GifOptions = {}): Gif {
  checkOptions("make a GIF", options, ["gifName", ...ANIMATION_OPTIONS]);
  return new Gif(frames, { ...options, gifName: options.gifName === undefined ? "demo.gif" : options.gifName });
}
