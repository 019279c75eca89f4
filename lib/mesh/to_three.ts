import type * as Three from "three";
import { ArgumentError } from "../core/errors.ts";
import { loadNow } from "../core/lazy.ts";
import type { NdArray } from "../core/ndarray.ts";

/**
 * three's own `Group`, under a name that the API pages can show.
 * @internal
 */
export type ThreeGroup = Three.Group;

/** A three.js group with one mesh for each item of a batch. `colors` is (B, V, 3) in sRGB, or (B, V, any) as data. */
export function toThreeGroup(verts: NdArray, faces: NdArray, attrs: NdArray | null): Three.Group {
  const [batch, count, dim] = verts.shape;
  if (dim !== 2 && dim !== 3) throw new ArgumentError(`Cannot convert a mesh of ${dim} dimensions: expected 2 or 3.`);
  const three = loadNow<typeof Three>(import.meta.resolve("three")), group = new three.Group();
  const coloured = attrs?.shape[2] === 3;
  for (let item = 0; item < batch; item++) {
    const geometry = new three.BufferGeometry(), positions = new Float32Array(3 * count);
    verts.slice(item).data.forEach((value, i) => positions[3 * Math.floor(i / dim) + i % dim] = value);
    geometry.setAttribute("position", new three.BufferAttribute(positions, 3));
    geometry.setIndex(new three.BufferAttribute(new Uint32Array(faces.slice(item).data), 1));
    if (attrs) {
      const values = new Float32Array(attrs.slice(item).data), linear = new three.Color();
      for (let i = 0; coloured && i < values.length; i += 3) {
        linear.fromArray(values, i).convertSRGBToLinear().toArray(values, i);
      }
      geometry.setAttribute(coloured ? "color" : "attrs", new three.BufferAttribute(values, attrs.shape[2]));
    }
    group.add(
      new three.Mesh(geometry, new three.MeshBasicMaterial({ vertexColors: coloured, side: three.DoubleSide })),
    );
  }
  return group;
}
