/** An env's episode as a scenario. */
import { ArgumentError, describe } from "../core/errors.ts";
import { NdArray } from "../core/ndarray.ts";
import { checkOptions, quoteAll } from "../core/suggest.ts";
import type { Recording, Track } from "../engine/recording.ts";
import { TRACK_TYPES, VEHICLE_CLASSES } from "../engine/scenario/casting.ts";
import { VEHICLE_MODELS } from "../engine/vehicle_models.ts";
import { AbstractEnv } from "../envs/abstract_env.ts";
import { ScenarioEnv } from "../envs/scenario/scenario_env.ts";
import type { Vec2 } from "../geometry/vector.ts";
import { type Lane, stationsEvery } from "../map/lane.ts";
import type { RoadMap } from "../map/road_map.ts";
import { type MapFeature, Scenario, type ScenarioLight, type ScenarioTrack } from "../map/scenario/scenario.ts";
import { thin } from "../map/scenario/thin.ts";

/** Options of {@linkcode exportScenario}. */
export interface ExportScenarioOptions {
  /** The scenario's name. By default it is the env's class and its seed, such as "MetaDriveEnv-3". */
  id?: string;
  /** The id of the agent that is the ego car. By default it is the first. */
  agent?: string;
}

type Played = Pick<Track, "id" | "kind" | "size" | "vehicle" | "first_step" | "states">;

const NO_SHAPE = { polyline: [], polygon: [], lanes: null, width: null, speedLimit: null };

function featuresOf(map: RoadMap, [x, y]: Readonly<Vec2>): MapFeature[] {
  const moved = (points: readonly number[]): number[] => points.map((value, i) => value - (i % 2 ? y : x));
  const { lines, pavements, crosswalks } = map.scenery;
  const areas = (rings: readonly (readonly number[])[], name: string, type: string): MapFeature[] =>
    rings.map((ring, i) => ({ ...NO_SHAPE, id: `${name}${i}`, type, polygon: moved(ring) }));
  return [
    ...map.lanes.map((lane) => ({
      id: laneId(lane),
      type: "LANE_SURFACE_STREET",
      polyline: moved(stationsEvery(2, lane.length).flatMap((s) => lane.position(s, 0))),
      polygon: moved(thin(lane.outline())),
      lanes: lane.successors.map(laneId),
      width: lane.width,
      speedLimit: lane.speedLimit < Infinity ? lane.speedLimit : null,
    })),
    ...lines.filter(({ points }) => points.length >= 4).map(({ points, style, colour, edge }, i) => ({
      ...NO_SHAPE,
      id: `line${i}`,
      type: edge && colour === "white" ? "ROAD_EDGE_BOUNDARY" : `ROAD_LINE_${style}_SINGLE_${colour}`.toUpperCase(),
      polyline: moved(thin(points)),
    })),
    ...areas(pavements, "sidewalk", "ROAD_EDGE_SIDEWALK"),
    ...areas(crosswalks, "crosswalk", "CROSSWALK"),
    ...map.stopPoints.filter(({ kind }) => kind === "stop").map((sign, i) => (
      {
        ...NO_SHAPE,
        id: `stop${i}`,
        type: "STOP_SIGN",
        polyline: moved([sign.x, sign.y]),
        lanes: sign.lanes.map(laneId),
      }
    )),
  ];
}

function laneId(lane: Lane): string {
  return `lane${lane.id}`;
}

/** ScenarioNet files a light under its lane, so a light becomes one for each lane that it controls. */
function lightsOf({ lights }: Recording, map: RoadMap, [x, y]: Readonly<Vec2>): ScenarioLight[] {
  const byLane = new Map<string, ScenarioLight>();
  for (const { id, position, states } of lights) {
    const controlled = map.stopPoints.find((stop) => stop.kind === "light" && stop.id === id)?.lanes ?? [];
    for (const lane of controlled) {
      const place = lane.position(lane.localCoordinates(position)[0], 0);
      byLane.set(laneId(lane), { lane: laneId(lane), position: [place[0] - x, place[1] - y], states });
    }
  }
  return [...byLane.values()];
}

