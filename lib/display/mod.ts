import "./cameras.ts";
import "./config_view.ts";
import "./core_views.ts";
import "./env_views.ts";
import "./recording_view.ts";
import "./result_views.ts";
import "./state_view.ts";
import "./live/session.ts";
import "./scenarios.ts";
import "./towns.ts";

export { Progress, type ProgressOptions, type ProgressOutput, withProgress } from "../core/progress.ts";
export { Chart } from "./chart.ts";
export type { ColormapName } from "./colormaps.ts";
export { Display, saveHtml, show } from "./display.ts";
export type { Frames } from "./frames.ts";
export { type AnimationOptions, generateGif, Gif, type GifOptions } from "./gif.ts";
export type { Preview } from "./gif_fit.ts";
export { escapeHtml, Html, html } from "./html.ts";
export { imshow, type ImshowOptions, PictureGrid, type Pictures } from "./imshow.ts";
export { LiveOutput } from "./live_output.ts";
export { type ColourOptions, savePng } from "./picture.ts";
export { Player, player, type PlayerOptions } from "./player.ts";
export { plot, type PlotData, type PlotOptions, type Values } from "./plot.ts";
export type { PlotKind } from "./plot_still.ts";
export { embedPlotlyAgain, type PlotlyFigure } from "./plotly.ts";
export { polarPlot, type PolarPlotOptions } from "./polar_plot.ts";
export { type AgentObservation, type Playable, rollout, type RolloutOptions } from "./rollout.ts";
export { type Episode, Rollout, type Run } from "./rollout_result.ts";
export { type ColorScheme, CONFIG, FUNC } from "./source/highlight.ts";
export {
  getSource,
  type Markers,
  printSource,
  type PrintSourceOptions,
  type SourceTarget,
} from "./source/print_source.ts";
export { plotPointcloud } from "./trace.ts";
export { Table, table, type TableOptions } from "./table.ts";
export { View3d, view3d, type View3dOptions } from "./viewer/view_3d.ts";
