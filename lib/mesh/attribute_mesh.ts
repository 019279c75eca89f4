import { type ArrayInput, NdArray } from "../core/ndarray.ts";
import { checkOptions } from "../core/suggest.ts";
import { BaseMesh, checkMesh, MESH_CLASSES, type MeshClass, type MeshFields, shared } from "./base_mesh.ts";
import { checkCount, checkShape, toArray, toBatch } from "./batch.ts";
import { type Color, tensorColor } from "./color.ts";
import type { MeshData } from "./mesh_files.ts";

/** What an {@linkcode AttributeMesh} is made of. */
export interface AttributeMeshFields extends MeshFields {
  /** A vector for each vertex, of shape (B, V, attrDim). */
  attrs: ArrayInput;
}

/** A mesh with a vector of numbers at each vertex. */
export class AttributeMesh extends BaseMesh {
  /** The vectors, of shape (B, V, attrDim). */
  readonly attrs: NdArray<"float32">;

  /** The name of the class in files. */
  protected static override readonly kind: string = "AttributeMesh";
  /** The keys of its files. */
  protected static override readonly keys: readonly string[] = ["verts", "faces", "attrs"];

  static {
    MESH_CLASSES.set(this.kind, this);
  }

  /** Checks too that each vertex has a vector. */
  constructor(fields: AttributeMeshFields) {
    super(fields);
    const attrs = toBatch(fields.attrs, "float32", ["B", this.vertsCount, "attrDim"], "attrs");
    this.attrs = shared(attrs, this.batchSize, "attrs");
  }

  /** The length of each vector. */
  get attrDim(): number {
    return this.attrs.shape[2];
  }

  /** Its fields, under the names that files use. */
  protected override get data(): MeshData {
    return { ...super.data, attrs: this.attrs };
  }

  /** A mesh with the same vector at every vertex. */
  static setAttr<M extends AttributeMesh>(this: MeshClass<M>, mesh: BaseMesh, attr: ArrayInput): M {
    checkMesh(mesh);
    const vector = toArray(attr, "float32", "attr");
    checkShape(vector, ["attrDim"], "attr");
    const attrs = NdArray.zeros(mesh.verts.shape.with(2, vector.size)).add(vector);
    return new (this as unknown as typeof AttributeMesh)({ verts: mesh.verts, faces: mesh.faces, attrs }) as M;
  }

  /** A batch of meshes with no vertices. */
  static override empty(options: { dim?: number; batchSize?: number; attrDim?: number } = {}): AttributeMesh {
    checkOptions("make an empty mesh", options, ["dim", "batchSize", "attrDim"]);
    const { attrDim = 3, ...rest } = options;
    checkCount(attrDim, "attrDim");
    return this.setAttr(BaseMesh.empty(rest), NdArray.zeros([attrDim]));
  }
}

/** A mesh with a colour at each vertex: red, green and blue, from 0 to 1. */
export class RGBMesh extends AttributeMesh {
  /** The name of the class in files. */
  protected static override readonly kind: string = "RGBMesh";

  static {
    MESH_CLASSES.set(this.kind, this);
  }

  /** Checks too that there are three channels. */
  constructor(fields: AttributeMeshFields) {
    super(fields);
    checkShape(this.attrs, ["B", "V", 3], "RGB attrs");
  }

  /** A mesh of one colour. */
  static setColor(mesh: BaseMesh, color: Color): RGBMesh {
    return this.setAttr(mesh, tensorColor(color));
  }
}
