import { ConfigError, StateError } from "../core/errors.ts";
import type { Tape } from "../core/tape.ts";
import { DEFAULT_AGENT } from "../engine/config.ts";
import type { Engine } from "../engine/engine.ts";
import { Recorder } from "../engine/recorder.ts";
import { Recording } from "../engine/recording.ts";
import { Replay, type ReplayHost } from "../engine/replay.ts";
import { generateMap } from "../map/procedural/procedural_map.ts";
import type { RoadMap } from "../map/road_map.ts";

/** What `record_episode` and `replay_episode` do to an env's episodes. */
export class RecordAndReplay {
  /** The recording that every episode plays, if there is one. */
  readonly source: Recording | null;
  /** What plays it, unless the env simulates. */
  replay: Replay | null = null;
  readonly #engine: Engine;
  readonly #envName: string;
  #recorder: Recorder | null = null;

  /** Reads and checks the recording that the config names. */
  constructor(engine: Engine, envName: string) {
    const given = engine.config.replay_episode, isPath = typeof given === "string" || given instanceof URL;
    this.source = given === null ? null : isPath ? Recording.load(given) : new Recording(given);
    this.#engine = engine;
    this.#envName = envName;
  }

  /** The recording's own map, or else the one that `build` gives, which a recording must fit. */
  mapOr(build: () => RoadMap): RoadMap {
    const { source } = this, map = source?.map ? generateMap(source.map) : build();
    if (source === null || map.lanes.length === source.lane_count) return map;
    throw new ConfigError(
      `Cannot replay this recording: it was made on another map. Give the map that its ${source.env} had.`,
    );
  }

  /** Fills a new episode's world from the recording, or else with `populate`, and starts to record. */
  begin(host: ReplayHost, populate: () => void): void {
    this.close();
    if (this.source) this.#play(this.source, host);
    else populate();
    if (this.#engine.config.record_episode) this.#recorder = new Recorder(this.#engine);
    this.capture();
  }

  #play(source: Recording, host: ReplayHost): void {
    const engine = this.#engine, { only_reset_when_replay: live, is_multi_agent: many } = engine.config;
    if (source.tracks.some(({ agent }) => agent !== null && (agent === DEFAULT_AGENT) === many)) {
      throw new ConfigError(`Cannot replay this recording in ${this.#envName}: use ${source.env}, which made it.`);
    }
    const replay = new Replay(engine, source, host, live);
    engine.directors.push(replay);
    if (!live) this.replay = replay;
  }

  /** Notes the world as it is, if the env records. */
  capture(): void {
    this.#recorder?.capture();
  }

  /** The episode so far. */
  get recording(): Recording {
    if (this.#recorder) return this.#recorder.recording(this.#envName);
    throw new StateError("Cannot give a recording: nothing was recorded. Make the env with record_episode: true.");
  }

  exchange(tape: Tape): void {
    this.replay = tape.value(this.replay);
    this.#recorder = tape.value(this.#recorder);
    this.#recorder?.exchange(tape);
  }

  /** Forgets the episode. */
  close(): void {
    this.replay = this.#recorder = null;
  }
}
