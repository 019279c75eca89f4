/** The formats of recorded drives and their meshes: video, HDF5, CSV and OBJ. */
import assert from "node:assert/strict";
import { Buffer } from "node:buffer";
import { join } from "node:path";
import { Canvas } from "skia-canvas";
import { NdArray, Random, RoadbookError, trace } from "../../mod.ts";
import { writeAtomically } from "../../lib/core/files.ts";
import { numberColumn, parseCsv, timeColumn } from "../../lib/formats/csv.ts";
import { Hdf5Reader, Hdf5Writer, loadHdf5 } from "../../lib/formats/hdf5.ts";
import { readObj } from "../../lib/formats/obj.ts";
import { VideoReader } from "../../lib/formats/video/reader.ts";
import { VideoWriter } from "../../lib/formats/video/writer.ts";
import { assertClose } from "../close.ts";
import { mutate } from "../mutate.ts";
import { scratchFolder } from "../trace/fixtures.ts";

Deno.test("frames come back in any order, from each container, with and without frames that look ahead", () => {
  using folder = scratchFolder();
  for (const name of ["a.avi", "b.mp4", "100%d.mkv"]) {
    for (const bFrames of [0, 2]) {
      const path = join(folder.path, name),
        writer = new VideoWriter(path, { width: 33, height: 17, frameRate: 30, bFrames });
      for (let frame = 0; frame < 50; frame++) writer.write(NdArray.full([17, 33, 3], 5 * frame, "uint8"));
      writer.close();
      using reader = new VideoReader(path);
      for (const frame of [...new Random(0).shuffle([...Array(50).keys()]), 0, 1]) {
        assertClose(reader.read(frame, [4, 4]).mean(), 5 * frame, 2, `${name} ${bFrames} ${frame}`);
      }
      assert.throws(() => reader.read(50), /ends before frame 50/);
      assertClose(reader.read(3).mean(), 15, 2);
    }
  }
  assert.throws(
    () => new VideoReader(writeAtomically(join(folder.path, "text.avi"), "no video")),
    /text.avi.*not a video/,
  );
});

Deno.test("a video that its file says to turn or mirror is read upright", () => {
  using folder = scratchFolder();
  const path = join(folder.path, "phone.mp4"), writer = new VideoWriter(path, { width: 48, height: 32, frameRate: 9 });
  // Six squares, numbered along the rows by their brightness.
  writer.write(NdArray.zeros([32, 48, 3], "uint8").map((_, i) => 40 * (3 * (i / 144 >> 4) + (i / 3 % 48 >> 4))));
  writer.close();
  const bytes = Buffer.from(Deno.readFileSync(path)), matrix = bytes.indexOf("tkhd") + 44;
  const cases = [
    [[1, 0, 0, 1], [[0, 1, 2], [3, 4, 5]]],
    [[-1, 0, 0, -1], [[5, 4, 3], [2, 1, 0]]],
    [[0, 1, -1, 0], [[3, 0], [4, 1], [5, 2]]], // A quarter turn clockwise, as from a phone held upright.
    [[0, -1, 1, 0], [[2, 5], [1, 4], [0, 3]]],
    [[-1, 0, 0, 1], [[2, 1, 0], [5, 4, 3]]],
  ];
  for (const [entries, squares] of cases) {
    [0, 4, 12, 16].forEach((at, i) => bytes.writeInt32BE(entries[i] << 16, matrix + at));
    using reader = new VideoReader(writeAtomically(path, bytes));
    const size = [squares.length, squares[0].length];
    assert.deepEqual([reader.height / 16, reader.width / 16], size);
    for (const picture of [reader.read(0).slice("8::16", "8::16"), reader.read(0, size)]) {
      assertClose(picture.slice("...", 1).div(40).data, squares.flat(), 0.2);
    }
  }
});

Deno.test("HDF5 rows of uneven length come back padded, and faults are named", async () => {
  using folder = scratchFolder();
  await loadHdf5();
  const path = join(folder.path, "rows.h5"), writer = new Hdf5Writer(path);
  for (const rows of [[[1, 2]], [[3, 4], [5, 6]]]) writer.append("xy", NdArray.from(rows, "float32"));
  writer.close();
  using reader = new Hdf5Reader(path, "points");
  assert.deepEqual([0, 1].map((row) => reader.read("xy", row).toList()), [[[1, 2], [0, 0]], [[3, 4], [5, 6]]]);
  assert.throws(() => reader.read("xyz"), /no dataset "xyz", only "xy"/);
  assert.throws(() => new Hdf5Reader(writeAtomically(join(folder.path, "text.h5"), "no"), "points"), /not HDF5/);
});

Deno.test("a table reads the same with titles, other delimiters and decimal commas", () => {
  for (
    const text of [
      "#t,v\n0,1.5\n1,2",
      "My drive\n\nt;v\n0;1,5\n\n1;2\n",
      't\tv\n"0"\t"1.5"\n1\t2e0',
      "0  1.5\n# note\n1  2",
    ]
  ) {
    assert.deepEqual([...numberColumn(parseCsv(text), 1, "speed")], [1.5, 2], text);
  }
  assert.throws(() => numberColumn(parseCsv("0,1\n1,n/a"), 1, "speed"), /speed on line 2 is "n\/a"/);
  assert.deepEqual(parseCsv("time,speed\ns,km/h\n0,1").header, ["time s", "speed km/h"]);
  assert.throws(() => timeColumn(parseCsv("0,1\n#DIV/0!,1"), 0), /time on line 2/);
  assert.throws(() => timeColumn(parseCsv("1,1\n0,1"), 0), /goes back on line 2/);
});

