import { ArgumentError, describe } from "../core/errors.ts";
import { type PathLike, writeAtomically } from "../core/files.ts";
import { formatShape } from "../core/indexing.ts";
import { type ArrayInput, NdArray } from "../core/ndarray.ts";
import { checkOptions } from "../core/suggest.ts";
import * as batch from "./batch.ts";
import type { BatchIndex } from "./batch.ts";
import { crop, insidePolygon } from "./crop.ts";
import * as files from "./mesh_files.ts";
import type { MeshData } from "./mesh_files.ts";
import { type ThreeGroup, toThreeGroup } from "./to_three.ts";

/** What a {@linkcode BaseMesh} is made of. The batch axis may be left out, and a batch of one is shared by all. */
export interface MeshFields {
  /** The vertices, of shape (B, V, dim). */
  verts: ArrayInput;
  /** The triangles, of shape (B, F, 3), as indices of vertices. */
  faces: ArrayInput;
}

/** The class that a static method was called on, which decides the type of its result. */
export interface MeshClass<M extends BaseMesh> {
  /** Its instances. */
  readonly prototype: M;
}

/** The mesh classes by the names in their pickles. Each enters itself. */
export const MESH_CLASSES: Map<string, typeof BaseMesh> = new Map();

/**
 * A batch of triangle meshes in any number of dimensions. Methods return new meshes, which may share arrays with this.
 *
 * ```ts
 * import assert from "node:assert/strict";
 *
 * const triangle = new BaseMesh({ verts: [[0, 0], [2, 0], [0, 1]], faces: [[0, 1, 2]] });
 * const pair = triangle.merge(triangle.offset([4, 0]));
 * assert.deepEqual(pair.expand(2).center.toList(), [[3, 0.5], [3, 0.5]]);
 * ```
 */
export class BaseMesh {
  /** The vertices, of shape (B, V, dim). */
  readonly verts: NdArray<"float32">;
  /** The triangles, of shape (B, F, 3). */
  readonly faces: NdArray<"int32">;

  /** The name of the class in files, which a user's subclass keeps. */
  protected static readonly kind: string = "BaseMesh";
  /** The keys of its files. */
  protected static readonly keys: readonly string[] = ["verts", "faces"];

  static {
    MESH_CLASSES.set(this.kind, this);
  }

  /** Checks the shapes, and that each face names vertices that exist. */
  constructor(fields: MeshFields) {
    const { keys, kind } = new.target;
    checkOptions(`make ${kind}`, fields, keys.filter((key) => key[0] !== "_").map(camelCase));
    const verts = batch.toBatch(fields.verts, "float32", ["B", "V", "dim"], "verts");
    const faces = batch.toBatch(fields.faces, "int32", ["B", "F", 3], "faces");
    const size = verts.shape[0] === 1 ? faces.shape[0] : verts.shape[0];
    this.verts = shared(verts, size, "verts");
    this.faces = shared(faces, size, "faces");
    batch.checkIndices(faces, this.vertsCount, "faces", "vertices");
  }

  /** The number of coordinates of a vertex. */
  get dim(): number {
    return this.verts.shape[2];
  }

  /** The number of meshes in the batch. */
  get batchSize(): number {
    return this.verts.shape[0];
  }

  /** The number of vertices of each mesh, padding included. */
  get vertsCount(): number {
    return this.verts.shape[1];
  }

  /** The number of faces of each mesh, padding included. */
  get facesCount(): number {
    return this.faces.shape[1];
  }

  /** Where its arrays live. */
  get device(): "cpu" {
    return "cpu";
  }

  /** The middle of each mesh's bounding box, of shape (B, dim). The zeros that `collate` pads with count too. */
  get center(): NdArray<"float32"> {
    return NdArray.zeros([this.batchSize, this.dim]).map((_, i) => {
      const values = this.verts.slice(Math.floor(i / this.dim), ":", i % this.dim);
      return values.size === 0 ? 0 : (values.min() + values.max()) / 2;
    });
  }

  /** Its fields, under the names that files use. Every array at the top level has the batch as its first axis. */
  protected get data(): MeshData {
    return { verts: this.verts, faces: this.faces };
  }

  /** A mesh of this class from fields named as in files. */
  protected static fromData(data: MeshData): BaseMesh {
    const entries = this.keys.filter((key) => key[0] !== "_").map((key) => [camelCase(key), data[key]]);
    return new this(Object.fromEntries(entries));
  }

  /** A mesh of the same class, in which `change` has replaced each batched array. */
  protected mapBatched(change: (array: NdArray, key: string) => NdArray): this {
    const entries = Object.entries(this.data).map(([key, v]) => [key, v instanceof NdArray ? change(v, key) : v]);
    return (this.constructor as typeof BaseMesh).fromData(Object.fromEntries(entries)) as this;
  }

  /** The same mesh on a device, which must be `"cpu"`. */
  to(device: "cpu"): this {
    batch.checkDevice(device);
    return this.mapBatched((array) => array);
  }

