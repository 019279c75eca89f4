import assert from "node:assert/strict";
import { Buffer } from "node:buffer";
import { crc32 } from "node:zlib";
import { NdArray } from "../../mod.ts";
import { decodePng, encodePng } from "../../lib/formats/png.ts";

const PICTURE = NdArray.from([[[0, 0, 0], [200, 100, 0]]], "uint8"), AFTER_HEADER = 33;

Deno.test("a palette that a full-colour PNG only suggests is not used", () => {
  const file = encodePng(PICTURE), chunk = Buffer.from("\0\0\0\x03PLTE\x07\x07\x07\0\0\0\0", "latin1");
  chunk.writeUInt32BE(crc32(chunk.subarray(4, 11)), 11);
  const parts = [file.subarray(0, AFTER_HEADER), chunk, file.subarray(AFTER_HEADER)];
  assert.deepEqual(decodePng(Buffer.concat(parts)), PICTURE);
});

Deno.test("an interlaced PNG of under 8 bits is refused, with the remedy", () => {
  assert.throws(() => decodePng(encodePng(PICTURE).with(24, 4).with(28, 1)), /save it without interlacing/);
});
