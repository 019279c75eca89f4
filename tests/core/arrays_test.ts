import assert from "node:assert/strict";
import { Box, Dict, Discrete, MultiDiscrete, NdArray } from "../../mod.ts";
import { decodeNpz, encodeNpz } from "../../lib/formats/npz.ts";

const GRID = NdArray.from([[0, 1, 2], [3, 4, 5]]);

Deno.test("slices, stacks and concatenations have numpy's answers", () => {
  assert.deepEqual(GRID.slice("...", -1).toList(), [2, 5]);
  assert.deepEqual(GRID.slice(1, [null, null, -1]).toList(), [5, 4, 3]);
  assert.deepEqual(GRID.slice([0, 1], [1, null]).toList(), [[1, 2]]);
  assert.deepEqual(GRID.transpose().toList(), [[0, 3], [1, 4], [2, 5]]);
  assert.deepEqual(NdArray.stack([GRID, GRID.add(10)], { axis: -1 }).slice(1, 2).toList(), [5, 15]);
  assert.deepEqual(NdArray.concatenate([GRID, GRID], { axis: 1 }).slice(0).toList(), [0, 1, 2, 0, 1, 2]);
  assert.throws(() => GRID.get(2, 0), /2/);
  assert.throws(() => NdArray.concatenate([GRID, GRID.transpose()]), /Cannot join/);
});

Deno.test("arithmetic broadcasts, and a cast to bytes drops the fraction", () => {
  assert.deepEqual(GRID.div(5).mul(255).add(0.9).astype("uint8").toList(), [[0, 51, 102], [153, 204, 255]]);
  assert.deepEqual(GRID.sub(NdArray.from([0, 1, 2])).toList(), [[0, 0, 0], [3, 3, 3]]);
  assert.deepEqual([GRID.min(), GRID.max(), GRID.sum(), GRID.mean()], [0, 5, 15, 2.5]);
});

Deno.test("each space holds its samples, repeats them from a seed, and refuses others", () => {
  const cases = [
    [() => new Box(-1, 1, { shape: [2] }), [[0, 2], [0], [NaN, 0], 0]],
    [() => new Box(0, 255, { shape: [2], dtype: "uint8" }), [[0.5, 1], [256, 0]]],
    [() => new Box(-Infinity, Infinity, { shape: [1], dtype: "int8" }), [[128], [-129]]],
    [() => new Discrete(3), [3, -1, 0.5, [1]]],
    [() => new MultiDiscrete([2, 5]), [[2, 0], [0], [0, 1.5]]],
    [() => new Dict({ a: new Discrete(9), b: new Box(0, Infinity, [1]) }), [{ a: 0 }, { a: 9, b: [0] }, null]],
  ];
  for (const [make, outsiders] of cases) {
    const draw = (seed) => Array.from({ length: 30 }, ((space) => () => space.sample())(make().seed(seed)));
    assert(draw(1).every((sample) => make().contains(sample)), `${make()}`);
    assert.deepEqual(draw(1), draw(1));
    assert.notDeepEqual(draw(1), draw(2));
    for (const outsider of outsiders) assert(!make().contains(outsider), `${make()} holds ${outsider}`);
  }
});

Deno.test("a space refuses what it cannot stand for", () => {
  assert.deepEqual(new Box(0, Infinity, { shape: [1], dtype: "uint8" }).high.toList(), [255]);
  assert.throws(() => new Box(-5, 9, { shape: [1], dtype: "uint8" }), /by -5: expected an integer from 0 to 255/);
  assert.throws(() => new Box(0, 1, { shape: [2], dtpye: "uint8" }), /Did you mean "dtype"/);
  assert.throws(() => new Box(0, 1, { shape: [2], dtype: "f" }), /the dtype "f"/);
  for (const shape of [3, [-2]]) assert.throws(() => new Box(0, 1, { shape }), /^ArgumentError.* as shape/);
  assert.throws(() => new MultiDiscrete(5), /expected a list/);
  assert.throws(() => new Dict(), /expected an object of spaces/);
});

Deno.test("arrays survive a .npz archive, and a damaged one is refused", () => {
  const arrays = { "a/b": GRID, whole: GRID.astype("int64"), one: NdArray.from(7, "float64") },
    bytes = encodeNpz(arrays);
  assert.deepEqual(Object.fromEntries(decodeNpz(bytes, "it")), arrays);
  for (let length = 0; length < bytes.length; length += 37) {
    assert.throws(() => decodeNpz(bytes.subarray(0, length), "it"), /Cannot read it/);
  }
});
