import type { Actor, Colour } from "../../engine/actor.ts";
import type { LightState, TrafficLight } from "../../engine/lights.ts";
import { Vehicle } from "../../engine/vehicle.ts";
import { TAU } from "../../geometry/angles.ts";
import { type Context, drawFrom, type Viewport } from "./canvas.ts";

const OUTLINE = "#1d2126", GLASS = "#1f2a36d9", CRASH = "#ff2d2d";
const LAMP: Record<LightState, string> = { red: "#f2352b", yellow: "#ffc61a", green: "#2fd463", unknown: "#9aa0a6" };

/** A colour as CSS. */
export function css([red, green, blue]: Colour, alpha = 1): string {
  return `rgba(${red}, ${green}, ${blue}, ${alpha})`;
}

/** Starts a path that is a disc. */
export function disc(context: Context, x: number, y: number, radius: number): void {
  context.beginPath();
  context.arc(x, y, radius, 0, TAU);
}

/** Fills a window: a strip across the car, from `from` to `to` along it, narrower at `to`. */
function window(context: Context, from: number, to: number, halfWidth: number): void {
  context.beginPath();
  for (const [x, y] of [[from, 1], [to, 0.84], [to, -0.84], [from, -1]]) context.lineTo(x, y * halfWidth);
  context.fill();
}

/** Paints one actor. A person or a small object is never drawn smaller than a few pixels. */
export function paintActor(context: Context, view: Viewport, actor: Actor): void {
  const car = actor instanceof Vehicle ? actor : null, pixel = 1 / view.scale, least = car ? 0 : 4 * pixel;
  const length = Math.max(least, car?.config.top_down_length ?? actor.length);
  const width = Math.max(least, car?.config.top_down_width ?? actor.width), crashed = actor.contacts.length > 0;
  drawFrom(context, view, actor.x, actor.y, actor.headingTheta);
  if (actor.round) disc(context, 0, 0, width / 2);
  else {
    context.beginPath();
    const round = Math.min(width, length) * (car ? 0.26 : 0.1), back = car ? round * 0.6 : round;
    context.roundRect(-length / 2, -width / 2, length, width, [back, round, round, back]);
  }
  context.fillStyle = css(actor.colour);
  context.fill();
  context.strokeStyle = crashed ? CRASH : OUTLINE;
  context.lineWidth = crashed ? 2 * pixel : Math.min(pixel, width / 7);
  context.stroke();
  if (!car || length * view.scale < 9) return;
  context.fillStyle = GLASS;
  if (car.model.name === "xl") return window(context, 0.41 * length, 0.3 * length, 0.4 * width);
  window(context, 0.26 * length, 0.1 * length, 0.4 * width);
  window(context, -0.37 * length, -0.27 * length, 0.37 * width);
}

/** Rings an agent that is too small to find at a glance. */
export function paintHalo(context: Context, view: Viewport, actor: Actor): void {
  if (actor.length * view.scale > 16) return;
  drawFrom(context, view, actor.x, actor.y);
  disc(context, 0, 0, actor.radius + 6 / view.scale);
  context.fillStyle = "#ffffff8c";
  context.fill();
  context.strokeStyle = css(actor.colour);
  context.lineWidth = 2 / view.scale;
  context.stroke();
}

/** Paints a light's stop line in its colour. */
export function paintLight(context: Context, view: Viewport, { position, heading, width, state }: TrafficLight): void {
  const depth = Math.max(0.6, 2.5 / view.scale);
  drawFrom(context, view, position[0], position[1], heading);
  context.fillStyle = LAMP[state];
  context.fillRect(-depth / 2, -width / 2, depth, width);
}
