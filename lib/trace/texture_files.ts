import { Buffer } from "node:buffer";
import type * as Skia from "skia-canvas";
import { FileError, messageOf } from "../core/errors.ts";
import { readBytes } from "../core/files.ts";
import { loadNow } from "../core/lazy.ts";
import { checkPictureSize, decodePng } from "../formats/png.ts";
import type { RasterTexture } from "../render/raster/mod.ts";

/** A picture file as a texture. `known` holds those that have been read. */
export function readTexture(path: string, known: Map<string, RasterTexture>): RasterTexture {
  if (known.has(path)) return known.get(path)!;
  const bytes = readBytes(path, "a texture"), png = bytes[1] === 0x50 ? decodePng(bytes, `"${path}"`) : null;
  const texture = png && png.shape[2] >= 3
    ? { data: png.data, width: png.shape[1], height: png.shape[0] }
    : drawn(bytes, path);
  return known.set(path, { ...texture, repeat: true }).get(path)!;
}

function drawn(bytes: Uint8Array, path: string): RasterTexture {
  const { Canvas, Image } = loadNow<typeof Skia>(import.meta.resolve("skia-canvas"));
  try {
    const image = new Image(Buffer.from(bytes)), { width, height } = image;
    checkPictureSize(width, height);
    const context = new Canvas(width, height).getContext("2d");
    context.drawImage(image, 0, 0);
    return { data: new Uint8Array(context.getImageData(0, 0, width, height).data), width, height };
  } catch (cause) {
    const reason = cause instanceof RangeError
      ? cause.message
      : `expected PNG, JPEG, BMP or WebP (${messageOf(cause)})`;
    throw new FileError(`Cannot read a texture from "${path}": ${reason}.`, { cause });
  }
}
