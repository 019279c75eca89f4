import { Buffer } from "node:buffer";
import { inflateSync } from "node:zlib";
import { convertIndexedToRgb, decode, encode } from "fast-png";
import { ArgumentError, FileError, messageOf } from "../core/errors.ts";
import { NdArray } from "../core/ndarray.ts";

/** The most pixels on a side of a picture that is read. */
const MAX_PICTURE_SIDE = 8192;

/** Where the header has these fields, and the colour type of a picture with a palette. */
const DEPTH = 24, COLOUR_TYPE = 25, INTERLACE = 28, INDEXED = 3;

/** Refuses a picture by the size in its header, before it is decoded. */
export function checkPictureSize(width: number, height: number): void {
  if (Math.max(width, height) <= MAX_PICTURE_SIDE) return;
  throw new RangeError(`it is ${width}×${height}, and the limit is ${MAX_PICTURE_SIDE} a side`);
}

/** The decoder unpacks all that it is given, and pads what is missing. So the pixels are first held to the header. */
function checkPixels(file: Buffer): void {
  if (file.length < 33 || file.toString("latin1", 12, 16) !== "IHDR") throw new Error("it has no PNG header");
  const width = file.readUInt32BE(16), height = file.readUInt32BE(20), packed: Uint8Array[] = [];
  checkPictureSize(width, height);
  if (file[INTERLACE] !== 0 && file[DEPTH] < 8) {
    throw new Error("it is interlaced, with under 8 bits a pixel; save it without interlacing");
  }
  for (let at = 8; at + 12 <= file.length; at += 12 + file.readUInt32BE(at)) {
    if (file.toString("latin1", at + 4, at + 8) !== "IDAT") continue;
    packed.push(file.subarray(at + 8, at + 8 + file.readUInt32BE(at)));
  }
  // Each row has one byte more, and interlacing has up to twice the rows.
  const channels = [1, 0, 3, 1, 2, 0, 4][file[COLOUR_TYPE]] ?? 0,
    least = height * (1 + Math.ceil(width * channels * file[DEPTH] / 8));
  if (inflateSync(Buffer.concat(packed), { maxOutputLength: least + 4 * height + 64 }).length < least) {
    throw new Error("it has fewer pixels than its header gives");
  }
}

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
    checkPixels(Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length));
    const png = decode(bytes, { checkCrc: true }), { width, height, depth } = png;
    let data: Uint8Array;
    // A picture in full colour may suggest a palette too.
    if (bytes[COLOUR_TYPE] === INDEXED) data = convertIndexedToRgb(png);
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
