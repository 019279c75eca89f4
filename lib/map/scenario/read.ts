/** ScenarioNet's description of a scenario, checked and turned into a {@linkcode Scenario}. */
import { basename } from "node:path";
import { describe } from "../../core/errors.ts";
import { type PathLike, toPath } from "../../core/files.ts";
import { NdArray } from "../../core/ndarray.ts";
import { isPlainObject } from "../../core/rules.ts";
import { PickledObject, readPickle } from "../../formats/pickle.ts";
import { FormatError, reading } from "../../formats/text.ts";
import type { Vec2 } from "../../geometry/vector.ts";
import { KM_PER_MILE } from "../lane.ts";
import { type MapFeature, Scenario, type ScenarioLight, type ScenarioTrack } from "./scenario.ts";

type Dict = Record<string, unknown>;

/** No coordinate on Earth is larger, in metres. */
const FARTHEST = 1e8;
/** No recorded map reaches further from the ego car, in metres. */
const REACH = 1e5;
/** The most steps in a log, and the most states: its steps times its tracks and lights. */
const MAX_STEPS = 1_000_000, MAX_STATES = 10_000_000;
/** The most numbers in the lines and outlines of a map. */
const MAX_MAP_NUMBERS = 30_000_000;
const DESCRIPTION_CLASS = "metadrive.scenario.scenario_description.ScenarioDescription";
const OLDER = "it has an older layout than ScenarioNet's, and must be converted again";

function dictAt(owner: Dict, key: string, where: string): Dict {
  const value = owner[key];
  if (isPlainObject(value)) return value;
  throw new FormatError(`${where} should have a dict under "${key}", and has ${describe(value)}`);
}

/** An array or nested lists, as rows of at least `columns` numbers. Returns the numbers and the length of a row. */
function rowsOf(value: unknown, columns: number, what: string): [data: ArrayLike<number>, stride: number] {
  let array = value;
  try {
    if (Array.isArray(value)) array = NdArray.from(value, "float64");
  } catch { /* Ragged lists and lists of text are refused below. */ }
  if (array instanceof NdArray) {
    const stride = array.ndim === 2 ? array.shape[1] : 1;
    if (array.size === 0 || (array.ndim <= 2 && stride >= columns)) return [array.data, stride || 1];
  }
  throw new FormatError(`${what} should be rows of ${columns === 1 ? "one number" : "[x, y]"}, not ${shown(value)}`);
}

function shown(value: unknown): string {
  return value instanceof NdArray ? `an array of shape (${value.shape.join(", ")})` : describe(value);
}

function pointsOf(value: unknown, origin: Readonly<Vec2>, what: string): number[] {
  if (value === undefined || value === null) return [];
  const [data, stride] = rowsOf(value, 2, what), points: number[] = [];
  for (let at = 0; at < data.length; at += stride) {
    const x = data[at] - origin[0], y = data[at + 1] - origin[1];
    if (!(Math.abs(x) + Math.abs(y) < REACH)) {
      throw new FormatError(`${what} has the point (${data[at]}, ${data[at + 1]}), which is not near the ego car`);
    }
    points.push(x, y);
  }
  return points;
}

function pointOf(value: unknown, origin: Readonly<Vec2>, what: string): Vec2 {
  const point = pointsOf([value instanceof NdArray ? value.toList() : value], origin, what);
  if (point.length === 2) return point as Vec2;
  throw new FormatError(`${what} should be one point, not ${shown(value)}`);
}

