/** The still picture of a chart of lines, points or bars. */
import { type Html, html } from "./html.ts";
import { pixels, svgImage, svgLine, svgText, ticks } from "./svg.ts";
import { finiteRange } from "./text.ts";

/** How a chart marks its values. */
export type PlotKind = "line" | "scatter" | "bar";

/** One series of a chart. */
export interface Series {
  name: string;
  x: number[];
  y: number[];
  colour: string;
}

/** A chart, checked and with its defaults filled in. */
export interface Plot {
  kind: PlotKind;
  series: Series[];
  /** The names of the places 0, 1, 2 and so on along the x axis. */
  names?: string[];
  title?: string;
  xLabel?: string;
  yLabel?: string;
  equalAxes?: boolean;
  width: number;
  height: number;
}

type Range = [low: number, high: number];

const GRID = "#e8e8e8", LEFT = 60, TOP = 36, BOTTOM = 44, LEGEND_ROW = 18, LETTER = 7;

function widen([low, high]: Range, margin: number): Range {
  const extra = high > low ? margin : Math.max(0.5, margin, Math.abs(low) * 1e-6);
  return [low - extra, high + extra];
}

/** The least distance between two places along x. */
function spacing(series: Series[]): number {
  const places = [...new Set(series.flatMap(({ x }) => x))].sort((a, b) => a - b);
  return finiteRange(places.slice(1).map((place, i) => place - places[i]))[0] || 1;
}

function ranges({ kind, series, equalAxes }: Plot, across: number, down: number): [Range, Range] {
  const xs = finiteRange(series.flatMap(({ x }) => x));
  const ys = finiteRange([...series.flatMap(({ y }) => y), ...(kind === "bar" ? [0] : [])]);
  const x = widen(xs, kind === "bar" ? spacing(series) / 2 : (xs[1] - xs[0]) * 0.02);
  const y = widen(ys, (ys[1] - ys[0]) * 0.05);
  if (!equalAxes) return [x, y];
  const perPixel = Math.max((x[1] - x[0]) / across, (y[1] - y[0]) / down);
  return [widen(x, (perPixel * across - x[1] + x[0]) / 2), widen(y, (perPixel * down - y[1] + y[0]) / 2)];
}

/** A line's points, less those that lie between two others in the same column of pixels. It looks the same. */
function outline(points: number[][]): number[][] {
  const kept: number[][] = [];
  for (let start = 0, end = 1; start < points.length; start = end++) {
    const plain = (i: number): boolean => Number.isFinite(points[i][1]);
    while (end < points.length && plain(start) && plain(end) && Math.abs(points[end][0] - points[start][0]) < 0.5) {
      end++;
    }
    let lowest = start, highest = start;
    for (let i = start; i < end; i++) {
      if (points[i][1] < points[lowest][1]) lowest = i;
      if (points[i][1] > points[highest][1]) highest = i;
    }
    kept.push(...[...new Set([start, lowest, highest, end - 1])].sort((a, b) => a - b).map((i) => points[i]));
  }
  return kept;
}

/** The chart as an `<img>`. */
export function plotStill(plot: Plot): Html {
  const { kind, series, width, height } = plot;
  const longestName = Math.max(...series.map(({ name }) => name.length));
  const right = width - 16 - (longestName > 0 ? Math.min(width / 3, 30 + LETTER * longestName) : 0);
  const bottom = height - BOTTOM, [xRange, yRange] = ranges(plot, right - LEFT, bottom - TOP);
  const toX = (x: number): number => LEFT + (x - xRange[0]) / (xRange[1] - xRange[0]) * (right - LEFT);
  const toY = (y: number): number => bottom - (y - yRange[0]) / (yRange[1] - yRange[0]) * (bottom - TOP);

  const axes = [
    (plot.names?.map((_, i) => i) ?? ticks(...xRange, Math.ceil((right - LEFT) / 60))).map((x) => [
      svgLine([[toX(x), TOP], [toX(x), bottom]], GRID),
      svgText(toX(x), bottom + 16, plot.names?.[x] ?? String(x)),
    ]),
    ticks(...yRange, Math.ceil((bottom - TOP) / 36)).map((y) => [
      svgLine([[LEFT, toY(y)], [right, toY(y)]], y === 0 ? "#999" : GRID),
      svgText(LEFT - 5, toY(y) + 4, String(y), { anchor: "end" }),
    ]),
    svgText(width / 2, 22, plot.title ?? "", { size: 14 }),
    svgText((LEFT + right) / 2, height - 8, plot.xLabel ?? ""),
    svgText(16, (TOP + bottom) / 2, plot.yLabel ?? "", { turned: true }),
  ];
  const barWidth = kind === "bar" ? 0.8 * (toX(spacing(series)) - toX(0)) / series.length : 0;
  const marks = series.map(({ x, y, colour }, index) => {
    const points = y.map((value, i) => [toX(x[i]), toY(value)]);
    if (kind === "line") return svgLine(outline(points), colour, y.length > 1 ? 2 : 6);
    if (kind === "scatter") return svgLine(points.flatMap((point) => [point, [NaN, NaN]]), colour, 6);
    const shift = (index - series.length / 2) * barWidth;
    const bars = points.filter((point) => point.every(Number.isFinite)).map(([at, top]) =>
      `M${pixels(at + shift)} ${pixels(toY(0))}V${pixels(top)}h${pixels(barWidth)}V${pixels(toY(0))}z`
    );
    return html`
      <path d="${bars}" fill="${colour}" />
    `;
  });
  const legend = series.filter(({ name }) => name !== "").map(({ name, colour }, i) => {
    const y = TOP + 8 + i * LEGEND_ROW;
    return [
      svgLine([[right + 10, y], [right + 24, y]], colour, 3),
      svgText(right + 30, y + 4, name, { anchor: "start" }),
    ];
  });
  return svgImage(width, height, [axes, marks, legend], plot.title ?? plot.yLabel ?? "Chart");
}
