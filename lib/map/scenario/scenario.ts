import type { NdArray } from "../../core/ndarray.ts";
import { norm, type Vec2 } from "../../geometry/vector.ts";

/** One recorded road user or object. Each array has a row for every step, and rows that are not valid hold zeros. */
export interface ScenarioTrack {
  /** Its name in the log. */
  readonly id: string;
  /** ScenarioNet's word for it, such as "VEHICLE", "PEDESTRIAN", "CYCLIST", "TRAFFIC_CONE" or "TRAFFIC_BARRIER". */
  readonly type: string;
  /** For a simulated vehicle, MetaDrive's name for its class, such as "SVehicle". */
  readonly vehicleClass: string | null;
  /** Whether it was seen, of shape (length,). */
  readonly valid: NdArray<"bool">;
  /** Its centre in metres, of shape (length, 2). */
  readonly position: NdArray<"float64">;
  /** Radians anticlockwise from x, of shape (length,). */
  readonly heading: NdArray<"float64">;
  /** In m/s, of shape (length, 2). */
  readonly velocity: NdArray<"float64">;
  /** Its length, width and height in metres, of shape (length, 3). They are 0 where the log gives none. */
  readonly size: NdArray<"float64">;
}

/** One part of a recorded map. Points are listed as x, y, x, y and so on, in metres. */
export interface MapFeature {
  /** Its name in the log. */
  readonly id: string;
  /** ScenarioNet's word for it, such as "LANE_SURFACE_STREET", "ROAD_EDGE_BOUNDARY" or "CROSSWALK". */
  readonly type: string;
  /** A lane's centre line, a painted line or an edge; or the one point of a sign. It may be empty. */
  readonly polyline: readonly number[];
  /** Its outline, if it is an area. It may be empty. */
  readonly polygon: readonly number[];
  /** The ids of the lanes that a lane leads to, or that a sign controls. Null where the log does not say. */
  readonly lanes: readonly string[] | null;
  /** A lane's usual width in metres, where the log gives one. */
  readonly width: number | null;
  /** A lane's speed limit in km/h, where the log gives one. */
  readonly speedLimit: number | null;
}

/** One recorded traffic light. */
export interface ScenarioLight {
  /** The id of the lane that it controls. */
  readonly lane: string;
  /** Where traffic stops for it. */
  readonly position: Readonly<Vec2>;
  /** What it shows at each step. */
  readonly states: readonly ("red" | "yellow" | "green" | "unknown")[];
}

/** The fields of a {@linkcode Scenario}. */
export type ScenarioParts = Omit<Scenario, "ego" | "toWorld">;

/** One recorded drive: a map, and all that moved on it. Positions are measured from where the ego car starts. */
export class Scenario {
  /** Its name in its data set. */
  readonly id: string;
  /** The name of the source, such as "waymo". */
  readonly dataset: string;
  /** The file that it was read from, if any. */
  readonly file: string | null;
  /** How many steps the log has, the first included. */
  readonly length: number;
  /** The time from one step to the next. */
  readonly stepSeconds: number;
  /** Where its (0, 0) lies in the coordinates of the source. */
  readonly origin: Readonly<Vec2>;
  /** The id of the track of the car that made the recording. */
  readonly egoId: string;
  /** Every track by id, the ego car's included. */
  readonly tracks: ReadonlyMap<string, ScenarioTrack>;
  /** The lanes, lines, edges, areas and signs, by id. */
  readonly mapFeatures: ReadonlyMap<string, MapFeature>;
  /** The traffic lights. */
  readonly lights: readonly ScenarioLight[];
  /** The file's own `metadata`, as it is. */
  readonly metadata: Readonly<Record<string, unknown>>;

  /** Use `loadScenario`, `dataset.get` or `exportScenario`. */
  constructor(parts: ScenarioParts) {
    this.id = parts.id;
    this.dataset = parts.dataset;
    this.file = parts.file;
    this.length = parts.length;
    this.stepSeconds = parts.stepSeconds;
    this.origin = parts.origin;
    this.egoId = parts.egoId;
    this.tracks = parts.tracks;
    this.mapFeatures = parts.mapFeatures;
    this.lights = parts.lights;
    this.metadata = parts.metadata;
  }

  /** The track of the car that made the recording. */
  get ego(): ScenarioTrack {
    return this.tracks.get(this.egoId)!;
  }

  /** A position in the scenario, in the coordinates of the source. */
  toWorld([x, y]: Readonly<Vec2>): Vec2 {
    return [x + this.origin[0], y + this.origin[1]];
  }
}

/** The positions of a track at its valid steps, from `from` up to `to`. */
export function validPositions({ valid, position: { data } }: ScenarioTrack, from = 0, to = valid.size): Vec2[] {
  const points: Vec2[] = [];
  for (let step = from; step < to; step++) if (valid.data[step]) points.push([data[2 * step], data[2 * step + 1]]);
  return points;
}

/** How many numbers a map's features hold. */
export function featureNumbers({ mapFeatures }: Scenario): number {
  return mapFeatures.values().reduce((sum, { polyline, polygon }) => sum + polyline.length + polygon.length + 20, 0);
}

/** The metres that a track covers. */
export function distanceTravelled(track: ScenarioTrack): number {
  return pathLength(validPositions(track));
}

/** The length of a line through some points. */
export function pathLength(points: readonly Vec2[]): number {
  return points.reduce((sum, [x, y], i) => i > 0 ? sum + norm(x - points[i - 1][0], y - points[i - 1][1]) : 0, 0);
}
