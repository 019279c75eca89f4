/** What follows from a map config's stop lines. */
import { checkByRules } from "../../core/options.ts";
import { number } from "../../core/rules.ts";
import { normalizeAngle } from "../controls/normalize_angle.ts";
import { StopSignControl, TrafficLightControl, YieldControl } from "../controls/traffic_controls.ts";
import { findLaneletDirections } from "./lanelet_map.ts";
import { checkMapConfig, type MapConfig } from "./map_config.ts";

/** A map's traffic controls by kind. A kind that it has none of is absent. */
export interface TrafficControls {
  /** Its lights. */
  traffic_light?: TrafficLightControl;
  /** Its stop signs. */
  stop_sign?: StopSignControl;
  /** Its give-way signs. */
  yield_sign?: YieldControl;
}

const CONTROLS = { traffic_light: TrafficLightControl, stop_sign: StopSignControl, yield_sign: YieldControl };

/** A control of batch size 1 for each kind of stop line, with the lines in the order of the file. */
export function trafficControlsFromMapConfig(cfg: MapConfig): TrafficControls {
  checkMapConfig(cfg);
  const byKind = Map.groupBy(cfg.stoplines, (line) => line.agentType);
  return Object.fromEntries(
    Object.entries(CONTROLS).filter(([kind]) => byKind.has(kind)).map(([kind, Control]) => {
      const boxes = byKind.get(kind)!.map((line) => [line.x, line.y, line.length, line.width, line.orientation]);
      return [kind, new Control([boxes])];
    }),
  );
}

/** The ids of stop lines that lie on lanelets, none of which runs within `angleThreshold` (π/6) of their way. */
export function findWrongWayStoplines(mapCfg: MapConfig, options: { angleThreshold?: number } = {}): number[] {
  checkMapConfig(mapCfg);
  checkByRules("find wrong-way stop lines", options, { angleThreshold: number(0) });
  const { angleThreshold = Math.PI / 6 } = options, map = mapCfg.laneletMap;
  if (map === null) return [];
  return mapCfg.stoplines.filter(({ x, y, orientation }) => {
    const directions = findLaneletDirections(map, x, y, { laneletDistTolerance: 0 });
    return directions.length > 0 &&
      directions.every((way) => Math.abs(normalizeAngle(way - orientation)) >= angleThreshold);
  }).map((line) => line.actorId);
}
