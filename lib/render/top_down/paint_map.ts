import type { Path2D } from "skia-canvas";
import { ArgumentError, describe } from "../../core/errors.ts";
import type { NdArray } from "../../core/ndarray.ts";
import { checkByRules } from "../../core/options.ts";
import type { Vec2 } from "../../geometry/vector.ts";
import type { Lane } from "../../map/lane.ts";
import { RoadMap } from "../../map/road_map.ts";
import { LINE_WIDTH, type PaintedLine } from "../../map/scenery.ts";
import { type Context, drawFrom, pathOf, picture, type Viewport } from "./canvas.ts";
import { MAP_PICTURE_RULES, type MapPictureOptions, viewOf } from "./options.ts";

const INK = {
  land: "#eef1e8",
  pavement: "#d2d3cf",
  road: "#5d636b",
  route: "#55758c",
  white: "#f7f7f4",
  yellow: "#f6c945",
  crosswalk: "#ffffff66",
};

interface Paths {
  origin: Vec2;
  surfaces: Path2D;
  pavements: Path2D;
  crosswalks: Path2D;
  lines: Record<PaintedLine["colour"], Path2D>;
}

const known = new WeakMap<RoadMap, Paths>();

function strokesOf({ points, style }: PaintedLine): (readonly number[])[] {
  if (style === "solid") return [points];
  return Array.from({ length: Math.floor(points.length / 4) }, (_, dash) => points.slice(4 * dash, 4 * dash + 4));
}

function pathsOf(map: RoadMap): Paths {
  const made = known.get(map);
  if (made) return made;
  const { surfaces, pavements, crosswalks, lines } = map.scenery, origin: Vec2 = [map.bounds.minX, map.bounds.minY];
  const inColour = (colour: string) =>
    pathOf(lines.filter((line) => line.colour === colour).flatMap(strokesOf), origin, false);
  const paths = {
    origin,
    surfaces: pathOf(surfaces, origin, true),
    pavements: pathOf(pavements, origin, true),
    crosswalks: pathOf(crosswalks, origin, true),
    lines: { white: inColour("white"), yellow: inColour("yellow") },
  };
  known.set(map, paths);
  return paths;
}

/** What to draw of a map. */
export interface MapLooks {
  /** Lanes to tint. */
  route?: readonly Lane[];
  pavements?: boolean;
  crosswalks?: boolean;
}

/** Paints the land, the roads and their markings. */
export function paintMap(context: Context, view: Viewport, map: RoadMap, looks: MapLooks = {}): void {
  const paths = pathsOf(map), { route = [], pavements = true, crosswalks = true } = looks;
  context.fillStyle = INK.land;
  context.fillRect(0, 0, view.width, view.height);
  drawFrom(context, view, ...paths.origin);
  const fill = (path: Path2D, ink: string, spread: number): void => {
    context.fillStyle = context.strokeStyle = ink;
    context.lineWidth = spread;
    context.fill(path);
    if (spread > 0) context.stroke(path);
  };
  if (pavements) fill(paths.pavements, INK.pavement, 0.1);
  // The asphalt runs a little past the lanes, so that an edge line lies on it.
  fill(paths.surfaces, INK.road, 0.7);
  fill(pathOf(route.map((lane) => lane.outline()), paths.origin, true), INK.route, 0.1);
  if (crosswalks) fill(paths.crosswalks, INK.crosswalk, 0);
  // Lines are kept most of a pixel wide, but never so wide that they crowd the lanes out.
  context.lineWidth = Math.min(0.5, Math.max(LINE_WIDTH, 1.1 / view.scale));
  for (const colour of ["white", "yellow"] as const) {
    context.strokeStyle = INK[colour];
    context.stroke(paths.lines[colour]);
  }
}

/** A picture of a map from above, as an (H, W, 3) array of bytes. It is scaled to fit by default. */
export function drawMap(map: RoadMap, options: MapPictureOptions = {}): NdArray<"uint8"> {
  if (!(map instanceof RoadMap)) {
    throw new ArgumentError(`Cannot draw a map: expected a RoadMap, such as env.currentMap, got ${describe(map)}.`);
  }
  checkByRules("draw a map", options, MAP_PICTURE_RULES);
  const view = viewOf(map.bounds, options);
  return picture(view, (context) => paintMap(context, view, map));
}
