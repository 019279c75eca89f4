import { convertIndexedToRgb, decode, encode } from "fast-png";
import { ArgumentError, FileError, messageOf } from "../core/errors.ts";
import { NdArray } from "../core/ndarray.ts";

/** Encodes a `uint8` picture of shape (H, W) or (H, W, C), with 1 to 4 channels. */
export function encodePng(image: NdArray): Uint8Array {
  const [height, width, channels = 1] = image.shape;
  if (image.dtype !== "uint8" || image.ndim < 2 || image.ndim > 3 || channels > 4 || image.size === 0) {
    throw new ArgumentError(
      `Cannot encode ${image} as PNG: expected uint8 of shape (H, W) or (H, W, C), with C up to 4.`,
    );
  }
  return encode({ width, height, channels, data: image.data as Uint8Array });
}

/** Decodes a PNG file as a `uint8` array of shape (H, W, C). `name` is for the error. */
export function decodePng(bytes: Uint8Array, name = "the data"): NdArray<"uint8"> {
  try {
    const png = decode(bytes), { width, height, depth } = png;
    let data: Uint8Array;
    if (png.palette) data = convertIndexedToRgb(png);
    else if (depth === 16) data = Uint8Array.from(png.data, (value) => value >> 8);
    else if (depth === 8) data = new Uint8Array(png.data);
    else data = unpackGrey(png.data, width, height, depth);
    return new NdArray<"uint8">(data, [height, width, data.length / (width * height)]);
  } catch (cause) {
    throw new FileError(`Cannot read ${name} as PNG: ${messageOf(cause)}.`, { cause });
  }
}

/** Grey levels of 1, 2 or 4 bits, packed from the high bit with each row padded to a byte, as bytes. */
function unpackGrey(packed: ArrayLike<number>, width: number, height: number, depth: number): Uint8Array {
  const rowBytes = Math.ceil(width * depth / 8), top = (1 << depth) - 1;
  return Uint8Array.from({ length: width * height }, (_, i) => {
    const bit = (i % width) * depth, byte = packed[Math.floor(i / width) * rowBytes + (bit >> 3)];
    return ((byte >> (8 - depth - (bit & 7))) & top) * 255 / top;
  });
}
