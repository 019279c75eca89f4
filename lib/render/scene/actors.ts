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
}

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

/** An actor as a thing. With `boxed`, whatever moves by itself is a plain box of its size. */
export function thingOf(actor: ShownActor, boxed: boolean = false): Thing {
  const { kind, length, width, height } = actor, person = kind === "pedestrian" || kind === "cyclist";
  const name = kind === "vehicle" ? actor.model?.name ?? "default" : kind;
  const box = boxed && (person || kind === "vehicle"), model = modelOf(box ? "box" : name), { size } = model;
  let transform;
  if (box || kind === "vehicle") transform = placement(actor, length / size[0], width / size[1], height / size[2]);
  else if (person) transform = placement(actor, height / size[2], height / size[2], height / size[2]);
  // The solids of props are taller than they look, so that lidar meets them. They keep the height of their models.
  else if (kind === "barrier" && length > width) {
    transform = turned(placement(actor, length / size[1], width / size[0]));
  } else transform = placement(actor, length / size[0], width / size[1]);
  const label = name === "xl" ? "TRUCK" : LABELS[kind], steer = actor.steerAngle ?? 0;
  return { model, transform, colour: actor.colour, label, instance: actor.serial + 1, steer, source: actor };
}

/** Turns a model a quarter turn to the left before it is placed. */
function turned(m: number[]): number[] {
  for (let row = 0; row < 12; row += 4) [m[row], m[row + 1]] = [m[row + 1], -m[row]];
  return m;
}
