/** Lanelets as traffic uses them: each way that a car may drive one, in the simulator's right-handed coordinates. */
import { parseDecimal } from "../../formats/numbers.ts";
import { wrapAngle } from "../../geometry/angles.ts";
import { Grid } from "../../geometry/grid.ts";
import type { Point, Vec2 } from "../../geometry/vector.ts";
import { KM_PER_MILE } from "../lane.ts";
import { PolylineLane } from "../polyline_lane.ts";
import { drivableViews, type Lanelet } from "./lanelet.ts";
import type { LaneletMap } from "./lanelet_map.ts";
import { distance, lengthOf, midpoint, nearestSegment, simplified } from "./polylines.ts";
import type { LineString } from "./primitives.ts";

/** A two-way lanelet at least this wide, in metres, has room for a lane each way. */
const TWO_LANES = 5;

/** One way to drive a lanelet. */
export interface Track {
  /** The lanelet, seen in the direction of travel. */
  readonly lanelet: Lanelet;
  readonly lane: PolylineLane;
  /** The bounds on the driver's left and right. */
  readonly bounds: readonly [left: LineString, right: LineString];
  /** Their points in the world. */
  readonly edges: readonly [left: Point[], right: Point[]];
}

/** Whether a line starts nearer to a lanelet's exit than to its entry. */
function runsAgainst({ points }: LineString, { leftBound, rightBound }: Lanelet): boolean {
  const gate = (end: number): Point => midpoint(leftBound.points.at(end)!, rightBound.points.at(end)!);
  return distance(points[0], gate(-1)) < distance(points[0], gate(0));
}

/**
 * Whether most centre lines in a map's file run against their lanelets, or `null` if it has none. They do in a map
 * drawn in left-handed coordinates, whose bounds Lanelet2 turns round so as to get the left one on the left.
 */
export function drawnLeftHanded(map: LaneletMap): boolean | null {
  const drawn = [...map.lanelets.values()].filter((lanelet) => lanelet.hasOwnCenterline);
  if (drawn.length === 0) return null;
  return drawn.filter((lanelet) => runsAgainst(lanelet.centerline, lanelet)).length > drawn.length / 2;
}

/** `count` + 1 points at even steps along a line. */
function resampled(points: readonly Point[], count: number): Point[] {
  if (lengthOf(points) < 1e-3) return Array(count + 1).fill(points[0]);
  const line = new PolylineLane(points.map(({ x, y }) => [x, y]), 0);
  return Array.from({ length: count + 1 }, (_, i) => line.position(line.length * i / count, 0))
    .map(([x, y]) => ({ x, y }));
}

function gapTo(edge: readonly Point[], point: Point): number {
  return Math.min(nearestSegment(edge, point).gap, distance(edge[0], point));
}

/** The points of a lanelet's lane. Lanelet2's own centre line zigzags, so even steps along the bounds are paired. */
function middleOf(lanelet: Lanelet, [left, right]: Track["edges"], toWorld: (point: Point) => Point): Point[] {
  const count = Math.min(2000, Math.ceil(Math.max(lengthOf(left), lengthOf(right), 1)));
  const lefts = resampled(left, count), rights = resampled(right, count);
  const middles = lefts.map((point, i) => midpoint(point, rights[i]));
  if (lanelet.twoWay && distance(lefts[count >> 1], rights[count >> 1]) >= TWO_LANES) {
    return middles.map((point, i) => midpoint(point, rights[i]));
  }
  if (!lanelet.hasOwnCenterline) return middles;
  const drawn = lanelet.centerline.points.map(toWorld);
  return runsAgainst(lanelet.centerline, lanelet) ? drawn.reverse() : drawn;
}

/** German signs whose codes do not end in their speed. */
const PLAIN_SIGNS = new Map([["de274", "30"], ["de274_1", "30"], ["de310", "50"]]);

/** In km/h: what a sign's code, such as "de274-60", or a speed, such as "25 mph", stands for. NaN for other text. */
function speedOf(text = ""): number {
  const speed = PLAIN_SIGNS.get(text.toLowerCase()) ?? text.replace(/^de274(_1)?-/i, "");
  const [, figure, unit] = /^(\d+(?:[.,]\d+)?)\s*(.*)$/.exec(speed) ?? [];
  return parseDecimal(figure) * (/^mph/i.test(unit) ? KM_PER_MILE : /^(m\/s|mps)/i.test(unit) ? 3.6 : 1);
}

/** In km/h: what the lanelet's speed limit sign says, or else its tags. */
function speedLimitOf({ attributes, regulatoryElements }: Lanelet): number {
  const rule = regulatoryElements.find((rule) => rule.attributes.subtype === "speed_limit");
  const signs = [rule?.parameters.refers?.[0]?.attributes.subtype, rule?.attributes.sign_type];
  return [...signs, attributes["speed_limit:vehicle"], attributes.speed_limit].map(speedOf).find((speed) =>
    speed > 0
  ) ??
    Infinity;
}

/** The tracks of a map. `reversed` turns each lanelet round, and `mirrored` negates y. */
export function tracksOf(map: LaneletMap, reversed: boolean, mirrored: boolean): Track[] {
  const toWorld = ({ x, y }: Point): Point => ({ x, y: mirrored ? -y : y });
  return drivableViews(map.lanelets.values()).flatMap((view) => {
    const lanelet = reversed ? view.invert() : view, { leftBound, rightBound } = lanelet;
    const bounds = mirrored ? [rightBound, leftBound] as const : [leftBound, rightBound] as const;
    const edges = [bounds[0].points.map(toWorld), bounds[1].points.map(toWorld)] as const;
    const outline = edges.map((edge) => simplified(edge, 0.01));
    // Long straights keep a point every so often, so that the width can follow the bounds.
    const middle = simplified(middleOf(lanelet, edges, toWorld), 0.01, 15);
    if (lengthOf(middle) < 0.01) return [];
    const widths = middle.map((point) => {
      const gaps = outline.map((edge) => gapTo(edge, point));
      return lanelet.twoWay ? 2 * Math.min(...gaps) : gaps[0] + gaps[1];
    });
    const lane = new PolylineLane(middle.map(({ x, y }): Vec2 => [x, y]), widths);
    lane.speedLimit = speedLimitOf(lanelet);
    return [{ lanelet, lane, bounds, edges }];
  });
}

/** Calls `visit` for each pair of tracks in which the `first` one's point is within `reach` of the `second` one's. */
export function eachNearPair(
  tracks: readonly Track[],
  [first, second]: readonly ((track: Track) => Point)[],
  reach: number,
  visit: (a: Track, b: Track) => void,
): void {
  const points = tracks.map(second);
  const grid = Grid.ofPoints(points, 8);
  for (const track of tracks) {
    const point = first(track), found = grid.found.slice(0, grid.near(point, reach)).sort();
    for (const i of found) if (distance(points[i], point) <= reach) visit(track, tracks[i]);
  }
}

/** Fills in the lanes' successors. Lanelets follow each other where their corners meet, even as separate points. */
export function linkTracks(tracks: readonly Track[]): void {
  eachNearPair(tracks, [({ edges }) => edges[0].at(-1)!, ({ edges }) => edges[0][0]], 0.3, (a, b) => {
    if (a.lanelet.id === b.lanelet.id || distance(a.edges[1].at(-1)!, b.edges[1][0]) > 0.3) return;
    if (Math.abs(wrapAngle(b.lane.headingThetaAt(0) - a.lane.headingThetaAt(a.lane.length))) > 2) return;
    a.lane.successors.push(b.lane);
    b.lane.predecessors.push(a.lane);
  });
}
