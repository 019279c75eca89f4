import assert from "node:assert/strict";
import { Buffer } from "node:buffer";
import * as fc from "fast-check";
import { FileError, NdArray, Random } from "../../lib/core/mod.ts";
import { decodePickle, encodePickle, PickleAs, PickledObject, readPickle } from "../../lib/formats/pickle.ts";
import { mutate } from "../mutate.ts";

const FIXTURES = ["numpy1_protocol2", "numpy1_protocol5", "numpy2_protocol3", "numpy2_protocol4", "numpy2_protocol5"]
  .map((name) => new URL(`fixtures/${name}.pkl`, import.meta.url));
const bytesOf = (text) => Buffer.from(text, "latin1");

Deno.test("pickles of protocols 2 to 5, from numpy 1 and 2, give the same data", () => {
  for (const file of FIXTURES) {
    const data = readPickle(file, "a fixture"), grid = [[0, 1, 2], [3, 4, 5]];
    assert.deepEqual(data.plain.slice(0, 8), [null, true, -7, 70000, 2 ** 40, -(2n ** 70n), 0.5, "Straße"]);
    assert.deepEqual(data.plain.slice(8), [Uint8Array.of(0, 255), [1, [2]], new Set([3]), new Set([4])]);
    assert.deepEqual(Object.entries(data.keys), [["5", "int"], ["1,a", "tuple"], ["__proto__", "text"]]);
    assert.deepEqual(data.collections, [{ a: 1 }, { b: 2 }, [3]]);
    assert.equal(data.shared[0], data.shared[1]);
    for (const array of [...data["same array twice"], data.fortran]) assert.deepEqual(array.toList(), grid);
    for (const array of data.dtypes) assert.deepEqual(array.toList(), [[-1, 0, 1], [2, 3, 4]]);
    assert.equal(data.dtypes.map((array) => array.dtype).join(), "float32,float32,float64,int8,int16,int32,int64");
    assert.deepEqual([data.permuted.shape, data.permuted.get(2, 1, 1)], [[3, 4, 2], 21]);
    assert(data.mask.equals(NdArray.from([[0, 0, 0], [1, 1, 1]], "bool")));
    assert.deepEqual(data.empty.shape, [0, 3]);
    assert.deepEqual([data.strings, data.objects], [[["a", "bc"], ["", "道"]], [null, "x", 1]]);
    assert.deepEqual(data.scalars, [0.25, -3, true, "hi", 2n ** 63n + 1n]);
    assert.deepEqual([...readPickle(file, "", { dicts: "map" }).get("keys").keys()], [5, [1, "a"], "__proto__"]);
  }
});

Deno.test("a class outside the list is named, and one inside it comes back as data", () => {
  const bytes = encodePickle(new PickledObject("shapes.Circle", { radius: 2 }));
  assert.throws(() => decodePickle(bytes), /"shapes.Circle".*no code is run/);
  assert.deepEqual(decodePickle(bytes, { classes: ["shapes.Circle"] }).state, { radius: 2 });
  assert.throws(() => decodePickle(bytesOf("\x80\x02cbuiltins\nprint\n)R.")), /"builtins.print"/);
});

Deno.test("cycles, multiplying references, oversized tensors and other files are refused", () => {
  assert.throws(() => decodePickle(bytesOf("\x80\x02]q\x00h\x00a.")), /contains itself/);
  assert.throws(() => decodePickle(bytesOf(`\x80\x02]${"2\x86".repeat(60)}.`)), /too many values/);
  const tensor = Buffer.from(encodePickle(PickleAs.tensor(NdArray.zeros([7]))));
  tensor.writeInt32LE(2e9, tensor.lastIndexOf(bytesOf("(J\x07")) + 2);
  assert.throws(() => decodePickle(tensor), /larger than its size allows/);
  assert.throws(() => decodePickle(bytesOf("{}")), /not a pickle/);
  assert.throws(() => decodePickle(bytesOf("\x80\x04X\xff\xff\xff\x7f")), /cut short/);
});

Deno.test("plain data and arrays survive writing and reading", () => {
  const leaf = fc.oneof(fc.double(), fc.maxSafeInteger(), fc.string({ unit: "grapheme" }), fc.uint8Array());
  const data = fc.array(fc.dictionary(fc.string(), fc.array(leaf), { noNullPrototype: true }));
  fc.assert(fc.property(data, (value) => assert.deepEqual(decodePickle(encodePickle(value)), value)), { seed: 1 });
  for (const dtype of ["bool", "uint8", "int16", "int32", "int64", "float32", "float64"]) {
    const array = NdArray.from([[-3, 0, 2 ** 40], [1.5, 7, 100]], dtype);
    for (const form of [array, PickleAs.tensor(array)]) assert(decodePickle(encodePickle(form)).equals(array), dtype);
  }
});

Deno.test("a mutated pickle gives a value or a FileError", () => {
  const random = new Random(7), tensor = encodePickle([PickleAs.tensor(NdArray.zeros([2, 3]))]);
  let refused = 0;
  for (const bytes of [...FIXTURES.map((file) => Deno.readFileSync(file)), tensor]) {
    for (let round = 0; round < 400; round++) {
      try {
        decodePickle(mutate(bytes, random));
      } catch (error) {
        if (!(error instanceof FileError)) throw error;
        refused++;
      }
    }
  }
  assert(refused > 1000 && refused < 2400);
});

Deno.test("arrays of objects and of strings keep their order, however they lay in memory", () => {
  const { objects, strings, permuted } = readPickle(new URL("fixtures/orders.pkl", import.meta.url), "a fixture");
  for (const array of [objects, strings]) assert.deepEqual(array, [["a", "b", "c"], ["d", "e", "f"]]);
  assert.deepEqual(permuted, [[["a", "b"], ["e", "f"]], [["c", "d"], ["g", "h"]]]);
});
