/** Draws all the things of one figure in one call. This file must run in a browser too. */
import {
  BufferAttribute,
  type BufferGeometry,
  Group,
  InstancedBufferGeometry,
  InstancedInterleavedBuffer,
  InterleavedBufferAttribute,
  type Material,
  Mesh,
} from "three/webgpu";
import type { Pass } from "../scene/draw.ts";
import { instanceColour, Semantics } from "../scene/labels.ts";
import type { Lamp } from "./lighting.ts";
import { type Figure, ROW, type Solid } from "./set.ts";

const LABEL_COLOURS = Object.values(Semantics);

/** What the shaders read of a row, with its place and size there. */
const FIELDS = { rowX: [0, 4], rowY: [4, 4], rowZ: [8, 4], paint: [ROW.colour, 4], lamps: [ROW.lamps, 1] };

/** Fills a geometry with triangles. */
export function shaped<Geometry extends BufferGeometry>(
  geometry: Geometry,
  { positions, indices, normals, colours }: Pick<Solid, "positions" | "indices"> & Partial<Solid>,
): Geometry {
  geometry.setAttribute("position", new BufferAttribute(positions, 3)).setIndex(new BufferAttribute(indices, 1));
  if (normals) geometry.setAttribute("normal", new BufferAttribute(normals, 3));
  if (colours) geometry.setAttribute("tint", new BufferAttribute(colours, 4, true));
  return geometry;
}

interface Herd {
  mesh: Mesh<InstancedBufferGeometry>;
  rows: InstancedInterleavedBuffer;
}

function makeHerd(figure: Figure, capacity: number): Herd {
  const geometry = shaped(new InstancedBufferGeometry(), figure), mesh = new Mesh(geometry);
  const rows = new InstancedInterleavedBuffer(new Float32Array(capacity * ROW.length), ROW.length);
  geometry.setAttribute("pivot", new BufferAttribute(figure.pivots, 3));
  for (const [name, [offset, size]] of Object.entries(FIELDS)) {
    geometry.setAttribute(name, new InterleavedBufferAttribute(rows, size, offset));
  }
  mesh.frustumCulled = false;
  mesh.receiveShadow = true;
  return { mesh, rows };
}

/** The things of a scene, by figure. */
export class Herds extends Group {
  readonly #herds = new Map<number, Herd>();

  /** Shows the things of a table, and returns those whose lamps are on. */
  fill(table: Float32Array, figures: readonly Figure[], pass: Pass, material: Material): Lamp[] {
    const starts = Array.from({ length: table.length / ROW.length }, (_, row) => row * ROW.length), lamps: Lamp[] = [];
    for (const { mesh } of this.#herds.values()) mesh.visible = false;
    // Marks and posts are no objects of their own, and cast no shadow, so they are kept apart.
    const keyOf = (at: number): number => 2 * table[at + ROW.figure] + Number(table[at + ROW.instance] > 0);
    for (const [key, members] of Map.groupBy(starts, keyOf)) {
      const figure = figures[key >> 1], { mesh, rows } = this.#herd(key, figure, members.length);
      members.forEach((at, index) => {
        const row = table.subarray(at, at + ROW.length), start = index * ROW.length;
        const own = pass === "instance" ? instanceColour(row[ROW.instance]) : LABEL_COLOURS[row[ROW.label]];
        rows.array.set(row, start);
        for (let i = 0; i < 3; i++) {
          rows.array[start + ROW.colour + i] = (pass === "rgb" ? row[ROW.colour + i] : own[i]) / 255;
        }
        if (row[ROW.lamps] === 0) return;
        const reach = Math.hypot(row[0], row[4]) * figure.length / 2;
        lamps.push({ x: row[3], y: row[7], heading: Math.atan2(row[4], row[0]), reach });
      });
      rows.needsUpdate = true;
      mesh.geometry.instanceCount = members.length;
      Object.assign(mesh, { visible: true, castShadow: (key & 1) === 1, material });
    }
    return lamps;
  }

  #herd(key: number, figure: Figure, count: number): Herd {
    const known = this.#herds.get(key);
    if (known && known.rows.count >= count) return known;
    known?.mesh.removeFromParent().geometry.dispose();
    const herd = makeHerd(figure, Math.max(32, 2 * count));
    this.#herds.set(key, herd);
    this.add(herd.mesh);
    return herd;
  }
}
