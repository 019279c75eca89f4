/** How observations show themselves: named values beside a polar plot of each set of beams, and named channels. */
import { registerView } from "../core/show.ts";
import { StateVector } from "../observations/state_vector.ts";
import { ChannelStack } from "../observations/top_down/top_down_multi_channel.ts";
import type { Chart } from "./chart.ts";
import { arraySummary } from "./core_views.ts";
import { htmlBundle } from "./display.ts";
import { type Html, html } from "./html.ts";
import { imshow, type PictureGrid } from "./imshow.ts";
import { folded, grid, heading, note } from "./layout.ts";
import { polarPlot } from "./polar_plot.ts";
import { tableHtml, tableText } from "./table.ts";
import { formatNumber } from "./text.ts";

/** The sets of beams, with the title of each and how far its first beam points to the left, in radians. */
const BEAMS = new Map([
  ["lidar", { title: "Lidar", firstAngle: 0 }],
  ["side_detector", { title: "Side detector", firstAngle: Math.PI / 2 }],
  ["lane_line_detector", { title: "Lane-line detector", firstAngle: Math.PI / 2 }],
]);

const HEAD = ["", "entry", "value", "stands for"];

/** Rounding hides the noise of 32 bits, as in a speed of -1e-8. */
const rounded = (value: number, digits: number): number => Number(value.toFixed(digits)) + 0;

function partsOf({ entries, data }: StateVector): { rows: unknown[][]; meanings: string[][]; charts: Chart[] } {
  const rows: unknown[][] = [], meanings: string[][] = [], beams = new Map<string, number[]>();
  entries.forEach(({ name, meaning, scale: { low, high, unit } }, i) => {
    const set = name.replace(/\[\d+\]$/, "");
    if (set !== name && BEAMS.has(set)) return (beams.get(set) ?? beams.set(set, []).get(set)!).push(i);
    const measure = formatNumber(rounded(low + (high - low) * data[i], 2));
    rows.push([i, name, rounded(data[i], 3), `${measure} ${unit}`.trim()]);
    meanings.push([name, meaning]);
  });
  const charts = [...beams].map(([set, places]) => {
    const { title, firstAngle } = BEAMS.get(set)!, { high: range, unit } = entries[places[0]].scale;
    const options = { title: `${title} (${places[0]} to ${places.at(-1)})`, firstAngle, range, unit };
    return polarPlot(places.map((i) => data[i] * range), options);
  });
  return { rows, meanings, charts };
}

/** A state observation for a page. */
export function stateHtml(state: StateVector): Html {
  const { rows, meanings, charts } = partsOf(state);
  const parts = grid([tableHtml(rows, HEAD), ...charts.map((chart) => chart.toHtml())]);
  return html`${heading(`State: ${state.size} values`)}${parts}${folded("What they mean", tableHtml(meanings))}`;
}

registerView(StateVector, {
  text(state) {
    const { rows, charts } = partsOf(state);
    return [`State: ${state}`, tableText(rows, HEAD), ...charts].join("\n");
  },
  bundle: (state) => htmlBundle(stateHtml(state)),
});

function channelsOf(stack: ChannelStack, title?: string): PictureGrid {
  const channels = stack.names.map((_, i) => stack.slice("...", i));
  return imshow(channels, { titles: stack.names, title, vmin: 0, vmax: stack.dtype === "uint8" ? 255 : 1 });
}

/** Top-down channels for a page. */
export function channelsHtml(stack: ChannelStack): Html {
  return html`${channelsOf(stack).toHtml()}${note(arraySummary(stack))}`;
}

registerView(ChannelStack, {
  text: (stack) => `${channelsOf(stack, arraySummary(stack))}`,
  bundle: (stack) => htmlBundle(channelsHtml(stack)),
});
