/** Fits an animation into a number of bytes: with fewer colours, a slower search, fewer frames and last fewer pixels. */
import { Progress } from "../core/progress.ts";
import { encodeGif, type GifQuality, type RgbFrames } from "../formats/gif.ts";
import { colourAt } from "../formats/gif_palette.ts";

/** The form of an animation that goes into a page. */
export interface Preview {
  /** A GIF file. */
  readonly bytes: Uint8Array;
  /** It holds every this many frames of the whole. */
  readonly every: number;
  /** It is this many times smaller on each side. */
  readonly shrink: number;
}

const qualities = (...pairs: number[][]): GifQuality[] => pairs.map(([colors, tolerance]) => ({ colors, tolerance }));

/** In the order tried. A drawing in flat colours can spare many more of them than a camera's picture. */
const FOR_DRAWINGS = [
  ...qualities([255, 4], [63, 24], [47, 32], [27, 40]),
  // With fewer colours still, cars would turn grey.
  ...qualities([63, 36], [63, 48]).map((quality) => ({ ...quality, thorough: true })),
];
const FOR_PHOTOS = qualities([255, 4], [255, 16], [127, 24]);

/** A size is foretold from this many runs of this many frames, and may come out larger by this factor. */
const RUNS = 8, RUN = 2, DOUBT = 1.1;
/** Fewer frames than this no longer read as motion, so the picture shrinks instead. */
const FEWEST_FRAMES = 20;

function isDrawing(rgb: Uint8Array): boolean {
  let repeats = 0;
  for (let at = 3; at < rgb.length; at += 3) if (colourAt(rgb, at) === colourAt(rgb, at - 3)) repeats++;
  return repeats > 0.8 * rgb.length / 3;
}

function foretoldBytes(source: RgbFrames, quality: GifQuality): number {
  const { length } = source.frames, sizes: number[] = [];
  const starts = Array.from({ length: RUNS }, (_, run) => Math.floor((run + 0.5) / RUNS * (length - RUN)));
  const frames = length <= RUNS * RUN ? source.frames : starts.flatMap((at) => source.frames.slice(at, at + RUN));
  const bytes = encodeGif({ ...source, frames }, { ...quality, duration: 0, onFrame: (size) => sizes.push(size) });
  if (frames === source.frames) return bytes.length;
  // The first frame of a run does not follow from the one before it.
  const later = sizes.filter((_, i) => i % RUN > 0);
  return sizes[0] + DOUBT * length * later.reduce((sum, size) => sum + size) / later.length;
}

/** The best quality at which all the frames fit. If none does, frames will be left out anyway, so it is a good one. */
export function qualityFor(source: RgbFrames, maxBytes: number): GifQuality {
  const { frames, width, height } = source, ladder = isDrawing(frames[frames.length >> 1]) ? FOR_DRAWINGS : FOR_PHOTOS;
  if (2 * frames.length * width * height < maxBytes) return ladder[0];
  return ladder.find((quality) => foretoldBytes(source, quality) <= maxBytes) ?? ladder[1];
}

/** A GIF file. It shows progress, if it takes long. */
export function encode(source: RgbFrames, duration: number, quality: GifQuality): Uint8Array {
  const progress = new Progress("Encoding frames", source.frames.length);
  const bytes = encodeGif(source, { ...quality, duration, onFrame: () => progress.advance() });
  progress.finish();
  return bytes;
}

function thinned(source: RgbFrames, every: number, shrink: number): RgbFrames {
  const width = Math.ceil(source.width / shrink), height = Math.ceil(source.height / shrink);
  const smaller = (rgb: Uint8Array): Uint8Array =>
    new Uint8Array(3 * width * height).map((_, at) => {
      const pixel = Math.floor(at / 3), row = Math.floor(pixel / width);
      return rgb[3 * shrink * (row * source.width + pixel % width) + at % 3];
    });
  const frames = source.frames.filter((_, i) => i % every === 0);
  return { width, height, frames: shrink > 1 ? frames.map(smaller) : frames };
}

/** `whole` if it fits, or else a copy that does and that plays for as long. */
export function previewOf(
  source: RgbFrames,
  whole: Uint8Array,
  { duration, quality, maxBytes }: { duration: number; quality: GifQuality; maxBytes: number },
): Preview {
  const sparsest = Math.max(1, Math.floor(source.frames.length / FEWEST_FRAMES));
  let bytes = whole, every = 1, shrink = 1;
  while (bytes.length > maxBytes) {
    const excess = bytes.length / maxBytes;
    if (every < sparsest) every = Math.min(sparsest, Math.ceil(every * excess));
    else shrink = Math.ceil(shrink * Math.sqrt(excess));
    bytes = encode(thinned(source, every, shrink), duration * every, quality);
  }
  return { bytes, every, shrink };
}
