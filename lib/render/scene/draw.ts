/** Draws a scene with the CPU rasteriser. */
import { clamp } from "../../geometry/vector.ts";
import {
  type Backdrop,
  type Color,
  compose,
  type Patch,
  Rasteriser,
  type RasterMesh,
  type RasterView,
  type Rings,
} from "../raster/mod.ts";
import { Frustum } from "./frustum.ts";
import { grainTexture } from "./grain.ts";
import { instanceColour, type Label, Semantics } from "./labels.ts";
import { COLOURS, hazeFrom, SUN } from "./looks.ts";
import type { Scene, Thing } from "./scene.ts";
import { SHADOW_REACH, shadowsOf } from "./shadows.ts";
import { type Tile, type TileShapes, TOLERANCES } from "./tile.ts";

/** What a picture shows. */
export type Pass = "rgb" | "depth" | "semantic" | "instance";

/** How far the ground's shapes may be drawn from where they are, in pixels. */
const PIXEL_ERROR = 0.2;

/** A tile or a thing that covers fewer square pixels than this is left out. */
const LEAST_AREA = 0.25;

/** Paint is a few hundredths of a tile, so it is left out of one that covers fewer than this. */
const PAINTED_AREA = 2;

/** A thing is drawn in full once its longest side covers this many pixels, and casts a shadow from the second figure. */
const FINE_PIXELS = 24, SHADOW_PIXELS = 4;

const BLACK: Color = [0, 0, 0];

/** The layer of the backdrop that each kind of shape goes to. */
const LAYERS: Record<"rgb" | "semantic" | "other", [Exclude<keyof TileShapes, "pavements">, Patch["layer"]][]> = {
  rgb: [["road", 0], ["bars", 1], ["white", 1], ["yellow", 2]],
  semantic: [["road", 0], ["crosswalks", 1], ["white", 2], ["yellow", 2]],
  other: [["road", 0]],
};

/** A frame is read before the next is begun, so all cameras share one rasteriser. */
let shared: Rasteriser | undefined;

/** Draws one picture. Read it from the rasteriser that is returned, before the next call. */
export function drawScene(scene: Scene, view: RasterView, pass: Pass): Rasteriser {
  const raster = shared ??= new Rasteriser(), frustum = new Frustum(view), rgb = pass === "rgb";
  const tiles = tilesInView(scene, frustum), things = thingsInView(scene, frustum);
  const patches: Patch[] = [], layers = LAYERS[rgb || pass === "semantic" ? pass : "other"];
  if (layers !== LAYERS.other || !scene.grass) {
    for (const { tile: { x, y }, shapes, area } of tiles) {
      for (const [kind, layer] of layers) {
        const rings: Rings = shapes[kind];
        if (rings.ends.length > 0 && (layer === 0 || area >= PAINTED_AREA)) patches.push({ rings, x, y, layer });
      }
    }
  }
  if (rgb) {
    const casters = things.filter(({ pixels }) => pixels >= SHADOW_PIXELS).map(({ thing }) => thing);
    patches.push(...shadowsOf(casters, frustum.x, frustum.y, scene.shadowRange));
  }
  raster.begin(view, rgb ? { samples: 4, haze: hazeFrom(frustum.z, scene.sky) } : {});
  raster.drawBackdrop(backdropOf(scene, pass), patches);

  const drawLand = (mesh: RasterMesh, { x, y }: { x: number; y: number }, label: Label): void => {
    if (mesh.indices.length === 0) return;
    const transform = [1, 0, 0, x, 0, 1, 0, y, 0, 0, 1, 0];
    const color = rgb ? undefined : pass === "semantic" ? Semantics[label] : BLACK;
    raster.draw(mesh, { transform, color, solid: !rgb, light: SUN, cullBack: true });
  };
  for (const { thing, pixels } of things) drawThing(raster, thing, pixels >= FINE_PIXELS, pass);
  for (const { tile, shapes } of tiles) drawLand(shapes.pavements, tile, "SIDEWALK");
  if (scene.hills) drawLand(scene.hills.meshFor(frustum), scene.hills, "TERRAIN");
  return raster;
}

