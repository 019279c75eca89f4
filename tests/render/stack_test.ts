import assert from "node:assert/strict";
import { stackFrames } from "../../lib/render/raster/mod.ts";

Deno.test("stacked frames agree with a plain loop, at any length and depth, as bytes and as floats", () => {
  for (const length of [1, 255, 2048, 4099]) {
    for (const [depth, given] of [[1, 1], [2, 2], [3, 3], [3, 1], [5, 4]]) {
      const frames = Array.from({ length: given }, (_, n) => new Uint8Array(length).map((_, i) => 7 * i + 50 * n + 1));
      const plain = new Uint8Array(length * depth)
        .map((_, i) => frames[i % depth - (depth - given)]?.[Math.floor(i / depth)] ?? 0);
      assert.deepEqual(stackFrames(frames, depth, false), plain);
      assert.deepEqual(stackFrames(frames, depth, true), Float32Array.from(plain, (byte) => byte / 255));
    }
  }
});
