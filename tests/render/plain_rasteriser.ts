/** The plain version of the pixel loops: one ray for each sample against every triangle, in doubles. */
import {
  compose,
  type DrawOptions,
  IDENTITY,
  type RasterMesh,
  type RasterTexture,
  type RasterView,
} from "../../lib/render/raster/mod.ts";

type Vector = number[];
const minus = (a: Vector, b: Vector) => a.map((value, i) => value - b[i]);
const dot = (a: Vector, b: readonly number[]) => a[0] * b[0] + a[1] * b[1] + a[2] * b[2];
const cross = (
  a: Vector,
  b: Vector,
) => [a[1] * b[2] - a[2] * b[1], a[2] * b[0] - a[0] * b[2], a[0] * b[1] - a[1] * b[0]];
const item = (array: ArrayLike<number>, index: number, size: number) =>
  Array.from({ length: size }, (_, i) => array[index * size + i]);
const apply = (matrix: ArrayLike<number>, point: Vector, w = 1) =>
  [0, 1, 2].map((row) => dot(point, item(matrix, row, 4)) + w * matrix[row * 4 + 3]);

/** Where in a pixel its samples lie. */
export const SAMPLE_POINTS = { 1: [[0.5, 0.5]], 4: [[0.375, 0.125], [0.875, 0.375], [0.125, 0.625], [0.625, 0.875]] };

function bilinear({ data, width, height, repeat }: RasterTexture, u: number, v: number) {
  const channels = data.length / (width * height), x = u * width - 0.5, y = v * height - 0.5, color = [0, 0, 0, 0];
  const wrap = (i: number, size: number) => repeat ? (i % size + size) % size : Math.min(size - 1, Math.max(0, i));
  for (const column of [Math.floor(x), Math.floor(x) + 1]) {
    for (const row of [Math.floor(y), Math.floor(y) + 1]) {
      const weight = (1 - Math.abs(x - column)) * (1 - Math.abs(y - row));
      const texel = [...item(data, wrap(row, height) * width + wrap(column, width), channels), 255];
      for (let c = 0; c < 4; c++) color[c] += weight * texel[c];
    }
  }
  return color;
}

/** Returns what is seen at a point of the image. Smooth normals are right for transforms without uneven scale. */
export function plainRasteriser(view: RasterView, draws: [RasterMesh, DrawOptions][], background = [0, 0, 0]) {
  const triangles = draws.flatMap(([mesh, options]) =>
    Array.from({ length: mesh.indices.length / 3 }, (_, face) => {
      const corners = item(mesh.indices, face, 3), model = options.transform ?? IDENTITY;
      const [a, b, c] = corners.map((i) => apply(compose(view.extrinsics, model), item(mesh.positions, i, 3)));
      const world = corners.map((i) => apply(model, item(mesh.positions, i, 3)));
      const normal = cross(minus(world[1], world[0]), minus(world[2], world[0]));
      const normals = corners.map((i) => mesh.normals ? apply(model, item(mesh.normals, i, 3), 0) : normal);
      return { mesh, options, face, corners, a, ab: minus(b, a), ac: minus(c, a), normals };
    })
  );
  return (px: number, py: number) => {
    const y = (py - view.cy) / view.fy, x = (px - view.cx - (view.skew ?? 0) * y) / view.fx;
    const [origin, ray] = view.orthographic ? [[x, y, 0], [0, 0, 1]] : [[0, 0, 0], [x, y, 1]];
    const seen = { color: background, depth: Infinity, id: 0 };
    for (const { mesh, options, face, corners, a, ab, ac, normals } of triangles) {
      const p = cross(ray, ac), facing = dot(ab, p), offset = minus(origin, a), q = cross(offset, ab);
      const u = dot(offset, p) / facing,
        v = dot(ray, q) / facing,
        depth = dot(ac, q) / facing,
        weights = [1 - u - v, u, v];
      if (!weights.every((weight) => weight >= 0) || depth < view.near || (options.cullBack && facing < 0)) continue;
      const tested = options.depthTest ?? true;
      if (tested && !(depth < Math.min(view.far, seen.depth))) continue;
      const blend = (value: (corner: number) => number) =>
        weights.reduce((sum, weight, k) => sum + weight * value(k), 0);
      const { light, texture } = options;
      const [s, t] = [0, 1].map((axis) => texture ? blend((k) => mesh.uvs![corners[k] * 2 + axis]) : 0);
      const texel = texture ? bilinear(texture, s, t) : [255, 255, 255, 255];
      if (texel[3] < 127.5) continue;
      const lit = normals.map((n) =>
        light
          ? light.ambient + light.diffuse * Math.max(0, Math.sign(facing) * dot(n, light.direction) / Math.hypot(...n))
          : 1
      );
      seen.color = [0, 1, 2].map((c) => {
        const even = (options.color?.[c] ?? 255) * (mesh.faceColors?.[face * 4 + c] ?? 255) / 255 * texel[c] / 255;
        return Math.min(255, even * blend((k) => lit[k] * (mesh.vertexColors?.[corners[k] * 4 + c] ?? 255) / 255));
      });
      seen.id = options.id ?? 0;
      if (tested) seen.depth = depth;
    }
    return seen;
  };
}
