import type { NdArray } from "../core/ndarray.ts";

/** One layer: `kernel` has the shape (inputs, outputs), and `bias` the shape (outputs,). */
export interface Layer {
  kernel: NdArray;
  bias: NdArray;
}

/** A small dense network, with tanh after every layer but the last. */
export class Network {
  /** Each layer's weights by output, so that a sum reads them in order. */
  readonly #layers: { weights: Float32Array; bias: Float32Array; out: Float32Array }[];

  constructor(layers: readonly Layer[]) {
    this.#layers = layers.map(({ kernel, bias }) => ({
      weights: kernel.astype("float32").transpose().data,
      bias: bias.astype("float32").data,
      out: new Float32Array(bias.size),
    }));
  }

  /** The outputs, in an array that the next call overwrites. */
  forward(input: Float32Array): Float32Array {
    let values = input;
    for (let n = 0; n < this.#layers.length; n++) {
      const { weights, bias, out } = this.#layers[n], size = values.length, last = n === this.#layers.length - 1;
      for (let unit = 0, at = 0; unit < out.length; unit++, at += size) {
        // Four sums at once, since each addition would otherwise wait for the one before.
        let a = bias[unit], b = 0, c = 0, d = 0, i = 0;
        for (; i + 3 < size; i += 4) {
          a += weights[at + i] * values[i];
          b += weights[at + i + 1] * values[i + 1];
          c += weights[at + i + 2] * values[i + 2];
          d += weights[at + i + 3] * values[i + 3];
        }
        for (; i < size; i++) a += weights[at + i] * values[i];
        out[unit] = last ? a + b + c + d : Math.tanh(a + b + c + d);
      }
      values = out;
    }
    return values;
  }
}
