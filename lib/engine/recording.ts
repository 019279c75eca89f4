import { describe, FileError } from "../core/errors.ts";
import { type PathLike, toPath, writeAtomically } from "../core/files.ts";
import {
  BOOLEAN,
  integer,
  isPlainObject,
  listOf,
  number,
  oneOf,
  optional,
  positive,
  type Rule,
  STRING,
  tuple,
} from "../core/rules.ts";
import { readJson } from "../formats/json.ts";
import type { Vec2 } from "../geometry/vector.ts";
import type { LaneIndex } from "../map/lane.ts";
import type { MapRecipe } from "../map/procedural/procedural_map.ts";
import { POINT, RECIPE_RULES } from "../map/procedural/recipe_rules.ts";
import type { ActorKind, Colour } from "./actor.ts";
import { GROUP, LANE_INDEX } from "./config_rules.ts";
import type { LightState } from "./lights.ts";
import { OBJECT_MODELS } from "./objects.ts";
import type { VehicleConfig } from "./vehicle_config.ts";

/** One actor at one step. Vehicles alone have a steering and a throttle other than 0. */
export type RecordedState = readonly [
  x: number,
  y: number,
  heading: number,
  vx: number,
  vy: number,
  steering: number,
  throttle: number,
];

/** One actor's part in a recording. */
export interface Track {
  /** The actor's name. */
  id: string;
  /** What it is. */
  kind: ActorKind;
  /** `[length, width, height]`, in metres. */
  size: readonly [length: number, width: number, height: number];
  /** Its paint. */
  colour: Colour;
  /** For a vehicle: the keys of `vehicle_config` that make it again. */
  vehicle: Partial<VehicleConfig> | null;
  /** The lane that it starts in. */
  lane: LaneIndex | null;
  /** Whether nothing could move it at the start. */
  fixed: boolean;
  /** The id of the agent that drove it. */
  agent: string | null;
  /** The step at which that agent finished, if it did. */
  agent_done_step: number | null;
  /** The first step at which physics moved it. */
  moving_step: number | null;
  /** The step of its first state. */
  first_step: number;
  /** The step by whose end it had left the world, if it did. */
  gone_step: number | null;
  /** Its state after each step from `first_step` on. */
  states: RecordedState[];
}

/** An episode as plain data, which is also the form of its JSON file. */
export interface RecordingData {
  /** Always `"roadbook-recording"`. */
  format: "roadbook-recording";
  /** The version of this form. */
  version: number;
  /** The class of the env that played it. */
  env: string;
  /** The scenario's seed. */
  seed: number;
  /** The length of a step. */
  step_seconds: number;
  /** How many steps were played. */
  steps: number;
  /** What generates its map, or null where the map came from a file. */
  map: MapRecipe | null;
  /** How many lanes that map has. */
  lane_count: number;
  /** Every actor but the map's own toll booths. */
  tracks: Track[];
  /** Which actors touched at which step, by id. */
  contacts: (readonly [step: number, a: string, b: string])[];
  /** The traffic lights, with what each showed after every step from 0 on. */
  lights: { id: string; position: Readonly<Vec2>; heading: number; width: number; states: LightState[] }[];
}

/** The version that this release writes. It reads every earlier one too. */
export const RECORDING_VERSION = 1;

const STEP = integer(0), SIZE = positive(1000), BYTE = number(0, 255);

const { cullTo: _mayBeAbsent, ...MAP_FIELDS } = RECIPE_RULES;

const FIELDS: Record<string, Record<string, Rule>> = {
  recording: {
    env: STRING,
    seed: integer(),
    step_seconds: positive(),
    steps: STEP,
    map: optional(GROUP),
    lane_count: integer(0),
    tracks: listOf(GROUP),
    contacts: listOf(tuple("[step, id, id]", STEP, STRING, STRING)),
    lights: listOf(GROUP),
  },
  map: MAP_FIELDS,
  track: {
    id: STRING,
    kind: oneOf("vehicle", ...Object.keys(OBJECT_MODELS)),
    size: tuple("[length, width, height]", SIZE, SIZE, SIZE),
    colour: tuple("[red, green, blue]", BYTE, BYTE, BYTE),
    vehicle: optional(GROUP),
    lane: optional(LANE_INDEX),
    fixed: BOOLEAN,
    agent: optional(STRING),
    agent_done_step: optional(STEP),
    moving_step: optional(STEP),
    first_step: STEP,
    gone_step: optional(STEP),
    states: listOf(tuple("seven numbers", ...Array(7).fill(number()))),
  },
  light: {
    id: STRING,
    position: POINT,
    heading: number(),
    width: number(0),
    states: listOf(oneOf("red", "yellow", "green", "unknown")),
  },
};

/** What is wrong with a recording, if anything. */
function faultOf(value: unknown): string | undefined {
  const data = value as RecordingData;
  if (!(isPlainObject(value) || value instanceof Recording) || data.format !== "roadbook-recording") {
    return "it is not a Roadbook recording";
  }
  if (!integer(1, RECORDING_VERSION).test(data.version)) {
    return `its format has version ${describe(data.version)}, and this Roadbook reads up to ${RECORDING_VERSION}. ` +
      "Use a newer Roadbook";
  }
  const check = (group: object, kind: string, prefix: string): string | undefined => {
    const wrong = Object.entries(FIELDS[kind]).find(([key, rule]) => !rule.test(Reflect.get(group, key)));
    return wrong && `"${prefix}${wrong[0]}" should be ${wrong[1].expected}`;
  };
  const short = ({ first_step, gone_step, states }: Track): boolean =>
    states.length === 0 || first_step + states.length < (gone_step ?? data.steps + 1);
  return check(data, "recording", "") ?? (data.map ? check(data.map, "map", "map.") : undefined) ??
    data.lights.map((light, i) =>
      check(light, "light", `lights[${i}].`) ??
        (light.states.length <= data.steps ? `the states of "lights[${i}]" are cut short` : undefined)
    ).find(Boolean) ??
    data.tracks.map((track, i) =>
      check(track, "track", `tracks[${i}].`) ?? (short(track) ? `the states of "${track.id}" are cut short` : undefined)
    ).find(Boolean);
}

/** A recorded episode. Get one from `env.recording`, and play it with the key `replay_episode`. */
export class Recording implements RecordingData {
  readonly format: "roadbook-recording" = "roadbook-recording" as const;
  readonly version: number = RECORDING_VERSION;
  readonly env: string;
  readonly seed: number;
  readonly step_seconds: number;
  readonly steps: number;
  readonly map: MapRecipe | null;
  readonly lane_count: number;
  readonly tracks: Track[];
  readonly contacts: RecordingData["contacts"];
  readonly lights: RecordingData["lights"];

  /** Checks plain data, and wraps it. `source` names it in errors. */
  constructor(data: RecordingData, source: string = "the recording") {
    const fault = faultOf(data);
    if (fault) throw new FileError(`Cannot replay ${source}: ${fault}.`);
    this.env = data.env;
    this.seed = data.seed;
    this.step_seconds = data.step_seconds;
    this.steps = data.steps;
    this.map = data.map;
    this.lane_count = data.lane_count;
    this.tracks = data.tracks;
    this.contacts = data.contacts;
    this.lights = data.lights;
  }

  /** Reads a file that `save` wrote. */
  static load(path: PathLike): Recording {
    return new Recording(readJson(path, "a recording") as RecordingData, `"${toPath(path)}"`);
  }

  /** Writes it as JSON, whole or not at all, and returns the file's absolute path. */
  save(path: PathLike): string {
    return writeAtomically(path, JSON.stringify(this));
  }
}
