import { ArgumentError, describe } from "../core/errors.ts";
import { NdArray } from "../core/ndarray.ts";
import { checkOptions } from "../core/suggest.ts";
import { checkDevice } from "./batch.ts";

/** Red, green and blue: a list from 0 to 255, or an array of shape (3,) from 0 to 1. */
export type Color = NdArray | readonly number[];

/** A colour as an array from 0 to 1. An array is returned as it is. */
export function tensorColor(color: Color, options: { device?: "cpu"; dtype?: "float32" | "float64" } = {}): NdArray {
  checkOptions("convert a colour", options, ["device", "dtype"]);
  if (color instanceof NdArray) return color;
  checkDevice(options.device ?? "cpu");
  if (!Array.isArray(color) || !color.every(Number.isFinite)) {
    throw new ArgumentError(`Cannot use ${describe(color)} as a colour: expected [red, green, blue], from 0 to 255.`);
  }
  return NdArray.from(color.map((channel) => channel / 255), options.dtype ?? "float32");
}

/** How a category is drawn when its mesh does not say. A lower `z` is on top. */
export interface CategoryStyle {
  color: readonly [number, number, number];
  z: number;
}

// The colours and levels are TorchDriveSim's, so that a network trained on its pictures reads these.
const STYLES = new Map<string, CategoryStyle>(Object.entries({
  direction: { color: [100, 255, 255], z: 2 },
  ego: { color: [255, 0, 0], z: 3 },
  vehicle: { color: [32, 74, 135], z: 4 },
  bicycle: { color: [24, 104, 225], z: 5 },
  pedestrian: { color: [173, 127, 168], z: 6 },
  map_boundary: { color: [255, 255, 0], z: 7 },
  goal_waypoint: { color: [139, 64, 0], z: 8 },
  ground_truth: { color: [196, 188, 165], z: 9 },
  prediction: { color: [255, 155, 0], z: 10 },
  traffic_light_green: { color: [81, 179, 100], z: 11 },
  traffic_light_yellow: { color: [240, 189, 39], z: 11 },
  traffic_light_red: { color: [224, 53, 49], z: 11 },
  traffic_light_none: { color: [90, 90, 90], z: 11 },
  stop_sign: { color: [72, 60, 50], z: 11 },
  yield_sign: { color: [210, 125, 45], z: 11 },
  left_lane: { color: [80, 127, 86], z: 12 },
  joint_lane: { color: [255, 255, 255], z: 13 },
  right_lane: { color: [128, 0, 128], z: 14 },
  yellow_line: { color: [245, 205, 70], z: 12 },
  white_line: { color: [255, 255, 255], z: 13 },
  crosswalk: { color: [205, 205, 205], z: 14.5 },
  pavement: { color: [105, 105, 115], z: 16 },
  road: { color: [155, 155, 155], z: 15 },
}));

/** The usual style of a category. One that has none gets a bright colour from its name, above the road. */
export function defaultStyle(category: string): CategoryStyle {
  const known = STYLES.get(category.replaceAll("-", "_")) ?? STYLES.get(`${category}_sign`);
  if (known) return known;
  const hash = [...category].reduce((sum, letter) => Math.imul(sum ^ letter.codePointAt(0)!, 0x01000193), 0x811c9dc5);
  const channel = (shift: number): number => 70 + (hash >>> shift) % 186;
  return { color: [channel(0), channel(8), channel(16)], z: 10 };
}
