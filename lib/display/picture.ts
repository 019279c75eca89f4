/** Arrays as pictures: which arrays are pictures, and how their values become colours. */
import { isFloat } from "../core/dtype.ts";
import { ArgumentError, describe } from "../core/errors.ts";
import { type PathLike, toPath, writeAtomically } from "../core/files.ts";
import { NdArray } from "../core/ndarray.ts";
import { checkByRules } from "../core/options.ts";
import { number, oneOf, type Rule } from "../core/rules.ts";
import { encodePng } from "../formats/png.ts";
import { colormap, COLORMAP_NAMES, type ColormapName } from "./colormaps.ts";
import { embeddedImage, type Html } from "./html.ts";
import { finiteRange } from "./text.ts";

/** How values become colours. */
export interface ColourOptions {
  /** The colour scale for a picture of one channel. `"gray"` by default. */
  cmap?: ColormapName;
  /** The value shown darkest. By default 0, or the least value where they do not fit 0 to 1 or 0 to 255. */
  vmin?: number;
  /** The value shown brightest. By default 255 for `uint8`, 1 for values up to 1, and else the greatest value. */
  vmax?: number;
}

/** What each of the {@linkcode ColourOptions} accepts. */
export const COLOUR_RULES: Record<keyof ColourOptions, Rule> = {
  cmap: oneOf(...COLORMAP_NAMES),
  vmin: number(),
  vmax: number(),
};

/** Colours in floats are taken for bytes above this. Up to it they are shares that overshoot, as under added noise. */
const MOST_OVERSHOOT = 2;

/** Whether `value` is an array of shape (H, W), or (H, W, C) with 1, 3 or 4 channels. */
export function isPicture(value: unknown): boolean {
  if (!(value instanceof NdArray) || value.size === 0) return false;
  return value.ndim === 2 || (value.ndim === 3 && [1, 3, 4].includes(value.shape[2]));
}

/** The values that show darkest and brightest, unless the user says otherwise. */
export function naturalRange(image: NdArray, channels: number): [low: number, high: number] {
  if (image.dtype === "uint8") return [0, 255];
  const [low, high] = finiteRange(image.data);
  if (low >= 0 && high <= (isFloat(image.dtype) ? 1.001 : 1)) return [0, 1];
  if (channels > 1 && isFloat(image.dtype) && low > -0.5 && high > 1 && high <= MOST_OVERSHOOT) return [0, 1];
  return channels > 1 && low >= 0 && high <= 255 ? [0, 255] : [low, high];
}

/**
 * An array as `uint8` colours, of shape (H, W, 3), or (H, W, 4) if it has four channels. NaN shows darkest.
 * `action` completes "Cannot ..." in the error for an array that is no picture.
 */
export function toPicture(image: NdArray, options: ColourOptions = {}, action = "show a picture"): NdArray<"uint8"> {
  if (!isPicture(image)) {
    const stack = image instanceof NdArray && image.ndim === 4;
    throw new ArgumentError(
      `Cannot ${action}: expected an NdArray of shape (H, W), or (H, W, C) with 1, 3 or 4 channels, got ` +
        `${image instanceof NdArray ? image : describe(image)}.` +
        (stack ? ' For the newest frame of a stack, use .slice("...", -1).' : ""),
    );
  }
  const [height, width, channels = 1] = image.shape, { cmap = "gray" } = options;
  const natural = naturalRange(image, channels), { vmin = natural[0], vmax = natural[1] } = options;
  if (vmin > vmax) {
    throw new ArgumentError(`Cannot ${action}: expected vmin up to vmax, got ${describe(vmin)} and ${describe(vmax)}.`);
  }
  let levels = image.data as Uint8Array;
  if (image.dtype !== "uint8" || vmin !== 0 || vmax !== 255) {
    const scaled = new Uint8ClampedArray(image.size), values = image.data, gain = 255 / (vmax - vmin || 1);
    for (let i = 0; i < scaled.length; i++) scaled[i] = (values[i] - vmin) * gain;
    levels = new Uint8Array(scaled.buffer);
  }
  if (channels > 1) return new NdArray<"uint8">(levels, [height, width, channels]);
  const colours = colormap(cmap), rgb = new Uint8Array(levels.length * 3);
  for (let i = 0; i < levels.length; i++) for (let c = 0; c < 3; c++) rgb[3 * i + c] = colours[3 * levels[i] + c];
  return new NdArray<"uint8">(rgb, [height, width, 3]);
}

