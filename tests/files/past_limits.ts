/** An input just past each limit of `docs/limits.md`. `limits_test.ts` runs this under a cap on memory. */
import { Buffer } from "node:buffer";
import { join } from "node:path";
import process from "node:process";
import { zipSync } from "fflate";
import * as roadbook from "../../mod.ts";
import { readCsv } from "../../lib/formats/csv.ts";
import { Hdf5Reader, Hdf5Writer, loadHdf5 } from "../../lib/formats/hdf5.ts";
import { readObj } from "../../lib/formats/obj.ts";
import { encodePickle } from "../../lib/formats/pickle.ts";
import { encodePng } from "../../lib/formats/png.ts";
import { VideoReader } from "../../lib/formats/video/reader.ts";
import { VideoWriter } from "../../lib/formats/video/writer.ts";
import { readTexture } from "../../lib/trace/texture_files.ts";
import { FAST } from "../envs/play.ts";

const { NdArray } = roadbook, [folder, limits] = Deno.args, path = join(folder, "file");

/** The path of a file of these parts. A part is text, bytes, or `[text, times]`. */
function file(...parts: (string | Uint8Array | [string, number])[]): string {
  Deno.writeFileSync(path, new Uint8Array());
  for (const part of parts) {
    const bytes = Array.isArray(part) ? Buffer.alloc(part[0].length * part[1], part[0]) : Buffer.from(part, "latin1");
    Deno.writeFileSync(path, bytes, { append: true });
  }
  return path;
}

const ofSize = (bytes: number) => (Deno.truncateSync(file(), bytes), path);
const each = (count: number, make: (i: number) => string) => Array.from({ length: count }, (_, i) => make(i)).join("");
const env = (config: object, Env = roadbook.MetaDriveEnv) => new Env({ ...FAST, ...config });
const table = (path: string) => readCsv(path, "a table", () => {});
const pickle = (path: string) => roadbook.BaseMesh.unpickle(path);
const rig = (rigPath: string) => new roadbook.trace.CameraParams({ rigPath });
const camera = (side: number) => ({ image_observation: true, sensors: { rgb_camera: ["RGBCamera", side, side] } });

/** Loads a map of two nodes, `gap` metres apart, and of ways that run to and fro between them. */
function osm({ gap = 1, points = 2, ways = 1, lanelets = 1 }) {
  const node = (id: number) => `<node id="${id}"><tag k="local_x" v="${id * gap}"/><tag k="local_y" v="0"/></node>`;
  const way = (id: number) => `<way id="${id}">${each(points, (i) => `<nd ref="${i % 2}"/>`)}</way>`;
  const side = (role: string) => each(ways, (ref) => `<member type="way" ref="${ref}" role="${role}"/>`);
  const lanelet = (id: number) =>
    `<relation id="${id}">${side("left")}${side("right")}<tag k="type" v="lanelet"/></relation>`;
  return roadbook.loadLaneletMap(file("<osm>", each(2, node), each(ways, way), each(lanelets, lanelet), "</osm>"));
}

function scenario(length: number, tracks: number, polyline = NdArray.zeros([0, 2])) {
  const description = { length, metadata: {}, dynamic_map_states: {}, map_features: { lane: { polyline } } };
  const pickled = encodePickle({ ...description, tracks: { ...Array(tracks).fill(null) } });
  return roadbook.loadScenario(file(pickled));
}

/** A pickle of one numpy array, whose shape says `count`. `padding` bytes earn it the full allowance. */
function hollowArray(count: number, padding: number): string {
  const bytes = Buffer.from(encodePickle([new Uint8Array(padding), NdArray.zeros([77_777], "uint8")]));
  bytes.writeInt32LE(count, bytes.indexOf(Buffer.of(0x4a, 0xd1, 0x2f, 1, 0)) + 1);
  return file(bytes);
}

function hollowArchive(size: number): string {
  const bytes = Buffer.from(zipSync({ "a.npy": new Uint8Array(100) }, { level: 0 }));
  bytes.writeUInt32LE(size, bytes.indexOf("PK\x01\x02") + 24);
  return file(bytes);
}

function video(width: number): string {
  using writer = new VideoWriter(`${path}.avi`, { width, height: 16, frameRate: 10 });
  writer.write(NdArray.zeros([16, width, 3], "uint8"));
  return `${path}.avi`;
}

async function hdf5(count: number) {
  await loadHdf5();
  const writer = new Hdf5Writer(`${path}.h5`), rows = 1000;
  // Rows are padded to the longest, so one long row makes them all long.
  for (let row = 0; row < rows; row++) {
    writer.append("xyz", NdArray.zeros([row ? 0 : Math.ceil(count / rows), 1], "uint8"));
  }
  writer.close();
  using reader = new Hdf5Reader(`${path}.h5`, "sweeps");
  return reader.read("xyz");
}

