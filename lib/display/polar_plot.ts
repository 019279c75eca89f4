import { ArgumentError } from "../core/errors.ts";
import { checkByRules } from "../core/options.ts";
import { BOOLEAN, number, positive, type Rule, STRING } from "../core/rules.ts";
import { degrees, radians } from "../geometry/angles.ts";
import { Chart, SERIES_COLOURS } from "./chart.ts";
import { escapeHtml, type Html, html } from "./html.ts";
import { numbersOf, shortened, type Values } from "./plot.ts";
import { svgImage, svgLine, svgText, ticks } from "./svg.ts";
import { finiteRange, formatNumber, sparkline } from "./text.ts";

/** Options of {@linkcode polarPlot}. */
export interface PolarPlotOptions {
  /** A line above the chart. */
  title?: string;
  /** The distance at the rim. The greatest by default. Beams that fall short of it are marked as hits. */
  range?: number;
  /** The unit of the distances, such as `"m"`. */
  unit?: string;
  /** The angle of the first beam from straight ahead, in radians, in the direction that the beams go round. */
  firstAngle?: number;
  /** Whether the beams go round to the right. By default they go to the left. */
  clockwise?: boolean;
}

const RULES: Record<keyof PolarPlotOptions, Rule> = {
  title: STRING,
  range: positive(),
  unit: STRING,
  firstAngle: number(),
  clockwise: BOOLEAN,
};

const SIZE = 340, RADIUS = 125, CENTRE = [SIZE / 2, SIZE / 2 + 14], SIDES = ["ahead", "left", "behind", "right"];
const [FREE, , , HIT] = SERIES_COLOURS, FREE_FILL = "rgba(0,114,178,0.12)";

interface Beam {
  /** To the left of straight ahead. */
  degrees: number;
  distance: number;
}

function still(beams: Beam[], range: number, title: string, unit: string): Html {
  const at = (degrees: number, radius: number): number[] => [
    CENTRE[0] - radius * Math.sin(radians(degrees)),
    CENTRE[1] - radius * Math.cos(radians(degrees)),
  ];
  const end = ({ degrees, distance }: Beam): number[] => at(degrees, Math.min(1, distance / range) * RADIUS);
  const ring = (radius: number): Html =>
    html`
      <circle cx="${CENTRE[0]}" cy="${CENTRE[1]}" r="${radius}" fill="none" stroke="#ddd" />
    `;
  const rings = ticks(0, range, 5).filter((distance) => distance > 0);
  return svgImage(SIZE, SIZE, [
    svgText(SIZE / 2, 20, title, { size: 14 }),
    rings.map((distance) => ring(distance / range * RADIUS)),
    SIDES.map((side, i) => {
      const [x, y] = at(90 * i, RADIUS + (i % 2 ? 20 : 12));
      return [svgLine([CENTRE, at(90 * i, RADIUS)], "#ddd"), svgText(x, y + 4, side)];
    }),
    svgLine([...beams, beams[0]].map(end), FREE, 1, FREE_FILL),
    svgLine(beams.filter(({ distance }) => distance < range).flatMap((beam) => [end(beam), [NaN, NaN]]), HIT, 4),
    rings.map((distance) => {
      const [x, y] = at(-135, distance / range * RADIUS);
      return svgText(x, y, `${distance}${unit}`, { size: 10 });
    }),
  ], title);
}

/**
 * A chart of distances measured at even angles round a full turn, as a lidar's are. Ahead is up.
 *
 * ```ts
 * polarPlot([10, 50, 50, 35, 50, 50], { range: 50, unit: "m", title: "Lidar" });
 * ```
 */
export function polarPlot(distances: Values, options: PolarPlotOptions = {}): Chart {
  checkByRules("plot", options, RULES);
  const values = numbersOf(distances, "the distances"), [nearest, farthest] = finiteRange(values);
  const { title = "Distances", range = farthest || 1, firstAngle = 0, clockwise = false } = options;
  if (nearest < 0) throw new ArgumentError(`Cannot plot the distances: expected none below 0, got ${nearest}.`);
  const unit = options.unit ? ` ${options.unit}` : "";
  const beams = values.map((distance, i) => ({
    degrees: (clockwise ? -1 : 1) * (degrees(firstAngle) + 360 * i / values.length),
    distance,
  }));
  const hits = beams.filter(({ distance }) => distance < range);
  const trace = (shown: Beam[], style: object): object => ({
    type: "scatterpolar",
    r: shortened(shown.map((beam) => beam.distance)),
    theta: shortened(shown.map((beam) => beam.degrees)),
    hoverinfo: "r",
    ...style,
  });
  const data = [
    trace([...beams, beams[0]], {
      mode: "lines",
      fill: "toself",
      fillcolor: FREE_FILL,
      line: { color: FREE, width: 1 },
    }),
    trace(hits, { mode: "markers", marker: { color: HIT, size: 4 } }),
  ];
  const layout = {
    width: SIZE,
    height: SIZE,
    title: { text: escapeHtml(title), font: { size: 14 } },
    margin: { l: 45, r: 45, t: 58, b: 30 },
    showlegend: false,
    polar: {
      angularaxis: { rotation: 90, tickvals: [0, 90, 180, 270], ticktext: SIDES, linecolor: "#ddd" },
      radialaxis: {
        range: [0, range],
        angle: -45,
        tickangle: -45,
        ticksuffix: escapeHtml(unit),
        showline: false,
        ticks: "",
      },
    },
  };
  const summary = `${title}: ${hits.length} of ${values.length} beams hit` +
    (hits.length > 0 ? `, the nearest at ${formatNumber(nearest)}${unit}` : "");
  const text = `${summary}\n${sparkline(values, 60, [0, range])}`;
  return new Chart({ data, layout }, still(beams, range, title, unit), text);
}