/** One track from the times that an actor of one id was in the world. */
function trackOf(times: readonly Played[], length: number, [originX, originY]: Readonly<Vec2>): ScenarioTrack {
  const valid = new Uint8Array(length), heading = new Float64Array(length), sizes = new Float64Array(3 * length);
  const position = new Float64Array(2 * length), velocity = new Float64Array(2 * length);
  for (const { first_step, states, size } of times) {
    states.forEach(([x, y, angle, vx, vy], i) => {
      const step = first_step + i;
      valid[step] = 1;
      heading[step] = angle;
      position.set([x - originX, y - originY], 2 * step);
      velocity.set([vx, vy], 2 * step);
      sizes.set(size, 3 * step);
    });
  }
  const { id, kind, vehicle } = times[0];
  return {
    id,
    type: TRACK_TYPES[kind],
    vehicleClass: vehicle && VEHICLE_CLASSES[VEHICLE_MODELS[vehicle.vehicle_model ?? "default"].name],
    valid: new NdArray<"bool">(valid, [length], "bool"),
    position: new NdArray(position, [length, 2]),
    heading: new NdArray(heading),
    velocity: new NdArray(velocity, [length, 2]),
    size: new NdArray(sizes, [length, 3]),
  };
}

/**
 * The episode that an env has played so far, as a scenario. The env needs `record_episode: true`.
 * In a multi-agent env, the scenario starts at the step at which its ego agent does.
 *
 * ```ts
 * import assert from "node:assert/strict";
 * import { MetaDriveEnv } from "@roadbook/sim";
 *
 * using env = new MetaDriveEnv({ record_episode: true, log_level: "ERROR" });
 * env.reset();
 * for (let step = 0; step < 20; step++) env.step([0, 1]);
 * assert.equal(exportScenario(env).length, 21);
 * ```
 */
export function exportScenario(env: AbstractEnv, options: ExportScenarioOptions = {}): Scenario {
  if (!(env instanceof AbstractEnv)) throw new ArgumentError(`Cannot export ${describe(env)}: expected an env.`);
  checkOptions("export a scenario", options, ["id", "agent"]);
  const { recording, currentMap: map } = env, driven = recording.tracks.filter(({ agent }) => agent !== null);
  const ego = driven.find(({ agent }) => options.agent === undefined || agent === options.agent);
  if (!ego) {
    const agents = quoteAll(driven.slice(0, 20).map(({ agent }) => agent!));
    throw new ArgumentError(`Cannot export the agent ${describe(options.agent)}: those who drove include ${agents}.`);
  }
  const skip = ego.first_step, length = recording.steps + 1 - skip, start: Vec2 = [ego.states[0][0], ego.states[0][1]];
  const booths = env.engine.actors.filter(({ serial }) => serial < map.booths.length).map((booth): Played => ({
    id: booth.id,
    kind: booth.kind,
    size: [booth.length, booth.width, booth.height],
    vehicle: null,
    first_step: 0,
    states: Array(length).fill([booth.x, booth.y, booth.headingTheta, 0, 0, 0, 0]),
  }));
  const played = recording.tracks.map((track): Played => ({
    ...track,
    first_step: Math.max(0, track.first_step - skip),
    states: track.states.slice(Math.max(0, skip - track.first_step)),
  })).filter(({ states }) => states.length > 0);
  const byId = Map.groupBy([...played, ...booths], ({ id }) => id);
  return new Scenario({
    id: String(options.id ?? `${recording.env}-${recording.seed}`),
    dataset: "roadbook",
    file: null,
    length,
    stepSeconds: recording.step_seconds,
    origin: env instanceof ScenarioEnv ? env.currentScenario.toWorld(start) : start,
    egoId: ego.id,
    tracks: new Map([...byId].map(([id, times]) => [id, trackOf(times, length, start)])),
    mapFeatures: new Map(featuresOf(map, start).map((feature) => [feature.id, feature])),
    lights: lightsOf(recording, map, start).map((light) => ({ ...light, states: light.states.slice(skip) })),
    metadata: { env: recording.env, seed: recording.seed },
  });
}
