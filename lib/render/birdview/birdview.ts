/** Pictures of meshes from above. */
import { ArgumentError, describe } from "../../core/errors.ts";
import type { NdArray } from "../../core/ndarray.ts";
import * as rules from "../../core/rules.ts";
import { boundsOfPoints } from "../../geometry/box.ts";
import { checkFields } from "../../map/controls/records.ts";
import { checkMesh } from "../../mesh/base_mesh.ts";
import type { BaseMesh } from "../../mesh/mod.ts";
import { MAX_IMAGE_SIDE, overheadView, Rasteriser } from "../raster/mod.ts";
import { flatten } from "./flatten.ts";

/** Where a bird's-eye view is taken from. */
export interface BirdviewOptions {
  /** The place in the middle of the picture. By default, the middle of the meshes. */
  center?: readonly [x: number, y: number];
  /** The direction that points up the picture, in radians. By default, that of the y axis. */
  heading?: number;
  /** The metres across the picture's shorter side. By default, enough to show everything. */
  fov?: number;
  /** The pixels on a side, or `[width, height]`. 256 by default. */
  res?: number | readonly [width: number, height: number];
  /** Mirrors the picture, for a map whose y runs to the right of x. The default heading is then against the y axis. */
  leftHanded?: boolean;
  /** Red, green and blue, from 0 to 255. Black by default. */
  background?: readonly [number, number, number];
  /** Which item of the batch to draw. A mesh with only one gives that. 0 by default. */
  item?: number;
  /** Whether to blend edges, from four samples a pixel. By default each pixel has exactly one face's colour. */
  smooth?: boolean;
}

const SIDE = rules.integer(1, MAX_IMAGE_SIDE), CHANNEL = rules.number(0, 255);
const RULES = {
  center: rules.tuple("[x, y]", rules.number(), rules.number()),
  heading: rules.number(),
  fov: rules.positive(),
  res: rules.either(SIDE, rules.tuple("[width, height]", SIDE, SIDE)),
  leftHanded: rules.BOOLEAN,
  background: rules.tuple("[red, green, blue], from 0 to 255", CHANNEL, CHANNEL, CHANNEL),
  item: rules.integer(0),
  smooth: rules.BOOLEAN,
};

let rasteriser: Rasteriser | undefined;

/**
 * Draws a mesh from above, or several, each over the last. The result has the shape (H, W, 3). A mesh is indexed when it
 * is first drawn, so keep a map apart from what moves on it, and pass both.
 *
 * ```ts
 * import assert from "node:assert/strict";
 * import { findMapConfig, stoplineMesh } from "@roadbook/sim";
 *
 * const town = findMapConfig("roadbook_town")!, { x, y, orientation } = town.stoplines[0];
 * const lines = stoplineMesh(town.stoplines, { lights: town.trafficLightController });
 * const view = renderBirdview([town.roadMesh!, lines], { center: [x, y], heading: orientation, fov: 35 });
 * assert.deepEqual(view.shape, [256, 256, 3]);
 * ```
 */
export function renderBirdview(
  meshes: BaseMesh | readonly BaseMesh[],
  options: BirdviewOptions = {},
): NdArray<"uint8"> {
  const checked = checkFields("a bird's-eye view", options, RULES, []);
  const { res = 256, leftHanded = false, background = [0, 0, 0], item = 0, smooth = false } = checked;
  const layers = [meshes].flat().map((mesh) => {
    checkMesh(mesh);
    if (mesh.batchSize === 1 || item < mesh.batchSize) return flatten(mesh, mesh.batchSize === 1 ? 0 : item);
    throw new ArgumentError(`Cannot draw item ${describe(item)} of a batch of ${mesh.batchSize} meshes.`);
  });
  const [width, height] = typeof res === "number" ? [res, res] : res, mirror = leftHanded ? -1 : 1;
  const { heading = mirror * Math.PI / 2 } = checked, cos = Math.cos(heading), sin = Math.sin(heading);

  const corners = layers.filter((layer) => layer.facesCount > 0).flatMap((
    { bounds: { minX, minY, maxX, maxY } },
  ) => [minX, minY, maxX, maxY]);
  const { minX, minY, maxX, maxY } = boundsOfPoints(corners.length > 0 ? corners : [0, 0]);
  const [x, y] = checked.center ?? [(minX + maxX) / 2, (minY + maxY) / 2];
  const reachX = Math.max(x - minX, maxX - x), reachY = Math.max(y - minY, maxY - y);
  const across = Math.abs(sin) * reachX + Math.abs(cos) * reachY, up = Math.abs(cos) * reachX + Math.abs(sin) * reachY;
  const scale = checked.fov === undefined
    ? 0.48 / (Math.max(across / width, up / height) || 1)
    : Math.min(width, height) / checked.fov;

  const view = overheadView(width, height, x, y, heading, scale);
  view.fx *= mirror;
  const raster = rasteriser ??= new Rasteriser();
  raster.begin(view, { background, samples: smooth ? 4 : 1 });
  const halfX = (Math.abs(sin) * width + Math.abs(cos) * height) / 2 / scale;
  const halfY = (Math.abs(cos) * width + Math.abs(sin) * height) / 2 / scale;
  const seen = { minX: x - halfX, minY: y - halfY, maxX: x + halfX, maxY: y + halfY };
  for (const layer of layers) raster.draw(layer.within(seen), { depthTest: false });
  return raster.readColor();
}
