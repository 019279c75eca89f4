import { Kernel } from "./kernel.ts";

/** Bytes of each frame in one batch. A batch's floats fit in the processor's cache. */
const BATCH = 2048;

let kernel: Kernel | undefined;

/** Frames of one length, stacked along a new last axis of length `depth`, after zeros for those that are missing. */
export function stackFrames(frames: readonly Uint8Array[], depth: number, floats: true): Float32Array<ArrayBuffer>;
/** The same, as floats from 0 to 1 or as bytes. */
export function stackFrames(
  frames: readonly Uint8Array[],
  depth: number,
  floats: boolean,
): Float32Array<ArrayBuffer> | Uint8Array<ArrayBuffer>;
export function stackFrames(frames: readonly Uint8Array[], depth: number, floats: boolean): Float32Array | Uint8Array {
  (kernel ??= new Kernel()).reset();
  const { length } = frames[0], missing = depth - frames.length, batch = BATCH * depth;
  const runs = kernel.reserve(batch),
    woven = depth === 1 ? runs : kernel.reserve(batch),
    unit = kernel.reserve(4 * batch);
  const out = floats ? new Float32Array(length * depth) : new Uint8Array(length * depth), { bytes, call } = kernel;
  bytes.fill(0, runs, runs + missing * BATCH);
  for (let start = 0; start < length; start += BATCH) {
    const count = Math.min(BATCH, length - start), total = count * depth;
    for (let i = 0; i < frames.length; i++) {
      bytes.set(frames[i].subarray(start, start + count), runs + (missing + i) * BATCH);
    }
    if (depth > 1) call.weave(runs, BATCH, count, depth, woven);
    if (floats) call.bytesToUnit(woven, total, unit);
    out.set(
      floats ? kernel.floats.subarray(unit / 4, unit / 4 + total) : bytes.subarray(woven, woven + total),
      start * depth,
    );
  }
  return out;
}
