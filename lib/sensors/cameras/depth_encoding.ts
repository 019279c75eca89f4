/** MetaDrive's depth picture: `log(depth / 5 m) / log(16)` in a byte, so black up to 5 m and white from 80 m. */

const NEAREST = 5, FARTHEST = 80;

/** The depth from which each byte gives way to the next. */
const LIMITS = Float64Array.from({ length: 256 }, (_, byte) => NEAREST * (FARTHEST / NEAREST) ** ((byte + 0.5) / 255));

/** The leading bits of a float from 4 to 128 pick one of these cells. No cell holds two limits. */
const FIRST_CELL = 129 << 8, CELLS = 5 << 8;

/** The byte at the start of each cell. */
const STARTS = Uint8Array.from({ length: CELLS }, (_, cell) => {
  const depth = 4 * 2 ** (cell >> 8) * (1 + (cell & 255) / 256);
  return Math.max(0, Math.min(255, Math.round(255 * Math.log(depth / NEAREST) / Math.log(FARTHEST / NEAREST))));
});

/** Depths in metres as bytes. A table stands in for the logarithm. */
export function encodeDepth(metres: Float32Array): Uint8Array<ArrayBuffer> {
  const bytes = new Uint8Array(metres.length), bits = new Int32Array(metres.buffer, metres.byteOffset, metres.length);
  for (let i = 0; i < bytes.length; i++) {
    const cell = (bits[i] >> 15) - FIRST_CELL;
    if (cell < 0) continue;
    const byte = cell < CELLS ? STARTS[cell] : 255;
    bytes[i] = byte < 255 && metres[i] >= LIMITS[byte] ? byte + 1 : byte;
  }
  return bytes;
}