function trackOf(id: string, raw: unknown, length: number): ScenarioTrack {
  const name = `the track "${id}"`;
  if (!isPlainObject(raw)) throw new FormatError(`${name} should be a dict, not ${shown(raw)}`);
  if (!isPlainObject(raw.state)) throw new FormatError(`${name} has no dict of states: ${OLDER}`);
  const { state } = raw,
    series = (key: string, columns: number) => {
      const rows = rowsOf(state[key], columns, `the "${key}" of ${name}`), count = rows[0].length / rows[1];
      if (count !== length) throw new FormatError(`the "${key}" of ${name} has ${count} steps, and the log ${length}`);
      return rows;
    };
  const [seen, step] = state.valid === undefined ? [null, 0] : series("valid", 1);
  const valid = new Uint8Array(length);
  for (let i = 0; i < length; i++) valid[i] = seen === null || seen[i * step] ? 1 : 0;
  const gather = (keys: string[], columns: number, needed: boolean): NdArray<"float64"> => {
    const width = keys.length * columns, out = new Float64Array(length * width);
    keys.forEach((key, place) => {
      if (!needed && state[key] === undefined) return;
      const [data, stride] = series(key, columns);
      for (let i = 0; i < length; i++) {
        for (let j = 0; j < columns && valid[i] === 1; j++) {
          const value = out[i * width + place + j] = data[i * stride + j];
          if (Math.abs(value) < FARTHEST) continue;
          // Converters leave NaN where they could not work out a velocity or a size.
          if (needed) throw new FormatError(`the "${key}" of ${name} is ${value} at step ${i}, which is marked valid`);
          out[i * width + place + j] = 0;
        }
      }
    });
    return new NdArray(out, width > 1 ? [length, width] : [length]);
  };
  const spawned = isPlainObject(raw.metadata) && raw.metadata.spawn_info;
  return {
    id,
    type: String(raw.type),
    vehicleClass: isPlainObject(spawned) && Array.isArray(spawned.type) ? String(spawned.type.at(-1)) : null,
    valid: new NdArray<"bool">(valid, [length], "bool"),
    position: gather(["position"], 2, true),
    heading: gather(["heading"], 1, true),
    velocity: gather(["velocity"], 2, false),
    size: gather(["length", "width", "height"], 1, false),
  };
}

/** The median of a lane's widths. Waymo gives the distances to both sides at each point, and 0 where one is unknown. */
function widthOf(value: unknown): number | null {
  if (typeof value === "number") return value > 0 && value < 20 ? value : null;
  if (!(value instanceof NdArray) || value.shape[1] !== 2) return null;
  const { data } = value, widths = [];
  for (let i = 0; i < data.length; i += 2) if (data[i] > 0 && data[i + 1] > 0) widths.push(data[i] + data[i + 1]);
  return widthOf(Float64Array.from(widths).sort()[widths.length >> 1]);
}

function featureOf(id: string, raw: unknown, origin: Readonly<Vec2>): MapFeature {
  const name = `the map feature "${id}"`;
  if (!isPlainObject(raw)) throw new FormatError(`${name} should be a dict, not ${shown(raw)}`);
  const { speed_limit_kmh: kmH, speed_limit_mph: mph, position } = raw, linked = raw.exit_lanes ?? raw.lane;
  const limit = typeof kmH === "number" ? kmH : typeof mph === "number" ? mph * KM_PER_MILE : 0;
  return {
    id,
    type: String(raw.type),
    polyline: raw.type === "STOP_SIGN" && position
      ? pointOf(position, origin, name)
      : pointsOf(raw.polyline, origin, `the polyline of ${name}`),
    polygon: pointsOf(raw.polygon, origin, `the polygon of ${name}`),
    lanes: Array.isArray(linked) || linked instanceof NdArray
      ? Array.from(Array.isArray(linked) ? linked : linked.data, String)
      : null,
    width: widthOf(raw.width),
    speedLimit: limit > 0 ? limit : null,
  };
}

const SHOWN = new Map<unknown, ScenarioLight["states"][number]>([
  ["LANE_STATE_STOP", "red"],
  ["LANE_STATE_ARROW_STOP", "red"],
  ["TRAFFIC_LIGHT_RED", "red"],
  ["LANE_STATE_CAUTION", "yellow"],
  ["LANE_STATE_ARROW_CAUTION", "yellow"],
  ["LANE_STATE_FLASHING_CAUTION", "yellow"],
  ["TRAFFIC_LIGHT_YELLOW", "yellow"],
  ["LANE_STATE_GO", "green"],
  ["LANE_STATE_ARROW_GO", "green"],
  ["TRAFFIC_LIGHT_GREEN", "green"],
]);

function lightOf(lane: string, raw: unknown, length: number, origin: Readonly<Vec2>): ScenarioLight {
  const name = `the light "${lane}"`;
  if (!isPlainObject(raw)) throw new FormatError(`${name} should be a dict, not ${shown(raw)}`);
  const { object_state: shows, stop_point: places } = dictAt(raw, "state", name);
  if (!Array.isArray(shows)) throw new FormatError(`${name} has no list under "object_state"`);
  // Early converters give the stop point at every step, and zeros while the light is out of sight.
  const rows = places instanceof NdArray && places.ndim === 2 ? places.toList() as number[][] : [];
  const place = raw.stop_point ?? rows.find(([x, y]) => x !== 0 || y !== 0) ?? rows[0];
  return {
    lane,
    position: pointOf(place, origin, `the stop point of ${name}`),
    states: Array.from({ length }, (_, step) => SHOWN.get(shows[step]) ?? "unknown"),
  };
}

