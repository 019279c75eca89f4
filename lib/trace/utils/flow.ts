/** Optical flow: its coding as colours, and the warping of pictures by it. A flow has shape (H, W, 2): dx and dy. */
import { ArgumentError } from "../../core/errors.ts";
import { type ArrayInput, NdArray } from "../../core/ndarray.ts";
import { checkOptions } from "../../core/suggest.ts";
import { TAU } from "../../geometry/angles.ts";
import { clamp } from "../../geometry/vector.ts";
import { finite, pictureOf, sizeOf, type Vec, vectorOf } from "./arguments.ts";

/** Hue is held in steps of two degrees, as OpenCV holds it. */
const HUES = 180;
const HUE_COS = Float64Array.from({ length: HUES }, (_, hue) => Math.cos(hue * TAU / HUES));
const HUE_SIN = Float64Array.from({ length: HUES }, (_, hue) => Math.sin(hue * TAU / HUES));

/** The flow that a picture's hue and saturation stand for. `red` is the channel of red: 0 or 2. */
export function decodeFlow(
  { data, shape }: NdArray,
  [least, most]: ArrayLike<number> & Iterable<number>,
  red: number,
): NdArray<"float32"> {
  const flow = NdArray.zeros([shape[0], shape[1], 2]), out = flow.data;
  for (let from = 0, to = 0; from < data.length; from += 3, to += 2) {
    const r = data[from + red], g = data[from + 1], b = data[from + 2 - red];
    const top = Math.max(r, g, b), span = top - Math.min(r, g, b);
    const sixths = span === 0 ? 0 : top === r ? (g - b) / span : top === g ? 2 + (b - r) / span : 4 + (r - g) / span;
    const hue = (Math.round(sixths * HUES / 6) + HUES) % HUES;
    const length = least + (most - least) * (span === 0 ? 0 : Math.round(255 * span / top) / 255);
    out[to] = length * HUE_COS[hue];
    out[to + 1] = length * HUE_SIN[hue];
  }
  return flow;
}

/** A flow as an RGB picture, with hue for direction and saturation for length, and the length of full saturation. */
export function encodeFlow({ data, shape }: NdArray): { image: NdArray<"uint8">; longest: number } {
  const image = NdArray.zeros([shape[0], shape[1], 3], "uint8"), longest = longestFlow(data);
  for (let from = 0, to = 0; from < data.length; from += 2, to += 3) {
    const sixths = Math.atan2(data[from + 1], data[from]) * 6 / TAU + 6;
    const saturation = Math.hypot(data[from], data[from + 1]) / (longest || 1);
    for (let channel = 0; channel < 3; channel++) {
      const k = (5 - 2 * channel + sixths) % 6;
      image.data[to + channel] = Math.round(255 * (1 - saturation * clamp(Math.min(k, 4 - k), 0, 1)));
    }
  }
  return { image, longest };
}

/** The length of a flow's longest vector. */
export function longestFlow(data: ArrayLike<number>): number {
  let most = 0;
  for (let at = 0; at < data.length; at += 2) most = Math.max(most, data[at] * data[at] + data[at + 1] * data[at + 1]);
  return Math.sqrt(most);
}

/** A flow resampled to another size, with its vectors multiplied by `scaleX` and `scaleY`. */
export function resizeFlow(flow: NdArray, height: number, width: number, scaleX = 1, scaleY = 1): NdArray<"float32"> {
  const [rows, columns] = flow.shape, { data } = flow, resized = NdArray.zeros([height, width, 2]), out = resized.data;
  for (let row = 0, to = 0; row < height; row++) {
    const y = clamp((row + 0.5) * rows / height - 0.5, 0, rows - 1), top = y | 0, down = y - top;
    for (let column = 0; column < width; column++) {
      const x = clamp((column + 0.5) * columns / width - 0.5, 0, columns - 1), left = x | 0, across = x - left;
      const right = across > 0 ? 2 : 0, below = down > 0 ? 2 * columns : 0;
      for (let axis = 0, at = 2 * (top * columns + left); axis < 2; axis++, at++) {
        const upper = data[at] + across * (data[at + right] - data[at]);
        const lower = data[at + below] + across * (data[at + below + right] - data[at + below]);
        out[to++] = (upper + down * (lower - upper)) * (axis === 0 ? scaleX : scaleY);
      }
    }
  }
  return resized;
}

/**
 * Decodes a **BGR** picture whose hue is a direction and whose saturation is a length from `magMinmax[0]` to
 * `magMinmax[1]`. `flowSize` is a height and a width to resample to, which leaves the vectors' lengths alone.
 */
