/** Skia, loaded on first use. */
import type * as Skia from "skia-canvas";
import { loadNow } from "../../core/lazy.ts";
import { NdArray } from "../../core/ndarray.ts";
import { areaOf } from "../../geometry/path.ts";
import type { Vec2 } from "../../geometry/vector.ts";

/** What the painters draw with. */
export type Context = Skia.CanvasRenderingContext2D;

let loaded: typeof Skia | undefined;

/** The library. */
export function skia(): typeof Skia {
  return loaded ??= loadNow<typeof Skia>(import.meta.resolve("skia-canvas"));
}

/** What a picture shows. */
export interface Viewport {
  /** In pixels. */
  width: number;
  /** In pixels. */
  height: number;
  /** The world position at its middle. */
  centre: Readonly<Vec2>;
  /** Pixels to a metre. */
  scale: number;
  /** The world direction that points up, in radians. */
  up: number;
}

/** The pixel that a world position falls on. */
export function toPixel({ width, height, centre, scale, up }: Viewport, x: number, y: number): Vec2 {
  const dx = (x - centre[0]) * scale, dy = (y - centre[1]) * scale, cos = Math.cos(up), sin = Math.sin(up);
  return [width / 2 + dx * sin - dy * cos, height / 2 - dx * cos - dy * sin];
}

/** Makes the context draw in metres from (x, y), with its x axis along `heading`. Skia's floats are too short for more. */
export function drawFrom(context: Context, view: Viewport, x: number, y: number, heading = 0): void {
  const turn = heading - view.up + Math.PI / 2, cos = Math.cos(turn) * view.scale, sin = Math.sin(turn) * view.scale;
  context.setTransform(cos, -sin, -sin, -cos, ...toPixel(view, x, y));
}

/** Runs `paint` on a new canvas, and returns the picture as an (H, W, 3) array. */
export function picture({ width, height }: Viewport, paint: (context: Context) => void): NdArray<"uint8"> {
  const canvas = new (skia().Canvas)(width, height, { gpu: false }), context = canvas.getContext("2d");
  context.lineJoin = "round";
  paint(context);
  const rgba = canvas.toBufferSync("raw"), rgb = new Uint8Array(width * height * 3);
  for (let from = 0, to = 0; to < rgb.length; from += 4, to += 3) {
    rgb[to] = rgba[from];
    rgb[to + 1] = rgba[from + 1];
    rgb[to + 2] = rgba[from + 2];
  }
  return new NdArray(rgb, [height, width, 3]);
}

/** A path of lines, each given as x, y, x, y and so on, measured from `origin`. Rings are closed, and wound alike. */
export function pathOf(lines: readonly (readonly number[])[], origin: Readonly<Vec2>, rings: boolean): Skia.Path2D {
  const commands = lines.filter((points) => points.length >= 4).map((points) => {
    const pairs: Vec2[] = [];
    for (let i = 0; i < points.length; i += 2) pairs.push([points[i] - origin[0], points[i + 1] - origin[1]]);
    if (rings && areaOf(points) < 0) pairs.reverse();
    return `M${pairs.map(([x, y]) => `${x.toFixed(3)} ${y.toFixed(3)}`).join("L")}${rings ? "Z" : ""}`;
  });
  // One string crosses to Skia much faster than a call for each point.
  return new (skia().Path2D)(commands.join(""));
}
