/** Scenarios as the files of a ScenarioNet data set. */
import { existsSync } from "node:fs";
import { join } from "node:path";
import { ArgumentError, describe, FileError } from "../core/errors.ts";
import { type PathLike, toPath, writeAtomically } from "../core/files.ts";
import { NdArray } from "../core/ndarray.ts";
import { checkByRules } from "../core/options.ts";
import { BOOLEAN } from "../core/rules.ts";
import { encodePickle, PickleAs } from "../formats/pickle.ts";
import { MAPPING_FILE, ScenarioDataset, SUMMARY_FILE } from "../map/scenario/dataset.ts";
import { distanceTravelled, type MapFeature, Scenario, type ScenarioTrack } from "../map/scenario/scenario.ts";

/** The version of what Roadbook writes. It is part of each file's name, and of its `version`. */
const VERSION = "v1";
/** A track that covers more than this many metres counts as moving, in a summary. */
const MOVING = 1;

/** Numbers as rows of float32, widened with zeros. Points near the ego car keep a tenth of a millimetre. */
function rows(values: ArrayLike<number>, columns: number, width = columns): NdArray {
  const count = values.length / columns, data = new Float32Array(count * width);
  for (let i = 0; i < values.length; i++) data[Math.floor(i / columns) * width + i % columns] = values[i];
  return new NdArray(data, width > 1 ? [count, width] : [count]);
}

function describeTrack({ id, type, vehicleClass, valid, position, heading, velocity, size }: ScenarioTrack): object {
  const side = (i: number): NdArray => rows(size.data.filter((_, at) => at % 3 === i), 1);
  const spawn_info = { type: PickleAs.tuple(["metadrive.component.vehicle.vehicle_type", vehicleClass]) };
  return {
    type,
    state: {
      position: rows(position.data, 2, 3),
      heading: rows(heading.data, 1),
      velocity: rows(velocity.data, 2),
      valid,
      length: side(0),
      width: side(1),
      height: side(2),
    },
    metadata: { type, object_id: id, track_length: valid.size, ...vehicleClass === null ? {} : { spawn_info } },
  };
}

function describeFeature(
  { id, type, polyline, polygon, lanes, width, speedLimit }: MapFeature,
  entries: Links,
): object {
  if (type === "STOP_SIGN") return { type, position: rows([...polyline, 0], 1), lane: lanes ?? [] };
  return {
    type,
    ...(polyline.length > 0 || polygon.length === 0) && { polyline: rows(polyline, 2) },
    ...polygon.length > 0 && { polygon: rows(polygon, 2) },
    ...lanes && { entry_lanes: entries.get(id)?.map(([from]) => from) ?? [], exit_lanes: lanes },
    ...width !== null && { width: rows(Array(polyline.length).fill(width / 2), 2) },
    ...speedLimit !== null && { speed_limit_kmh: PickleAs.float(speedLimit) },
  };
}

/** For each lane, the links that lead into it. */
type Links = Map<string, [from: string, to: string][]>;

function tally(words: readonly string[]): Map<string, number> {
  return new Map([...Map.groupBy(words, (word) => word)].map(([word, some]) => [word, some.length]));
}

const lightWord = (state: string): string => `TRAFFIC_LIGHT_${state.toUpperCase()}`;

/** The metadata that ScenarioNet's tools filter and rank by. `list` makes its lists of numbers. */
function metadataOf(scenario: Scenario, list: (values: number[]) => unknown): object {
  const { id, length, stepSeconds, origin, lights } = scenario, tracks = [...scenario.tracks.values()];
  const moving = tracks.filter((track) => distanceTravelled(track) > MOVING).map(({ type }) => type);
  const shown = lights.flatMap(({ states }) => states.map(lightWord)), types = tracks.map(({ type }) => type);
  const summaryOf = (track: ScenarioTrack): object => {
    const { data } = track.valid, first = Math.max(0, data.indexOf(1)), lost = data.indexOf(0, first);
    return {
      type: track.type,
      object_id: track.id,
      track_length: length,
      moving_distance: PickleAs.float(distanceTravelled(track)),
      valid_length: data.reduce((sum, seen) => sum + seen, 0),
      continuous_valid_length: (lost < 0 ? length : lost) - first,
    };
  };
  return {
    ...scenario.file === null && scenario.metadata,
    id,
    scenario_id: id,
    dataset: scenario.dataset,
    coordinate: "metadrive",
    metadrive_processed: false,
    sdc_id: scenario.egoId,
    track_length: length,
    ts: list(Array.from({ length }, (_, step) => step * stepSeconds)),
    old_origin_in_current_coordinate: list([-origin[0], -origin[1]]),
    object_summary: new Map(tracks.map((track) => [track.id, summaryOf(track)])),
    number_summary: {
      num_objects: tracks.length,
      object_types: new Set(types),
      num_objects_each_type: tally(types),
      num_moving_objects: moving.length,
      num_moving_objects_each_type: tally(moving),
      num_traffic_lights: lights.length,
      num_traffic_light_types: new Set(shown),
      num_traffic_light_each_step: tally(shown),
      num_map_features: scenario.mapFeatures.size,
      map_height_diff: PickleAs.float(0),
    },
  };
}

