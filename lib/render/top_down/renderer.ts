import { describe } from "../../core/errors.ts";
import type { NdArray } from "../../core/ndarray.ts";
import { checkByRules } from "../../core/options.ts";
import type { Actor } from "../../engine/actor.ts";
import type { Engine } from "../../engine/engine.ts";
import { Vehicle } from "../../engine/vehicle.ts";
import { boundsOfBox, unionOfBounds } from "../../geometry/box.ts";
import { norm, type Vec2 } from "../../geometry/vector.ts";
import { type Context, picture, toPixel, type Viewport } from "./canvas.ts";
import { RENDER_RULES, type RenderOptions, viewOf } from "./options.ts";
import { css, paintActor, paintHalo, paintLight } from "./paint_actors.ts";
import { paintDebugAids, paintVehicleAids, strokeLines } from "./paint_aids.ts";
import { paintMap } from "./paint_map.ts";

export type { RenderOptions };

/** A picture that follows an agent shows this many metres across its shorter side. */
const FOLLOW_SPAN = 100;

/** A value of the option `text`, with numbers to two places. */
function textOf(value: unknown): string {
  if (typeof value === "number") return String(Number(value.toFixed(2)));
  if (Array.isArray(value)) return `[${value.map(textOf).join(", ")}]`;
  return typeof value === "string" ? value : describe(value).split("\n")[0];
}

function label(context: Context, text: string, x: number, y: number): void {
  context.resetTransform();
  context.font = "600 13px sans-serif";
  context.strokeStyle = "#ffffffd0";
  context.lineWidth = 3;
  context.strokeText(text, x, y);
  context.fillStyle = "#1d2126";
  context.fillText(text, x, y);
}

/** Draws one episode from above, for people. It remembers where the actors were in its earlier pictures. */
export class TopDownRenderer {
  readonly #engine: Engine;
  readonly #trails = new WeakMap<Actor, { step: number; position: Vec2 }[]>();
  /** Where the followed agent was last seen. */
  #lastCentre: Vec2 | null = null;

  constructor(engine: Engine) {
    this.#engine = engine;
  }

  /** The picture, as an (H, W, 3) array of bytes. */
  render(options: RenderOptions): NdArray<"uint8"> {
    checkByRules("render", options, RENDER_RULES);
    const engine = this.#engine, { config, map } = engine, agent = engine.trackedAgent;
    const single = !config.is_multi_agent || config.prefer_track_agent !== null || options.targetAgentHeadingUp;
    const follows = (options.view ?? (single ? "agent" : "map")) === "agent", view = this.#view(options, follows);
    const featured = follows || single ? agent : null, reach = norm(view.width, view.height) / 2 / view.scale;
    const actors = engine.actors.filter((actor) =>
      norm(actor.x - view.centre[0], actor.y - view.centre[1]) < reach + actor.radius
    );
    return picture(view, (context) => {
      const route = options.showRoute ?? true ? featured?.navigation?.routeLanes : undefined;
      paintMap(context, view, map, { route, pavements: config.show_sidewalk, crosswalks: config.show_crosswalk });
      for (const light of engine.lights) paintLight(context, view, light);
      for (const actor of engine.actors) {
        const whole = actor === agent && options.drawTargetVehicleTrajectory,
          trail = this.#trail(actor, options.numStack ?? 15, whole);
        if (trail.length > 1) {
          strokeLines(context, view, [trail], css(actor.colour, 0.55), Math.max(1.5, 0.5 * view.scale));
        }
      }
      for (const car of engine.actors) {
        if (car instanceof Vehicle) paintVehicleAids(context, view, car, car === featured);
      }
      if (featured) paintHalo(context, view, featured);
      for (const actor of actors) paintActor(context, view, actor);
      paintDebugAids(context, view, engine, actors);
      this.#write(context, view, options);
    });
  }

  #view(options: RenderOptions, follows: boolean): Viewport {
    const { map, actors, trackedAgent: agent } = this.#engine;
    const whole = viewOf(map.lanes.length > 0 ? map.bounds : unionOfBounds(actors.map(boundsOfBox)), options);
    const centre = options.cameraPosition ?? (this.#lastCentre = agent?.position ?? this.#lastCentre);
    if (!follows || centre === null) return whole;
    const scale = options.scaling ?? Math.min(whole.width, whole.height) / FOLLOW_SPAN;
    return { ...whole, centre, scale, up: options.targetAgentHeadingUp && agent ? agent.headingTheta : whole.up };
  }

  /** Adds an actor's place to its trail, and returns the last `count` places, or all. */
  #trail(actor: Actor, count: number, whole = false): Vec2[] {
    const step = this.#engine.episodeStep, trail = this.#trails.get(actor) ?? this.#trails.set(actor, []).get(actor)!;
    // After a restore, the later part of a trail never happened.
    while (trail.length > 0 && trail.at(-1)!.step >= step) trail.pop();
    trail.push({ step, position: actor.position });
    if (!whole) trail.splice(0, trail.length - count);
    return trail.map(({ position }) => position);
  }

  #write(context: Context, view: Viewport, { showAgentName, text }: RenderOptions): void {
    for (const [id, { x, y, radius }] of showAgentName ? this.#engine.agents : []) {
      const [across, down] = toPixel(view, x, y);
      label(context, id, across - 3.5 * id.length, down - radius * view.scale - 3);
    }
    const lines = typeof text === "string"
      ? text.split("\n")
      : Object.entries(text ?? {}).map(([key, value]) => `${key}: ${textOf(value)}`);
    lines.forEach((line, i) => label(context, line, 10, 20 + 17 * i));
  }
}
