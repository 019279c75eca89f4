/** Pieces for the still picture of a chart. */
import { embeddedImage, type Html, html } from "./html.ts";

/** A drawing on white as an `<img>`, since an untrusted notebook drops an inline `<svg>`. */
export function svgImage(width: number, height: number, shapes: unknown[], alt: string): Html {
  const size = html`width="${width}" height="${height}" viewBox="0 0 ${width} ${height}"`;
  const font = html`font-family="sans-serif" font-size="12" fill="#444"`;
  const paper = html`
    <rect width="100%" height="100%" fill="#fff" />
  `;
  const svg = html`<svg xmlns="http://www.w3.org/2000/svg" ${size} ${font}>${paper}${shapes}</svg>`;
  // XML allows no control characters, even escaped.
  return embeddedImage(new TextEncoder().encode(svg.markup.replace(/\p{Cc}/gu, " ")), "image/svg+xml", alt);
}

/** A coordinate, to a tenth of a pixel. */
export function pixels(value: number): number {
  return Math.round(value * 10) / 10;
}

/** A line of text. `turned` sets it upright, to be read from below. */
export function svgText(
  x: number,
  y: number,
  text: string,
  { anchor = "middle", size = 12, turned = false } = {},
): Html {
  const place = `translate(${pixels(x)} ${pixels(y)})${turned ? " rotate(-90)" : ""}`;
  return html`<text transform="${place}" text-anchor="${anchor}" font-size="${size}">${text}</text>`;
}

/** Lines through points. A point that is not finite leaves a gap. A lone point is a dot as wide as the line. */
export function svgLine(points: readonly (readonly number[])[], colour: string, width = 1, fill = "none"): Html {
  let path = "", drawing = false;
  for (const [x, y] of points) {
    const finite = Number.isFinite(x) && Number.isFinite(y);
    if (finite) path += drawing ? `L${pixels(x)} ${pixels(y)}` : `M${pixels(x)} ${pixels(y)}h0`;
    drawing = finite;
  }
  const pen = html`stroke="${colour}" stroke-width="${width}" stroke-linecap="round" stroke-linejoin="round"`;
  return html`
    <path d="${path}" fill="${fill}" ${pen} />
  `;
}

/** About `count` round values from `low` to `high`. */
export function ticks(low: number, high: number, count: number): number[] {
  const rough = (high - low) / count, power = 10 ** Math.floor(Math.log10(rough));
  const step = [1, 2, 5, 10].find((multiple) => multiple * power >= rough)! * power, first = Math.ceil(low / step);
  const length = Math.min(2 * count, Math.floor(high / step + 1e-9) - first + 1);
  return Array.from({ length }, (_, i) => Number(((first + i) * step).toPrecision(12)));
}
