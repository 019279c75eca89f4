import assert from "node:assert/strict";
import { FlatMesh } from "../../lib/render/birdview/flatten.ts";
import { overheadView, Rasteriser } from "../../lib/render/raster/mod.ts";
import * as api from "../../mod.ts";

const square = (x: number, y: number, side: number, category: string) =>
  api.renderingMesh(
    new api.BaseMesh({
      verts: [[x, y], [x + side, y], [x + side, y + side], [x, y + side]],
      faces: [[0, 1, 2], [0, 2, 3]],
    }),
    category,
  );

const ROAD = [155, 155, 155], EGO = [255, 0, 0];

Deno.test("the heading points up, a lower level is on top, and a left-handed view is mirrored", () => {
  // The red square lies 4 to 6 m ahead of a viewer facing along x, and 2 to 4 m towards y.
  const mesh = square(4, 2, 2, "ego").merge(square(-10, -10, 20, "road"));
  const options = { center: [0, 0], heading: 0, fov: 20, res: 20 } as const;
  const [plain, mirrored] = [false, true].map((leftHanded) => api.renderBirdview(mesh, { ...options, leftHanded }));
  assert.deepEqual([plain.slice(5, 7).toList(), plain.slice(5, 12).toList()], [EGO, ROAD]);
  assert.deepEqual([mirrored.slice(5, 7).toList(), mirrored.slice(5, 12).toList()], [ROAD, EGO]);
  mesh.zs.ego = 99;
  assert.deepEqual(api.renderBirdview(mesh, options).slice(5, 7).toList(), ROAD);
});

Deno.test("each item of a padded batch draws as it does alone", () => {
  const meshes = [square(50, 50, 2, "ego"), square(0, 0, 3, "road").merge(square(9, 1, 1, "vehicle"))];
  const batch = api.BirdviewMesh.collate(meshes);
  meshes.forEach((mesh, item) => assert.deepEqual(api.renderBirdview(batch, { item }), api.renderBirdview(mesh)));
  assert.throws(() => api.renderBirdview(batch, { item: 2 }), /item 2 of a batch of 2/);
  assert.throws(() => api.renderBirdview(batch, { fov: 0 }), /above 0 as fov/);
});

Deno.test("a view through the index equals one that draws every face", () => {
  const mesh = api.findMapConfig("roadbook_town")!.roadMesh!, flat = new FlatMesh(mesh, 0), raster = new Rasteriser();
  const random = new api.Random(1), { minX, minY, maxX, maxY } = flat.bounds;
  for (let i = 0; i < 20; i++) {
    const x = random.uniform(minX, maxX), y = random.uniform(minY, maxY), heading = random.uniform(-4, 4);
    raster.begin(overheadView(96, 64, x, y, heading, 1));
    raster.draw(flat.within(flat.bounds), { depthTest: false });
    const view = api.renderBirdview(mesh, { center: [x, y], heading, fov: 64, res: [96, 64] });
    assert(view.max() > 0);
    assert.deepEqual(view, raster.readColor());
  }
});