  /** A copy that shares nothing with this mesh. */
  clone(): this {
    return (this.constructor as typeof BaseMesh).fromData(files.mapArrays(this.data, (array) => array.copy())) as this;
  }

  /** Repeats each item of the batch `size` times in a row. */
  expand(size: number): this {
    return this.selectBatchElements(batch.repeatedPositions(this.batchSize, size));
  }

  /** These items of the batch, which may repeat. It stands for Python's `mesh[idx]` too. */
  selectBatchElements(idx: BatchIndex): this {
    const positions = batch.positionsOf(idx, this.batchSize);
    return this.mapBatched((array) => batch.takeItems(array, positions));
  }

  /** Adds `padSize` items of zeros to the end of the batch. */
  pad(padSize: number): this {
    batch.checkCount(padSize, "padSize");
    batch.checkCount(this.batchSize + padSize, "the size of a batch");
    return this.mapBatched((a) => NdArray.concatenate([a, NdArray.zeros(a.shape.with(0, padSize), a.dtype)]));
  }

  /** Moves it by one offset, or each item by its own, of shape (B, 1, dim). Missing coordinates are zero. */
  offset(offset: ArrayInput): this {
    const given = batch.toArray(offset, "float32", "offset"), missing = this.dim - (given.shape.at(-1) ?? Infinity);
    const fits = given.shape.slice(0, -1).reverse().every((n, i) => n === 1 || n === this.verts.shape[1 - i]);
    if (missing < 0 || given.ndim > 3 || !fits) {
      throw new ArgumentError(
        `Cannot use an offset of shape ${formatShape(given.shape)} on verts of shape ` +
          `${formatShape(this.verts.shape)}: expected (${this.dim},) or (${this.batchSize}, 1, ${this.dim}).`,
      );
    }
    const full = NdArray.concatenate([given, NdArray.zeros(given.shape.with(-1, missing))], { axis: -1 });
    return this.mapBatched((array, key) => key === "verts" ? array.add(full) : array);
  }

  /**
   * Crops a 2D mesh to a convex polygon of shape (B, P, 2). A face stays if one of its vertices is inside
   * or on the outline. Vertices that no face uses then go, unless `trimFaceOnly` is set. A mesh with attributes may be
   * 3D, as after `fillAttr`.
   */
  trim(polygon: ArrayInput, options: { trimFaceOnly?: boolean } = {}): this {
    checkOptions("trim a mesh", options, ["trimFaceOnly"]);
    if ("attrs" in this.data ? this.dim < 2 : this.dim !== 2) {
      throw new ArgumentError(`Cannot trim a mesh of ${this.dim} dimensions: expected 2.`);
    }
    const ring = batch.toBatch(polygon, "float32", [this.batchSize, "P", 2], "polygon");
    const { faces, take } = crop(this.faces, insidePolygon(this.verts, ring), options.trimFaceOnly ?? false);
    return this.mapBatched((array, key) => key === "faces" ? faces : take(array));
  }

  /** The fields of meshes that are about to be joined, once they are seen to fit. */
  protected static joinable(meshes: readonly BaseMesh[], action: string): MeshData[] {
    if (!Array.isArray(meshes) || meshes.length === 0) {
      throw new ArgumentError(`Cannot ${action} ${describe(meshes)}: expected a list of at least one mesh.`);
    }
    return meshes.map((mesh: BaseMesh, i) => {
      if (!(mesh instanceof BaseMesh) || !this.keys.every((key) => key in mesh.data)) {
        throw new ArgumentError(`Cannot ${action} meshes[${i}]: expected ${this.kind}, got ${describe(mesh)}.`);
      }
      for (const key of this.keys) {
        const array = mesh.data[key], first = meshes[0].data[key] as NdArray;
        if (!(array instanceof NdArray)) continue;
        const size = action === "collate" ? 1 : first.shape[0];
        batch.checkShape(array, [size, "N", ...first.shape.slice(2)], `meshes[${i}].${camelCase(key)}`);
      }
      return mesh.data;
    });
  }

  /** A mesh of this class, each of whose arrays `join` makes from those of the parts. */
  protected static joined(parts: MeshData[], join: (arrays: NdArray[]) => NdArray): BaseMesh {
    const field = (key: string): unknown =>
      parts[0][key] instanceof NdArray ? join(parts.map((part) => part[key] as NdArray)) : parts[0][key];
    return this.fromData(Object.fromEntries(this.keys.map((key) => [key, field(key)])));
  }

  /** One batch from meshes of batch size 1. Shorter ones are padded with zeros, which make faces of no area. */
  static collate<M extends BaseMesh>(this: MeshClass<M>, meshes: readonly NoInfer<M>[]): M {
    const type = classOf(this);
    return type.joined(type.joinable(meshes, "collate"), batch.stackPadded) as M;
  }

  /** One scene from meshes of the same batch size. */
  static concat<M extends BaseMesh>(this: MeshClass<M>, meshes: readonly NoInfer<M>[]): M {
    const type = classOf(this);
    let before = 0;
    const parts = type.joinable(meshes, "concat").map((data, i) => {
      const faces = meshes[i].faces.map((index) => index + before);
      before += meshes[i].vertsCount;
      return { ...data, faces };
    });
    return type.joined(parts, (arrays) => NdArray.concatenate(arrays, { axis: 1 })) as M;
  }

