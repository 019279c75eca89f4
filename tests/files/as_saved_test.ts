/** Files as people save them give what the clean file gives, or an error that names the cause. */
import assert from "node:assert/strict";
import { Buffer } from "node:buffer";
import { readdirSync, renameSync } from "node:fs";
import { join } from "node:path";
import { unzipSync, zipSync } from "fflate";
import * as roadbook from "../../mod.ts";
import { digest, logOf } from "../envs/play.ts";
import { copyOf } from "./readers.ts";

type Change = (text: string) => string | Uint8Array;

const ENCODINGS: Change[] = [
  (text) => `\ufeff\r\n${text.replaceAll("\n", "\r\n\r\n")}`,
  (text) => Buffer.from(`\ufeff${text}`, "utf16le"),
  (text) => Buffer.from(text, "utf16le").swap16(),
  (text) => Buffer.from(text, "latin1"),
];

const capitals = (text: string) => text.toUpperCase();
const commas = (text: string) => text.replace(/(?<=\d)\.(?=\d)/g, ",");
const quotedCommas = (text: string) => text.replace(/-?\d+\.\d+/g, (number) => `"${commas(number)}0000"`);
const TABLE: Change[] = [
  capitals,
  (text) => `Essai n° 3\n;;\n${commas(text.replaceAll(",", ";")).replace(",125", ",1250")}`,
];

