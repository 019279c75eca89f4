import { ArgumentError, describe } from "../core/errors.ts";
import { type ArrayInput, NdArray } from "../core/ndarray.ts";
import { isPlainObject } from "../core/rules.ts";
import { checkOptions, quoteAll } from "../core/suggest.ts";
import { RGBMesh } from "./attribute_mesh.ts";
import { BaseMesh, checkMesh, MESH_CLASSES, type MeshFields, shared } from "./base_mesh.ts";
import { checkIndices, checkShape, toArray, toBatch } from "./batch.ts";
import { type Color, defaultStyle, tensorColor } from "./color.ts";
import { crop } from "./crop.ts";
import type { MeshData } from "./mesh_files.ts";
import type { ThreeGroup } from "./to_three.ts";

/** What a {@linkcode BirdviewMesh} is made of. */
export interface BirdviewMeshFields extends MeshFields {
  /** The names of the categories. */
  categories: readonly string[];
  /** Each vertex's place in `categories`, of shape (B, V). */
  vertCategory: ArrayInput;
  /** The colours of categories, from 0 to 1. */
  colors?: Record<string, ArrayInput>;
  /** The levels of categories. A lower one is drawn on top. */
  zs?: Record<string, number>;
}

/**
 * A 2D mesh whose vertices belong to categories, such as `road` and `vehicle`. A face should keep to one category.
 *
 * ```ts
 * import assert from "node:assert/strict";
 * import { BaseMesh } from "@roadbook/sim";
 *
 * const triangle = new BaseMesh({ verts: [[0, 0], [2, 0], [0, 1]], faces: [[0, 1, 2]] });
 * const road = BirdviewMesh.setProperties(triangle, "road", { color: [155, 155, 155], z: 15 });
 * const scene = road.merge(BirdviewMesh.setProperties(triangle, "vehicle", { color: [0, 0, 255], z: 4 }));
 * assert.deepEqual(scene.fillAttr().verts.slice(0, ":", 2).toList(), [15, 15, 15, 4, 4, 4]);
 * ```
 */
export class BirdviewMesh extends BaseMesh {
  /** The names of the categories. */
  readonly categories: string[];
  /** The colours that are set, each of shape (3,), from 0 to 1. */
  readonly colors: Record<string, NdArray>;
  /** The levels that are set. A lower one is drawn on top. */
  readonly zs: Record<string, number>;
  /** Each vertex's place in `categories`, of shape (B, V). */
  readonly vertCategory: NdArray<"int32">;

  /** The name of the class in files. */
  protected static override readonly kind: string = "BirdviewMesh";
  /** The keys of its files. */
  protected static override readonly keys: readonly string[] = [
    "verts",
    "faces",
    "categories",
    "colors",
    "zs",
    "vert_category",
    "_cat_fill",
  ];

  static {
    MESH_CLASSES.set(this.kind, this);
  }

  /** Checks too that each vertex has a category. */
  constructor(fields: BirdviewMeshFields) {
    super(fields);
    const { categories, colors = {}, zs = {} } = fields;
    if (this.vertsCount > 0) checkShape(this.verts, ["B", "V", 2], "bird's-eye verts");
    if (!Array.isArray(categories) || !categories.every((name) => typeof name === "string")) {
      throw new ArgumentError(`Cannot use ${describe(categories)} as categories: expected a list of names.`);
    }
    if (!isPlainObject(colors)) throw new ArgumentError(`Cannot use ${describe(colors)} as colors by category.`);
    if (!isPlainObject(zs) || !Object.values(zs).every(Number.isFinite)) {
      throw new ArgumentError(`Cannot use ${describe(zs)} as zs: expected a number for each category.`);
    }
    this.categories = [...categories];
    this.zs = { ...zs };
    this.colors = Object.fromEntries(
      Object.entries(colors).map(([name, value]) => {
        const color = toArray(value, "float32", `the colour of "${name}"`);
        checkShape(color, [3], `the colour of "${name}"`);
        if (color.data.every(Number.isFinite)) return [name, color];
        throw new ArgumentError(`Cannot use ${describe(color.toList())} as the colour of "${name}".`);
      }),
    );
    const vertCategory = toBatch(fields.vertCategory, "int32", ["B", this.vertsCount], "vertCategory");
    this.vertCategory = shared(vertCategory, this.batchSize, "vertCategory");
    checkIndices(vertCategory, categories.length, "vertCategory", "categories");
  }

  /** How many categories it has. */
  get numCategories(): number {
    return this.categories.length;
  }

  /** Its fields, under the names that files use. */
  protected override get data(): MeshData {
    const { categories, colors, zs } = this;
    return { ...super.data, categories, colors, zs, vert_category: this.vertCategory, _cat_fill: 0 };
  }

