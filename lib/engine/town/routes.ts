/** Routes through a town, lane by lane. */
import type { Random } from "../../core/random.ts";
import { type Lane, LineType } from "../../map/lane.ts";
import type { Road } from "../../map/road.ts";

/** A change of lane needs this many metres of road, and counts as a detour of as many. */
const CHANGE = 30;

/** The shortest way to the end of a lane. */
export interface Way {
  readonly lane: Lane;
  /** Metres from the start of the first lane. */
  readonly length: number;
  readonly before: Way | null;
}

/** The lanes of its road that a car can reach from this one before the road ends, this one first. */
function withinReach(lane: Lane, room: number): Lane[] {
  const { lanes } = lane.road, found = [lane];
  for (const side of [0, 1]) {
    for (let at = lane, left = room - CHANGE; left >= 0 && at.lineTypes[side] === LineType.BROKEN; left -= CHANGE) {
      if (!(at = lanes[at.index[2] + 2 * side - 1])) break;
      found.push(at);
    }
  }
  return found;
}

/** The shortest way to each lane from `s` metres along `start`, nearest first. */
export function* waysFrom(start: Lane, s: number): Generator<Way> {
  const open: { way: Way; cost: number }[] = [], done = new Set<Lane>();
  const enter = (entry: Lane, room: number, before: Way | null, spent: number): void => {
    for (const lane of withinReach(entry, room)) {
      const cost = spent + lane.length + CHANGE * Math.abs(lane.index[2] - entry.index[2]);
      const way = { lane, length: (before?.length ?? 0) + lane.length, before };
      if (!done.has(lane)) open.splice(open.findLastIndex((other) => other.cost > cost) + 1, 0, { way, cost });
    }
  };
  enter(start, start.length - s, null, 0);
  for (let next = open.pop(); next; next = open.pop()) {
    const { way, cost } = next;
    if (done.has(way.lane)) continue;
    done.add(way.lane);
    yield way;
    for (const lane of way.lane.successors) enter(lane, lane.length, way, cost);
  }
}

/** The roads that a way passes. */
export function roadsOf(way: Way): Road[] {
  const roads = [];
  for (let at: Way | null = way; at; at = at.before) roads.push(at.lane.road);
  return roads.reverse();
}

/** The roads of a random drive of `length` metres beyond a lane, or up to a dead end. It never changes lane. */
export function wander(start: Lane, length: number, random: Random): Road[] {
  const roads = [];
  for (let lane = start, left = length; left > 0 && lane.successors.length > 0; left -= Math.max(1, lane.length)) {
    lane = random.choice(lane.successors);
    roads.push(lane.road);
  }
  return roads;
}

/** For each lane of each road of a route, the lane changes that are still to come after leaving the road by it. */
export function changesAfter(roads: readonly Road[]): number[][] {
  const table: number[][] = [];
  for (let i = roads.length - 1; i >= 0; i--) {
    const costs = (lane: Lane): number[] =>
      lane.successors.filter(({ road }) => road === roads[i + 1]).map((next) => bestExit(next, table[i + 1]).changes);
    table[i] = roads[i].lanes.map((lane) => i + 1 < roads.length ? Math.min(...costs(lane)) : 0);
  }
  return table;
}

/** The best lane by which to leave a road from this one, given the road's row of {@linkcode changesAfter}. */
export function bestExit(lane: Lane, row: readonly number[]): { exit: Lane; changes: number } {
  let exit = lane, changes = row[lane.index[2]];
  if (changes === 0) return { exit, changes };
  // A change where the road is short or the line solid is a last resort. Otherwise, the sooner the better.
  const easy = withinReach(lane, lane.length);
  for (const other of lane.road.lanes) {
    const total = row[other.index[2]] + Math.abs(other.index[2] - lane.index[2]) * (easy.includes(other) ? 1 : 100);
    if (total <= changes && total < Infinity && other !== lane) [exit, changes] = [other, total];
  }
  return { exit, changes };
}
