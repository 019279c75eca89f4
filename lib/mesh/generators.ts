/** Meshes of simple shapes. */
import { ArgumentError, describe } from "../core/errors.ts";
import { type ArrayInput, NdArray } from "../core/ndarray.ts";
import { checkOptions } from "../core/suggest.ts";
import { TAU } from "../geometry/angles.ts";
import { BaseMesh } from "./base_mesh.ts";
import { checkCount, checkDevice, checkShape, toArray } from "./batch.ts";
import { type BirdviewMesh, renderingMesh } from "./birdview_mesh.ts";

/** A {@linkcode BirdviewMesh} where the options name a category, and otherwise a {@linkcode BaseMesh}. */
export type GeneratedMesh<Options> = Options extends { category: string } ? BirdviewMesh : BaseMesh;

function finish<Options>(verts: NdArray, faces: NdArray, category: string | null = null): GeneratedMesh<Options> {
  const mesh = new BaseMesh({ verts, faces });
  return (category === null ? mesh : renderingMesh(mesh, category)) as GeneratedMesh<Options>;
}

function checkNumber(value: number, name: string): void {
  if (!Number.isFinite(value)) throw new ArgumentError(`Cannot use ${describe(value)} as ${name}: expected a number.`);
}

/**
 * A triangle for each pose, pointing its way, with corners `edgeLength / 2` from it. `points` holds x, y and heading,
 * in the shape (B, N, 3). With the shape (B, 3), each pose is an item of the batch.
 */
export function generateTrajectoryMesh<Options extends { category?: string | null; edgeLength?: number }>(
  points: ArrayInput,
  options: Options = {} as Options,
): GeneratedMesh<Options> {
  checkOptions("make a trajectory mesh", options, ["category", "edgeLength"]);
  const poses = toArray(points, "float32", "points"), { edgeLength = 1 } = options;
  checkNumber(edgeLength, "edgeLength");
  const width = Math.max(3, poses.shape.at(-1) ?? 3); // A speed or the like may follow the heading.
  checkShape(poses, poses.ndim === 2 ? ["B", width] : ["B", "N", width], "points");
  const count = poses.ndim === 2 ? 1 : poses.shape[1];
  const verts = NdArray.zeros([poses.shape[0], 3 * count, 2]).map((_, i) => {
    const pose = width * Math.floor(i / 6), angle = poses.data[pose + 2] + (i % 6 >> 1) * TAU / 3;
    return poses.data[pose + i % 2] + edgeLength / 2 * (i % 2 === 0 ? Math.cos(angle) : Math.sin(angle));
  });
  return finish(verts, NdArray.zeros([count, 3], "int32").map((_, i) => i), options.category);
}

/** The ring between a polygon, of shape (N, 2), and its copy scaled about `origin`. */
export function generateAnnulusPolygonMesh<Options extends { category?: string | null }>(
  polygon: ArrayInput,
  scalingFactor: number,
  origin: ArrayInput,
  options: Options = {} as Options,
): GeneratedMesh<Options> {
  checkOptions("make an annulus mesh", options, ["category"]);
  checkNumber(scalingFactor, "scalingFactor");
  const inner = toArray(polygon, "float32", "polygon"), given = toArray(origin, "float32", "origin");
  checkShape(inner, ["N", 2], "polygon");
  checkCount(inner.shape[0], "the number of a polygon's points", 1);
  checkShape(given, [Math.max(2, given.size)], "origin");
  const centre = given.slice(":2"), outer = inner.sub(centre).mul(scalingFactor).add(centre), count = inner.size;
  // Inner and outer points alternate, so any three in a row make a face. The last two faces close the ring.
  const firsts = Array.from({ length: count }, (_, i) => i < count - 2 ? i : 2 * count - 3 - i);
  const faces = NdArray.from(firsts.map((first) => [0, 1, 2].map((step) => (first + step) % count)), "int32");
  return finish(NdArray.stack([inner, outer], { axis: 1 }).reshape([count, 2]), faces, options.category);
}

/** A fan of triangles about the origin, as `[verts, faces]` with no batch axis. */
export function generateDiscMesh(
  options: { radius?: number; numTriangles?: number; device?: "cpu" } = {},
): [verts: NdArray<"float32">, faces: NdArray<"int32">] {
  checkOptions("make a disc mesh", options, ["radius", "numTriangles", "device"]);
  const { radius = 2, numTriangles = 10, device = "cpu" } = options;
  checkNumber(radius, "radius");
  checkCount(numTriangles, "numTriangles", 1);
  checkDevice(device);
  const angles = Array.from({ length: Math.max(2, numTriangles) }, (_, i) => i * TAU / numTriangles);
  const rim = angles.map((angle) => [radius * Math.cos(angle), radius * Math.sin(angle)]);
  const faces = Array.from({ length: numTriangles }, (_, i) => [0, 1 + i, 1 + (i + 1) % rim.length]);
  return [NdArray.from([[0, 0], ...rim]), NdArray.from(faces, "int32")];
}
