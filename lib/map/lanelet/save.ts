/** Any Roadbook map, saved for Lanelet2 and TorchDriveSim. */
import { type PathLike, writeAtomically } from "../../core/files.ts";
import { checkByRules } from "../../core/options.ts";
import { ANYTHING, either, listOf, oneOf } from "../../core/rules.ts";
import { formatOsm } from "../../formats/osm.ts";
import { controlJunctions, type JunctionControl } from "../controls/junctions.ts";
import { TrafficLightController, TrafficLightStateMachine } from "../controls/light_controller.ts";
import { planLights } from "../controls/light_plan.ts";
import { Stopline } from "../controls/stopline.ts";
import type { RoadMap } from "../road_map.ts";
import type { StopPoint } from "../scenery.ts";
import type { MapConfig } from "./map_config.ts";
import { writeMapFolder } from "./map_folder.ts";
import { checkOrigin, type LatLon } from "./projection.ts";
import { checkRoadMap } from "./road_map_mesh.ts";
import { osmOfMap, ruleId } from "./to_osm.ts";
import { TownMap } from "./town_map.ts";
import { AGENT_TYPES } from "./town_stops.ts";

/** How to save a map. */
export interface SaveMapOptions {
  /** The latitude and longitude of (0, 0), which is [0, 0] by default. */
  origin?: LatLon;
  /** Lights or signs for the junctions, in place of the map's own. With a list, the junctions take them in turn. */
  junctions?: JunctionControl | readonly JunctionControl[];
}

const CONTROL = oneOf("light", "stop", "yield", "none");
const RULES = { origin: ANYTHING, junctions: either(CONTROL, listOf(CONTROL)) };

function prepare(map: RoadMap, options: SaveMapOptions): { osm: string; stops: readonly StopPoint[]; origin: LatLon } {
  checkRoadMap(map);
  checkByRules("save a map", options, RULES);
  const { origin = [0, 0], junctions = [] } = options;
  checkOrigin(origin);
  const controls = [junctions].flat(), stops = controls.length > 0 ? controlJunctions(map, controls) : map.stopPoints;
  return { osm: formatOsm(osmOfMap(map, stops, origin)), stops, origin };
}

/**
 * Writes a map as a Lanelet2 OSM file, and returns its absolute path. Lane `i` becomes lanelet `i + 1`.
 *
 * ```ts
 * import assert from "node:assert/strict";
 * import { generateMap, loadLaneletMap } from "@roadbook/sim";
 *
 * const map = generateMap({ blocks: "CX" }), path = saveLaneletMap(map, Deno.makeTempFileSync({ suffix: ".osm" }));
 * assert.equal(loadLaneletMap(path).lanelets.size, map.lanes.length);
 * Deno.removeSync(path);
 * ```
 */
export function saveLaneletMap(map: RoadMap, path: PathLike, options: SaveMapOptions = {}): string {
  return writeAtomically(path, prepare(map, options).osm);
}

/**
 * Writes a map as a town named after `folder`: lanelets, stop lines, the timing of its lights, and a `metadata.json`.
 * It replaces a town that is there, with its mesh and its lights.
 */
export function saveTown(map: RoadMap, folder: PathLike, options: SaveMapOptions = {}): MapConfig {
  const { osm, stops, origin } = prepare(map, options), ids = new Map(stops.map(({ id }, i) => [id, ruleId(map, i)]));
  const round = (value: number): number => Number(value.toFixed(6)) + 0;
  const stoplines = stops.map(({ kind, x, y, cos, sin, halfLength, halfWidth }, i) => {
    const sizes = { x: round(x), y: round(y), length: round(2 * halfLength), width: round(2 * halfWidth) };
    const orientation = round(Math.atan2(sin, cos));
    return new Stopline({ actorId: ruleId(map, i), agentType: AGENT_TYPES[kind], ...sizes, orientation });
  });
  const timing = map instanceof TownMap && stops === map.stopPoints
    ? map.makeLights().trafficFsms.map((group) => group.states)
    : planLights(stops.filter(({ kind }) => kind === "light"));
  const groups = timing.map((phases) =>
    new TrafficLightStateMachine(phases.map((phase) => {
      const shown = Object.entries(phase.actorStates).filter(([id]) => ids.has(id));
      return { ...phase, actorStates: Object.fromEntries(shown.map(([id, colour]) => [ids.get(id), colour])) };
    }))
  );
  const { minX, minY, maxX, maxY } = map.bounds;
  return writeMapFolder(folder, {
    osm,
    stoplines,
    lights: groups.length > 0 ? new TrafficLightController(groups) : null,
    mesh: null,
    fields: { center: [round((minX + maxX) / 2), round((minY + maxY) / 2)], laneletMapOrigin: origin },
  });
}
