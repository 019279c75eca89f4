import { NdArray } from "../../core/ndarray.ts";

/**
 * `[positive, negative]`: for each polarity, one array for each sub-step since the last capture. A row of an array is
 * `[row, column, microseconds, polarity]`, where the polarity is 1 or -1.
 */
export class Events extends Array<NdArray<"int64">[]> {
  /** Makes `map` and the like give plain arrays. */
  static override get [Symbol.species](): ArrayConstructor {
    return Array;
  }

  /** The height and the width of the camera. */
  declare readonly size: readonly [height: number, width: number];

  /** No events yet. */
  constructor(height: number, width: number) {
    super([], []);
    Object.defineProperty(this, "size", { value: [height, width] });
  }

  /** Where the picture grew brighter. */
  get positive(): NdArray<"int64">[] {
    return this[0];
  }

  /** Where it grew darker. */
  get negative(): NdArray<"int64">[] {
    return this[1];
  }

  /** The number of events of both polarities. */
  get count(): number {
    return this.flat().reduce((sum, rows) => sum + rows.shape[0], 0);
  }

  /** The number of positive and of negative events at each pixel, up to 255, of shape (H, W, 2). */
  toFrame(): NdArray<"uint8"> {
    const frame = NdArray.zeros([...this.size, 2], "uint8"), counts = new Uint8ClampedArray(frame.data.buffer);
    this.forEach((arrays, polarity) => {
      for (const { data } of arrays) {
        for (let at = 0; at < data.length; at += 4) counts[2 * (data[at] * this.size[1] + data[at + 1]) + polarity]++;
      }
    });
    return frame;
  }
}

/**
 * Adds one sub-step: an event at each pixel whose log brightness has changed by a threshold or more. `sources` gives
 * the pixel of the frames that each pixel of the camera reads, or -1, where the two differ.
 */
export function emit(
  events: Events,
  before: Float32Array,
  after: Float32Array,
  [up, down]: readonly number[],
  time: number,
  sources: Int32Array | null = null,
): void {
  const [height, width] = events.size, hits: number[][] = [[], []], microseconds = Math.round(time * 1e6);
  for (let pixel = 0; pixel < height * width; pixel++) {
    const at = sources ? sources[pixel] : pixel, change = at < 0 ? NaN : after[at] - before[at];
    if (change >= up) hits[0].push(pixel);
    else if (change <= down) hits[1].push(pixel);
  }
  hits.forEach((pixels, polarity) => {
    const rows = NdArray.zeros([pixels.length, 4], "int64"), { data } = rows;
    for (let i = 0; i < pixels.length; i++) {
      data[4 * i] = Math.floor(pixels[i] / width);
      data[4 * i + 1] = pixels[i] % width;
      data[4 * i + 2] = microseconds;
      data[4 * i + 3] = 1 - 2 * polarity;
    }
    events[polarity].push(rows);
  });
}