function describeScenario(scenario: Scenario): object {
  const { id, length, tracks, mapFeatures, lights } = scenario, type = "TRAFFIC_LIGHT";
  const links = [...mapFeatures.values()].filter((feature) => feature.type !== "STOP_SIGN")
    .flatMap((from) => (from.lanes ?? []).map((to): [string, string] => [from.id, to]));
  const entries = Map.groupBy(links, ([, to]) => to);
  return {
    id,
    version: `Roadbook ${VERSION}`,
    length,
    metadata: metadataOf(scenario, (values) => new NdArray(Float64Array.from(values))),
    tracks: new Map([...tracks].map(([key, track]) => [key, describeTrack(track)])),
    dynamic_map_states: new Map(lights.map(({ lane, position, states }) => [lane, {
      type,
      state: { object_state: states.map(lightWord) },
      lane,
      stop_point: rows([...position, 0], 1),
      metadata: { type, object_id: lane, track_length: length },
    }])),
    map_features: new Map([...mapFeatures].map(([key, feature]) => [key, describeFeature(feature, entries)])),
  };
}

/**
 * Writes scenarios as a ScenarioNet data set, and opens it. They are taken one at a time, so a generator may make them.
 * It refuses a folder that holds a data set, unless `overwrite` is set.
 *
 * ```ts
 * import assert from "node:assert/strict";
 * import { exportScenario, MetaDriveEnv } from "@roadbook/sim";
 *
 * using env = new MetaDriveEnv({ record_episode: true, log_level: "ERROR" });
 * env.reset();
 * for (let step = 0; step < 20; step++) env.step([0, 1]);
 * const dataset = saveScenarioDataset(Deno.makeTempDirSync(), [exportScenario(env)]);
 * assert.equal(dataset.get(0).length, 21);
 * Deno.removeSync(dataset.path, { recursive: true });
 * ```
 */
export function saveScenarioDataset(
  folder: PathLike,
  scenarios: Iterable<Scenario>,
  options: { overwrite?: boolean } = {},
): ScenarioDataset {
  checkByRules("save a data set", options, { overwrite: BOOLEAN });
  const path = toPath(folder), summary = new Map<string, object>(), taken = new Set<string>();
  const refuse = (given: unknown): never => {
    throw new ArgumentError(`Cannot save ${describe(given)} as a data set: expected a list of one or more scenarios.`);
  };
  const keep = (name: string): void => {
    if (options.overwrite || !existsSync(join(path, name))) return;
    throw new FileError(
      `Cannot save a data set in "${path}": it has a ${name}. Pass { overwrite: true } to replace it.`,
    );
  };
  if (typeof scenarios?.[Symbol.iterator] !== "function") refuse(scenarios);
  [SUMMARY_FILE, MAPPING_FILE].forEach(keep);
  for (const scenario of scenarios) {
    if (!(scenario instanceof Scenario)) refuse(scenario);
    const stem = `sd_${scenario.dataset}_${VERSION}_${scenario.id}`.replace(/[^\w.-]+/g, "_").slice(0, 200);
    let name = `${stem}.pkl`;
    // Some file systems ignore case.
    for (let copy = 2; taken.has(name.toLowerCase()); copy++) name = `${stem}_${copy}.pkl`;
    keep(name);
    taken.add(name.toLowerCase());
    writeAtomically(join(path, name), encodePickle(describeScenario(scenario)));
    summary.set(name, metadataOf(scenario, (values) => values.map(PickleAs.float)));
  }
  if (summary.size === 0) refuse([]);
  writeAtomically(join(path, MAPPING_FILE), encodePickle(new Map(summary.keys().map((name) => [name, ""]))));
  writeAtomically(join(path, SUMMARY_FILE), encodePickle(summary));
  return new ScenarioDataset(path);
}
