import assert from "node:assert/strict";
import { Random } from "../../lib/core/random.ts";
import { type Backdrop, type Patch, Rasteriser, type RasterView } from "../../lib/render/raster/mod.ts";
import { grainTexture, placement, viewFrom } from "../../lib/render/scene/mod.ts";
import { assertClose } from "../close.ts";

const raster = new Rasteriser();
const PLAIN: Backdrop = { sky: [0, 0, 0], ground: [0, 0, 0], layers: [[255, 0, 0], [0, 255, 0], [0, 0, 255]] };

function patch(points: number[], layer: Patch["layer"] = 0): Patch {
  return { rings: { points: new Float32Array(points), ends: Uint32Array.of(points.length / 2) }, x: 0, y: 0, layer };
}

function camera(x: number, z: number, headingTheta: number, pitch: number, roll = 0, y = 0): RasterView {
  return viewFrom(placement({ x, y, z, headingTheta, pitch, roll }), 30, 20, 90);
}

function draw(view: RasterView, patches: Patch[], backdrop = PLAIN) {
  raster.begin(view);
  raster.drawBackdrop(backdrop, patches);
  return raster.readColor();
}

/** The plain version: where the ray through a point of the image meets the ground. */
function groundAt({ fx, fy, cx, cy, extrinsics: e }: RasterView, column: number, row: number) {
  const toWorld = (a: number, b: number, c: number) => [0, 1, 2].map((i) => e[i] * a + e[4 + i] * b + e[8 + i] * c);
  const eye = toWorld(-e[3], -e[7], -e[11]), ray = toWorld((column - cx) / fx, (row - cy) / fy, 1);
  const depth = ray[2] < 0 ? -eye[2] / ray[2] : Infinity;
  return { x: eye[0] + depth * ray[0], y: eye[1] + depth * ray[1], depth };
}

Deno.test("the backdrop agrees with plain ray casting on cover and depth, also for shapes that reach behind", () => {
  const random = new Random(1), STEPS = 12;
  let partly = 0;
  for (let round = 0; round < 12; round++) {
    const view = camera(0, random.uniform(1, 9), random.uniform(-3, 3), random.uniform(-1.5, 0), random.uniform(-1, 1));
    const corners = [0, 2, 4].map((turn) => [Math.cos(turn + round), Math.sin(turn + round)]).map((way) =>
      way.map((part) => part * random.uniform(6, 14))
    );
    const inside = ({ x, y }: { x: number; y: number }) =>
      corners.every(([ax, ay], i) =>
        (corners[(i + 1) % 3][0] - ax) * (y - ay) > (corners[(i + 1) % 3][1] - ay) * (x - ax)
      );
    const image = draw(view, [patch(corners.flat())]), depths = raster.readDepth();
    for (let row = 0; row < 20; row++) {
      for (let column = 0; column < 30; column++) {
        const { depth } = groundAt(view, column + 0.5, row + 0.5);
        if (depth > 100) continue;
        let hits = 0;
        for (let i = 0; i < STEPS ** 2; i++) {
          hits += Number(inside(groundAt(view, column + (i % STEPS + 0.5) / STEPS, row + (i + 0.5) / STEPS ** 2)));
        }
        assertClose(image.get(row, column, 0), 255 * hits / STEPS ** 2, 12, `cover in round ${round}`);
        assertClose(depths.get(row, column) / depth, 1, 1e-4, "depth");
        if (hits > 0 && hits < STEPS ** 2) partly++;
      }
    }
  }
  assert(partly > 200);
});

Deno.test("the grain agrees with a plain bilinear look-up", () => {
  const { data } = grainTexture(), view = camera(-37.3, 0.4, 1, -Math.PI / 2, 0, 5.1);
  const image = draw(view, [], { ...PLAIN, ground: [200, 200, 200], grain: data });
  const texel = (column: number, row: number) => data[3 * ((row & 127) * 128 + (column & 127))];
  for (let i = 0; i < 600; i++) {
    const { x, y, depth } = groundAt(view, i % 30 + 0.5, Math.floor(i / 30) + 0.5), u = 8 * x - 0.5, v = 8 * y - 0.5;
    let grain = 0;
    for (const column of [Math.floor(u), Math.floor(u) + 1]) {
      for (const row of [Math.floor(v), Math.floor(v) + 1]) {
        grain += texel(column, row) * (1 - Math.abs(u - column)) * (1 - Math.abs(v - row));
      }
    }
    assertClose(image.data[3 * i], 200 * (1 + (grain / 128 - 1) * (1 - depth / (0.8 * view.fy))), 0.6);
  }
});

Deno.test("a line a fifth of a pixel wide keeps its weight wherever it falls, so it does not shimmer", () => {
  for (let shift = 0; shift < 1; shift += 0.07) {
    // From 15 m up, a pixel is a metre.
    const image = draw(camera(0, 15, 0, -Math.PI / 2, 0, shift), [patch([-50, 0, 50, 0, 50, 0.2, -50, 0.2])]);
    assertClose(image.slice(10).data.reduce((sum, value) => sum + value), 51, 1);
  }
});

Deno.test("shapes that abut leave no crack, and later layers cover earlier ones", () => {
  const halves = [patch([-90, -90, 90, -90, 90, 90]), patch([-90, -90, 90, 90, -90, 90])];
  const view = camera(0, 5, 0.3, -1.2),
    isAll = (image: Uint8Array, colour: number[]) => image.every((value, i) => value === colour[i % 3]);
  assert(isAll(draw(view, halves).data, [255, 0, 0]));
  assert(isAll(draw(view, [...halves.map((half) => ({ ...half, layer: 2 as const })), ...halves]).data, [0, 0, 255]));
});
