/** A recorded map's lanes, linked and sorted into roads. */
import { boundsOfPoints } from "../../geometry/box.ts";
import { DisjointSets } from "../../geometry/disjoint_sets.ts";
import { Grid } from "../../geometry/grid.ts";
import { areaOf, pairsOf } from "../../geometry/path.ts";
import { norm, type Vec2 } from "../../geometry/vector.ts";
import type { Lane } from "../lane.ts";
import { PolylineLane } from "../polyline_lane.ts";
import { Road } from "../road.ts";
import { type MapFeature, pathLength } from "./scenario.ts";
import { thin } from "./thin.ts";

/** The width of a lane for which the log gives none, in metres. */
const USUAL_WIDTH = 3.7, BIKE_WIDTH = 1.8;
/** Where a log has no links, a lane leads to those that start within this many metres of its end. */
const JOIN = 0.5;

function widthOf({ type, width, polygon }: MapFeature, length: number): number {
  const given = width ?? Math.abs(areaOf(polygon)) / length;
  return given > 1 && given < 8 ? given : type === "LANE_BIKE_LANE" ? BIKE_WIDTH : USUAL_WIDTH;
}

function laneOf(feature: MapFeature): Lane | null {
  const points = pairsOf(thin(feature.polyline)), length = pathLength(points);
  if (length < 1e-3) return null;
  const lane = new PolylineLane(points, widthOf(feature, length));
  lane.speedLimit = feature.speedLimit ?? Infinity;
  return lane;
}

/** The lanes among some features, by id. Each leads to those that the log names, or else to those at its end. */
export function lanesOf(features: readonly MapFeature[]): Map<string, Lane> {
  const made = features.filter(({ type }) => type.startsWith("LANE_")).map((feature) => ({
    feature,
    lane: laneOf(feature)!,
  })).filter(({ lane }) => lane !== null);
  const byId = new Map(made.map(({ feature, lane }) => [feature.id, lane]));
  const starts = made.map(({ lane }) => lane.start), grid = new Grid(starts.map((start) => boundsOfPoints(start)), 10);
  const startingAt = ([x, y]: Vec2): Lane[] =>
    Array.from(grid.found.subarray(0, grid.near({ x, y }, JOIN)))
      .filter((i) => norm(starts[i][0] - x, starts[i][1] - y) < JOIN).map((i) => made[i].lane);
  for (const { feature, lane } of made) {
    for (const next of feature.lanes?.map((id) => byId.get(id)) ?? startingAt(lane.end)) {
      if (!next || next === lane) continue;
      lane.successors.push(next);
      next.predecessors.push(lane);
    }
  }
  return byId;
}

/** A road for each lane. A node is named after a lane that starts (`>`) or ends (`<`) there. */
export function roadsOf(lanes: ReadonlyMap<string, Lane>): Road[] {
  const ids = new Map([...lanes].map(([id, lane]) => [lane, id])), nodes = new DisjointSets<string>();
  for (const [id, lane] of lanes) for (const next of lane.successors) nodes.join(`>${ids.get(next)}`, `<${id}`);
  const roads = new Map<string, Road>();
  for (const [id, lane] of lanes) {
    const from = nodes.find(`>${id}`), to = nodes.find(`<${id}`), twin = roads.get(`${from}\n${to}`);
    // Lanes between the same two nodes share a road, so that each has an address.
    if (twin) twin.addLane(lane);
    else roads.set(`${from}\n${to}`, new Road(from, to, [lane]));
  }
  return [...roads.values()];
}
