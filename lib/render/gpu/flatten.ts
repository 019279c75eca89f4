/** Turns the scene description into the flat arrays of `set.ts`. */
import { unionOfBounds } from "../../geometry/box.ts";
import { norm } from "../../geometry/vector.ts";
import { GRAIN_SIZE, type RasterMesh, type RasterView } from "../raster/mod.ts";
import {
  Frustum,
  grainTexture,
  type Ground,
  type Model,
  type Scene,
  Semantics,
  type Thing,
  triangulate,
} from "../scene/mod.ts";
import { type Eye, type Figure, FINISHES, type Land, LAYERS, ROW, type Solid } from "./set.ts";

/** A mesh, and where it stands. */
type Piece = [mesh: RasterMesh, x: number, y: number];

/** Pieces as one mesh whose triangles share no vertices, so that each has its own colour and normal. */
function faceted(pieces: readonly Piece[]): Solid {
  const count = pieces.reduce((sum, [mesh]) => sum + mesh.indices.length, 0);
  const positions = new Float32Array(3 * count), normals = new Float32Array(3 * count);
  const colours = new Uint8Array(4 * count);
  let vertex = 0;
  for (const [{ positions: from, indices, faceColors }, x, y] of pieces) {
    for (let i = 0; i < indices.length; i++, vertex++) {
      const at = 3 * indices[i], face = 4 * Math.floor(i / 3);
      positions.set([from[at] + x, from[at + 1] + y, from[at + 2]], 3 * vertex);
      for (let channel = 0; channel < 3; channel++) colours[4 * vertex + channel] = faceColors?.[face + channel] ?? 255;
    }
  }
  for (let at = 0; at < positions.length; at += 9) {
    const [ax, ay, az, bx, by, bz] = [3, 4, 5, 6, 7, 8].map((i) => positions[at + i] - positions[at + i % 3]);
    const normal = [ay * bz - az * by, az * bx - ax * bz, ax * by - ay * bx], size = Math.hypot(...normal) || 1;
    for (let i = 0; i < 9; i++) normals[at + i] = Math.round(normal[i % 3] / size * 256) / 256;
  }
  return { positions, normals, colours, indices: new Uint32Array(count).map((_, i) => i) };
}

function joined(pieces: readonly Piece[]): Pick<Solid, "positions" | "indices"> {
  const total = (key: "positions" | "indices"): number => pieces.reduce((sum, [mesh]) => sum + mesh[key].length, 0);
  const positions = new Float32Array(total("positions")), indices = new Uint32Array(total("indices"));
  let value = 0, corner = 0;
  for (const [mesh, x, y] of pieces) {
    const shift = [x, y, 0];
    for (const index of mesh.indices) indices[corner++] = index + value / 3;
    for (let i = 0; i < mesh.positions.length; i++) positions[value++] = mesh.positions[i] + shift[i % 3];
  }
  return { positions, indices };
}

function hillsOf({ hills }: Scene, [x, y]: Land["origin"], tolerance: number): Solid | null {
  if (!hills) return null;
  const mesh = hills.mesh(tolerance);
  return { ...joined([[mesh, hills.x - x, hills.y - y]]), normals: mesh.normals!, colours: mesh.vertexColors! };
}

function makeLand(scene: Scene, rough: boolean): Land {
  const { ground: { tiles }, grass, sky, shadowRange } = scene, { data, width: side } = grainTexture();
  const { minX, minY, maxX, maxY } = tiles.length > 0
    ? unionOfBounds(tiles.map((tile) => tile.bounds))
    : { minX: 0, minY: 0, maxX: 0, maxY: 0 };
  // On a whole number of grains, so that the texture lies as it does in the world.
  const [x, y] = [minX + maxX, minY + maxY].map((sum) => Math.round(sum / 2 / GRAIN_SIZE) * GRAIN_SIZE);
  const shapes = tiles.map((tile) => [tile.shapes(rough ? 1 : 0), tile.x - x, tile.y - y] as const);
  const layers = LAYERS.map((name) => [name, joined(shapes.map(([of, ...at]) => [triangulate(of[name]), ...at]))]);
  return {
    origin: [x, y],
    radius: norm(maxX - minX, maxY - minY) / 2,
    layers: Object.fromEntries(layers),
    pavements: faceted(shapes.map(([of, ...at]) => [of.pavements, ...at])),
    hills: hillsOf(scene, [x, y], rough ? 1.5 : 0.3),
    grass,
    sky,
    shadowRange,
    grain: {
      data: new Uint8Array(4 * side * side).map((_, i) => data[i - (i >> 2)]),
      side,
      metres: GRAIN_SIZE,
    },
  };
}

const lands = new WeakMap<Ground, { from: unknown[]; land: Land }>();

/** The part of a scene that stands still, made once. A `rough` one is smaller, for a notebook to hold. */
export function landOf(scene: Scene, rough: boolean = false): Land {
  if (rough) return makeLand(scene, true);
  const from = [scene.hills, scene.grass, scene.sky, scene.shadowRange], known = lands.get(scene.ground);
  if (known?.from.every((value, i) => value === from[i])) return known.land;
  return lands.set(scene.ground, { from, land: makeLand(scene, false) }).get(scene.ground)!.land;
}

function makeFigure({ parts, size }: Model): Figure {
  const solid = faceted(parts.map(({ mesh }) => [mesh, 0, 0])), pivots = new Float32Array(solid.positions.length);
  let vertex = 0;
  for (const { mesh, finish, pivot } of parts) {
    for (const end = vertex + mesh.indices.length; vertex < end; vertex++) {
      solid.colours[4 * vertex + 3] = FINISHES.indexOf(finish);
      if (pivot) pivots.set([...pivot, 1], 3 * vertex);
    }
  }
  return { ...solid, pivots, length: size[0] };
}

const numbers = new Map<Model, number>(), figures: Figure[] = [];

/** The figure of every model that a table has named so far, by its number. */
export const FIGURES: readonly Figure[] = figures;

const LABELS = Object.keys(Semantics);

/** Things as a table with one {@linkcode ROW} each. */
export function tableOf(things: readonly Thing[], [x, y]: Land["origin"]): Float32Array {
  const table = new Float32Array(ROW.length * things.length);
  things.forEach(({ model, transform, colour, steer, label, instance, source }, index) => {
    const at = index * ROW.length;
    if (!numbers.has(model)) numbers.set(model, figures.push(makeFigure(model)) - 1);
    for (let i = 0; i < 12; i++) table[at + i] = transform[i] - (i === 3 ? x : i === 7 ? y : 0);
    for (let i = 0; i < 3; i++) table[at + ROW.colour + i] = colour[i];
    table[at + ROW.steer] = steer;
    table[at + ROW.lamps] = (source as { config?: { light?: boolean } } | null)?.config?.light ? 1 : 0;
    table[at + ROW.figure] = numbers.get(model)!;
    table[at + ROW.label] = LABELS.indexOf(label);
    table[at + ROW.instance] = instance;
  });
  return table;
}

/** The eye of a camera's view. */
export function eyeOf(view: RasterView, origin: Land["origin"]): Eye {
  const { x, y, z } = new Frustum(view), { extrinsics: e, width, fx } = view;
  const fov = Math.atan(width / 2 / fx) * 360 / Math.PI;
  return { position: [x - origin[0], y - origin[1], z], ahead: [e[8], e[9], e[10]], up: [-e[4], -e[5], -e[6]], fov };
}
