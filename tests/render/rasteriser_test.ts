import assert from "node:assert/strict";
import * as fc from "fast-check";
import { Random } from "../../lib/core/random.ts";
import {
  type DrawOptions,
  IDENTITY,
  overheadView,
  Rasteriser,
  type RasterMesh,
  type RasterView,
} from "../../lib/render/raster/mod.ts";
import { plainRasteriser, SAMPLE_POINTS } from "./plain_rasteriser.ts";

const raster = new Rasteriser();
const VIEW: RasterView = {
  width: 30,
  height: 21,
  fx: 20,
  fy: 20,
  cx: 15,
  cy: 10,
  extrinsics: IDENTITY,
  near: 0.5,
  far: 50,
};
const quad = (...corners: number[][]): RasterMesh => ({
  positions: new Float32Array(corners.flat()),
  indices: Uint32Array.of(0, 1, 2, 0, 2, 3),
});
const square = (half: number, z: number) =>
  quad([-half, -half, z], [-half, half, z], [half, half, z], [half, -half, z]);

Deno.test("a 2 m square 4 m ahead covers 10×10 pixels at a focal length of 20, in front of a farther one", () => {
  raster.begin(VIEW, { ids: true, background: [1, 2, 3] });
  raster.draw(square(1, 4), { color: [200, 0, 0], id: 7, cullBack: true });
  raster.draw(square(3, 8), { color: [0, 200, 0], id: 9 });
  const ids = raster.readIds(), depth = raster.readDepth(), color = raster.readColor();
  assert.equal(ids.data.filter((id) => id === 7).length, 100);
  assert(ids.slice("5:15", "10:20").data.every((id) => id === 7));
  assert.deepEqual([depth.get(5, 10), depth.get(4, 10), depth.get(0, 0)], [4, 8, Infinity]);
  assert.deepEqual([color.slice(5, 10).toList(), color.slice(0, 0).toList()], [[200, 0, 0], [1, 2, 3]]);
});

Deno.test("an overhead view has its heading up and its left on the left, also far from the origin", () => {
  raster.begin(overheadView(20, 20, 5000, 3000, Math.PI / 2, 2), { background: [0, 0, 0, 0] });
  raster.draw(quad([4997, 3001, 0], [4999, 3001, 0], [4999, 3004, 0], [4997, 3004, 0]), {
    color: [0, 0, 0, 9],
    depthTest: false,
  });
  const fourth = raster.readColor(4).slice("...", 3);
  assert.equal(fourth.sum(), 9 * 24);
  assert.equal(fourth.slice("2:8", "4:8").min(), 9);
});

Deno.test("a depth bias lets paint win on the surface that it lies on, and not behind a nearer one", () => {
  raster.begin(VIEW, { ids: true });
  raster.draw(square(9, 5), { id: 1 });
  raster.draw(square(9, 5.001), { id: 2, depthBias: 1e-3 });
  raster.draw(square(9, 5.1), { id: 3, depthBias: 1e-3 });
  assert(raster.readIds().data.every((id) => id === 2));
});

function randomDraw(random: Random, id: number): [RasterMesh, DrawOptions] {
  const floats = (length: number, size: number) => Float32Array.from({ length }, () => random.uniform(-size, size));
  const bytes = (length: number) => Uint8Array.from({ length }, () => random.randint(0, 256));
  const maybe = <T>(value: T) => random.random() < 0.5 ? value : undefined;
  const turn = random.uniform(0, 6), cos = Math.cos(turn), sin = Math.sin(turn);
  return [{
    positions: floats(18, 6),
    indices: Uint32Array.of(0, 1, 2, 3, 4, 5),
    uvs: floats(12, 1.5),
    faceColors: maybe(bytes(8)),
    vertexColors: maybe(bytes(24)),
    normals: maybe(floats(18, 1)),
  }, {
    id,
    transform: [cos, 0, sin, 0.3, 0, 1, 0, -0.2, -sin, 0, cos, 4],
    color: maybe([...bytes(3)]),
    texture: maybe({ data: bytes(15 * random.randint(3, 5)), width: 5, height: 3, repeat: maybe(true) }),
    light: maybe({ direction: [0.6, 0, -0.8], ambient: 0.4, diffuse: 0.9 }),
    cullBack: maybe(true),
    depthTest: random.random() < 0.8,
  }];
}