  #with(changes: Partial<BirdviewMeshFields>): this {
    const { verts, faces, categories, colors, zs, vertCategory } = this;
    const fields = { verts, faces, categories, colors, zs, vertCategory, ...changes };
    return new (this.constructor as typeof BirdviewMesh)(fields) as this;
  }

  /** A mesh's triangles as one category. */
  static setProperties(
    mesh: BaseMesh,
    category: string,
    options: { color?: Color | null; z?: number | null } = {},
  ): BirdviewMesh {
    checkMesh(mesh);
    checkOptions("set a mesh's category", options, ["color", "z"]);
    const { color = null, z = null } = options;
    return new this({
      verts: mesh.verts,
      faces: mesh.faces,
      categories: [category],
      vertCategory: NdArray.zeros([mesh.batchSize, mesh.vertsCount], "int32"),
      colors: color === null ? {} : { [category]: tensorColor(color) },
      zs: z === null ? {} : { [category]: z },
    });
  }

  /** The same meshes with one list of categories. Where they disagree on a colour or a level, the later one wins. */
  static unify(meshes: readonly BirdviewMesh[]): BirdviewMesh[] {
    const misfit = Array.isArray(meshes) ? meshes.findIndex((mesh) => !(mesh instanceof BirdviewMesh)) : -2;
    if (misfit !== -1) {
      const got = describe(misfit < 0 ? meshes : meshes[misfit]);
      throw new ArgumentError(`Cannot unify ${got}: expected a list of BirdviewMesh. renderingMesh makes one.`);
    }
    const categories = [...new Set(meshes.flatMap((mesh) => mesh.categories))];
    const colors = Object.fromEntries(meshes.flatMap((mesh) => Object.entries(mesh.colors)));
    const zs = Object.fromEntries(meshes.flatMap((mesh) => Object.entries(mesh.zs)));
    return meshes.map((mesh) => {
      const places = mesh.categories.map((name) => categories.indexOf(name));
      return mesh.#with({ categories, colors, zs, vertCategory: mesh.vertCategory.map((old) => places[old]) });
    });
  }

  /** The fields of meshes that are about to be joined, with one list of categories. */
  protected static override joinable(meshes: readonly BaseMesh[], action: string): MeshData[] {
    return super.joinable(this.unify(meshes as BirdviewMesh[]), action);
  }

  /** A batch of meshes with no vertices and no categories. */
  static override empty(options: { dim?: number; batchSize?: number } = {}): BirdviewMesh {
    const { verts, faces, batchSize } = BaseMesh.empty(options);
    return new this({ verts, faces, categories: [], vertCategory: NdArray.zeros([batchSize, 0], "int32") });
  }

  /** The same mesh, with the usual colour and level for each category that has none. */
  withDefaultStyles(): this {
    const styles = this.categories.map((name) => [name, defaultStyle(name)] as const);
    return this.#with({
      colors: { ...Object.fromEntries(styles.map(([name, { color }]) => [name, tensorColor(color)])), ...this.colors },
      zs: { ...Object.fromEntries(styles.map(([name, { z }]) => [name, z])), ...this.zs },
    });
  }

  /** A 3D mesh in which each vertex has its category's colour, and its level as z. */
  fillAttr(): RGBMesh {
    for (const [what, known] of [["colour", this.colors], ["z", this.zs]] as const) {
      const missing = this.categories.filter((name) => !Object.hasOwn(known, name));
      if (missing.length === 0) continue;
      throw new ArgumentError(
        `Cannot colour the mesh: there is no ${what} for ${quoteAll(missing)}. withDefaultStyles() fills them in.`,
      );
    }
    const shape = [this.batchSize, this.vertsCount, 3], verts = NdArray.zeros(shape), attrs = NdArray.zeros(shape);
    const colors = this.categories.map((name) => this.colors[name].data), zs = this.categories.map((n) => this.zs[n]);
    this.vertCategory.data.forEach((category, i) => {
      verts.data[3 * i] = this.verts.data[2 * i];
      verts.data[3 * i + 1] = this.verts.data[2 * i + 1];
      verts.data[3 * i + 2] = zs[category];
      for (let channel = 0; channel < 3; channel++) attrs.data[3 * i + channel] = colors[category][channel];
    });
    return new RGBMesh({ verts, faces: this.faces, attrs });
  }

  /** A three.js group of `fillAttr()`, or of the bare triangles. Seen from below, lower levels are in front. */
  override toThree(options: { includeTextures?: boolean } = {}): ThreeGroup {
    return options.includeTextures === false ? super.toThree(options) : this.fillAttr().toThree(options);
  }

  /** A plain mesh for each category. A face that mixes categories lands in each. */
  separateByCategory(): Record<string, BaseMesh> {
    return Object.fromEntries(this.categories.map((name, place) => {
      const wanted = Uint8Array.from(this.vertCategory.data, (category) => category === place ? 1 : 0);
      const { faces, take } = crop(this.faces, wanted, false);
      return [name, new BaseMesh({ verts: take(this.verts), faces })];
    }));
  }
}

/** A mesh's triangles as one category, with no colour or level. */
export function renderingMesh(mesh: BaseMesh, category: string): BirdviewMesh {
  return BirdviewMesh.setProperties(mesh, category);
}
