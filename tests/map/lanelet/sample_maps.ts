import { generateMap, type RoadMap } from "../../../lib/map/mod.ts";

/** Maps that hold every kind of block between them. */
export function sampleMaps(): RoadMap[] {
  const recipes = [["SCX", 3], ["rR$", 2], ["TOU", 2], ["yYB", 3], ["P", 1]] as const;
  return recipes.map(([blocks, laneNum], seed) => generateMap({ blocks, laneNum, seed }));
}

/** The lanelet ids of each lane's successors, less those that double back on the spot. */
export function forwardLinks(map: RoadMap): number[][] {
  return map.lanes.map((lane) =>
    lane.successors.filter((next) => Math.cos(next.headingThetaAt(0) - lane.headingThetaAt(lane.length)) > 0)
      .map((next) => next.id + 1).sort((a, b) => a - b)
  );
}