Deno.test("the SIMD loops agree with plain ray casting on colour, depth and id", () => {
  let covered = 0;
  fc.assert(
    fc.property(fc.nat(), fc.boolean(), fc.constantFrom(1 as const, 4 as const), (seed, orthographic, samples) => {
      const random = new Random(seed), draws = [1, 2, 3].map((id) => randomDraw(random, id));
      const view = {
        ...VIEW,
        width: random.randint(13, 20),
        height: 13,
        cx: 8,
        cy: 6,
        skew: 0.3,
        fx: orthographic ? 2 : 9,
        fy: orthographic ? 1.5 : 8,
        far: 12,
        orthographic,
      };
      raster.begin(view, { samples, ids: true });
      for (const [mesh, options] of draws) raster.draw(mesh, options);
      const color = raster.readColor(),
        depth = raster.readDepth(),
        ids = raster.readIds(),
        see = plainRasteriser(view, draws);
      let differing = 0;
      for (let y = 0; y < view.height; y++) {
        for (let x = 0; x < view.width; x++) {
          const seen = SAMPLE_POINTS[samples].map(([dx, dy]) => see(x + dx, y + dy)), [first] = seen;
          const sameColor = [0, 1, 2].every((c) =>
            Math.abs(seen.reduce((sum, s) => sum + s.color[c], 0) / samples - color.get(y, x, c)) < 2.5
          );
          const sameDepth = first.depth === depth.get(y, x) || Math.abs(first.depth - depth.get(y, x)) < 1e-4;
          if (!sameColor || !sameDepth || first.id !== ids.get(y, x)) differing++;
          if (first.id) covered++;
        }
      }
      assert(differing <= 2, `${differing} pixels differ`); // A sample may lie on the rim of a texture's hole.
    }),
    { seed: 5, numRuns: 60 },
  );
  assert(covered > 3000);
});

Deno.test("a jittered floor that reaches behind the camera has no cracks", () => {
  fc.assert(
    fc.property(fc.nat(), fc.constantFrom(1 as const, 4 as const), (seed, samples) => {
      const random = new Random(seed), side = 24, positions = [], indices = [];
      for (let i = 0; i < side * side; i++) {
        const jitter = () => seed % 2 ? random.uniform(-1, 1) : 0;
        positions.push((i % side - 12) * 5 + jitter(), 1, (Math.floor(i / side) - 2) * 5 + jitter());
        if (i % side > 0 && i > side) indices.push(i, i - 1, i - side, i - 1, i - side - 1, i - side);
      }
      raster.begin({ ...VIEW, width: 160, height: 120, fx: 100, fy: 100, cx: 80.5, cy: -3.5 }, { samples });
      raster.draw({ positions: new Float32Array(positions), indices: new Uint32Array(indices) });
      assert.equal(raster.readColor().min(), 255);
    }),
    { seed: 1, numRuns: 30 },
  );
});

Deno.test("corners that are not finite or are huge draw nothing wrong", () => {
  for (const bad of [NaN, Infinity, -Infinity]) {
    for (let axis = 0; axis < 3; axis++) {
      raster.begin(VIEW);
      raster.draw(quad([-1, -1, 4].with(axis, bad), [-1, 1, 4], [1, 1, 4], [1, -1, 4]));
      assert.equal(raster.readColor().max(), 0);
    }
  }
  raster.draw(square(1e6, 4));
  assert.equal(raster.readColor().min(), 255);
});

Deno.test("the rasteriser names what is wrong with a view, a mesh or a call", () => {
  assert.throws(() => new Rasteriser().draw(square(1, 1)), /before begin/);
  assert.throws(() => raster.begin({ ...VIEW, width: 0 }), /0×21.*from 1 to 4096/);
  assert.throws(() => raster.begin({ ...VIEW, near: 0 }), /near > 0/);
  raster.begin(VIEW);
  assert.throws(() => raster.readIds(), /ids: true/);
  assert.throws(() => raster.draw({ ...square(1, 1), indices: Uint32Array.of(0, 1, 4) }), /triangle 0.*beyond/);
  assert.throws(() => raster.draw({ ...square(1, 1), faceColors: new Uint8Array(6) }), /"faceColors".*length 8/);
  assert.throws(
    () => raster.draw(square(1, 1), { texture: { data: new Uint8Array(3), width: 1, height: 1 } }),
    /no "uvs"/,
  );
});
