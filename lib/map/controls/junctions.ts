/** Lights and signs for the junctions of a map that has none. */
import { boxAt } from "../../geometry/box.ts";
import { DisjointSets } from "../../geometry/disjoint_sets.ts";
import { norm } from "../../geometry/vector.ts";
import type { Lane } from "../lane.ts";
import type { Road } from "../road.ts";
import type { RoadMap } from "../road_map.ts";
import type { StopPoint } from "../scenery.ts";
import { conflictsOf } from "./conflicts.ts";

/** What a junction gets: lights on every road, or signs on the side roads, or nothing. */
export type JunctionControl = StopPoint["kind"] | "none";

/** The roads that lead into each junction where three or more meet. */
function junctionsOf(map: RoadMap): Road[][] {
  const conflicts = conflictsOf(map), junctions = new DisjointSets<Road>(), approaches = new Set<Road>();
  const feeders = (lane: Lane): Lane[] => lane.predecessors.filter((before) => before.successors.length > 1);
  // The aisle of a car park is no junction.
  for (const lane of map.lanes.filter(({ road }) => road.blockId !== "P")) {
    for (const before of feeders(lane)) {
      for (const rival of conflicts[lane.id].flatMap(({ other }) => feeders(other))) {
        junctions.join(before.road, rival.road);
        approaches.add(before.road);
      }
    }
  }
  return junctions.groups(map.roads.filter((road) => approaches.has(road))).filter((roads) => roads.length >= 3);
}

const headingOf = ({ lanes: [lane] }: Road): number => lane.headingThetaAt(lane.length);

/** Stop points at a map's junctions. The junctions take the `controls` in turn. */
export function controlJunctions(map: RoadMap, controls: readonly JunctionControl[]): StopPoint[] {
  return junctionsOf(map).flatMap((roads, i) => {
    const kind = controls[i % controls.length];
    if (kind === "none") return [];
    const facing = (road: Road): Road | undefined =>
      roads.find((other) => Math.cos(headingOf(other) - headingOf(road)) < -0.85);
    const main = kind === "light" ? undefined : roads.find(facing);
    return roads.filter((road) => !main || (road !== main && road !== facing(main))).map((road, n) => {
      const first = road.lanes[0], last = road.lanes.at(-1)!;
      const [ax, ay] = first.position(first.length - 1, -first.width / 2);
      const [bx, by] = last.position(last.length - 1, last.width / 2);
      const box = boxAt([(ax + bx) / 2, (ay + by) / 2], headingOf(road), 1, norm(ax - bx, ay - by));
      return { ...box, id: `${i}.${n}`, kind, lanes: road.lanes };
    });
  });
}