/** The whole number by which a small picture is enlarged, so that its longer side nears `side` pixels. */
export function zoomFor([height, width]: readonly number[], side = 256): number {
  return Math.max(1, Math.floor(side / Math.max(height, width)));
}

/** Each pixel as a square, since a browser would blur a picture that it enlarged itself. */
function enlarge(picture: NdArray<"uint8">, zoom: number): NdArray<"uint8"> {
  if (zoom === 1) return picture;
  const [height, width, channels] = picture.shape,
    large = NdArray.zeros([height * zoom, width * zoom, channels], "uint8");
  let at = 0;
  for (let y = 0; y < height * zoom; y++) {
    for (let x = 0; x < width * zoom; x++) {
      const from = (Math.floor(y / zoom) * width + Math.floor(x / zoom)) * channels;
      for (let c = 0; c < channels; c++) large.data[at++] = picture.data[from + c];
    }
  }
  return large;
}

/** A picture as a PNG file to look at. A small one is enlarged, unless `zoom` says by how much. */
export function picturePng(image: NdArray, options: ColourOptions & { zoom?: number } = {}): Uint8Array {
  const picture = toPicture(image, options);
  return encodePng(enlarge(picture, options.zoom ?? zoomFor(picture.shape)));
}

/** A picture as an `<img>`. A small one is enlarged, unless `zoom` says by how much. */
export function pictureHtml(image: NdArray, options: ColourOptions & { zoom?: number; alt?: string } = {}): Html {
  return embeddedImage(picturePng(image, options), "image/png", options.alt ?? `${image}`);
}

const SHADES = " ░▒▓█";

/** A rough copy of a picture in shade characters, at most `columns` wide, with its contrast stretched. */
export function pictureText(image: NdArray, columns = 40): string {
  const { data, shape: [height, width, channels] } = toPicture(image);
  // A character is about twice as high as it is wide.
  const cell = Math.max(1, width / columns, height / columns);
  const across = Math.ceil(width / cell), down = Math.ceil(height / cell / 2);
  const sums = new Float64Array(across * down), counts = new Float64Array(across * down);
  for (let y = 0; y < height; y++) {
    for (let x = 0; x < width; x++) {
      const from = (y * width + x) * channels, to = Math.floor(y / cell / 2) * across + Math.floor(x / cell);
      sums[to] += data[from] + 2 * data[from + 1] + data[from + 2];
      counts[to]++;
    }
  }
  const means = sums.map((sum, i) => sum / counts[i]), [low, high] = finiteRange(means);
  const shades = Array.from(means, (mean) => SHADES[Math.round((mean - low) / (high - low || 1) * 4)] ?? " ");
  return Array.from({ length: down }, (_, row) => `│${shades.slice(row * across, (row + 1) * across).join("")}│`)
    .join("\n");
}

/** The absolute path of a picture's file. Its name must have the format's ending, so a slip overwrites nothing else. */
export function picturePath(path: PathLike, format: "GIF" | "PNG"): string {
  const file = toPath(path), ending = `.${format.toLowerCase()}`;
  if (file.toLowerCase().endsWith(ending)) return file;
  throw new ArgumentError(
    `Cannot write a ${format} to ${describe(String(path))}: expected a name that ends in "${ending}".`,
  );
}

/** Writes a picture to a `.png` file at its own size, and returns the file's absolute path. */
export function savePng(path: PathLike, image: NdArray, options: ColourOptions = {}): string {
  checkByRules("save a PNG", options, COLOUR_RULES);
  return writeAtomically(picturePath(path, "PNG"), encodePng(toPicture(image, options, "save a PNG")));
}
