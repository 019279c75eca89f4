export {
  TrafficLightController,
  type TrafficLightGroupState,
  type TrafficLightState,
  TrafficLightStateMachine,
} from "../controls/light_controller.ts";
export { normalizeAngle } from "../controls/normalize_angle.ts";
export { Stopline } from "../controls/stopline.ts";
export {
  BaseTrafficControl,
  StopSignControl,
  type TrafficControlOptions,
  TrafficLightControl,
  YieldControl,
} from "../controls/traffic_controls.ts";
export { downloadIaiMap } from "./download.ts";
export { findMapConfig } from "./find_map.ts";
export { IaiError, type IaiOptions } from "./iai_client.ts";
export { Lanelet } from "./lanelet.ts";
export { findLaneletDirections, LaneletMap } from "./lanelet_map.ts";
export { type LaneletLoadOptions, loadLaneletMap } from "./load.ts";
export {
  loadMapConfig,
  MapConfig,
  type MapConfigFields,
  resolvePathsToAbsolute,
  storeMapConfig,
} from "./map_config.ts";
export { laneletMapToLaneMesh, type LaneMeshOptions, roadMeshFromLaneletMap } from "./meshes.ts";
export {
  type LaneletArea,
  type LaneletAttributes,
  type LaneletId,
  LaneletLayer,
  type LaneletPoint,
  type LineString,
  type RegulatoryElement,
} from "./primitives.ts";
export type { LatLon, OriginSource } from "./projection.ts";
export { findWrongWayStoplines, type TrafficControls, trafficControlsFromMapConfig } from "./stopline_checks.ts";
export { TownMap, type TownOptions } from "./town_map.ts";
export type { JunctionControl } from "../controls/junctions.ts";
export { birdviewMeshFromMap, stoplineMesh } from "./road_map_mesh.ts";
export { saveLaneletMap, type SaveMapOptions, saveTown } from "./save.ts";
export type { TownSource } from "./open_town.ts";
