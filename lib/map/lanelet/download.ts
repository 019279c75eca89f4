import { ArgumentError, describe, FileError } from "../../core/errors.ts";
import { type PathLike, toPath } from "../../core/files.ts";
import { Logger } from "../../core/log.ts";
import { isPlainObject } from "../../core/rules.ts";
import { parseJson } from "../../formats/json.ts";
import { eachRecord } from "../controls/records.ts";
import { parseStoplines } from "../controls/stopline.ts";
import { IaiError, type IaiOptions, requestIai } from "./iai_client.ts";
import { parseLaneletMap } from "./load.ts";
import { MapConfig, type MapConfigFields, originOf } from "./map_config.ts";
import { type TownFiles, writeMapFolder } from "./map_folder.ts";
import { birdviewOfLanelets } from "./meshes.ts";

/** The size of a stop line that the API gives none for: a metre deep, and a lane wide. */
const [USUAL_LENGTH, USUAL_WIDTH] = [1, 3.5];

function townOf(location: string, info: unknown): TownFiles {
  if (!isPlainObject(info) || typeof info.osm_map !== "string") throw new ArgumentError('It has no "osm_map".');
  const fields = {
    center: info.map_center,
    laneletMapOrigin: info.map_origin,
    iaiLocationName: location,
    leftHandedCoordinates: location.split(":")[0] === "carla", // The API does not say, and only CARLA's towns are.
  } as MapConfigFields;
  const origin = originOf(new MapConfig({ ...fields, name: location }));
  const map = parseLaneletMap(info.osm_map, { origin });
  if (map.lanelets.size === 0) new Logger("iai").warning(`The map of "${location}" has no lanelets.`);
  const records = eachRecord(info.static_actors ?? [], "static actor", (actor) => {
    const { actor_id, agent_type, x, y, length, width, orientation } = isPlainObject(actor) ? actor : Object();
    return { actor_id, agent_type, x, y, length: length ?? USUAL_LENGTH, width: width ?? USUAL_WIDTH, orientation };
  });
  return { osm: info.osm_map, stoplines: parseStoplines(records), mesh: birdviewOfLanelets(map), fields };
}

/**
 * Downloads a location of the Inverted AI API, such as `"carla:Town03"`, into a folder whose name becomes the map's.
 * Nothing is written until the whole answer is seen to be a map.
 */
export async function downloadIaiMap(
  locationName: string,
  savePath: PathLike,
  options: IaiOptions = {},
): Promise<MapConfig> {
  const action = `download the map ${describe(locationName)}`, folder = toPath(savePath);
  if (typeof locationName !== "string" || locationName === "") {
    throw new ArgumentError(`Cannot ${action}: expected a name such as "carla:Town03".`);
  }
  const query = new URLSearchParams({ location: locationName, include_map_source: "True" });
  const text = await requestIai(action, `/location_info?${query}`, options);
  let town: TownFiles;
  try {
    town = townOf(locationName, parseJson(text));
  } catch (fault) {
    if (!(fault instanceof ArgumentError || fault instanceof FileError)) throw fault;
    throw new IaiError(`Cannot ${action}: the API's answer is not a usable map: ${fault.message}`, 200);
  }
  return writeMapFolder(folder, town);
}
