/** Virtual objects, and the set of them that a sensor holds. */
import { ArgumentError, describe } from "../core/errors.ts";
import type { Affine, Color, RasterMesh, RasterTexture } from "../render/raster/mod.ts";

/** Triangles of one material. */
export interface ObjectPart {
  /** In metres, with x to the right, y up from the ground and z backward. */
  readonly mesh: RasterMesh;
  /** Multiplies its colours. */
  readonly color?: Color;
  /** Needs the mesh's `uvs`. */
  readonly texture?: RasterTexture;
}

/** Something that sensors can be shown, such as one of a `MeshLib`'s `agentsMeshes`. */
export interface ObjectMesh {
  /** What it is made of. */
  readonly parts: readonly ObjectPart[];
}

/** A virtual object in its place. */
export interface ObjectNode {
  /** Its shape. */
  readonly mesh: ObjectMesh;
  /**
   * From its own axes to the scene's, as a 3×4 matrix by rows.
   * @internal
   */
  readonly matrix: Affine;
}

/** Sets the entry of a virtual object, or deletes it if the mesh is `null`. */
export function setObject<Entry>(
  entries: Map<string, Entry>,
  name: string,
  mesh: ObjectMesh | null,
  entryOf: (mesh: ObjectMesh) => Entry,
): void {
  if (mesh === null) entries.delete(name);
  else if (Array.isArray(mesh?.parts)) entries.set(name, entryOf(mesh));
  else {
    throw new ArgumentError(
      `Cannot show ${
        describe(mesh)
      } as "${name}": expected a mesh, such as one of a MeshLib's agentsMeshes after its reset().`,
    );
  }
}
