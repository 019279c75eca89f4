/**
 * The 56 numbers that the driver learns from. Each is a linear function of its 275 inputs, so they fold into the first
 * layer, and the file keeps the form of MetaDrive's expert.
 */
import { NdArray } from "../../core/ndarray.ts";
import { DRIVER_INPUTS, LAYER_NAMES, MIRRORED } from "../../policies/expert.ts";
import type { Learner } from "./learner.ts";

/** The sum of some inputs, less `zero` for each, times `scale`. */
interface Feature {
  inputs: number[];
  zero: number;
  scale: number;
}

const OTHERS = 19, LIDAR = 35, BEAMS = 240;
/** The first beam of each sector on the left. They are narrow ahead, where it matters which lane a car is in. */
const SECTORS = [3, 6, 10, 15, 22, 31, 43, 57, 73, 91, 111];

const range = (from: number, to: number) => Array.from({ length: to - from }, (_, i) => from + i);
const one = (input: number, zero: number, scale: number): Feature => ({ inputs: [input], zero, scale });
const sector = (beams: number[]): Feature => ({
  inputs: beams.map((beam) => LIDAR + (beam + BEAMS) % BEAMS),
  zero: 1,
  scale: -3 / beams.length,
});

/** In order: the car's state, its two checkpoints, the four nearest vehicles, and how full each sector of the lidar is. */
export const FEATURES: readonly Feature[] = [
  ...[one(0, 0.29, 7), one(1, 0.29, 7), one(2, 0.5, 14), one(3, 0.4, 6)],
  ...[one(5, 0.5, 2), one(6, 0.5, 2), one(7, 0.2, 2), one(8, 0.5, 4)],
  ...[9, 14].flatMap((
    at,
  ) => [one(at, 0.8, 5), one(at + 1, 0.5, 5), one(at + 2, 0.3, 3), one(at + 3, 0.5, 2), one(at + 4, 0.6, 5)]),
  ...range(OTHERS, LIDAR).map((input) => one(input, 0.4, 4)),
  sector(range(1 - SECTORS[0], SECTORS[0])),
  ...SECTORS.slice(1).flatMap((end, i) =>
    [1, -1].map((side) => sector(range(SECTORS[i], end).map((beam) => side * beam)))
  ),
  sector(range(SECTORS.at(-1)!, BEAMS + 1 - SECTORS.at(-1)!)),
];

/** Writes the features of one observation to `out`, from `at`. */
export function writeFeatures(obs: Float32Array, out: Float32Array, at: number): void {
  for (const { inputs, zero, scale } of FEATURES) {
    let sum = 0;
    for (let i = 0; i < inputs.length; i++) sum += obs[inputs[i]] - zero;
    out[at++] = sum * scale;
  }
}

/** The arrays of a driver's file, for a network that learned from these features. */
export function driverArrays(policy: Learner): Record<string, NdArray> {
  const [{ kernel: learned, bias: offset, outputs }, ...rest] = policy.layers;
  const kernel = new Float32Array(DRIVER_INPUTS * outputs), bias = offset.slice();
  FEATURES.forEach(({ inputs, zero, scale }, feature) => {
    for (const input of inputs) {
      const mirrored = MIRRORED.includes(input);
      for (let unit = 0; unit < outputs; unit++) {
        const weight = learned[feature * outputs + unit] * scale;
        kernel[input * outputs + unit] = mirrored ? -weight : weight;
        bias[unit] += weight * (mirrored ? 1 - zero : -zero);
      }
    }
  });
  return Object.fromEntries([{ kernel, bias }, ...rest].flatMap(({ kernel, bias }, n) => [
    [`${LAYER_NAMES[n]}/kernel`, new NdArray(kernel.slice(), [kernel.length / bias.length, bias.length])],
    [`${LAYER_NAMES[n]}/bias`, new NdArray(bias.slice(), [bias.length])],
  ]));
}
