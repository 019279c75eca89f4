/** A recorded map's lines and areas: as they are drawn, and as contacts and detectors feel them. */
import { norm } from "../../geometry/vector.ts";
import type { Lane } from "../lane.ts";
import { Mark, MarkList } from "../marks.ts";
import { DASH_LENGTH, type PaintedLine, type Scenery } from "../scenery.ts";
import type { MapFeature } from "./scenario.ts";
import { thin } from "./thin.ts";

/** A lane with no outline is paved this many metres past each side, which closes the gaps between lanes. */
const SHOULDER = 0.9;

const EDGES = ["ROAD_EDGE_BOUNDARY", "ROAD_EDGE_MEDIAN", "UNKNOWN", "GUARDRAIL"];

function isLine({ type, polyline }: MapFeature): boolean {
  return polyline.length >= 4 && (type.startsWith("ROAD_LINE_") || type === "UNKNOWN_LINE" || EDGES.includes(type));
}

/** A point every `DASH_LENGTH` along a line, short of its end. A line of two such lengths or less is left as it is. */
function resampled(points: readonly number[]): readonly number[] {
  const out: number[] = [];
  let length = 0;
  for (let i = 2; i < points.length; i += 2) {
    const dx = points[i] - points[i - 2], dy = points[i + 1] - points[i - 1], step = norm(dx, dy);
    for (let s = out.length / 2 * DASH_LENGTH; s < length + step; s += DASH_LENGTH) {
      out.push(points[i - 2] + dx * (s - length) / step, points[i - 1] + dy * (s - length) / step);
    }
    length += step;
  }
  return length > 2 * DASH_LENGTH ? out : points;
}

function paint({ type }: MapFeature, points: readonly number[]): PaintedLine {
  const colour = type.endsWith("YELLOW") ? "yellow" : "white";
  return { points, style: type.includes("BROKEN") ? "broken" : "solid", colour, edge: EDGES.includes(type) };
}

function ringsOf(features: readonly MapFeature[], ...types: string[]): (readonly number[])[] {
  return features.filter(({ type, polygon }) => types.includes(type) && polygon.length >= 6).map(({ polygon }) =>
    polygon
  );
}

/** What is drawn of these features. `lanes` has the lanes among them, by id. */
export function sceneryOf(features: readonly MapFeature[], lanes: ReadonlyMap<string, Lane>): Scenery {
  const paved = features.filter(({ id }) => lanes.has(id)).map(({ id, polygon }) => {
    const lane = lanes.get(id)!, stations = [-SHOULDER / 2, ...lane.stations(), lane.length + SHOULDER / 2];
    if (polygon.length >= 8) return polygon;
    return lane.edge(1, stations, SHOULDER).concat(lane.edge(-1, stations.toReversed(), SHOULDER));
  });
  const drawn = ({ type, polyline }: MapFeature): readonly number[] =>
    type.includes("BROKEN") ? resampled(polyline) : thin(polyline);
  return {
    lines: features.filter(isLine).map((line) => paint(line, drawn(line))),
    pavements: ringsOf(features, "ROAD_EDGE_SIDEWALK"),
    crosswalks: ringsOf(features, "CROSSWALK"),
    surfaces: [...paved, ...ringsOf(features, "DRIVEWAY")],
  };
}

/** What is felt of them. As in MetaDrive, lines are cut into 2 m boxes, and a road's edge is a solid white line. */
export function marksOf(features: readonly MapFeature[], kerbs: boolean): MarkList {
  const list = new MarkList();
  for (const line of features) if (isLine(line)) list.addLine(paint(line, resampled(line.polyline)));
  if (kerbs) list.addRings(ringsOf(features, "ROAD_EDGE_SIDEWALK"), Mark.KERB);
  list.addRings(ringsOf(features, "CROSSWALK"), Mark.CROSSWALK);
  return list;
}