function backdropOf({ grass, sky }: Scene, pass: Pass): Backdrop {
  const bare = !grass;
  if (pass === "rgb") {
    const ground = grass ? COLOURS.grass : sky ? COLOURS.horizon : COLOURS.noSky;
    const layers = [COLOURS.road, COLOURS.white, COLOURS.yellow];
    return { sky: sky ? COLOURS.zenith : COLOURS.noSky, ground, layers, bare, grain: grainTexture().data, clouds: sky };
  }
  if (pass !== "semantic") return { sky: BLACK, ground: BLACK, layers: [BLACK, BLACK, BLACK], bare, solid: true };
  const { SKY, TERRAIN, ROAD, CROSSWALK, LANE_LINE } = Semantics;
  return { sky: SKY, ground: grass ? TERRAIN : SKY, layers: [ROAD, CROSSWALK, LANE_LINE], bare, solid: true };
}

function tilesInView(
  { ground: { grid, tiles } }: Scene,
  frustum: Frustum,
): { tile: Tile; shapes: TileShapes; area: number }[] {
  const seen = [], { focal } = frustum, count = grid.near(frustum, frustum.reach);
  for (let n = 0; n < count; n++) {
    const tile = tiles[grid.found[n]], { minX, minY, maxX, maxY } = tile.bounds;
    if (!frustum.sees(tile.x, tile.y, 0, maxX - tile.x, maxY - tile.y, 0.5)) continue;
    const distance = frustum.distanceTo(clamp(frustum.x, minX, maxX), clamp(frustum.y, minY, maxY), 0);
    const slant = Math.max(1, frustum.z) / distance, metresPerPixel = distance / focal;
    const area = (maxX - minX) * (maxY - minY) * slant / metresPerPixel ** 2;
    if (area < LEAST_AREA) continue;
    let level = TOLERANCES.length - 1;
    while (level > 0 && TOLERANCES[level] > PIXEL_ERROR * metresPerPixel) level--;
    seen.push({ tile, shapes: tile.shapes(level), area });
  }
  return seen;
}

/** The things that may show, each with the pixels that its longest side covers. */
function thingsInView({ things }: Scene, frustum: Frustum): { thing: Thing; pixels: number }[] {
  const seen = [];
  for (const thing of things) {
    const { size } = thing.model, m = thing.transform, long = size[0] / 2, wide = size[1] / 2, high = size[2] / 2;
    const x = m[3] + m[2] * high, y = m[7] + m[6] * high, z = m[11] + m[10] * high;
    const halfX = Math.abs(m[0]) * long + Math.abs(m[1]) * wide + Math.abs(m[2]) * high;
    const halfY = Math.abs(m[4]) * long + Math.abs(m[5]) * wide + Math.abs(m[6]) * high;
    const halfZ = Math.abs(m[8]) * long + Math.abs(m[9]) * wide + Math.abs(m[10]) * high;
    const shadow = 2 * halfZ * SHADOW_REACH;
    if (!frustum.sees(x, y, z, halfX + shadow, halfY + shadow, halfZ)) continue;
    const pixels = 2 * Math.max(halfX, halfY, halfZ) * frustum.focal / frustum.distanceTo(x, y, z);
    if (pixels * pixels >= 4 * LEAST_AREA) seen.push({ thing, pixels });
  }
  return seen;
}

const steered = new Float64Array(12);

function drawThing(raster: Rasteriser, thing: Thing, fine: boolean, pass: Pass): void {
  const solid = pass !== "rgb", label = pass === "instance" ? instanceColour(thing.instance) : Semantics[thing.label];
  for (const { mesh, finish, pivot } of fine ? thing.model.parts : thing.model.rough) {
    let { transform } = thing;
    if (pivot) {
      const cos = Math.cos(thing.steer), sin = Math.sin(thing.steer);
      transform = compose(transform, [cos, -sin, 0, pivot[0], sin, cos, 0, pivot[1], 0, 0, 1, 0], steered);
    }
    const color = solid ? label : finish === "paint" || finish === "glow" ? thing.colour : undefined;
    const light = finish === "paint" || finish === "plain" ? SUN : undefined;
    raster.draw(mesh, { transform, color, solid, light, cullBack: true });
  }
}
