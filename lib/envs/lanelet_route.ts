/** Where the agent of a town starts, and where it goes. */
import type { Random } from "../core/random.ts";
import { Layout } from "../engine/town/layout.ts";
import { roadsOf, type Way, waysFrom } from "../engine/town/routes.ts";
import type { Lane } from "../map/lane.ts";
import type { Road } from "../map/road.ts";
import type { RoadMap } from "../map/road_map.ts";

/** How many starts are tried for one with a route that is long enough. */
const TRIES = 40;

type Range = readonly [least: number, most: number];

/** The ways from a place whose lengths are within a range. With none, the one that is nearest to it. */
function waysWithin(map: RoadMap, lane: Lane, s: number, [least, most]: Range): Way[] {
  const ways: Way[] = [], layout = Layout.of(map);
  for (const way of waysFrom(lane, s)) {
    ways.push(way);
    if (way.length - way.lane.length - s > 1.5 * most) break;
  }
  const miss = ({ length }: Way): number => Math.max(0, least - (length - s), length - s - most);
  const nearest = ways.reduce((best, way) => Math.min(best, miss(way)), Infinity);
  const fitting = ways.filter((way) => miss(way) === nearest);
  // A route should not end in the middle of a junction.
  const calm = fitting.filter(({ lane }) => layout.hazards[lane.id].every(({ stop }) => stop !== null));
  return calm.length > 0 ? calm : fitting;
}

/** A place to start from: one that leads to `destination`, or without one, to a route of the right length. */
export function drawStart(
  map: RoadMap,
  random: Random,
  range: Range,
  destination: string | null,
): { lane: Lane; s: number } {
  const { spots } = Layout.of(map);
  const places = spots.length > 0 ? [...spots] : map.lanes.map((lane) => ({ lane, s: Math.min(2.5, lane.length / 2) }));
  let best = places[0], longest = -Infinity;
  for (const place of random.shuffle(places).slice(0, destination === null ? TRIES : Infinity)) {
    const { lane, s } = place;
    const way = destination === null
      ? waysWithin(map, lane, s, range)[0]
      : waysFrom(lane, s).find((way) => way.lane.road.to === destination);
    if (way && way.length - s >= range[0]) return place;
    if (way && way.length - s > longest) [best, longest] = [place, way.length - s];
  }
  return best;
}

/** The roads of a route from a place. */
export function drawRoute(map: RoadMap, random: Random, range: Range, lane: Lane, s: number): Road[] {
  return roadsOf(random.choice(waysWithin(map, lane, s, range)));
}