/** By reader, the changes that must not change what it reads. */
const HARMLESS: Record<string, Change[]> = {
  config: [
    (text) => text.replace(/"\w+":(?! "cone"| \[40)|"planar"/g, capitals).replace("ERROR", "Error"),
    (text) =>
      `// Run 3\n${text.replace("false", "False").replaceAll(": ", ":\u00a0").replace(/\n}/, ", /* last */ }")}`,
  ],
  osm: [(text) => text.replace(/<osm[^]*/, capitals), (text) => text.replace(/l(at|on)="[^"]*"/g, commas)],
  metadata: [capitals, (text) => text.replace('"town.osm"', '".\\\\Town.osm"')],
  stoplines: [capitals, quotedCommas, (text) => text.replaceAll("traffic_light", "Traffic Light")],
  lights: [capitals],
  recording: [],
  mesh_json: [],
  rig: [(text) => text.replace(/<VISTA[^]*/, capitals), (text) => text.replace(/Value="[^"]*"/g, commas)],
  clock: TABLE,
  speed: TABLE,
  imu: TABLE,
  motion_log: TABLE,
  labels: TABLE,
  kitti_calibration: [capitals, commas],
  kitti_poses: [commas],
  kitti_times: [commas],
  obj: [capitals, commas, (text) => text.normalize("NFD")],
  mtl: [capitals, commas],
};

for (const [reader, changes] of Object.entries(HARMLESS)) {
  Deno.test(`another encoding, letter case or decimal mark changes nothing: ${reader}`, () => {
    using copy = copyOf(reader);
    const clean = digest(copy.read()), text = new TextDecoder().decode(copy.bytes);
    for (const change of [...ENCODINGS, ...changes]) {
      logOf(() => assert.equal(digest(copy.read(change(text))), clean, `${change}`));
    }
  });
}

const DOUBTFUL: [reader: string, from: string | RegExp, to: string, message: RegExp][] = [
  ["config", '"horizon"', '"map": "C", "horizon"', /config.json": the key "map" comes again on line 6/],
  ["config", '"horizon"', '"MAP": "C", "horizon"', /gives "map" twice/],
  ["config", '"SrX"', "“SrX”", /line 2 has “ in place of "/],
  ["config", "0.05", "0,05", /not valid JSON.*line 4/],
  ["config", /^[^]*/, "[1]", /holds \[ 1 \], not an object/],
  ["config", /^/, "PK\x03\x04", /zip archive or a spreadsheet/],
  ["stoplines", /"x": [\d.]+/, '"x": "1,234"', /stop line 0.* as x, got "1,234"/],
  ["rig", 'Value="60"', 'Value="1,234"', /"fx" is "1,234", not one number/],
  ["rig", 'Name="fy" Value="60"', 'Name="FX" Value="61"', /line 13 gives "fx" again/],
  ["speed", /\./g, ",", /line 2 has more cells than the header/],
  ["speed", "#time,speed", "speed,time", /time in column 2, and it belongs in column 1/],
  ["speed", "speed", "speed (km/h)", /speed in "km\/h"/],
  ["clock", "#frame,time", ",frame,time", /time in column 3/],
  ["motion_log", /^[^]*/, "t;speed;yaw rate\n0,5;1;0\n1.500;1;0", /time on line 3 is "1.500"/],
];

Deno.test("a file that could be read in two ways is refused, with the cause", () => {
  for (const [reader, from, to, message] of DOUBTFUL) {
    using copy = copyOf(reader);
    assert.throws(() => copy.read(new TextDecoder().decode(copy.bytes).replace(from, to)), message);
  }
});

Deno.test("what would be left out in silence is reported", () => {
  const cases = [
    ["stoplines", "traffic_light", "signal", /agent_type "signal", which stops no car/],
    ["mtl", "Floor", "Flor", /material "Floor", which no .mtl file gives/],
    ["osm", /(<node id="57".*)\/>/, '$1><tag k="ele" v="1,234"/></node>', /Node 57 has the ele .*1,234/],
    ["osm", /(<node id="57".*lon=)"[^"]*"/, '$1"11.06"', /has bounds of \d+ m and \d+ m, so a node lies far astray/],
  ] as const;
  for (const [reader, from, to, message] of cases) {
    using copy = copyOf(reader);
    let result;
    const log = logOf(() => result = copy.read(new TextDecoder().decode(copy.bytes).replace(from, to)));
    assert.match(`${log} ${result[0][1]}`, message);
  }
});

Deno.test("the files of a town and of a trace are found in capitals", async () => {
  const inCapitals = (folder: string) =>
    readdirSync(folder).forEach((name) => renameSync(join(folder, name), join(folder, capitals(name))));
  using town = copyOf("osm"), drive = copyOf("speed");
  const look = async () => {
    const sensors_configs = [{ type: "camera" }, { type: "lidar", yaw_res: 4, pitch_res: 2, name: "lidar_3d" }];
    using env = await roadbook.TraceEnv.open({ trace_paths: [drive.folder], sensors_configs, log_level: 50 });
    const { currentMap } = new roadbook.LaneletEnv({ map: town.folder, physics: "planar", log_level: 50 });
    return digest([env.reset({ seed: 0 }).obs, env.step([0]).obs, currentMap.stopPoints.map(({ x }) => x)]);
  };
  const clean = await look();
  [town.folder, drive.folder].forEach(inCapitals);
  assert.equal(await look(), clean);
});

Deno.test("a path is found whichever form its accents have on the disk", () => {
  using copy = copyOf("config");
  assert.deepEqual(roadbook.loadConfig(copy.path.normalize("NFD")), roadbook.loadConfig(copy.path));
});

Deno.test("one changed bit in a driver or a texture is noticed", () => {
  using driver = copyOf("driver"), texture = copyOf("texture");
  const stored = zipSync(unzipSync(driver.bytes), { level: 0 });
  assert.equal(digest(driver.read(stored)), digest(driver.read()));
  assert.throws(() => driver.read(stored.with(1000, stored[1000] ^ 1)), /fc_1\/kernel.npy" is damaged/);
  assert.throws(() => texture.read(texture.bytes.with(19, 1)), /paint.png" as PNG/);
});

Deno.test("loadConfig gives plain values, names the file in an error, and reads back what an env's config writes", () => {
  using copy = copyOf("config");
  const { loadConfig, MetaDriveEnv, MultiAgentRoundaboutEnv } = roadbook;
  assert.deepEqual(loadConfig(copy.path), JSON.parse(new TextDecoder().decode(copy.bytes)));
  assert.throws(
    () => loadConfig(copy.path, roadbook.ScenarioEnv),
    /config.json"\. Cannot set "map": ScenarioEnv has no/,
  );
  assert.throws(() => loadConfig(copy.path, "MetaDriveEnv"), /expected a class/);
  for (const Env of [MetaDriveEnv, MultiAgentRoundaboutEnv, roadbook.LaneletEnv, roadbook.ScenarioEnv]) {
    using first = new Env({ physics: "planar", log_level: "ERROR" });
    Deno.writeTextFileSync(copy.path, JSON.stringify(first.config));
    using second = new Env(loadConfig(copy.path, Env));
    assert.equal(digest(second.reset({ seed: 0 }).obs), digest(first.reset({ seed: 0 }).obs), Env.name);
  }
});
