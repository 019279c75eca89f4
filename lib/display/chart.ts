import { Display } from "./display.ts";
import type { Html } from "./html.ts";
import { type PlotlyFigure, plotlyHtml } from "./plotly.ts";

/** The colours of a chart's series, in order. They stay apart for colour-blind readers. */
export const SERIES_COLOURS = ["#0072b2", "#e69f00", "#009e73", "#d55e00", "#cc79a7", "#56b4e9", "#7a5195", "#666666"];

/** An interactive Plotly chart, with a still picture for where scripts do not run. See `plot` and `polarPlot`. */
export class Chart extends Display {
  /** The figure in Plotly's JSON form. Plotly reads tags in its text, so users' text is escaped there. */
  readonly figure: PlotlyFigure;
  readonly #still: Html;
  readonly #text: string;

  /** `still` is an `<img>` of the same figure, and `text` is its form for a terminal. */
  constructor(figure: PlotlyFigure, still: Html, text: string) {
    super();
    this.figure = figure;
    this.#still = still;
    this.#text = text;
  }

  /** The form for a terminal. */
  override toString(): string {
    return this.#text;
  }

  /** The still picture, and the script that puts the chart in its place. */
  override toHtml(): Html {
    return plotlyHtml(this.figure, this.#still);
  }
}
