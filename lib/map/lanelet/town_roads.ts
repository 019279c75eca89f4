/** Tracks that run side by side, as roads between nodes. */
import { DisjointSets } from "../../geometry/disjoint_sets.ts";
import type { Lane } from "../lane.ts";
import { Road } from "../road.ts";
import { distance, nearestSegment } from "./polylines.ts";
import { eachNearPair, type Track } from "./tracks.ts";

/** Bounds this close together, in metres, are one line. */
const SHARED = 0.3;

/** What follows a node's name at the end of a second road between the same two nodes, to keep addresses apart. */
export const TWIN_MARK = /#\d+$/;

function sideBySide(tracks: readonly Track[]): Lane[][] {
  const rightOf = new Map<Track, Track>(), hasLeft = new Set<Track>();
  eachNearPair(tracks, [({ edges }) => edges[1][0], ({ edges }) => edges[0][0]], SHARED, (a, b) => {
    const mine = a.edges[1], theirs = b.edges[0];
    if (a === b || rightOf.has(a) || hasLeft.has(b) || distance(mine.at(-1)!, theirs.at(-1)!) > SHARED) return;
    if (nearestSegment(theirs, mine[mine.length >> 1]).gap > SHARED) return;
    rightOf.set(a, b);
    hasLeft.add(b);
  });
  const placed = new Set<Track>(), rows: Lane[][] = [];
  // Leftmost tracks go first. Any that remain are in a ring of neighbours, which only a faulty map has.
  for (const first of [...tracks.filter((track) => !hasLeft.has(track)), ...tracks]) {
    const row: Lane[] = [];
    for (let at: Track | undefined = first; at && !placed.has(at); at = rightOf.get(at)) {
      placed.add(at);
      row.push(at.lane);
    }
    if (row.length > 0) rows.push(row);
  }
  return rows;
}

/** The roads of linked tracks. A node is named after the first lanelet that starts (`>`) or ends (`<`) there. */
export function roadsOf(tracks: readonly Track[]): Road[] {
  const rows = sideBySide(tracks), nodes = new DisjointSets<string>(), names = new Map<Lane, string>();
  for (const { lane, lanelet } of tracks) {
    names.set(lane, `${lanelet.id}${lanelet.twoWay && lanelet.inverted ? "r" : ""}`);
  }
  const start = (lane: Lane): string => `>${names.get(lane)}`, end = (lane: Lane): string => `<${names.get(lane)}`;
  for (const row of rows) {
    for (const lane of row) {
      nodes.join(start(row[0]), start(lane));
      nodes.join(end(row[0]), end(lane));
      for (const next of lane.successors) nodes.join(start(next), end(lane));
    }
  }
  const counts = new Map<string, number>();
  return rows.map((row) => {
    const from = nodes.find(start(row[0])), to = nodes.find(end(row[0])), count = (counts.get(from + to) ?? 0) + 1;
    counts.set(from + to, count);
    return new Road(from, count > 1 ? `${to}#${count}` : to, row);
  });
}
