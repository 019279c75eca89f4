import { type PathLike, writeAtomically } from "../core/files.ts";
import { checkByRules } from "../core/options.ts";
import { ANYTHING, integer, positive, type Rule } from "../core/rules.ts";
import { Display } from "./display.ts";
import { type Frames, toRgbFrames } from "./frames.ts";
import { encode, type Preview, previewOf, qualityFor } from "./gif_fit.ts";
import { embeddedImage, type Html, html } from "./html.ts";
import { note } from "./layout.ts";
import { COLOUR_RULES, type ColourOptions, picturePath, zoomFor } from "./picture.ts";
import { counted, formatBytes } from "./text.ts";

/** How frames become an animation. */
export interface AnimationOptions extends ColourOptions {
  /** The milliseconds that each frame shows for. 30 by default. A GIF cannot go below 20. */
  duration?: number;
  /** The most colours to use, from 2 to 255. By default as many as `maxBytes` has room for. */
  colors?: number;
  /** The size to aim for, 2 MB by default. If it is still larger, a notebook leaves frames out, but the file does not. */
  maxBytes?: number;
}

/** What each of the {@linkcode AnimationOptions} accepts. */
export const ANIMATION_RULES: Record<keyof AnimationOptions, Rule> = {
  duration: positive(),
  colors: integer(2, 255),
  maxBytes: integer(10_000),
  ...COLOUR_RULES,
};

/** Options of {@linkcode generateGif}. */
export interface GifOptions extends AnimationOptions {
  /** The file to write, which must end in `.gif`, or `null` for none. `"demo.gif"` by default. */
  gifName?: PathLike | null;
}

/** In base64 this stays under the 3 MB that a Jupyter server lets through in one rate window. */
const NOTEBOOK_BYTES = 2_000_000;

const RULES: Record<keyof GifOptions, Rule> = { gifName: ANYTHING, ...ANIMATION_RULES };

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
    checkByRules("make a GIF", options, RULES);
    const { gifName = null, duration = 30, colors, maxBytes = NOTEBOOK_BYTES } = options;
    const file = gifName === null ? null : picturePath(gifName, "GIF"),
      source = toRgbFrames(frames, options, "make a GIF");
    const quality = colors === undefined ? qualityFor(source, maxBytes) : { colors, tolerance: 0 };
    this.bytes = encode(source, duration, quality);
    this.path = file && this.save(file);
    this.#name = gifName === null ? null : String(gifName);
    this.frameCount = source.frames.length;
    this.width = source.width;
    this.height = source.height;
    this.duration = duration;
    this.preview = previewOf(source, this.bytes, { duration, quality, maxBytes });
  }

  /** Writes the file, with every frame, and returns its absolute path. */
  save(path: PathLike): string {
    return writeAtomically(picturePath(path, "GIF"), this.bytes);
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
    const said = changes.filter(Boolean).join(", at ");
    const whole = this.#name === null ? "The GIF's save(path) writes all of it" : `${this.#name} has all of it`;
    const thinning = said && note(`Thinned to fit the notebook: ${said}. ${whole}.`);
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
  checkByRules("make a GIF", options, RULES);
  return new Gif(frames, { ...options, gifName: options.gifName === undefined ? "demo.gif" : options.gifName });
}
