/** A mesh made ready to be drawn from above: coloured, sorted from the bottom up, and indexed by place. */
import type Flatbush from "flatbush";
import { loadNow } from "../../core/lazy.ts";
import { type Bounds, boundsOfPoints } from "../../geometry/box.ts";
import { clamp } from "../../geometry/vector.ts";
import { AttributeMesh, type BaseMesh, BirdviewMesh } from "../../mesh/mod.ts";
import type { RasterMesh } from "../raster/mod.ts";

/** Fewer faces than this are all drawn, which is quicker than to index them. */
const WORTH_INDEXING = 500;

const PLAIN = [155, 155, 155];

/** The colour, from 0 to 255, and the level of each vertex of one item. A lower level is on top. */
function styleOf(
  mesh: BaseMesh,
  item: number,
): { colour(v: number, channel: number): number; level(v: number): number } {
  const first = item * mesh.vertsCount;
  if (mesh instanceof BirdviewMesh) {
    const { categories, colors, zs } = mesh.withDefaultStyles(), kinds = mesh.vertCategory.data;
    const colours = categories.map((name) => colors[name].data), levels = categories.map((name) => zs[name]);
    return { colour: (v, channel) => 255 * colours[kinds[first + v]][channel], level: (v) => levels[kinds[first + v]] };
  }
  const level = (v: number): number => mesh.dim > 2 ? mesh.verts.data[(first + v) * mesh.dim + 2] : 0;
  if (!(mesh instanceof AttributeMesh) || mesh.attrDim === 0) return { colour: (_, channel) => PLAIN[channel], level };
  const { attrs: { data }, attrDim } = mesh;
  return { colour: (v, channel) => 255 * data[(first + v) * attrDim + Math.min(channel, attrDim - 1)], level };
}

/** The faces of one item of a mesh, in the order of drawing. */
export class FlatMesh {
  readonly facesCount: number;
  readonly bounds: Bounds;
  /** x, y and 0 for each corner of each face. */
  readonly #corners: Float32Array;
  readonly #colours: Uint32Array;
  readonly #indices: Uint32Array;
  #tree: Flatbush | undefined;

  constructor(mesh: BaseMesh, item: number) {
    const { dim, vertsCount, facesCount } = mesh, { colour, level } = styleOf(mesh, item);
    const faces = mesh.faces.data.subarray(item * facesCount * 3),
      verts = mesh.verts.data.subarray(item * vertsCount * dim);
    const coordinate = (corner: number, axis: number): number => axis < dim ? verts[faces[corner] * dim + axis] : 0;
    // Padding repeats one vertex, and must not count towards the bounds.
    const isDrawn = (face: number): boolean =>
      faces[3 * face] !== faces[3 * face + 1] &&
      [0, 1, 2].every((i) => Number.isFinite(coordinate(3 * face + i, 0) + coordinate(3 * face + i, 1)));
    const levels = Float64Array.from({ length: facesCount }, (_, face) => level(faces[3 * face]));
    const order = [...levels.keys()].filter(isDrawn).sort((a, b) => levels[b] - levels[a]);
    const flat = new Float32Array(6 * order.length), bytes = new Uint8Array(4 * order.length).fill(255);
    this.#corners = new Float32Array(9 * order.length);
    order.forEach((face, n) => {
      for (let i = 0; i < 3; i++) {
        this.#corners[9 * n + 3 * i] = flat[6 * n + 2 * i] = coordinate(3 * face + i, 0);
        this.#corners[9 * n + 3 * i + 1] = flat[6 * n + 2 * i + 1] = coordinate(3 * face + i, 1);
        const sum = colour(faces[3 * face], i) + colour(faces[3 * face + 1], i) + colour(faces[3 * face + 2], i);
        bytes[4 * n + i] = clamp(Math.round(sum / 3), 0, 255);
      }
    });
    this.facesCount = order.length;
    this.bounds = boundsOfPoints(flat);
    this.#colours = new Uint32Array(bytes.buffer);
    this.#indices = new Uint32Array(3 * order.length).map((_, i) => i);
  }

  #makeTree(): Flatbush {
    const tree = new (loadNow<{ default: typeof Flatbush }>(import.meta.resolve("flatbush")).default)(this.facesCount);
    for (let at = 0, c = this.#corners; at < c.length; at += 9) {
      const xs = [c[at], c[at + 3], c[at + 6]], ys = [c[at + 1], c[at + 4], c[at + 7]];
      tree.add(Math.min(...xs), Math.min(...ys), Math.max(...xs), Math.max(...ys));
    }
    tree.finish();
    return tree;
  }

  /** The faces that may show within a rectangle. */
  within({ minX, minY, maxX, maxY }: Bounds): RasterMesh {
    const { bounds } = this,
      whole = minX <= bounds.minX && minY <= bounds.minY && maxX >= bounds.maxX && maxY >= bounds.maxY;
    let positions = this.#corners, colours = this.#colours;
    if (!whole && this.facesCount >= WORTH_INDEXING) {
      const found = new Int32Array((this.#tree ??= this.#makeTree()).search(minX, minY, maxX, maxY)).sort();
      [positions, colours] = [new Float32Array(9 * found.length), new Uint32Array(found.length)];
      for (let n = 0; n < found.length; n++) {
        for (let i = 0; i < 9; i++) positions[9 * n + i] = this.#corners[9 * found[n] + i];
        colours[n] = this.#colours[found[n]];
      }
    }
    return {
      positions,
      indices: this.#indices.subarray(0, 3 * colours.length),
      faceColors: new Uint8Array(colours.buffer),
    };
  }
}

const known = new WeakMap<BaseMesh, { style: string; items: FlatMesh[] }>();

/** One item of a mesh, ready to draw. It is kept until the mesh's colours or levels are set anew. */
export function flatten(mesh: BaseMesh, item: number): FlatMesh {
  const style = mesh instanceof BirdviewMesh
    ? JSON.stringify([Object.entries(mesh.colors).map(([name, { data }]) => [name, ...data]), mesh.zs])
    : "";
  if (known.get(mesh)?.style !== style) known.set(mesh, { style, items: [] });
  return known.get(mesh)!.items[item] ??= new FlatMesh(mesh, item);
}
