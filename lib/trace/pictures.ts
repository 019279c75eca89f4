/** What sensors give, as RGB pictures. */
import { ArgumentError } from "../core/errors.ts";
import { NdArray } from "../core/ndarray.ts";
import { integer, positive } from "../core/rules.ts";
import { clamp } from "../geometry/vector.ts";
import { MAX_IMAGE_SIDE } from "../render/raster/mod.ts";
import { Events } from "./events/events.ts";
import { checkCloud, type Pointcloud } from "./lidar/pointcloud.ts";
import { optionsOf } from "./settings.ts";
import { pictureOf } from "./utils/arguments.ts";
import { encodeFlow } from "./utils/flow.ts";

/** The colour of nothing. */
export const NIGHT = [18, 20, 28];
/** From low or far to high or near. */
export const RAMP = [[60, 90, 200], [40, 190, 190], [130, 220, 90], [255, 220, 60], [255, 110, 60]];
/** The heights at the two ends of the ramp, in metres above the lidar. */
export const HEIGHTS = [-2, 1];

/** A picture of one colour. */
export function blank(height: number, width: number, colour: readonly number[] = NIGHT): NdArray<"uint8"> {
  const picture = NdArray.zeros([height, width, 3], "uint8"), { data } = picture;
  for (let at = 0; at < data.length; at++) data[at] = colour[at % 3];
  return picture;
}

/** Paints a pixel with the colour a share of the way along the ramp. */
export function paint(data: Uint8Array, pixel: number, share: number): void {
  const place = clamp(share, 0, 0.999) * (RAMP.length - 1), low = RAMP[place | 0], high = RAMP[(place | 0) + 1];
  for (let channel = 0; channel < 3; channel++) {
    data[3 * pixel + channel] = low[channel] + place % 1 * (high[channel] - low[channel]);
  }
}

/** Draws points into a picture, coloured by height. `project` gives a column, a row, and a nearness that decides overlaps. */
export function scatterPicture(
  { xyz: { data } }: Pointcloud,
  height: number,
  width: number,
  project: (x: number, y: number, z: number) => number[],
): NdArray<"uint8"> {
  const picture = blank(height, width), nearest = new Float32Array(height * width).fill(-Infinity);
  for (let at = 0; at < data.length; at += 3) {
    const [column, row, nearness] = project(data[at], data[at + 1], data[at + 2]),
      pixel = (row | 0) * width + (column | 0);
    if (!(column >= 0 && column < width && row >= 0 && row < height && nearness > nearest[pixel])) continue;
    nearest[pixel] = nearness;
    paint(picture.data, pixel, (data[at + 2] - HEIGHTS[0]) / (HEIGHTS[1] - HEIGHTS[0]));
  }
  return picture;
}

/** A cloud from above, forward up, coloured by height. It shows `range` metres each way (30) in `size` pixels (360). */
export function drawPointcloud(cloud: Pointcloud, options: { size?: number; range?: number } = {}): NdArray<"uint8"> {
  const rules = { size: integer(1, MAX_IMAGE_SIDE), range: positive() };
  const { size, range } = optionsOf("draw a cloud", { size: 360, range: 30 }, rules, options),
    scale = size / 2 / range;
  checkCloud("draw a cloud", cloud);
  return scatterPicture(cloud, size, size, (x, y, z) => [size / 2 - y * scale, size / 2 - x * scale, z]);
}

/** A range image as one would see it: left on the left, near in red and far in blue. It is shrunk to `width` (900) or less. */
export function drawRangeImage(dense: NdArray, options: { width?: number } = {}): NdArray<"uint8"> {
  const { width: most } = optionsOf("draw a range image", { width: 900 }, { width: integer(1) }, options);
  const { data, shape: [rows, columns, channels = 1] } = pictureOf(dense, "a range image"),
    step = Math.ceil(columns / most);
  const height = Math.ceil(rows / step), width = Math.ceil(columns / step), picture = blank(height, width);
  for (let pixel = 0; pixel < height * width; pixel++) {
    const range = data[channels * (Math.floor(pixel / width) * step * columns + columns - 1 - pixel % width * step)];
    if (range > 0) paint(picture.data, pixel, 1 - Math.log(range / 3) / Math.log(20));
  }
  return picture;
}

/** Events as a picture: red where it grew brighter, and blue where it grew darker. */
export function drawEvents(events: Events): NdArray<"uint8"> {
  if (!(events instanceof Events)) {
    throw new ArgumentError("Cannot draw events: expected what an EventCamera captured.");
  }
  const counts = events.toFrame().data, picture = blank(...events.size);
  for (let pixel = 0; pixel < counts.length / 2; pixel++) {
    const up = counts[2 * pixel], down = counts[2 * pixel + 1];
    if (up + down > 0) {
      picture.data.set(up > down ? [255, 96, 80] : down > up ? [80, 160, 255] : [220, 200, 230], 3 * pixel);
    }
  }
  return picture;
}

/** A flow as a picture: hue is direction, with red to the right, and the longest vector has the fullest colour. */
export function drawFlow(flow: NdArray): NdArray<"uint8"> {
  return encodeFlow(pictureOf(flow, "a flow", 2)).image;
}
