import type { Random } from "../../core/random.ts";
import { multiply } from "./matrix.ts";

const MOMENTUM = 0.9, SMOOTHING = 0.999, MAX_GRADIENT = 1;

/** A dense tanh network that learns by Adam. Every width and batch size is a multiple of 4. */
export class Learner {
  /** Each layer's kernel, of shape (inputs, outputs), and its bias. */
  readonly layers;
  readonly #values: Float32Array;
  readonly #gradient: Float32Array;
  readonly #mean: Float32Array;
  readonly #square: Float32Array;
  #input: Float32Array = new Float32Array(0);
  #updates = 0;

  /** `widths` starts with the inputs. The last layer starts near 0, and no batch is larger than `maxRows`. */
  constructor(widths: readonly number[], maxRows: number, random: Random) {
    const size = widths.slice(1).reduce((sum, outputs, n) => sum + (widths[n] + 1) * outputs, 0);
    [this.#values, this.#gradient, this.#mean, this.#square] = [0, 0, 0, 0].map(() => new Float32Array(size));
    let at = 0;
    const take = (count: number) => [this.#values, this.#gradient].map((all) => all.subarray(at, at + count));
    this.layers = widths.slice(1).map((outputs, n) => {
      const inputs = widths[n], [kernel, kernelGradient] = take(inputs * outputs);
      at += kernel.length;
      const [bias, biasGradient] = take(outputs), spread = (n === widths.length - 2 ? 0.01 : 1) / Math.sqrt(inputs);
      at += outputs;
      kernel.set(kernel.map(() => random.normal(0, spread)));
      const out = new Float32Array(maxRows * outputs), error = new Float32Array(maxRows * outputs);
      return { inputs, outputs, kernel, bias, kernelGradient, biasGradient, out, error };
    });
  }

  /** The outputs for `rows` inputs, in an array that the next call overwrites. */
  forward(input: Float32Array, rows: number): Float32Array {
    let values = this.#input = input;
    for (const layer of this.layers) {
      const { inputs, outputs, kernel, bias, out } = layer, last = layer === this.layers.at(-1);
      multiply(out, [values, inputs, 1], [kernel, outputs, 1], rows, inputs, outputs);
      for (let row = 0, at = 0; row < rows; row++) {
        for (let unit = 0; unit < outputs; unit++, at++) {
          out[at] = last ? out[at] + bias[unit] : 1 - 2 / (Math.exp(2 * (out[at] + bias[unit])) + 1);
        }
      }
      values = out;
    }
    return values;
  }

  /** The gradient of every weight, given that of the last `forward`'s outputs. */
  backward(outputError: Float32Array, rows: number): Float32Array {
    let error = outputError;
    for (let n = this.layers.length - 1; n >= 0; n--) {
      const { inputs, outputs, kernel, kernelGradient, biasGradient } = this.layers[n], below = this.layers[n - 1];
      multiply(kernelGradient, [below?.out ?? this.#input, 1, inputs], [error, outputs, 1], inputs, rows, outputs);
      biasGradient.fill(0);
      for (let at = 0; at < rows * outputs; at += outputs) {
        for (let unit = 0; unit < outputs; unit++) biasGradient[unit] += error[at + unit];
      }
      if (n === 0) break;
      multiply(below.error, [error, outputs, 1], [kernel, 1, outputs], rows, outputs, inputs);
      error = below.error;
      for (let at = 0; at < rows * inputs; at++) error[at] *= 1 - below.out[at] * below.out[at];
    }
    return this.#gradient;
  }

  /** Takes one step down the gradient of the last `backward`. */
  descend(rate: number): void {
    const values = this.#values, gradient = this.#gradient, mean = this.#mean, square = this.#square;
    const scale = Math.min(1, MAX_GRADIENT / Math.sqrt(gradient.reduce((sum, value) => sum + value * value, 0)));
    const count = ++this.#updates, step = rate * Math.sqrt(1 - SMOOTHING ** count) / (1 - MOMENTUM ** count);
    for (let i = 0; i < values.length; i++) {
      const slope = gradient[i] * scale;
      mean[i] = MOMENTUM * mean[i] + (1 - MOMENTUM) * slope;
      square[i] = SMOOTHING * square[i] + (1 - SMOOTHING) * slope * slope;
      values[i] -= step * mean[i] / (Math.sqrt(square[i]) + 1e-8);
    }
  }
}
