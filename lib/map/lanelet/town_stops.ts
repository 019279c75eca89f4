/** Where a town's traffic stops: by its list of stop lines, or else by the regulatory elements of its lanelets. */
import { boundsOfPoints, boxAt, type OrientedBox } from "../../geometry/box.ts";
import { Grid } from "../../geometry/grid.ts";
import type { Stopline } from "../controls/stopline.ts";
import { type Lane, LanePoint } from "../lane.ts";
import type { StopPoint } from "../scenery.ts";
import type { LaneletMap } from "./lanelet_map.ts";
import { distance, flatten, midpoint } from "./polylines.ts";
import type { LineString, RegulatoryElement } from "./primitives.ts";
import type { Track } from "./tracks.ts";

type Kind = StopPoint["kind"];

/** The `agentType` of a stop line of each kind. */
export const AGENT_TYPES = { light: "traffic_light", stop: "stop_sign", yield: "yield_sign" } as const;

const SIGNS = new Map<string | undefined, Kind>([
  ...["de206", "usr1-1", "stop_sign", "stop"].map((code) => [code, "stop"] as const),
  ...["de205", "usr1-2", "yield_sign", "yield"].map((code) => [code, "yield"] as const),
]);

/** Finds the lanes whose centre lines pass through a box, the way that it points. */
function laneFinder(tracks: readonly Track[]): (box: OrientedBox) => Lane[] {
  const grid = new Grid(tracks.map(({ edges }) => boundsOfPoints(flatten(edges.flat()))), 25), at = new LanePoint();
  return (box) =>
    Array.from(grid.found.slice(0, grid.near(box, box.halfWidth + 1)).sort(), (i) => tracks[i].lane).filter((lane) => {
      lane.project(box, at);
      const reach = Math.max(box.halfWidth, lane.width / 2) - 0.1;
      return at.s > -0.3 && at.s < lane.length + 0.3 && Math.abs(at.lateral) < reach &&
        at.cos * box.cos + at.sin * box.sin > 0.7;
    });
}

/** The stop points of some stop lines. One that lies on no lane, or faces against it, controls none. */
export function stopsOfLines(lines: readonly Stopline[], tracks: readonly Track[], mirrored: boolean): StopPoint[] {
  const lanesThrough = laneFinder(tracks), sign = mirrored ? -1 : 1;
  return lines.flatMap(({ actorId, agentType, x, y, length, width, orientation }) => {
    const kind = (Object.keys(AGENT_TYPES) as Kind[]).find((kind) => AGENT_TYPES[kind] === agentType);
    const box = boxAt([x, sign * y], sign * orientation, length, width);
    return kind ? [{ ...box, id: String(actorId), kind, lanes: lanesThrough(box) }] : [];
  });
}

/** What a rule asks of a lanelet that it applies to, if it asks it to wait at all. */
function kindOf({ attributes, parameters }: RegulatoryElement, { lanelet }: Track): Kind | undefined {
  const signs = [attributes.sign_type, ...(parameters.refers ?? []).map((sign) => sign.attributes.subtype)];
  const signed = signs.map((code) => SIGNS.get(code?.toLowerCase())).sort()[0];
  switch (attributes.subtype) {
    case "traffic_light":
      return "light";
    case "all_way_stop":
      return "stop";
    case "traffic_sign":
      return signed;
    case "right_of_way":
      return parameters.yield?.some(({ id }) => id === lanelet.id) ? signed ?? "yield" : undefined;
  }
}

/** The one of a rule's lines that crosses a lane, or lies a little before or after it, as a box facing its way. */
function boxOfRule({ parameters }: RegulatoryElement, lane: Lane, mirrored: boolean): OrientedBox | undefined {
  const at = new LanePoint(), lines = (parameters.ref_line ?? []).filter((line) => "points" in line) as LineString[];
  return lines.flatMap(({ points }) => {
    const [a, b] = [points[0], points.at(-1)!].map(({ x, y }) => ({ x, y: mirrored ? -y : y })),
      centre = midpoint(a, b);
    lane.project(centre, at);
    const across = Math.atan2(a.x - b.x, b.y - a.y), facing = Math.cos(across) * at.cos + Math.sin(across) * at.sin;
    const box = boxAt([centre.x, centre.y], facing > 0 ? across : across + Math.PI, 1, distance(a, b));
    const near = Math.abs(at.lateral) < box.halfWidth + lane.width / 2 && lane.distanceOf(at) < 30;
    return near && Math.abs(facing) > 0.7 ? [{ box, gap: lane.distanceOf(at) }] : [];
  }).sort((a, b) => a.gap - b.gap)[0]?.box;
}

/** Whether a line lies where a lane starts. Autoware's rules are on the turn that follows their line. */
function isBehind({ x, y }: OrientedBox, { lane, lanelet }: Track): boolean {
  return !("turn_direction" in lanelet.attributes) && lane.localCoordinates([x, y])[0] < lane.length / 4;
}

/** The stop points of a map's regulatory elements, each named after its element. */
export function stopsOfRules(map: LaneletMap, tracks: readonly Track[], mirrored: boolean): StopPoint[] {
  // A rule that no lanelet refers to still names those that must give way. One that some do refer to holds only for
  // those, since Autoware lists as `yield` whatever that one lanelet goes before.
  const referred = new Set(tracks.flatMap(({ lanelet }) => lanelet.regulatoryElements));
  const yielding = Map.groupBy(
    map.regulatoryElements.values().filter((rule) => !referred.has(rule))
      .flatMap((rule) => (rule.parameters.yield ?? []).map(({ id }) => ({ id, rule }))),
    ({ id }) => id,
  );
  const lanesThrough = laneFinder(tracks), byPlace = new Map<string, StopPoint>(), counts = new Map<unknown, number>();
  for (const track of tracks) {
    const { id, regulatoryElements } = track.lanelet;
    for (const rule of [...regulatoryElements, ...yielding.get(id)?.map(({ rule }) => rule) ?? []]) {
      const kind = kindOf(rule, track), { lane } = track;
      if (!kind) continue;
      let box = boxOfRule(rule, lane, mirrored), lanes = box ? lanesThrough(box) : [];
      // On a two-way lanelet, a line at one end is for the traffic that leaves by that end.
      if (box && track.lanelet.twoWay && isBehind(box, track)) continue;
      if (!box || lanes.length === 0) {
        // With no line, the rule holds at the lanelet's end. Autoware puts it on the turn itself, so there at the start.
        const s = "turn_direction" in track.lanelet.attributes ? 0 : lane.length;
        [box, lanes] = [boxAt(lane.position(s, 0), lane.headingThetaAt(s), 1, lane.widthAt(s)), [lane]];
      }
      // One line across a whole road, as at a crossing, stops each direction.
      const spot = `${kind} ${box.x.toFixed(1)} ${box.y.toFixed(1)}`, first = byPlace.get(spot);
      const place = first && first.cos * box.cos + first.sin * box.sin < 0 ? `${spot} back` : spot;
      const known = byPlace.get(place);
      if (known) {
        byPlace.set(place, { ...known, lanes: [...new Set([...known.lanes, ...lanes])] });
        continue;
      }
      const count = counts.set(rule, (counts.get(rule) ?? 0) + 1).get(rule)!;
      byPlace.set(place, { ...box, id: count > 1 ? `${rule.id}#${count}` : `${rule.id}`, kind, lanes });
    }
  }
  return [...byPlace.values()];
}
