import { ArgumentError, describe } from "../core/errors.ts";
import { NdArray } from "../core/ndarray.ts";
import { checkByRules } from "../core/options.ts";
import { ANYTHING, BOOLEAN, isPlainObject, number, oneOf, type Rule, STRING } from "../core/rules.ts";
import { Chart, SERIES_COLOURS } from "./chart.ts";
import { escapeHtml } from "./html.ts";
import { type Plot, type PlotKind, plotStill, type Series } from "./plot_still.ts";
import { tableText } from "./table.ts";
import { finiteRange, formatNumber, sparkline } from "./text.ts";

/** Numbers in a list, a typed array or an array of one axis. */
export type Values = ArrayLike<number> | NdArray;

/** One series, or several by name. A named one may bring its own `x`. */
export type PlotData = Values | Readonly<Record<string, Values | { x: Values; y: Values }>>;

/** Options of {@linkcode plot}. */
export interface PlotOptions {
  /** `"line"` by default. */
  kind?: PlotKind;
  /** Where the values lie along the x axis, or their names. 0, 1, 2 and so on by default. */
  x?: Values | readonly string[];
  /** A line above the chart. */
  title?: string;
  /** The name of the x axis. */
  xLabel?: string;
  /** The name of the y axis. */
  yLabel?: string;
  /** Whether a unit is as long on one axis as on the other, as on a map. */
  equalAxes?: boolean;
  /** In pixels. 640 by default. */
  width?: number;
  /** In pixels. 320 by default. */
  height?: number;
}

const RULES: Record<keyof PlotOptions, Rule> = {
  kind: oneOf("line", "scatter", "bar"),
  x: ANYTHING,
  title: STRING,
  xLabel: STRING,
  yLabel: STRING,
  equalAxes: BOOLEAN,
  width: number(150),
  height: number(150),
};

/** The values as a list. `what` names them in the error. */
export function numbersOf(values: unknown, what: string): number[] {
  const flat = values instanceof NdArray && values.ndim === 1 ? values.data : values;
  const list = Array.isArray(flat) || ArrayBuffer.isView(flat) ? Array.from(flat as ArrayLike<unknown>) : [];
  if (list.length > 0 && list.every((value) => typeof value === "number")) return list;
  throw new ArgumentError(
    `Cannot plot ${what}: expected one or more numbers, in a list or an array of one axis, got ${describe(values)}.`,
  );
}

/** Values to seven digits, which is all that a chart can show and keeps a notebook small. */
export function shortened(values: readonly number[]): number[] {
  const [low, high] = finiteRange(values);
  // Values far from zero, such as times or map coordinates, need more digits to stay apart.
  const extra = Math.ceil(Math.log10(Math.max(-low, high) / (high - low || 1) || 1));
  return values.map((value) => Number(value.toPrecision(Math.min(17, 7 + Math.max(0, extra)))));
}

function seriesOf(data: PlotData, sharedX: unknown): Series[] {
  const named = isPlainObject(data) ? Object.entries(data) : [["", data] as const];
  if (named.length === 0) throw new ArgumentError("Cannot plot {}: expected at least one series.");
  return named.map(([name, values], i) => {
    const what = name ? `"${name}"` : "the values", own = isPlainObject(values) ? values : { x: sharedX, y: values };
    const y = numbersOf(own.y, what), x = own.x === undefined ? y.map((_, at) => at) : numbersOf(own.x, `x of ${what}`);
    if (x.length !== y.length) {
      throw new ArgumentError(`Cannot plot ${what}: expected as many x as y, got ${x.length} and ${y.length}.`);
    }
    return { name, x, y, colour: SERIES_COLOURS[i % SERIES_COLOURS.length] };
  });
}

function figureOf(plot: Plot): Chart["figure"] {
  const title = (text = ""): object => ({ text: escapeHtml(text) });
  const data = plot.series.map(({ name, x, y, colour }) => ({
    name: escapeHtml(name),
    ...(x.some((value, i) => value !== i) ? { x: shortened(x) } : {}),
    y: shortened(y),
    marker: { color: colour },
    ...(plot.kind === "bar" ? { type: "bar" } : { mode: plot.kind === "line" && y.length > 1 ? "lines" : "markers" }),
  }));
  const names = plot.names && { tickvals: plot.names.map((_, i) => i), ticktext: plot.names.map(escapeHtml) };
  const layout = {
    width: plot.width,
    height: plot.height,
    title: { ...title(plot.title), font: { size: 14 } },
    margin: { l: 60, r: 16, t: 36, b: 44 },
    showlegend: plot.series[0].name !== "",
    xaxis: { title: title(plot.xLabel), ...names },
    yaxis: { title: title(plot.yLabel), ...(plot.equalAxes ? { scaleanchor: "x" } : {}) },
  };
  return { data, layout };
}

function textOf({ title, yLabel, xLabel, series, names }: Plot): string {
  const summary = title ?? (yLabel ? `${yLabel}${xLabel ? ` by ${xLabel}` : ""}` : "Chart");
  const rows = names
    ? names.map((name, i) => [name, ...series.map(({ y }) => y[i])])
    : series.map(({ name, y }) => [name, sparkline(y), finiteRange(y).map(formatNumber).join(" to ")]);
  return `${summary}\n${tableText(rows, names && series[0].name ? ["", ...series.map(({ name }) => name)] : [])}`;
}

/**
 * A chart of lines, points or bars. It is interactive in a notebook, and a row of small bars in a terminal.
 *
 * ```ts
 * plot({ careful: [0, 2, 4, 5], bold: [0, 4, 8, 3] }, { title: "Speed", xLabel: "step", yLabel: "m/s" });
 * plot([60, 21, 18], { kind: "bar", x: ["arrived", "crashed", "left the road"] });
 * ```
 */
export function plot(data: PlotData, options: PlotOptions = {}): Chart {
  checkByRules("plot", options, RULES);
  const { kind = "line", x, width = 640, height = 320 } = options;
  const names = Array.isArray(x) && typeof x[0] === "string" ? x.map(String) : undefined;
  const whole: Plot = { ...options, kind, width, height, names, series: seriesOf(data, names?.map((_, i) => i) ?? x) };
  return new Chart(figureOf(whole), plotStill(whole), textOf(whole));
}
