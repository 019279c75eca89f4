/** Measures of a mesh that do not depend on the order of its vertices. */
import assert from "node:assert/strict";
import { assertClose } from "../close.ts";

function facesOf(mesh, item) {
  const verts = mesh.verts.slice(item).toList(), places = mesh.vertCategory?.slice(item).data;
  return mesh.faces.slice(item).toList().map((face) => {
    const corners = face.map((index) => verts[index]), [[ax, ay], [bx, by], [cx, cy]] = corners;
    const area = Math.abs((bx - ax) * (cy - ay) - (by - ay) * (cx - ax)) / 2;
    return { corners, area, category: places ? mesh.categories[places[face[0]]] : null };
  });
}

/** The triangles of one item that have an area. */
export function trianglesOf(mesh, item = 0) {
  return facesOf(mesh, item).filter(({ area }) => area > 0);
}

/** The sum of the areas of some triangles. */
export function areaOf(faces) {
  return faces.reduce((sum, { area }) => sum + area, 0);
}

function assertFaces(faces, wanted, label) {
  const area = areaOf(faces);
  assert.equal(faces.length, wanted.faces, `${label}: faces`);
  assertClose(area, wanted.area, 1e-4 * wanted.area + 1e-5, `${label}: area`);
  if (!wanted.centroid) return;
  const moment = (axis) => faces.reduce((sum, f) => sum + f.area * f.corners.reduce((s, p) => s + p[axis], 0) / 3, 0);
  assertClose([moment(0) / area, moment(1) / area], wanted.centroid, 2e-3, `${label}: centroid`);
}

/** Checks the first item of a mesh against a recorded summary. */
export function assertSummary(mesh, wanted) {
  const faces = facesOf(mesh, 0), axes = [0, 1].map((axis) => mesh.verts.slice(0, ":", axis));
  assert.deepEqual([mesh.batchSize, mesh.vertsCount], [wanted.batch_size, wanted.verts]);
  assertFaces(faces, wanted, "mesh");
  assertClose([...axes.map((a) => a.min()), ...axes.map((a) => a.max())], [...wanted.min, ...wanted.max], 1e-4);
  if (wanted.categories) assert.deepEqual(mesh.categories.toSorted(), wanted.categories.toSorted());
  for (const [name, part] of Object.entries(wanted.per_category ?? {})) {
    assertFaces(faces.filter(({ category }) => category === name), part, name);
  }
}
