/** Gets Plotly into a page: compressed, once, and with no network. */
import { gzipSync } from "node:zlib";
import { inNotebook } from "../core/show.ts";
import { base64, Html, html, script, scriptData } from "./html.ts";

/** A figure in Plotly's own JSON form. */
export interface PlotlyFigure {
  /** The traces. */
  data: object[];
  /** The layout. */
  layout: object;
}

const CHART_START = '<div class="roadbook-chart">';

/** Matches the library in a page, so that a tool can take it out of a saved notebook. */
export const EMBEDDED_PLOTLY = /<script data-roadbook-plotly>[^]*?<\/script>/g;

// Each chart's script draws every chart that is waiting, now or when the library arrives.
const DRAW_CHARTS = `(() => {
  const draw = () => document.querySelectorAll(".roadbook-chart:not([data-drawn])").forEach(async (chart) => {
    const json = chart.querySelector('script[type="application/json"]'), still = chart.querySelector("img");
    if (!json) return;
    chart.dataset.drawn = "yes";
    const plot = chart.appendChild(document.createElement("div")), { data, layout } = JSON.parse(json.textContent);
    still.style.display = "none";
    try {
      const settings = { displaylogo: false, showSendToCloud: false, typesetMath: false };
      await window.roadbookPlotly.newPlot(plot, data, layout, settings);
    } catch (error) {
      plot.remove();
      still.style.display = "";
      throw error;
    }
  });
  window.roadbookPlotly ? draw() : addEventListener("roadbook-plotly", draw, { once: true });
})()`.replace(/\n\s*/g, " ");

/** A figure that Plotly draws in place of `still`, an `<img>`, where scripts run. */
export function plotlyHtml(figure: PlotlyFigure, still: Html): Html {
  return new Html(`${CHART_START}${still}${scriptData(figure)}${script(DRAW_CHARTS)}</div>`);
}

let library: Html | undefined;
let notebookHasLibrary = false;

function libraryScript(): Html {
  const packed = base64(gzipSync(Deno.readFileSync(new URL(import.meta.resolve("plotly.js-dist-min")))));
  // Given a module of its own, Plotly leaves alone both require.js and any other Plotly on the page.
  return new Html(`<script data-roadbook-plotly>(async () => {
  if (window.roadbookPlotly) return;
  const bytes = Uint8Array.from(atob("${packed}"), (character) => character.charCodeAt(0));
  const code = await new Response(new Blob([bytes]).stream().pipeThrough(new DecompressionStream("gzip"))).text();
  const module = { exports: {} }, other = window.Plotly;
  new Function("define", "module", "exports", code)(undefined, module, module.exports);
  window.roadbookPlotly = module.exports;
  if (other) window.Plotly = other;
  dispatchEvent(new Event("roadbook-plotly"));
})()</script>`);
}

/** Adds the library to markup that holds a chart, if it is a page of its own or the notebook has no copy yet. */
export function withPlotly(content: Html, { ownPage = false } = {}): Html {
  if (!content.markup.includes(CHART_START)) return content;
  if (!ownPage && (notebookHasLibrary || !inNotebook())) return content;
  // A page of its own may have taken the notebook's copy with one of its parts.
  const bare = new Html(content.markup.replace(EMBEDDED_PLOTLY, ""));
  notebookHasLibrary = ownPage ? notebookHasLibrary && bare.markup === content.markup : true;
  return html`${bare}${library ??= libraryScript()}`;
}

/**
 * Makes the next chart carry Plotly again. Only a kernel's first chart does, so clearing or re-running that cell
 * leaves the saved notebook with still pictures alone.
 */
export function embedPlotlyAgain(): void {
  notebookHasLibrary = false;
}
