import { ArgumentError, describe } from "../core/errors.ts";
import { NdArray } from "../core/ndarray.ts";
import { checkByRules } from "../core/options.ts";
import { ANYTHING, integer, isPlainObject, listOf, type Rule, STRING } from "../core/rules.ts";
import { Display } from "./display.ts";
import { type Html, html } from "./html.ts";
import { grid, heading, titled } from "./layout.ts";
import {
  COLOUR_RULES,
  type ColourOptions,
  isPicture,
  naturalRange,
  pictureHtml,
  pictureText,
  toPicture,
  zoomFor,
} from "./picture.ts";
import { counted } from "./text.ts";

/** Options of {@linkcode imshow}. */
export interface ImshowOptions extends ColourOptions {
  /** A line above the whole grid. */
  title?: string;
  /** A title for each picture. */
  titles?: readonly string[];
  /** Pictures to a row. By default, as many as fit. */
  columns?: number;
  /** A whole number to enlarge each picture by. By default small pictures are enlarged. */
  zoom?: number;
}

const RULES: Record<keyof ImshowOptions, Rule> = {
  title: STRING,
  titles: listOf(ANYTHING),
  columns: integer(1),
  zoom: integer(1, 64),
  ...COLOUR_RULES,
};

/** One picture, a stack of frames or channels, a list of pictures, or pictures by title. */
export type Pictures = NdArray | readonly NdArray[] | Readonly<Record<string, NdArray>>;

/** The most pictures that one array is split into. */
const MOST_LAYERS = 32;

/** How an array splits into pictures: the axis, and what lies along it. `null` if it does not. */
export function layersOf({ shape, size }: NdArray): { axis: number; noun: "frame" | "channel" } | null {
  const colours = (axis: number): boolean => [1, 3, 4].includes(shape[axis]);
  if (size === 0) return null;
  if (shape.length === 3 && shape[2] <= MOST_LAYERS) return { axis: 2, noun: "channel" };
  if (shape.length === 4 && colours(2) && shape[3] <= MOST_LAYERS) return { axis: 3, noun: "frame" };
  return shape.length === 4 && colours(3) && shape[0] <= MOST_LAYERS ? { axis: 0, noun: "frame" } : null;
}

interface Panel {
  title: string | undefined;
  image: NdArray;
  /** The layers of one array share its range, so that they can be compared. */
  range?: [number, number];
}

function split(array: NdArray, title?: string): Panel[] {
  const layers = array instanceof NdArray && !isPicture(array) ? layersOf(array) : null;
  if (!layers) return [{ title, image: array }];
  const count = array.shape[layers.axis], stack = layers.axis === 3;
  const range = naturalRange(array, layers.noun === "channel" ? 1 : array.shape[stack ? 2 : 3]);
  return Array.from({ length: count }, (_, i) => ({
    title: `${title ? `${title}, ` : ""}${layers.noun} ${i}${stack && i === count - 1 ? " (newest)" : ""}`,
    image: layers.axis === 0 ? array.slice(i) : array.slice("...", i),
    range,
  }));
}

function panelsOf(pictures: Pictures): Panel[] {
  if (Array.isArray(pictures)) return pictures.flatMap((array) => split(array));
  if (!isPlainObject(pictures)) return split(pictures as NdArray);
  return Object.entries(pictures).flatMap(([title, array]) => split(array as NdArray, title));
}

/** Pictures side by side, with titles. Make one with {@linkcode imshow}. */
export class PictureGrid extends Display {
  /** The pictures as `uint8` colours, at their own size. */
  readonly pictures: readonly NdArray<"uint8">[];
  /** The title of each picture, where it has one. */
  readonly titles: readonly (string | undefined)[];
  readonly #options: ImshowOptions;

  /** See {@linkcode imshow}. */
  constructor(pictures: Pictures, options: ImshowOptions = {}) {
    super();
    checkByRules("show pictures", options, RULES);
    const panels = panelsOf(pictures), { titles = panels.map((panel) => panel.title), cmap, vmin, vmax } = options;
    if (panels.length === 0) throw new ArgumentError("Cannot show pictures: expected at least one, got none.");
    this.pictures = panels.map(({ image, range }) =>
      toPicture(image, { cmap, vmin: vmin ?? range?.[0], vmax: vmax ?? range?.[1] })
    );
    if (titles.length !== panels.length) {
      throw new ArgumentError(
        `Cannot show pictures: expected ${counted(panels.length, "title")}, one a picture, got ${describe(titles)}.`,
      );
    }
    this.titles = titles.map((title) => title?.toString());
    this.#options = options;
  }

  /** The titles, and a rough copy of each picture. */
  override toString(): string {
    const width = Math.max(16, Math.min(40, Math.floor(110 / this.pictures.length) - 3));
    const blocks = this.pictures.map((
      picture,
      i,
    ) => [this.titles[i] ?? "", ...pictureText(picture, width).split("\n")]);
    const lines = [this.#options.title ?? counted(blocks.length, "picture")];
    for (let start = 0; start < blocks.length; start += 6) {
      const row = blocks.slice(start, start + 6), height = Math.max(...row.map((block) => block.length));
      const widths = row.map((block) => Math.max(block[0].length, block[1].length));
      for (let y = 0; y < height; y++) lines.push(row.map((block, i) => (block[y] ?? "").padEnd(widths[i])).join(" "));
    }
    return lines.map((line) => line.trimEnd()).filter(Boolean).join("\n");
  }

  /** The grid for a page. */
  override toHtml(): Html {
    const { title, columns, zoom } = this.#options, side = this.pictures.length > 3 ? 180 : 256;
    const cells = this.pictures.map((picture, i) =>
      titled(this.titles[i], pictureHtml(picture, { zoom: zoom ?? zoomFor(picture.shape, side), alt: this.titles[i] }))
    );
    return html`${title && heading(title)}${grid(cells, columns)}`;
  }
}

/**
 * Shows pictures in a grid. An array of shape (H, W, C, N) or (N, H, W, C) is split into its frames, and one of shape
 * (H, W, C) into its channels unless C is 1, 3 or 4.
 *
 * ```ts
 * import { NdArray } from "@roadbook/sim";
 *
 * imshow({ dark: NdArray.full([8, 8], 0.2), light: NdArray.full([8, 8], 0.9) }, { cmap: "viridis" });
 * ```
 */
export function imshow(pictures: Pictures, options: ImshowOptions = {}): PictureGrid {
  return new PictureGrid(pictures, options);
}
