import { Kernel } from "./kernel.ts";

/** Bytes in one batch. Its floats fit in the processor's cache. */
const BATCH = 4096;

let kernel: Kernel | undefined;

/** Bytes as floats from 0 to 1. */
export function bytesToUnit(bytes: Uint8Array): Float32Array<ArrayBuffer> {
  (kernel ??= new Kernel()).reset();
  const from = kernel.reserve(BATCH), to = kernel.reserve(4 * BATCH), floats = new Float32Array(bytes.length);
  for (let start = 0; start < bytes.length; start += BATCH) {
    const count = Math.min(BATCH, bytes.length - start);
    kernel.bytes.set(bytes.subarray(start, start + count), from);
    kernel.call.bytesToUnit(from, count, to);
    floats.set(kernel.floats.subarray(to / 4, to / 4 + count), start);
  }
  return floats;
}
