/** How arrays, spaces and markup show themselves. */
import { formatShape } from "../core/indexing.ts";
import { NdArray } from "../core/ndarray.ts";
import { registerView } from "../core/show.ts";
import { Box, Dict, Discrete, MultiDiscrete, Space } from "../core/spaces.ts";
import { htmlBundle } from "./display.ts";
import { base64, Html, html } from "./html.ts";
import { imshow, layersOf } from "./imshow.ts";
import { note, preformatted } from "./layout.ts";
import { isPicture, picturePng } from "./picture.ts";
import { tableHtml } from "./table.ts";
import { finiteRange, formatNumber } from "./text.ts";

/** An array with a side shorter than this is read as numbers, such as a matrix or a list of points. */
const LEAST_SIDE = 8;

/** Whether an array is best shown as one picture or several. */
function looksLikePictures(array: NdArray): boolean {
  const layers = layersOf(array), sides = layers?.axis === 0 ? array.shape.slice(1, 3) : array.shape.slice(0, 2);
  return (isPicture(array) || layers !== null) && Math.min(...sides) >= LEAST_SIDE;
}

/** An array's shape, dtype and range, on one line. */
export function arraySummary(array: NdArray): string {
  if (array.size === 0) return `${array}`;
  let odd = 0;
  for (const value of array.data) if (!Number.isFinite(value)) odd++;
  return `${array} from ${finiteRange(array.data).map(formatNumber).join(" to ")}${odd ? `, ${odd} not finite` : ""}`;
}

/** The elements in nested brackets. A long axis keeps its ends. */
function elementsText({ data, shape, size, dtype }: NdArray): string {
  const kept = size > 100 ? 3 : Infinity;
  const write = (axis: number, start: number, span: number): string => {
    if (axis === shape.length) return dtype === "bool" ? String(data[start] !== 0) : formatNumber(data[start]);
    const length = shape[axis], stride = span / length, parts: string[] = [];
    for (let i = 0; i < length; i++) {
      if (i === kept && length > 2 * kept + 1) {
        parts.push("...");
        i = length - kept;
      }
      parts.push(write(axis + 1, start + i * stride, stride));
    }
    return `[${parts.join(axis === shape.length - 1 ? ", " : `,\n${" ".repeat(axis + 1)}`)}]`;
  };
  return write(0, 0, size);
}

function arrayText(array: NdArray): string {
  if (looksLikePictures(array)) return imshow(array, { title: arraySummary(array) }).toString();
  if (array.ndim < 2 && array.size <= 12) return `${array} ${elementsText(array)}`;
  return `${arraySummary(array)}\n${elementsText(array)}`;
}

/** An array for a page: its pictures, or else its elements. */
export function arrayHtml(array: NdArray): Html {
  if (!looksLikePictures(array)) return preformatted(arrayText(array));
  return html`${imshow(array).toHtml()}${note(arraySummary(array))}`;
}

registerView<NdArray>(NdArray, {
  text: arrayText,
  bundle(array) {
    if (!looksLikePictures(array)) return {};
    return isPicture(array) ? { "image/png": base64(picturePng(array)) } : htmlBundle(arrayHtml(array));
  },
});

function spaceRows(space: Space, key: string): string[][] {
  if (space instanceof Dict) {
    const parts = Object.entries<Space>(space.spaces);
    return parts.flatMap(([name, part]) => spaceRows(part, key ? `${key}.${name}` : name));
  }
  const row = (dtype: string, values: string): string[][] => [
    [key, space.constructor.name, space.shape ? formatShape(space.shape) : "", dtype, values],
  ];
  if (space instanceof Box) return row(space.dtype, [space.low.min(), space.high.max()].map(formatNumber).join(" to "));
  if (space instanceof Discrete) return row("integer", `0 to ${space.n - 1}`);
  return space instanceof MultiDiscrete ? row("int32", space.nvec.map((n) => `0 to ${n - 1}`).join(", ")) : row("", "");
}

/** A space on one line. A user's own class of space may have no `toString`. */
export function spaceText(space: Space): string {
  return space.toString === Object.prototype.toString ? space.constructor.name : `${space}`;
}

registerView<Space>(Space, {
  text: spaceText,
  bundle(space) {
    const first = space instanceof Dict ? 0 : 1, head = ["key", "space", "shape", "dtype", "values"];
    return htmlBundle(tableHtml(spaceRows(space, "").map((row) => row.slice(first)), head.slice(first)));
  },
});

registerView(Html, { text: (content) => content.markup, bundle: htmlBundle });