export function img2flow(img: ArrayInput, magMinmax: Vec, options: { flowSize?: Vec | null } = {}): NdArray<"float32"> {
  checkOptions("decode a flow", options, ["flowSize"]);
  const flow = decodeFlow(pictureOf(img, "a flow picture", 3), vectorOf(magMinmax, 2, "the least and most flow"), 2);
  return options.flowSize ? resizeFlow(flow, ...sizeOf(options.flowSize, "a flow's size")) : flow;
}

/** Adds `weight` times `image`, sampled at each pixel plus `a` times one flow and `b` times another, to `out`. */
function addWarped(
  out: Float32Array,
  weight: number,
  image: NdArray,
  flows: NdArray[],
  a: number,
  b: number,
): void {
  const [height, width, channels = 1] = image.shape, { data } = image, first = flows[0].data, second = flows[1].data;
  for (let row = 0, pixel = 0; row < height; row++) {
    for (let column = 0; column < width; column++, pixel++) {
      let x = column + a * first[2 * pixel] + b * second[2 * pixel];
      let y = row + a * first[2 * pixel + 1] + b * second[2 * pixel + 1], share = weight;
      if (!(x >= 0 && y >= 0 && x <= width - 1 && y <= height - 1)) {
        const nearX = clamp(x, 0, width - 1), nearY = clamp(y, 0, height - 1);
        share *= Math.max(0, 1 - Math.abs(x - nearX)) * Math.max(0, 1 - Math.abs(y - nearY));
        if (!(Math.abs(share) > 0)) continue; // It is outside, or the flow is not a number.
        x = nearX;
        y = nearY;
      }
      const left = x | 0, top = y | 0, across = x - left, down = y - top;
      const right = across > 0 ? channels : 0, below = down > 0 ? width * channels : 0;
      for (let at = (top * width + left) * channels, to = pixel * channels, end = to + channels; to < end; at++, to++) {
        const upper = data[at] + across * (data[at + right] - data[at]);
        const lower = data[at + below] + across * (data[at + below + right] - data[at + below]);
        out[to] += share * (upper + down * (lower - upper));
      }
    }
  }
}

function checkSizes(arrays: NdArray[]): void {
  const misfit = arrays.find(({ shape }) => shape[0] !== arrays[0].shape[0] || shape[1] !== arrays[0].shape[1]);
  if (misfit) throw new ArgumentError(`Cannot warp ${arrays[0]} with ${misfit}: their heights and widths must agree.`);
}

/** Levels from 0 to 255 as bytes. */
export function toBytes({ data, shape }: NdArray): NdArray<"uint8"> {
  return new NdArray<"uint8">(new Uint8Array(new Uint8ClampedArray(data).buffer), [...shape]);
}

/**
 * The picture whose pixel (x, y) is `img` at (x + dx, y + dy), sampled bilinearly, and black outside. Levels run
 * from 0 to 255. `usePytorch` is accepted and changes nothing.
 */
export function flowBackwarp(
  img: ArrayInput,
  flow: ArrayInput,
  options: { usePytorch?: boolean } = {},
): NdArray<"uint8"> {
  checkOptions("warp a picture", options, ["usePytorch"]);
  const image = pictureOf(img, "a picture"), field = pictureOf(flow, "a flow", 2), out = NdArray.zeros(image.shape);
  checkSizes([image, field]);
  addWarped(out.data, 1, image, [field, field], 1, 0);
  return toBytes(out);
}

/** The picture at time `ts`, from `I0` at `t0`, `I1` at `t1`, and the flow from each to the other. It is not clipped. */
export function biinterp(
  I0: ArrayInput,
  I1: ArrayInput,
  F01: ArrayInput,
  F10: ArrayInput,
  ts: number,
  t0: number,
  t1: number,
): NdArray<"float32"> {
  const first = pictureOf(I0, "a picture"), frames = [first, pictureOf(I1, "the second picture", first.shape[2])];
  const flows = [F01, F10].map((flow) => pictureOf(flow, "a flow", 2));
  checkSizes([...frames, ...flows]);
  if (frames[0].size !== frames[1].size) throw new ArgumentError(`Cannot interpolate ${frames.join(" and ")}.`);
  if (t0 === t1) throw new ArgumentError(`Cannot interpolate between two pictures that are both at time ${t0}.`);
  const t = (finite(ts, "a time") - finite(t0, "a time")) / (finite(t1, "a time") - t0),
    out = NdArray.zeros(first.shape);
  addWarped(out.data, 1 - t, frames[0], flows, -t * (1 - t), t * t);
  addWarped(out.data, t, frames[1], flows, (1 - t) * (1 - t), -t * (1 - t));
  return out;
}
