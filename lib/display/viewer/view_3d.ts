import { ArgumentError, describe, StateError } from "../../core/errors.ts";
import type { NdArray } from "../../core/ndarray.ts";
import { checkByRules } from "../../core/options.ts";
import { integer, type Rule, tuple } from "../../core/rules.ts";
import { BASE_DEFAULT_CONFIG, DEFAULT_AGENT } from "../../engine/config.ts";
import type { Engine } from "../../engine/engine.ts";
import { Recording } from "../../engine/recording.ts";
import { AbstractEnv } from "../../envs/abstract_env.ts";
import { MetaDriveEnv } from "../../envs/metadrive_env.ts";
import { MultiAgentMetaDrive } from "../../envs/multi_agent/mod.ts";
import { RoadMap } from "../../map/road_map.ts";
import { eyeOf, FIGURES, landOf, tableOf } from "../../render/gpu/flatten.ts";
import { type Land, ROW } from "../../render/gpu/set.ts";
import { MAX_IMAGE_SIDE, type RasterView } from "../../render/raster/mod.ts";
import { drawScene, placement, type Scene, sceneOf, viewFrom } from "../../render/scene/mod.ts";
import { daytimeOf } from "../../sensors/cameras/gpu_link.ts";
import { Display } from "../display.ts";
import type { Html } from "../html.ts";
import { pictureHtml, pictureText } from "../picture.ts";
import { counted } from "../text.ts";
import { momentOf } from "./capture.ts";
import type { Film } from "./film.ts";
import { filmHtml } from "./film_markup.ts";

/** Options of {@linkcode view3d}. */
export interface View3dOptions {
  /** `[width, height]`, in pixels. 720 by 450 by default. */
  size?: readonly [width: number, height: number];
}

const SIDE = integer(64, MAX_IMAGE_SIDE);
const SIZE: Rule = tuple(`[width, height], each a whole number from 64 to ${MAX_IMAGE_SIDE},`, SIDE, SIDE);

/** The field of view across the picture, in degrees. */
const FOV = 60;

/** A rollout whose tables hold more numbers than this keeps every other step, then every fourth, and so on. */
const MOST_NUMBERS = 2 ** 21;

/** Numbers are kept to one part in this many, which is a millimetre, so that they compress. */
const GRID = 1024;

/** The first view: over the agent's shoulder, or else of all the roads. `target` is the point that it looks at. */
function openingView(land: Land, engine: Engine | null, [width, height]: readonly number[]) {
  const agent = engine?.config.is_multi_agent ? null : engine?.trackedAgent, [x, y] = agent?.position ?? land.origin;
  const distance = agent ? 30 : Math.max(30, 1.35 * land.radius * Math.max(1, 1.1 * width / height));
  const headingTheta = agent ? agent.headingTheta - 0.5 : Math.PI / 2, pitch = agent ? -0.36 : -0.8;
  const back = distance * Math.cos(pitch), z = -distance * Math.sin(pitch);
  const from = { x: x - back * Math.cos(headingTheta), y: y - back * Math.sin(headingTheta), z };
  const view: RasterView = viewFrom(placement({ ...from, headingTheta, pitch, roll: 0 }), width, height, FOV);
  return { view, target: [x - land.origin[0], y - land.origin[1], 0] };
}

/** A scene or a rollout that the reader can turn, zoom and play. Make one with {@linkcode view3d}. */
export class View3d extends Display {
  /** The first view, drawn on the CPU. It is what shows where scripts do not run. */
  readonly still: NdArray<"uint8">;
  readonly #engine: Engine | null;
  readonly #map: RoadMap;
  readonly #film: Film;
  #captured = 0;
  /** It keeps one in this many of the steps that it is given. */
  #every = 1;
  #numbers = 0;

