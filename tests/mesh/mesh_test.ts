import assert from "node:assert/strict";
import * as fc from "fast-check";
import { NdArray, Random } from "../../lib/core/mod.ts";
import { AttributeMesh, BadMeshFormat, BaseMesh, BirdviewMesh, RGBMesh } from "../../lib/mesh/mod.ts";
import { assertClose } from "../close.ts";
import { logOf } from "../envs/play.ts";
import { mutate } from "../mutate.ts";
import { trianglesOf } from "./summary.ts";

const TRIANGLE = { verts: [[0, 0], [2, 0], [0, 1]], faces: [[0, 1, 2]] };
const CLASSES = [BaseMesh, AttributeMesh, RGBMesh, BirdviewMesh];

function randomMesh(type, seed, batchSize) {
  const random = new Random(seed), count = random.randint(0, 12), flat = type === BirdviewMesh;
  const fill = (shape, draw) => NdArray.zeros([batchSize, ...shape]).map(draw);
  const verts = fill([count, flat ? 2 : random.randint(2, 4)], () => random.uniform(-9, 9));
  const faces = fill([count && random.randint(0, 9), 3], () => random.randint(0, count));
  if (type === BaseMesh) return new BaseMesh({ verts, faces });
  if (!flat) return new type({ verts, faces, attrs: fill([count, type === RGBMesh ? 3 : 2], () => random.random()) });
  const categories = random.shuffle(["road", 'a "b"', "__proto__"]), colors = { road: [0.1, 0.2, 1] };
  const vertCategory = fill([count], () => random.randint(0, 3));
  return new BirdviewMesh({ verts, faces, categories, vertCategory, colors, zs: { road: 1.5 } });
}

function withFile(use) {
  const path = Deno.makeTempFileSync();
  try {
    use(path);
  } finally {
    Deno.removeSync(path);
  }
}

Deno.test("a mesh of any class, empty or not, survives JSON, a pickle and serialize", () =>
  withFile((path) => {
    const survives = (type, seed, batchSize) => {
      const mesh = randomMesh(type, seed, batchSize), copies = [type.deserialize(mesh.serialize()), mesh.clone()];
      mesh.save(path);
      copies.push(type.load(path));
      mesh.pickle(path);
      copies.push(BaseMesh.unpickle(path));
      for (const copy of copies) assert.deepEqual(copy, mesh);
    };
    fc.assert(fc.property(fc.constantFrom(...CLASSES), fc.nat(), fc.integer({ min: 1, max: 3 }), survives), {
      seed: 1,
    });
  }));

Deno.test("at batch sizes 1 and 2 results have the same rank, and each item equals its solo run", () => {
  const square = [[-4, -4], [4, -4], [4, 4], [-4, 4]];
  const operations = [
    (mesh) => mesh.offset([1]),
    (mesh) => mesh.merge(mesh.offset([0, 3])),
    (mesh) => mesh.trim(Array(mesh.batchSize).fill(square)),
    (mesh) => mesh.trim(Array(mesh.batchSize).fill(square), { trimFaceOnly: true }),
    (mesh) => mesh.separateByCategory().road,
    (mesh) => mesh.withDefaultStyles().fillAttr(),
  ];
  for (let seed = 0; seed < 40; seed++) {
    const pair = randomMesh(BirdviewMesh, seed, 2), solos = [0, 1].map((item) => pair.selectBatchElements(item));
    assert.deepEqual(BirdviewMesh.collate(solos), pair);
    for (const operate of operations) {
      const both = operate(pair);
      solos.map(operate).forEach((solo, item) => {
        assert.deepEqual([solo.verts.ndim, solo.faces.ndim, solo.center.ndim], [3, 3, 2]);
        assert.deepEqual(trianglesOf(both, item), trianglesOf(solo));
        assert.deepEqual(both.center.slice(item), solo.center.slice(0));
      });
    }
  }
});

Deno.test("a bad mesh gets an error that names the argument or file, and the cause", () =>
  withFile((path) => {
    assert.throws(() => new BaseMesh({ ...TRIANGLE, faces: [[0, 1, 3]] }), /faces: the index 3 is out of range for 3/);
    assert.throws(() => new BaseMesh({ ...TRIANGLE, faces: [[0, 1, 1.5]] }), /faces: expected indices, and found 1.5/);
    assert.throws(
      () => new RGBMesh({ ...TRIANGLE, attrs: [[1, 0, 0]] }),
      /attrs of shape \(1, 1, 3\).*\(B, 3, attrDim/,
    );
    assert.throws(() => new BaseMesh({ ...TRIANGLE, face: [] }), /Did you mean "faces"/);
    assert.throws(() => new BaseMesh(TRIANGLE).to("cuda"), /"cuda".*"cpu" only/);
    assert.throws(() => BaseMesh.empty().expand(4000).expand(4000), /16000000 as the size of a batch/);
    assert.throws(() => BaseMesh.load("nowhere.json"), /nowhere.json": there is no such file/);
    Deno.writeTextFileSync(path, JSON.stringify({ ...TRIANGLE, faces: [[0, 1, 7]] }));
    assert.throws(() => BaseMesh.load(path), new RegExp(`BadMeshFormat.*${path}.*index 7 is out of range`));
    randomMesh(BirdviewMesh, 1, 1).save(path);
    assert.throws(() => BaseMesh.load(path), /looks like the data of BirdviewMesh/);
  }));

Deno.test("a mutated mesh file gives a mesh or BadMeshFormat", () =>
  withFile((path) => {
    const random = new Random(3), mesh = randomMesh(BirdviewMesh, 1, 2);
    for (const [write, read] of [["save", "load"], ["pickle", "unpickle"]]) {
      mesh[write](path);
      const bytes = Deno.readFileSync(path);
      for (let round = 0; round < 300; round++) {
        Deno.writeFileSync(path, mutate(bytes, random));
        try {
          let found;
          logOf(() => found = BirdviewMesh[read](path));
          assert(found.faces.max() < found.vertsCount && found.vertCategory.max() < found.numCategories);
        } catch (error) {
          if (!(error instanceof BadMeshFormat)) throw error;
        }
      }
    }
  }));

Deno.test("toThree gives one three.js mesh for each item, with its colours", () => {
  const group = RGBMesh.setColor(new BaseMesh(TRIANGLE), [255, 128, 0]).expand(2).toThree();
  const { attributes, index } = group.children[1].geometry;
  assert.deepEqual([...attributes.position.array, ...index.array], [0, 0, 0, 2, 0, 0, 0, 1, 0, 0, 1, 2]);
  assertClose(attributes.color.array.subarray(0, 3), [1, 0.2159, 0], 1e-3); // three's colours are linear.
  assert.equal(BaseMesh.empty().toThree().children.length, 1);
});
