/** Cutting a mesh down to some of its vertices. */
import type { DType } from "../core/dtype.ts";
import { sizeOf } from "../core/indexing.ts";
import { NdArray } from "../core/ndarray.ts";
import { stackPadded } from "./batch.ts";

/** For each of (B, V, dim) vertices, whether its x and y are in or on its item's convex polygon, of shape (B, P, 2). */
export function insidePolygon(verts: NdArray, polygon: NdArray): Uint8Array {
  const [batch, count, dim] = verts.shape, corners = polygon.shape[1], inside = new Uint8Array(batch * count);
  for (let i = 0; i < inside.length; i++) {
    const x = verts.data[dim * i], y = verts.data[dim * i + 1], ring = polygon.data;
    const first = 2 * corners * Math.floor(i / count), end = first + 2 * corners;
    let left = false, right = false;
    for (let a = end - 2, b = first; b < end && !(left && right); a = b, b += 2) {
      const side = (ring[b] - ring[a]) * (y - ring[a + 1]) - (ring[b + 1] - ring[a + 1]) * (x - ring[a]);
      left ||= side > 0;
      right ||= side < 0;
    }
    inside[i] = left === right ? 0 : 1;
  }
  return inside;
}

/** What is left of a batch of meshes. */
export interface Crop {
  /** The faces, padded with faces of no area. */
  faces: NdArray<"int32">;
  /** Cuts an array of shape (B, V, ...) down to the vertices that are left. */
  take<D extends DType>(array: NdArray<D>): NdArray<D>;
}

/** Keeps each face that has a `wanted` vertex. Unless `allVertices` is set, vertices that no face uses then go. */
export function crop(faces: NdArray<"int32">, wanted: Uint8Array, allVertices: boolean): Crop {
  const [batch, faceCount] = faces.shape, count = wanted.length / batch;
  if (batch === 0) return { faces, take: (array) => array };
  const kept: NdArray<"int32">[] = [], used: number[][] = [];
  for (let item = 0; item < batch; item++) {
    const corners: number[] = [], { data } = faces, base = item * count;
    for (let at = 3 * item * faceCount; at < 3 * (item + 1) * faceCount; at += 3) {
      const a = data[at], b = data[at + 1], c = data[at + 2];
      if (wanted[base + a] || wanted[base + b] || wanted[base + c]) corners.push(a, b, c);
    }
    const indices = new Int32Array(corners);
    if (!allVertices) used.push(renumber(indices, count));
    kept.push(new NdArray<"int32">(indices, [1, indices.length / 3, 3]));
  }
  return { faces: stackPadded(kept), take: (array) => allVertices ? array : takeVertices(array, used) };
}

/** Numbers the vertices in use from 0, in their order, and returns their old numbers. */
function renumber(indices: Int32Array, count: number): number[] {
  const renamed = new Int32Array(count), used: number[] = [];
  for (const index of indices) renamed[index] = 1;
  for (let vertex = 0; vertex < count; vertex++) if (renamed[vertex]) renamed[vertex] = used.push(vertex) - 1;
  for (let i = 0; i < indices.length; i++) indices[i] = renamed[indices[i]];
  return used;
}

// A shorter item repeats its first vertex, so that padding leaves its centre where it is.
function takeVertices<D extends DType>(array: NdArray<D>, used: readonly number[][]): NdArray<D> {
  const longest = used.reduce((most, list) => Math.max(most, list.length), 0), width = sizeOf(array.shape.slice(2));
  const result = NdArray.zeros(array.shape.with(1, longest), array.dtype);
  used.forEach((list, item) => {
    for (let i = 0; i < longest && list.length > 0; i++) {
      const from = (item * array.shape[1] + (list[i] ?? list[0])) * width, to = (item * longest + i) * width;
      for (let k = 0; k < width; k++) result.data[to + k] = array.data[from + k];
    }
  });
  return result;
}