  /** As {@linkcode view3d}, which also takes a recording. */
  constructor(source: AbstractEnv | RoadMap, options: View3dOptions = {}) {
    super();
    checkByRules("make a 3D view", options, { size: SIZE });
    if (!(source instanceof AbstractEnv || source instanceof RoadMap)) {
      throw new ArgumentError(
        `Cannot make a 3D view of ${describe(source)}: expected an env or a map, or in view3d, a recording.`,
      );
    }
    const { size = [720, 450] } = options;
    const map = this.#map = source instanceof RoadMap ? source : source.currentMap;
    const engine = this.#engine = source instanceof RoadMap ? null : source.engine;
    const scene: Scene = sceneOf(engine ?? { map, actors: [], lights: [], config: BASE_DEFAULT_CONFIG });
    const land = landOf(scene, true),
      { view, target } = openingView(land, engine, size),
      eye = eyeOf(view, land.origin);
    this.still = drawScene(scene, view, "rgb").readColor();
    this.#film = {
      land,
      figures: [],
      daytime: engine && daytimeOf(engine.config),
      moments: engine ? [] : [{ table: tableOf(scene.things, land.origin), eye, agent: null, step: 0 }],
      seconds: engine?.stepSeconds ?? 1,
      position: eye.position,
      target,
      follows: engine?.config.is_multi_agent === false,
      fov: FOV,
    };
    if (engine) this.capture();
  }

  /** Adds the env's world as it is now. Call it after each step of a rollout. */
  capture(): this {
    const engine = this.#engine, film = this.#film;
    if (engine?.map !== this.#map) {
      const reason = engine ? "its env has closed, or gone on to another map" : "it shows a map alone";
      throw new StateError(`Cannot add a step to this 3D view: ${reason}. Make a new one with view3d(env).`);
    }
    if (this.#captured++ % this.#every !== 0) return this;
    const moment = momentOf(engine, film.land.origin), table = moment.table.map((n) => Math.round(n * GRID) / GRID);
    film.moments.push({ ...moment, table, step: engine.episodeStep });
    this.#numbers += table.length;
    if (this.#numbers > MOST_NUMBERS && film.moments.length > 2) {
      film.moments = film.moments.filter((_, i) => i % 2 === 0);
      this.#numbers = film.moments.reduce((sum, { table }) => sum + table.length, 0);
      this.#every *= 2;
    }
    return this;
  }

  #summary(): string {
    const [height, width] = this.still.shape, every = this.#every > 1 ? `, of which it keeps 1 in ${this.#every}` : "";
    return `3D view, ${width}×${height}, of ${this.#engine ? counted(this.#captured, "moment") : "a map"}${every}`;
  }

  /** A summary, and a rough copy of the still picture. */
  override toString(): string {
    return `${this.#summary()}\n${pictureText(this.still)}`;
  }

  /** The still picture, and the script that puts the view in its place. It needs no network. */
  override toHtml(): Html {
    const { moments } = this.#film, used = new Set<number>(), steps = moments.at(-1)!.step - moments[0].step;
    for (const { table } of moments) for (let at = ROW.figure; at < table.length; at += ROW.length) used.add(table[at]);
    const figures = FIGURES.map((figure, number) => used.has(number) ? figure : null);
    const seconds = this.#film.seconds * Math.max(this.#every, steps / (moments.length - 1) || 0);
    const still = pictureHtml(this.still, { alt: this.#summary(), zoom: 1 });
    return filmHtml({ ...this.#film, figures, seconds }, still, this.still.shape[1]);
  }
}

function replayed(recording: Recording, options: View3dOptions): View3d {
  if (recording.map === null) {
    throw new ArgumentError(
      "Cannot view this recording: its map came from a file. Replay it in an env that has the map, with " +
        "replay_episode, and capture each step in view3d(env).",
    );
  }
  const many = recording.tracks.some(({ agent }) => agent !== null && agent !== DEFAULT_AGENT);
  const clock = { physics_world_step_size: recording.step_seconds / 10, decision_repeat: 10 };
  const config = { ...clock, replay_episode: recording, physics: "planar", log_level: "ERROR" } as const;
  using env = many ? new MultiAgentMetaDrive(config) : new MetaDriveEnv(config);
  env.reset();
  const view = new View3d(env, options);
  for (let step = 0; step < recording.steps; step++) {
    env.step();
    view.capture();
  }
  return view;
}

/**
 * An orbitable 3D view of an env as it is now, of a recorded episode, or of a map.
 *
 * ```ts
 * import { MetaDriveEnv } from "@roadbook/sim";
 *
 * using env = new MetaDriveEnv({ map: "X", agent_policy: "IDMPolicy", log_level: "ERROR" });
 * env.reset();
 * const view = view3d(env);
 * for (let step = 0; step < 20; step++) {
 *   env.step();
 *   view.capture(); // Each call adds a step to the rollout.
 * }
 * ```
 */
export function view3d(source: AbstractEnv | Recording | RoadMap, options: View3dOptions = {}): View3d {
  return source instanceof Recording ? replayed(source, options) : new View3d(source, options);
}
