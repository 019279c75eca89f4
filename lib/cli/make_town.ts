/** Writes the bundled town: nine crossings and corners in a square, with lights, a stop sign and a give-way sign. */
import { BUNDLED_TOWN } from "../map/lanelet/find_map.ts";
import type { MapConfig } from "../map/lanelet/map_config.ts";
import { saveTown } from "../map/lanelet/save.ts";
import { type BlockPlan, generateMap } from "../map/mod.ts";

/** Half of a street between two junctions, the radius of a right turn at one, and the width of a lane, in metres. */
const HALF = 30, RADIUS = 8, WIDTH = 4;

/** Writes the town into a folder. */
export function makeTown(folder: string | URL): MapConfig {
  const street: BlockPlan = { id: "S", parameters: { length: HALF } };
  const junction = (id: string, more = {}): BlockPlan => ({
    id,
    parameters: { radius: RADIUS, arm_length: HALF, ...more },
  });
  // A bend as tight as a junction's right turn takes up the same square, so that all the streets meet.
  const corner: BlockPlan = { id: "C", parameters: { radius: RADIUS, angle: 90, dir: 1, length: HALF } };
  const side = junction("T", { t_type: 2 });
  // From the crossroads in the middle, turn right to the ring road, and follow that clockwise.
  const chain = [junction("X"), junction("T", { t_type: 1 }), corner, side, corner, side, corner, side, corner];
  const blocks = chain.flatMap((block) => [block, { ...street, exit: block === side ? 1 : 0 }]).slice(0, -1);
  const map = generateMap({ blocks, laneNum: 1, laneWidth: WIDTH, exitLength: HALF }, { store: false });
  return saveTown(map, folder, { junctions: ["light", "light", "stop", "light", "yield"] });
}

if (import.meta.main) makeTown(new URL(`../map/lanelet/towns/${BUNDLED_TOWN}`, import.meta.url));
