/** A lane network as the elements of a Lanelet2 file. */
import type { OsmData, OsmRelation, OsmTags, OsmWay } from "../../formats/osm.ts";
import { DisjointSets } from "../../geometry/disjoint_sets.ts";
import { Grid } from "../../geometry/grid.ts";
import type { Point } from "../../geometry/vector.ts";
import { type Lane, LineType } from "../lane.ts";
import type { RoadMap } from "../road_map.ts";
import type { StopPoint } from "../scenery.ts";
import { distance, lengthOf, nearestSegment, pointsOf, simplified } from "./polylines.ts";
import { type LatLon, UtmProjector } from "./projection.ts";

/** Corners and bounds this close together, in metres, are written once. */
const SAME = 0.02;

const SIGN_TAGS: Record<StopPoint["kind"], OsmTags> = {
  light: { type: "traffic_light", subtype: "red_yellow_green" },
  stop: { type: "traffic_sign", subtype: "de206" },
  yield: { type: "traffic_sign", subtype: "de205" },
};

function lineTags(lane: Lane, side: number): OsmTags {
  const type = lane.lineTypes[side];
  if (type === LineType.NONE) return { type: "virtual" };
  if (type === LineType.EDGE) return { type: "road_border" };
  const subtype = type === LineType.BROKEN ? "dashed" : "solid";
  return { type: "line_thin", subtype, ...side === 0 && lane.yellowLeft && { color: "yellow" } };
}

/** Groups the ends of bounds that are to be one node. In Lanelet2, that is what makes one lanelet follow another. */
function joinCorners(map: RoadMap, bounds: readonly Point[][][]): DisjointSets<Point> {
  const corners = new DisjointSets<Point>(), ends = bounds.flat().flatMap((bound) => [bound[0], bound.at(-1)!]);
  const grid = Grid.ofPoints(ends, 4);
  for (const end of ends) {
    for (const i of grid.found.subarray(0, grid.near(end, SAME))) {
      if (distance(end, ends[i]) < SAME) corners.join(end, ends[i]);
    }
  }
  for (const lane of map.lanes) {
    for (const next of lane.successors) {
      const pairs = [0, 1].map((side) => [bounds[lane.id][side].at(-1)!, bounds[next.id][side][0]]);
      // A lane that doubles back on the spot, as out of a parking space, cannot be a successor in Lanelet2.
      if (pairs.every(([a, b]) => distance(a, b) < lane.width / 2)) pairs.forEach(([a, b]) => corners.join(a, b));
    }
  }
  return corners;
}

/** Numbers and collects nodes and ways. */
class Writer {
  readonly data: OsmData = { nodes: [], ways: [], relations: [] };
  readonly #projector: UtmProjector;
  readonly #nodes = new Map<Point, number>();
  readonly #ways = new Map<string, [OsmWay, Point[]][]>();
  #lastId: number;

  constructor(origin: LatLon, lastId: number) {
    this.#projector = new UtmProjector(origin);
    this.#lastId = lastId;
  }

  #node(point: Point): number {
    if (this.#nodes.has(point)) return this.#nodes.get(point)!;
    const id = ++this.#lastId, [lat, lon] = this.#projector.reverse(point.x, point.y);
    this.data.nodes.push({ id, lat, lon, tags: {} });
    this.#nodes.set(point, id);
    return id;
  }

  /** The id of a way through these points. One that is there already serves, in either direction. */
  way(points: Point[], tags: OsmTags): number {
    const key = [points[0], points.at(-1)!].map((end) => this.#node(end)).sort().join();
    const rivals = this.#ways.get(key) ?? this.#ways.set(key, []).get(key)!;
    const follows = (a: Point[], b: Point[]): boolean => a.every((point) => nearestSegment(b, point).gap < SAME);
    const [twin] = rivals.find(([, other]) => follows(points, other) && follows(other, points)) ?? [];
    if (twin?.tags.type === "virtual") twin.tags = tags;
    if (twin) return twin.id as number;
    const nodes = points.map((point) => this.#node(point)), id = ++this.#lastId, way = { id, nodes, tags };
    rivals.push([way, points]);
    this.data.ways.push(way);
    return id;
  }
}

/** The id that {@linkcode osmOfMap} gives to the regulatory element of the `i`th stop point. */
export function ruleId(map: RoadMap, i: number): number {
  return map.lanes.length + 1 + i;
}

/** The elements of a map with these stop points. A lane becomes the lanelet whose id is one above its own. */
export function osmOfMap(map: RoadMap, stops: readonly StopPoint[], origin: LatLon): OsmData {
  const writer = new Writer(origin, ruleId(map, stops.length));
  const bounds = map.lanes.map((lane) => ([-1, 1] as const).map((side) => simplified(pointsOf(lane.edge(side)), 1e-3)));
  const corners = joinCorners(map, bounds);
  const lanelets = map.lanes.map((lane): OsmRelation => ({
    id: lane.id + 1,
    members: bounds[lane.id].map((bound, side) => {
      const line = [corners.find(bound[0]), ...bound.slice(1, -1), corners.find(bound.at(-1)!)];
      // The inside of the tightest turn is a single point.
      const ref = writer.way(lengthOf(line) < SAME ? line.slice(0, 1) : line, lineTags(lane, side));
      return { type: "way", ref, role: side === 0 ? "left" : "right" };
    }),
    tags: {
      type: "lanelet",
      subtype: "road",
      location: "urban",
      one_way: "yes",
      ...lane.speedLimit < Infinity && { speed_limit: `${lane.speedLimit}` },
    },
  }));
  const rules = stops.map(({ x, y, cos, sin, halfWidth, kind, lanes }, i): OsmRelation => {
    const across = (...rights: number[]): Point[] =>
      rights.map((right) => ({ x: x + right * sin, y: y - right * cos }));
    const id = ruleId(map, i), tags = SIGN_TAGS[kind];
    for (const lane of lanes) lanelets[lane.id].members.push({ type: "relation", ref: id, role: "regulatory_element" });
    const members = [
      { type: "way", ref: writer.way(across(halfWidth + 0.5, halfWidth + 1), tags), role: "refers" },
      { type: "way", ref: writer.way(across(-halfWidth, halfWidth), { type: "stop_line" }), role: "ref_line" },
    ];
    return { id, members, tags: { type: "regulatory_element", subtype: tags.type } };
  });
  return { ...writer.data, relations: [...lanelets, ...rules] };
}
