/** Small Lanelet2 files, written in metres. */
import type { OsmData, OsmTags } from "../../../lib/formats/osm.ts";
import { type LatLon, UtmProjector } from "../../../lib/map/lanelet/projection.ts";

type Members = [role: string, ref: number, type?: string][];

/** A map's elements from places by node id, node ids by way id, and members by lanelet id. */
export function osm(
  places: Record<number, [number, number]>,
  ways: Record<number, number[]>,
  lanelets: Record<number, Members>,
  origin: LatLon = [0, 0],
): OsmData {
  const projector = new UtmProjector(origin);
  return {
    nodes: Object.entries(places).map(([id, [x, y]]) => {
      const [lat, lon] = projector.reverse(x, y);
      return { id: +id, lat, lon, tags: {} };
    }),
    ways: Object.entries(ways).map(([id, nodes]) => ({ id: +id, nodes, tags: {} })),
    relations: Object.entries(lanelets).map(([id, members]) => relation(+id, members, { type: "lanelet" })),
  };
}

export function relation(id: number, members: Members, tags: OsmTags) {
  return { id, members: members.map(([role, ref, type = "way"]) => ({ role, ref, type })), tags };
}

export const between = (left: number, right: number): Members => [["left", left], ["right", right]];

/** A street 100 m long. Lanelets 21 and 22 run east, south of the x axis, and 23 and 24 run west, north of it. */
export function street(origin?: LatLon): OsmData {
  return osm(
    { 1: [0, 0], 2: [50, 0], 3: [100, 0], 4: [0, -4], 5: [50, -4], 6: [100, -4], 7: [0, 4], 8: [50, 4], 9: [100, 4] },
    { 11: [1, 2], 12: [2, 3], 13: [4, 5], 14: [5, 6], 15: [7, 8], 16: [8, 9] },
    { 21: between(11, 13), 22: between(12, 14), 23: between(12, 16), 24: between(11, 15) },
    origin,
  );
}

/** Runs a test in a folder that is removed afterwards. */
export function inFolder(test: (folder: string) => unknown): () => Promise<void> {
  return async () => {
    const folder = Deno.makeTempDirSync();
    try {
      await test(folder);
    } finally {
      Deno.removeSync(folder, { recursive: true });
    }
  };
}
