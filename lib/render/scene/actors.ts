/** Gives each actor its model, place and class. */
import type { Color } from "../raster/mod.ts";
import type { Label } from "./labels.ts";
import { type ModelName, modelOf } from "./models/mod.ts";
import { placement, type Stance } from "./placement.ts";
import type { Thing } from "./scene.ts";

/** What the scene needs to know of an actor. */
export interface ShownActor extends Stance {
  /** What it is. */
  readonly kind: "vehicle" | "pedestrian" | "cyclist" | "cone" | "warning" | "barrier" | "booth";
  /** A number that no other actor of the episode has. */
  readonly serial: number;
  /** In metres. */
  readonly length: number;
  /** In metres. */
  readonly width: number;
  /** In metres. */
  readonly height: number;
  /** Red, green and blue, from 0 to 255. */
  readonly colour: Color;
  /** Which car a vehicle is. */
  readonly model?: { readonly name: ModelName };
  /** The angle of a vehicle's front wheels, in radians to the left. */
  readonly steerAngle?: number;
  /** A vehicle's `scale` stretches its width, length and height. */
  readonly config?: { readonly scale: readonly number[] | null };
}

const UNSCALED = [1, 1, 1];

/** MetaDrive's classes, but for the booth, which it leaves unlabelled. */
const LABELS: Record<ShownActor["kind"], Label> = {
  vehicle: "CAR",
  pedestrian: "PEDESTRIAN",
  cyclist: "BIKE",
  cone: "FENCE",
  warning: "FENCE",
  barrier: "FENCE",
  booth: "UNLABELED",
};

/** Which actors are plain boxes of their size. */
export type Boxed = "none" | "moving" | "all";

/** An actor as a thing. */
export function thingOf(actor: ShownActor, boxed: Boxed): Thing {
  const { kind, length, width, height } = actor, person = kind === "pedestrian" || kind === "cyclist";
  const name = kind === "vehicle" ? actor.model?.name ?? "default" : kind;
  const box = boxed === "all" || (boxed === "moving" && (person || kind === "vehicle"));
  const model = modelOf(box ? "box" : name), { size } = model, tall = height / size[2];
  const scale = !box && actor.config?.scale || UNSCALED;
  // People keep their proportions, whatever box a log gives them.
  const transform = person && !box
    ? placement(actor, tall, tall, tall)
    : placement(actor, scale[1] * length / size[0], scale[0] * width / size[1], scale[2] * tall);
  const label = name === "xl" ? "TRUCK" : LABELS[kind], steer = actor.steerAngle ?? 0;
  return { model, transform, colour: actor.colour, label, instance: actor.serial + 1, steer, source: actor };
}

/** How far from its place any of an actor or its shadow may show, in metres. */
export function reachOf({ length, width, height, config }: ShownActor): number {
  return (length + width + 2 * height) * (config?.scale ? Math.max(1, ...config.scale) : 1);
}
