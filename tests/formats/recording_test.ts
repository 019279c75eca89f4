/** The formats of recorded drives and their meshes: video, HDF5, CSV and OBJ. */
import assert from "node:assert/strict";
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