function stepSecondsOf({ ts }: Dict): number {
  const times = ts instanceof NdArray ? ts.data : Array.isArray(ts) ? ts : [];
  const mean = Number(((times[times.length - 1] - times[0]) / (times.length - 1)).toFixed(4));
  return mean > 0 && mean < Infinity ? mean : 0.1;
}

/** Refuses a log by what it unfolds to. In a pickle, many tracks or features may share one array. */
function checkSize(states: number, features: [string, unknown][]): void {
  if (states > MAX_STATES) {
    throw new FormatError(`its tracks and lights have ${states} states, and the limit is ${MAX_STATES}`);
  }
  const numbers = features.flatMap(([, feature]) => isPlainObject(feature) ? Object.values(feature) : [])
    .reduce((sum: number, value) => sum + (value instanceof NdArray ? value.size : 0), 0);
  if (numbers > MAX_MAP_NUMBERS) {
    throw new FormatError(`its map has ${numbers} numbers, and the limit is ${MAX_MAP_NUMBERS}`);
  }
}

/** Checks a description, as a pickle holds it, and moves its origin to where the ego car starts. */
export function scenarioOf(raw: unknown, file: string | null): Scenario {
  if (!isPlainObject(raw) || !("tracks" in raw)) {
    throw new FormatError(`it is not a scenario: expected a dict with "tracks", got ${shown(raw)}`);
  }
  const lacking = ["metadata", "length", "map_features", "dynamic_map_states"].find((key) => !(key in raw));
  if (lacking) throw new FormatError(`it has no "${lacking}": ${OLDER}`);
  if (Array.isArray(raw.dynamic_map_states)) throw new FormatError(`its lights are listed by step: ${OLDER}`);
  const metadata = dictAt(raw, "metadata", "it"), length = raw.length as number;
  if (!Number.isInteger(length) || length < 1 || length > MAX_STEPS) {
    throw new FormatError(`its "length" should be a number of steps up to ${MAX_STEPS}, not ${describe(length)}`);
  }
  const entries = (key: string) => Object.entries(dictAt(raw, key, "it"));
  checkSize(length * (entries("tracks").length + entries("dynamic_map_states").length), entries("map_features"));
  const tracks = new Map(entries("tracks").map(([id, track]) => [id, trackOf(id, track, length)]));
  const egoId = String(metadata.sdc_id), ego = tracks.get(egoId), first = ego?.valid.data.indexOf(1) ?? -1;
  if (!ego || first < 0) {
    const cause = ego
      ? `the track "${egoId}" is valid at no step`
      : "sdc_id" in metadata
      ? `"metadata.sdc_id" is ${describe(metadata.sdc_id)}, and no track has that id`
      : `its metadata has no "sdc_id"`;
    throw new FormatError(`it has no ego track: ${cause}`);
  }
  const start: Vec2 = [ego.position.data[2 * first], ego.position.data[2 * first + 1]];
  for (const { valid, position: { data } } of tracks.values()) {
    for (let i = 0; i < data.length; i++) if (valid.data[i >> 1]) data[i] -= start[i & 1];
  }
  // A scenario that has been moved before says where the source's origin went.
  const moved = metadata.old_origin_in_current_coordinate;
  const before = moved instanceof NdArray ? moved.data : Array.isArray(moved) ? moved : [];
  return new Scenario({
    id: String(raw.id ?? metadata.scenario_id ?? basename(file ?? "")),
    dataset: String(metadata.dataset ?? "unknown"),
    file,
    length,
    stepSeconds: stepSecondsOf(metadata),
    origin: [start[0] - (Number(before[0]) || 0), start[1] - (Number(before[1]) || 0)],
    egoId,
    tracks,
    mapFeatures: new Map(entries("map_features").map(([id, feature]) => [id, featureOf(id, feature, start)])),
    lights: entries("dynamic_map_states").map(([id, light]) => lightOf(id, light, length, start)),
    metadata,
  });
}

/** Reads one of ScenarioNet's `sd_*.pkl` files. No code in it is run. */
export function loadScenario(path: PathLike): Scenario {
  const what = "a scenario", raw = readPickle(path, what, { classes: [DESCRIPTION_CLASS] });
  // Some converters pickle their subclass of dict as it is.
  return reading(path, what, () => scenarioOf(raw instanceof PickledObject ? raw.args[0] : raw, toPath(path)));
}
