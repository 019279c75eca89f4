import { homedir } from "node:os";
import { basename } from "node:path";
import { ArgumentError, describe } from "../core/errors.ts";
import { type PathLike, toPath } from "../core/files.ts";
import { Random } from "../core/random.ts";
import { checkOptions } from "../core/suggest.ts";
import type { Color, RasterMesh, RasterTexture } from "../render/raster/mod.ts";
import { modelOf } from "../render/scene/models/mod.ts";
import { extentOf, findCarFiles, readCar } from "./car_files.ts";
import type { ObjectMesh, ObjectPart } from "./object_mesh.ts";
import { readTexture } from "./texture_files.ts";
import { appliedToAll, chain, LIDAR_AXES } from "./utils/frames.ts";

/** One car of a library. */
export interface LibraryMesh extends ObjectMesh {
  /** Its file's name, or the built-in model's. */
  readonly name: string;
  /** Its width and length, in metres. */
  readonly meshDim: readonly [width: number, length: number];
}

const OWN_CARS = ["default", "s", "m", "l", "xl"] as const;
const COLOURS: Color[] = [[196, 36, 40], [36, 84, 180], [232, 232, 228], [60, 62, 68], [226, 180, 44], [44, 126, 84], [
  158,
  162,
  168,
]];

/** A mesh with its upright faces darkened, so that it keeps its shape where there is no lighting. */
function shaded(mesh: RasterMesh): RasterMesh {
  const { positions: p, indices } = mesh;
  const faceColors = mesh.faceColors?.map((level, at) => {
    const [a, b, c] = [0, 1, 2].map((corner) => 3 * indices[3 * (at >> 2) + corner]);
    const cross = (i: number, j: number) =>
      (p[b + i] - p[a + i]) * (p[c + j] - p[a + j]) - (p[b + j] - p[a + j]) * (p[c + i] - p[a + i]);
    const normal = [cross(1, 2), cross(2, 0), cross(0, 1)], length = Math.hypot(...normal) || 1;
    return at % 4 === 3 ? level : level * (0.7 + (0.27 * normal[1] + 0.12 * Math.abs(normal[2])) / length);
  });
  return { ...mesh, faceColors };
}

function ownCar(name: typeof OWN_CARS[number]): ObjectPart[] {
  return modelOf(name).parts.map(({ mesh, finish, pivot = [0, 0] }) => {
    const place = chain(LIDAR_AXES, [1, 0, 0, pivot[0], 0, 1, 0, pivot[1], 0, 0, 1, 0]);
    const normals = mesh.normals && appliedToAll(LIDAR_AXES, mesh.normals);
    return {
      mesh: shaded({ ...mesh, normals, positions: appliedToAll(place, mesh.positions) }),
      color: finish === "paint" ? COLOURS[0] : undefined,
    };
  });
}

/**
 * Meshes for virtual cars, each standing on the origin and facing forward.
 *
 * ```ts
 * import assert from "node:assert/strict";
 *
 * const cars = new MeshLib();
 * cars.reset(2);
 * assert.equal(cars.agentsMeshes.length, 2);
 * ```
 */
export class MeshLib {
  /** The files that it read. It is empty for Roadbook's own cars. */
  readonly fpaths: readonly string[];
  /** Every car in it. */
  readonly tmeshes: readonly LibraryMesh[];
  /** The cars that the last `reset` drew, one for each agent. */
  agentsMeshes: LibraryMesh[] = [];
  readonly #random: Random;
  readonly #textures = new Map<string, RasterTexture>();
  readonly #paints: string[][];

  /** Reads every OBJ file in and below some folders. With none, it has Roadbook's five cars. `seed` is 0 by default. */
  constructor(rootDirs: readonly PathLike[] | PathLike | null = null, options: { seed?: number } = {}) {
    checkOptions("make a MeshLib", options, ["seed"]);
    const expand = (root: PathLike) => toPath(typeof root === "string" ? root.replace(/^~(?=$|[/\\])/, homedir) : root);
    const files = [rootDirs ?? []].flat().flatMap((root) => findCarFiles(expand(root)));
    const cars = files.length > 0
      ? files.map((file) => ({ name: basename(file.path).slice(0, -4), ...readCar(file, this.#textures) }))
      : OWN_CARS.map((name) => ({ name, parts: ownCar(name), paints: [] }));
    this.fpaths = files.map(({ path }) => path);
    this.tmeshes = cars.map(({ name, parts }) => {
      const [low, high] = extentOf(parts);
      return { name, parts, meshDim: [high[0] - low[0], high[2] - low[2]] };
    });
    this.#paints = cars.map(({ paints }) => paints);
    this.#random = new Random(options.seed ?? 0);
  }

  /** The number of cars in it. */
  get nTmeshes(): number {
    return this.tmeshes.length;
  }

  /** The width and the length of each agent's car. */
  get agentsMeshesDim(): (readonly [width: number, length: number])[] {
    return this.agentsMeshes.map((mesh) => mesh.meshDim);
  }

  /** Draws a car and a paint for each agent. With `random: false`, it takes the cars in order, as they are. */
  reset(nAgents: number, options: { random?: boolean } = {}): void {
    checkOptions("reset a MeshLib", options, ["random"]);
    if (!Number.isInteger(nAgents) || nAgents < 0) {
      throw new ArgumentError(`Cannot draw meshes for ${describe(nAgents)} agents: expected a whole number.`);
    }
    this.agentsMeshes = Array.from(
      { length: nAgents },
      (_, agent) =>
        options.random === false
          ? this.tmeshes[agent % this.nTmeshes]
          : this.#painted(this.#random.randint(0, this.nTmeshes)),
    );
  }

  #painted(index: number): LibraryMesh {
    const car = this.tmeshes[index], paints = this.#paints[index];
    if (this.fpaths.length === 0) {
      const color = this.#random.choice(COLOURS);
      return { ...car, parts: car.parts.map((part) => part.color ? { ...part, color } : part) };
    }
    const body = car.parts.reduce((most, part) => part.mesh.indices.length > most.mesh.indices.length ? part : most);
    if (paints.length === 0 || !body.mesh.uvs) return car;
    const texture = readTexture(this.#random.choice(paints), this.#textures);
    return { ...car, parts: car.parts.map((part) => part === body ? { mesh: part.mesh, texture } : part) };
  }
}
