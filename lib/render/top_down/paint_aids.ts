/** What the `show_*` and `debug_*` keys add to a top-down picture. */
import type { Actor } from "../../engine/actor.ts";
import type { Engine } from "../../engine/engine.ts";
import type { Vehicle } from "../../engine/vehicle.ts";
import { TAU } from "../../geometry/angles.ts";
import { boxCorners } from "../../geometry/box.ts";
import type { Vec2 } from "../../geometry/vector.ts";
import { type Context, pathOf, toPixel, type Viewport } from "./canvas.ts";
import { css, disc } from "./paint_actors.ts";

const BEAMS = [["lidar", "#38c8ff", 0], ["side_detector", "#ffb020", 0.25], [
  "lane_line_detector",
  "#ff5d7a",
  0.25,
]] as const;

/** Strokes lines that are given in world positions, `width` pixels wide. */
export function strokeLines(
  context: Context,
  view: Viewport,
  lines: readonly (readonly Readonly<Vec2>[])[],
  ink: string,
  width: number,
): void {
  context.resetTransform();
  context.strokeStyle = ink;
  context.lineWidth = width;
  context.stroke(pathOf(lines.map((line) => line.flatMap(([x, y]) => toPixel(view, x, y))), [0, 0], false));
}

function pin(context: Context, view: Viewport, [x, y]: Vec2, radius: number, ink: string): void {
  context.resetTransform();
  disc(context, ...toPixel(view, x, y), radius);
  context.fillStyle = ink;
  context.fill();
  context.strokeStyle = "#ffffff";
  context.lineWidth = 1.5;
  context.stroke();
}

/** Paints what a vehicle's own keys ask for. Checkpoints are marked only for the one that is `followed`. */
export function paintVehicleAids(context: Context, view: Viewport, car: Vehicle, followed: boolean): void {
  const { config, navigation, position } = car, ink = css(car.colour);
  for (const [name, beamInk, start] of BEAMS) {
    if (!config[`show_${name}`]) continue;
    // Without noise, since drawing must not use up the episode's random numbers.
    const { data } = car.engine.getSensor(name).perceive({ from: car, gaussianNoise: 0, dropoutProb: 0 });
    const rays = Array.from(data, (reading, i): Vec2[] => {
      const angle = car.headingTheta + TAU * (start + i / data.length), reach = reading * config[name].distance;
      return [position, [car.x + reach * Math.cos(angle), car.y + reach * Math.sin(angle)]];
    });
    strokeLines(context, view, rays.filter((_, i) => data[i] === 1), `${beamInk}38`, 1);
    strokeLines(context, view, rays.filter((_, i) => data[i] < 1), `${beamInk}d0`, 1);
  }
  if (navigation === null) return;
  const aims = navigation.getCheckpoints();
  if (config.show_line_to_dest) {
    strokeLines(context, view, [[position, navigation.destination]], css(car.colour, 0.7), 1.5);
  }
  if (config.show_line_to_navi_mark) strokeLines(context, view, [[position, ...aims]], css(car.colour, 0.7), 1.5);
  if (config.show_navi_mark && followed) { for (const aim of aims) pin(context, view, aim, 3.5, ink); }
  if (config.show_dest_mark) pin(context, view, navigation.destination, 6, ink);
}

function axes(
  context: Context,
  view: Viewport,
  { x, y, cos, sin }: Pick<Actor, "x" | "y" | "cos" | "sin">,
  size: number,
): void {
  strokeLines(context, view, [[[x, y], [x + size * cos, y + size * sin]]], "#ff3030", 2);
  strokeLines(context, view, [[[x, y], [x - size * sin, y + size * cos]]], "#20d040", 2);
}

/** Paints what the env's keys ask for, over these actors. */
export function paintDebugAids(context: Context, view: Viewport, engine: Engine, actors: readonly Actor[]): void {
  const { config, map } = engine, ring = (corners: Vec2[]): Vec2[] => [...corners, corners[0]];
  if (config.debug_static_world) {
    const boxes = Array.from({ length: map.marks.count }, (_, i) => ring(boxCorners(map.marks.box(i))));
    strokeLines(context, view, boxes, "#00e5ff", 1);
  }
  if (config.debug_physics_world) {
    strokeLines(
      context,
      view,
      actors.map((actor) => ring(actor.boundingBox)),
      "#ff00d0",
      1,
    );
  }
  if (config.show_coordinates) {
    axes(context, view, { x: 0, y: 0, cos: 1, sin: 0 }, 10);
    for (const actor of actors) axes(context, view, actor, 3);
  }
  for (const { policy, position } of config.show_policy_mark ? actors : []) {
    if (policy === null) continue;
    const hue = [...policy.name].reduce((sum, letter) => (sum * 31 + letter.charCodeAt(0)) % 360, 0);
    pin(context, view, position, 4, `hsl(${hue}, 90%, 45%)`);
  }
}