  /** One scene from this mesh and another. */
  merge(other: this): this {
    return (this.constructor as typeof BaseMesh).concat([this, other]) as this;
  }

  /** A batch of meshes with no vertices. */
  static empty(options: { dim?: number; batchSize?: number } = {}): BaseMesh {
    checkOptions("make an empty mesh", options, ["dim", "batchSize"]);
    const { dim = 2, batchSize = 1 } = options;
    batch.checkCount(dim, "dim", 1);
    batch.checkCount(batchSize, "batchSize");
    return new BaseMesh({ verts: NdArray.zeros([batchSize, 0, dim]), faces: NdArray.zeros([batchSize, 0, 3]) });
  }

  /** A three.js group with one mesh for each item of the batch. It stands for `pytorch3d()`. */
  toThree(options: { includeTextures?: boolean } = {}): ThreeGroup {
    checkOptions("convert a mesh", options, ["includeTextures"]);
    const { attrs = null } = options.includeTextures === false ? {} as MeshData : this.data;
    return toThreeGroup(this.verts, this.faces, attrs as NdArray | null);
  }

  /** The fields to save. Nested lists lose the width of an empty array, so an unusual one is written beside it. */
  #saved(): MeshData {
    const data = this.data;
    for (const [key, usual] of Object.entries(USUAL_WIDTHS)) {
      const array = data[key];
      if (array instanceof NdArray && array.size === 0 && array.shape[2] !== usual) {
        data[`${key}_width`] = array.shape[2];
      }
    }
    return data;
  }

  /** Its fields as plain data, with nested lists for arrays. */
  serialize(): Record<string, unknown> {
    return files.mapArrays(this.#saved(), (array) => array.toList());
  }

  /** A mesh of this class from what a file holds. */
  protected static parse(data: unknown): BaseMesh {
    files.checkKeys(data, this.keys, this.kind);
    const read = { ...data };
    for (const [key, usual] of Object.entries(USUAL_WIDTHS)) {
      read[key] = files.readRows(data[key], Number(data[`${key}_width`] ?? usual));
    }
    return this.fromData(read);
  }

  /** The reverse of `serialize`. */
  static deserialize<M extends BaseMesh>(this: MeshClass<M>, data: Record<string, unknown>): M {
    const type = classOf(this);
    return files.readingMesh(type.kind, null, () => type.parse(data)) as M;
  }

  /** Writes it as TorchDriveSim's JSON. */
  save(path: PathLike): void {
    writeAtomically(path, files.meshJson(this.#saved()));
  }

  /** Reads a JSON file of this class, or throws `BadMeshFormat`. */
  static load<M extends BaseMesh>(this: MeshClass<M>, path: PathLike): M {
    const type = classOf(this);
    return files.readingMesh(type.kind, path, () => type.parse(files.readMeshJson(path))) as M;
  }

  /** Writes it as a pickle that TorchDriveSim reads. */
  pickle(path: PathLike): void {
    writeAtomically(path, files.meshPickle((this.constructor as typeof BaseMesh).kind, this.data));
  }

  /** Reads a pickle of this class or of a subclass, or throws `BadMeshFormat`. No code in the file is run. */
  static unpickle<M extends BaseMesh>(this: MeshClass<M>, path: PathLike): M {
    const { kind } = classOf(this);
    return files.readingMesh(kind, path, () => {
      const { className, data } = files.readMeshPickle(path), mesh = MESH_CLASSES.get(className)!.parse(data);
      if (mesh instanceof MESH_CLASSES.get(kind)!) return mesh as M;
      throw new ArgumentError(`It holds ${className}.`);
    });
  }

  /** Its class and sizes, such as `BaseMesh(batch 1, 3 vertices in 2D, 1 faces)`. */
  toString(): string {
    const sizes = `batch ${this.batchSize}, ${this.vertsCount} vertices in ${this.dim}D, ${this.facesCount} faces`;
    return `${this.constructor.name}(${sizes})`;
  }
}

const USUAL_WIDTHS = { verts: 2, faces: 3, attrs: 3 };

function classOf(type: MeshClass<BaseMesh>): typeof BaseMesh {
  return type as typeof BaseMesh;
}

function camelCase(key: string): string {
  return key.replace(/_(\w)/g, (_, letter) => letter.toUpperCase());
}

/** An array with a batch of `size` items. A batch of one is repeated. */
export function shared<A extends NdArray>(array: A, size: number, name: string): A {
  if (array.shape[0] === 1 && size !== 1) return batch.takeItems(array, batch.repeatedPositions(1, size)) as A;
  batch.checkShape(array, array.shape.with(0, size), name);
  return array;
}

/** Refuses an argument that is not a mesh. */
export function checkMesh(mesh: unknown): asserts mesh is BaseMesh {
  if (!(mesh instanceof BaseMesh)) throw new ArgumentError(`Cannot use ${describe(mesh)} as a mesh.`);
}
