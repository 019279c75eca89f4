import type { Tape } from "../core/tape.ts";
import { PGMap } from "../map/procedural/procedural_map.ts";
import type { Actor } from "./actor.ts";
import type { Engine } from "./engine.ts";
import type { LightState } from "./lights.ts";
import { type RecordedState, Recording, RECORDING_VERSION, type RecordingData, type Track } from "./recording.ts";
import { Vehicle } from "./vehicle.ts";

/** The world at one moment. Frames never change, and each points to the one before, so snapshots share them. */
interface Frame {
  before: Frame | null;
  step: number;
  rows: { actor: Actor; state: RecordedState; awake: boolean; touching: readonly Actor[] }[];
  agents: Map<Actor, string>;
  lights: LightState[];
}

const KEPT = [
  "vehicle_model",
  "max_engine_force",
  "max_brake_force",
  "max_steering",
  "wheel_friction",
  "max_speed_km_h",
  "enable_reverse",
  "use_special_color",
] as const;

function headOf(actor: Actor): Pick<Track, "id" | "kind" | "size" | "colour" | "vehicle" | "lane" | "fixed"> {
  const { id, kind, length, width, height, colour, mass, fixed, laneIndex: lane } = actor;
  const vehicle = actor instanceof Vehicle
    ? {
      ...Object.fromEntries(KEPT.map((key) => [key, actor.config[key]])),
      mass,
      destination: actor.navigation?.checkpoints.at(-1) ?? null,
    }
    : null;
  return { id, kind, size: [length, width, height], colour, vehicle, lane, fixed };
}

/** Collects an episode as it is played. */
export class Recorder {
  readonly #engine: Engine;
  /** What each actor was when it was first seen. */
  readonly #heads = new WeakMap<Actor, ReturnType<typeof headOf>>();
  #last: Frame | null = null;

  constructor(engine: Engine) {
    this.#engine = engine;
  }

  /** Notes the world as it is. It may be called again in the same step, once agents have come and gone. */
  capture(): void {
    const { actors, agents, lights, episodeStep, map } = this.#engine;
    // The map's booths come first, and come back with the map.
    const rows = actors.filter((actor) => actor.serial >= map.booths.length).map((actor) => {
      const [steering, throttle] = actor instanceof Vehicle ? actor.currentAction : [0, 0];
      // Adding 0 turns -0 into 0, as JSON will.
      const state = [actor.x, actor.y, actor.headingTheta, actor.vx, actor.vy, steering, throttle].map((v) => v + 0);
      if (!this.#heads.has(actor)) this.#heads.set(actor, headOf(actor));
      return { actor, state: state as unknown as RecordedState, awake: actor.awake, touching: actor.contacts };
    });
    const drivers = new Map<Actor, string>([...agents].map(([id, vehicle]) => [vehicle, id]));
    const shown = lights.map((light) => light.state);
    this.#last = { before: this.#last, step: episodeStep, rows, agents: drivers, lights: shown };
  }

  /** The episode so far. `env` names the class that plays it. */
  recording(env: string): Recording {
    const frames: Frame[] = [], tracks = new Map<Actor, Track>(), contacts: RecordingData["contacts"] = [];
    for (let frame = this.#last; frame; frame = frame.before) frames.push(frame);
    const { map, seed, stepSeconds, episodeStep } = this.#engine;
    const lights = this.#engine.lights.map(({ id, position, heading, width }) => (
      { id, position, heading, width, states: [] as LightState[] }
    ));
    for (const { before, step, rows, agents, lights: shown } of frames.reverse()) {
      const present = new Set(rows.map((row) => row.actor));
      for (const { actor } of before?.rows ?? []) if (!present.has(actor)) tracks.get(actor)!.gone_step = step;
      for (const actor of before?.agents.keys() ?? []) {
        if (!agents.has(actor)) tracks.get(actor)!.agent_done_step = step;
      }
      for (const { actor, state, awake, touching } of rows) {
        const track = tracks.get(actor) ?? {
          ...structuredClone(this.#heads.get(actor)!),
          agent: agents.get(actor) ?? null,
          agent_done_step: null,
          moving_step: null,
          first_step: step,
          gone_step: null,
          states: [],
        };
        tracks.set(actor, track);
        if (awake) track.moving_step ??= step;
        if (track.first_step + track.states.length > step) continue;
        track.states.push([...state]);
        for (const other of touching) if (other.serial < actor.serial) contacts.push([step, other.id, actor.id]);
      }
      lights.forEach((light, i) => light.states[step] = shown[i] ?? "unknown");
    }
    return new Recording({
      format: "roadbook-recording",
      version: RECORDING_VERSION,
      env,
      seed,
      step_seconds: stepSeconds,
      steps: episodeStep,
      map: map instanceof PGMap ? structuredClone(map.recipe) : null,
      lane_count: map.lanes.length,
      tracks: [...tracks.values()],
      contacts,
      lights,
    });
  }

  exchange(tape: Tape): void {
    this.#last = tape.value(this.#last);
  }
}