Deno.test("a table loses neither its header to a title or a note, nor rows to a stray quote or a bad first cell", () => {
  for (const text of ["Drive 3, Munich, May\nt,km/h\n0,1", "t,km/h\n# dry, sunny\n0,1", "#t,km/h\n# a, b, c\n0,1"]) {
    assert.deepEqual(parseCsv(text).header, ["t", "km/h"], text);
  }
  assert.deepEqual([...numberColumn(parseCsv("t;v\n\u22121;\u22122\n1;2"), 1, "speed")], [-2, 2]);
  assert.throws(() => timeColumn(parseCsv("t,v\nNaN,NaN\n1,2"), 0), /time on line 2 is "NaN"/);
  assert.throws(() => parseCsv('0,1,a\n1,1,"5" wheel\n2,2,b\n3,3,"c"\n4,4,d'), /quote on line 2/);
  assert.throws(() => timeColumn(parseCsv("#time,sky\n,day\n1,night"), 0), /time on line 2 is ""/);
  assert.deepEqual(parseCsv("time,speed\n,km/h\n0,1").header, ["time", "speed km/h"]);
  assert.throws(() => parseCsv('0,1,a\n1,1,"b\n2,2,c'), /quote on line 2/);
  assert.deepEqual(parseCsv('0,1,"two\nlines"\n1,2,a').rows.map(({ line }) => line), [1, 3]);
});

Deno.test("materials that differ only after a # are told apart", () => {
  using folder = scratchFolder();
  writeAtomically(join(folder.path, "a.mtl"), "newmtl Material #25\nKd 1 0 0\nnewmtl Material #26 # sky\nKd 0 0 1");
  const text = "mtllib a.mtl\nv 0 0 0 #1\nusemtl Material #25\nf 1 1 1 #2\nusemtl Material #26\nf 1 1 1";
  const parts = readObj(writeAtomically(join(folder.path, "a.obj"), text));
  assert.deepEqual(parts.map(({ material }) => material.color), [[1, 0, 0], [0, 0, 1]]);
});

const WEDGE =
  "mtllib my car.mtl\nv 0 0 0\nv 100 0 0\nv 100 0 400\nv 0 80 400 # the nose\nvt 0 0\nvt 1 1\nusemtl skin\nf 1/1 2/2 3/2 -1/-2\nusemtl red\nf 1 2 \\\n 4\n";

Deno.test("a mesh is read with its materials and a JPEG texture, and stands on the origin facing forward", () => {
  using folder = scratchFolder();
  assert.throws(() => new trace.MeshLib([folder.path]), /no .obj file/);
  assert.throws(() => new trace.MeshLib([join(folder.path, "cars")]), /no such folder/);
  const canvas = new Canvas(4, 4), context = canvas.getContext("2d");
  context.fillStyle = "#0000ff";
  context.fillRect(0, 0, 4, 4);
  writeAtomically(join(folder.path, "one", "skin.jpg"), canvas.toBufferSync("jpg"));
  writeAtomically(
    join(folder.path, "one", "my car.mtl"),
    "newmtl skin\nmap_Kd -s 1 1 1 C:\\art\\Skin.JPG\nnewmtl red\nKd 1 0 0\n",
  );
  writeAtomically(join(folder.path, "one", "wedge.obj"), WEDGE);
  const library = new trace.MeshLib(folder.path), [skin, red] = library.tmeshes[0].parts;
  library.reset(2);
  assertClose(library.agentsMeshesDim.flat(), [1.125, 4.5, 1.125, 4.5], 1e-6);
  assertClose(skin.mesh.positions.slice(9), [0.5625, 0.9, -2.25], 1e-6);
  assertClose(skin.texture!.data.slice(0, 3), [0, 0, 255], 3);
  assert.deepEqual([skin.mesh.indices.length, [...skin.mesh.uvs!.slice(0, 4)], red.color], [6, [0, 1, 1, 0], [
    255,
    0,
    0,
  ]]);
});

Deno.test("a damaged mesh loads or gets a Roadbook error", () => {
  using folder = scratchFolder();
  const random = new Random(0), bytes = new TextEncoder().encode(WEDGE.slice(WEDGE.indexOf("\n")));
  trace.setLevel("ERROR");
  for (let run = 0; run < 200; run++) {
    try {
      for (
        const { positions, indices } of readObj(writeAtomically(join(folder.path, "a.obj"), mutate(bytes, random)))
      ) {
        assert(positions.every(Number.isFinite) && indices.every((index) => 3 * index < positions.length));
      }
    } catch (error) {
      assert(error instanceof RoadbookError, `${error}`);
    }
  }
  trace.setLevel("INFO");
});