const PAST: Record<string, (n: number) => unknown> = {
  "Bytes in a text file, a texture, a driver or a KITTI sweep": (n) => roadbook.loadConfig(ofSize(n)),
  "Levels of nesting in a config": (n) => new roadbook.Config(JSON.parse(`${'{"a":'.repeat(n)}0${"}".repeat(n)}`)),
  "Levels of nesting in JSON": (n) => roadbook.loadConfig(file(["[", n], ["]", n])),
  "Values in JSON, where a list or an object counts three times": (n) =>
    roadbook.loadConfig(file("[", ["[],", Math.ceil(n / 3)], "]")),
  "Keys in one JSON object": (n) => roadbook.loadConfig(file("{", each(n, (i) => `"${i}":0,`), "}")),
  "Levels of nesting in XML": (n) => rig(file(["<a>", n], ["</a>", n])),
  "Tags in a rig file": (n) => rig(file("<a>", ["<b/>", n - 2], "</a>")),
  "Tags in an OSM file": (n) => roadbook.loadLaneletMap(file("<osm>", ["<b/>", n - 2], "</osm>")),
  "Ways in one bound of a lanelet": (ways) => osm({ ways }),
  "Metres in one such way": (gap) => osm({ gap }),
  "Points in all bounds of a map": (n) => osm({ points: 5000, lanelets: Math.ceil(n / 10_000) }),
  "Lanelets that start at one pair of nodes": (lanelets) => osm({ lanelets }),
  "Rows in a table": (n) => table(file(["1,2\n", n])),
  "Cells in a table": (n) => table(file("sep=,\n", [",", n])),
  "Lines in an OBJ or MTL file": (n) => readObj(file(["v\n", n])),
  "Spaces and tabs in an OBJ file": (n) => readObj(file("v 0 0 0\nf", [" 1", n])),
  "Bytes in a pickle": (n) => pickle(ofSize(n)),
  "Levels of nesting in a pickle": (n) => pickle(file("\x80\x02N", Buffer.alloc(n, 0x85), ".")),
  "Instructions in a pickle": (n) => pickle(file("\x80\x02", ["N0", Math.ceil(n / 2)], "N.")),
  "Array elements in a pickle": (n) => pickle(hollowArray(n, n / 1000)),
  "Bytes that a `.npz` archive unpacks to": (n) => roadbook.loadExpert(hollowArchive(n)),
  "Files in a `.npz` archive": (n) =>
    roadbook.loadExpert(file(zipSync({ ...Array(n).fill(new Uint8Array()) }, { level: 0 }))),
  "Numbers in one read from HDF5": hdf5,
  "Steps in a scenario": (n) => scenario(n, 1),
  "Steps times tracks and lights in a scenario": (n) => scenario(Math.ceil(n / 100), 100),
  "Numbers in a scenario's map": (n) => scenario(1, 1, NdArray.zeros([Math.ceil(n / 2), 2], "uint8")),
  "Pixels on a side of a texture": (n) => readTexture(file(encodePng(NdArray.zeros([1, n, 3], "uint8"))), new Map()),
  "Pixels on a side of a video": (n) => new VideoReader(video(n + n % 2)),
  "Pixels on a side of a rig's camera": (n) =>
    rig(file(`<a><camera><property name="width" value="${n}"/></camera></a>`)),
  "Pixels on a side of a simulated camera": (n) => env(camera(n)),
  "Pixels on a side of a top-down picture": (n) =>
    roadbook.drawMap(roadbook.generateMap({ blocks: 1 }), { screenSize: [n, n] }),
  "Frames in a stack of images": (stack_size) => env({ stack_size }),
  "Values in a stack of images": (n) => env({ ...camera(Math.ceil(Math.sqrt(n / 3 / 64))), stack_size: 64 }).reset(),
  "Beams of a lidar or a detector": (num_lasers) => env({ vehicle_config: { lidar: { num_lasers } } }),
  "Blocks in a generated map": (blocks) => roadbook.generateMap({ blocks }),
  "Lanes each way": (lane_num) => env({ map_config: { lane_num } }),
  "Entries of `actors`": (n) => env({ actors: Array(n).fill({ kind: "cone", position: [9, 0] }) }),
  "Agents": (num_agents) => env({ num_agents }, roadbook.MultiAgentMetaDrive),
  "Envs in a `VectorEnv`": (numEnvs) => roadbook.VectorEnv.create("MetaDriveEnv", FAST, { numEnvs }),
  "Workers of a `VectorEnv`": (workers) => roadbook.VectorEnv.create("MetaDriveEnv", FAST, { numEnvs: 1, workers }),
  "Items in a batch of meshes": (n) => roadbook.BaseMesh.empty().expand(n),
  "Elements of an `NdArray`": (n) => NdArray.zeros([n]),
  "Axes of an `NdArray`": (n) => NdArray.zeros(Array(n).fill(1)),
};

const refusals = {};
for (const [name, past] of Object.entries(PAST)) {
  try {
    await past(JSON.parse(limits)[name] + 1);
    refusals[name] = "It was accepted.";
  } catch (error) {
    refusals[name] = error instanceof roadbook.RoadbookError ? error.message : `It threw a bare ${error.name}.`;
  }
}
console.log(JSON.stringify({ refusals, peakBytes: 1024 * process.resourceUsage().maxRSS }));
