/** Cars from OBJ files. */
import { existsSync, readdirSync, statSync } from "node:fs";
import { join } from "node:path";
import { FileError } from "../core/errors.ts";
import { readObj } from "../formats/obj.ts";
import { clamp } from "../geometry/vector.ts";
import type { RasterTexture } from "../render/raster/mod.ts";
import type { ObjectPart } from "./object_mesh.ts";
import { readTexture } from "./texture_files.ts";
import { appliedToAll } from "./utils/frames.ts";

/** How far below a root meshes are looked for. */
const DEPTH = 3;
/** A mesh whose length is outside this range is not in metres, and is scaled to `USUAL_LENGTH`. */
const LENGTHS = [1.5, 25];
const USUAL_LENGTH = 4.5;
/** VISTA's cars have a body texture for each of these, named after the mesh. */
const PAINTS = ["Black", "Blue", "Green", "Red", "White", "Yellow", "Grey"];

function objFilesIn(folder: string, depth: number): string[] {
  return readdirSync(folder).filter((name) => !name.startsWith(".")).sort().flatMap((name) => {
    const path = join(folder, name);
    if (statSync(path, { throwIfNoEntry: false })?.isDirectory()) return depth > 0 ? objFilesIn(path, depth - 1) : [];
    return /\.obj$/i.test(name) ? [path] : [];
  });
}

/** The OBJ files below a folder, leaving out `car_wheel_left.obj` and the like where there is a `car.obj`. */
export function findCarFiles(root: string): { path: string; wheels: string[] }[] {
  const refuse = (reason: string) => new FileError(`Cannot find meshes in "${root}": ${reason}.`);
  if (!statSync(root, { throwIfNoEntry: false })?.isDirectory()) throw refuse("there is no such folder");
  const files = objFilesIn(root, DEPTH);
  if (files.length === 0) {
    throw refuse("there is no .obj file in it or in its folders. With no folder, MeshLib has cars of its own");
  }
  const cars = files.map((path) => ({
    path,
    wheels: files.filter((other) => other.startsWith(`${path.slice(0, -4)}_wheel`)),
  }));
  return cars.filter(({ path }) => !cars.some(({ wheels }) => wheels.includes(path)));
}

/** The least and the greatest x, y and z of some parts. */
export function extentOf(parts: readonly ObjectPart[]): [low: number[], high: number[]] {
  const low = [Infinity, Infinity, Infinity], high = low.map((bound) => -bound);
  for (const { mesh } of parts) {
    mesh.positions.forEach((value, i) => {
      low[i % 3] = Math.min(low[i % 3], value);
      high[i % 3] = Math.max(high[i % 3], value);
    });
  }
  return [low, high];
}

function readParts(path: string, known: Map<string, RasterTexture>): ObjectPart[] {
  return readObj(path).map(({ material: { color, texture }, ...mesh }) =>
    texture && mesh.uvs
      ? { mesh, texture: readTexture(texture, known) }
      : { mesh, color: color.map((level) => Math.round(255 * clamp(level, 0, 1))) }
  );
}

/** A car, standing on the origin and facing -z. In its file y is up, and it faces +z, or +x if that side is longer. */
export function readCar({ path, wheels }: { path: string; wheels: string[] }, known: Map<string, RasterTexture>) {
  const parts = [path, ...wheels].flatMap((file) => readParts(file, known)), [low, high] = extentOf(parts);
  const [x, , z] = low.map((bound, i) => (bound + high[i]) / 2), across = high[0] - low[0], along = high[2] - low[2];
  const length = Math.max(across, along), s = length >= LENGTHS[0] && length <= LENGTHS[1] ? 1 : USUAL_LENGTH / length;
  if (length === 0) throw new FileError(`Cannot use the mesh "${path}": it has no length.`);
  const turn = across > along ? [0, 0, 1, 0, 0, 1, 0, 0, -1, 0, 0, 0] : [-1, 0, 0, 0, 0, 1, 0, 0, 0, 0, -1, 0];
  const place = (points: Float32Array) =>
    appliedToAll(turn, appliedToAll([s, 0, 0, -s * x, 0, s, 0, -s * low[1], 0, 0, s, -s * z], points));
  return {
    parts: parts.map(({ mesh, ...look }): ObjectPart => ({
      ...look,
      mesh: { ...mesh, positions: place(mesh.positions), normals: mesh.normals && appliedToAll(turn, mesh.normals) },
    })),
    paints: PAINTS.map((paint) => `${path.slice(0, -4)}${paint}.png`).filter(existsSync),
  };
}
