import assert from "node:assert/strict";
import { basename, join } from "node:path";
import { decodePickle, encodePickle, PickledObject } from "../../../lib/formats/pickle.ts";
import { skimPickleKeys } from "../../../lib/formats/pickle/keys.ts";
import { FileError, loadScenario, Logger, NdArray, Random, ScenarioDataset, ScenarioMap } from "../../../mod.ts";
import { mutate } from "../../mutate.ts";
import { sharedPath, sharedTest } from "../../shared.ts";
import { FAR, folderOf, light, line, log, STEPS, track, warningsOf } from "./logs.ts";

const named = (id: string) => log({ id });
const idsIn = (path: string) => [...new ScenarioDataset(path)].map(({ id }) => id);
const fileOf = (value: unknown) => join(folderOf({ "sd_one.pkl": value }), "sd_one.pkl");

Deno.test("a summary gives the order, and a mapping the folders, also as Windows writes them", () => {
  const folder = folderOf({
    "set/dataset_summary.pkl": { "sd_z.pkl": {}, "sd_a.pkl": {}, "sd_m.pkl": {} },
    "set/dataset_mapping.pkl": { "sd_a.pkl": "part\\deep", "sd_z.pkl": "../beside" },
    "set/part/deep/sd_a.pkl": named("a"),
    "beside/sd_z.pkl": named("z"),
    "set/sd_m.pkl": named("m"),
    "set/sd_unlisted.pkl": named("unlisted"),
  });
  assert.deepEqual(idsIn(join(folder, "set")), ["z", "a", "m"]);
  assert.deepEqual(idsIn(join(folder, "set/dataset_summary.pkl")), ["z", "a", "m"]);
  assert.deepEqual(idsIn(join(folder, "beside/sd_z.pkl")), ["z"]);
  Deno.removeSync(join(folder, "set/dataset_summary.pkl"));
  assert.deepEqual(idsIn(join(folder, "set")), ["a", "z"]);
});

Deno.test("with no summary, files are found by name, in nested folders too", () => {
  const folder = folderOf({
    "10.pkl": named("ten"),
    "9.pkl": named("nine"),
    "._sd_a.pkl": new Uint8Array(4),
    "notes.pkl": {},
    "part/dataset_summary.pkl": { "sd_y.pkl": {}, "sd_x.pkl": {} },
    "part/sd_x.pkl": named("x"),
    "part/sd_y.pkl": named("y"),
  });
  assert.deepEqual(idsIn(folder), ["nine", "ten", "y", "x"]);
});

Deno.test("of 100,000 listed files, the absent ones give one warning, and an error only when asked for", () => {
  const summary = new Map(Array.from({ length: 100_000 }, (_, i) => [`sd_${i}.pkl`, { sdc_id: "ego" }]));
  const folder = folderOf({ "dataset_summary.pkl": summary, "sd_99999.pkl": named("last") });
  let dataset!: ScenarioDataset;
  assert.match(warningsOf(() => dataset = new ScenarioDataset(folder)), /^.* 99999 cannot be found: ".*sd_0.pkl".*$/);
  assert.deepEqual([dataset.length, dataset.get(99_999).id], [100_000, "last"]);
  assert.throws(() => dataset.get(7), /sd_7\.pkl": there is no such file/);
  assert.throws(() => dataset.get(100_000), /has scenarios 0 to 99999/);
});

Deno.test("a long summary decides the list where its mapping differs, and is not read through where they agree", () => {
  const names = Array.from({ length: 400 }, (_, i) => `sd_${i}.pkl`), filler = new Uint8Array(50_000).fill(7);
  const summary = encodePickle(new Map(names.map((name) => [name, filler])));
  const listed = (mapped: string[]) => {
    const mapping = new Map(mapped.map((name) => [name, ""]));
    const folder = folderOf({ "dataset_summary.pkl": summary, "dataset_mapping.pkl": mapping });
    return new ScenarioDataset(folder, { logger: new Logger("test", "ERROR") }).files.map((file) => basename(file));
  };
  for (const mapped of [[...names, "sd_more.pkl"], names.slice(0, 200), [names[1], names[0], ...names.slice(2)]]) {
    assert.deepEqual(listed(mapped), names);
  }
  summary.fill(0xff, 10e6, 11e6);
  assert.deepEqual(listed(names), names);
});

Deno.test("the cache keeps recent scenarios, up to its size", () => {
  const folder = folderOf(Object.fromEntries([0, 1, 2, 3].map((i) => [`sd_${i}.pkl`, named(`${i}`)])));
  const dataset = new ScenarioDataset(folder, { cacheBytes: 20_000 }), first = dataset.get(0);
  dataset.get(1);
  assert.equal(dataset.get(0), first);
  [1, 2, 3].forEach((index) => dataset.get(index));
  assert.notEqual(dataset.get(0), first);
});

Deno.test("each fault gets an error that names the file and the cause", () => {
  const good = log(), { metadata, ...bare } = good, car = track("VEHICLE", [0, 0]);
  const withState = (state: object) => log({ tracks: { car: { ...car, state: { ...car.state, ...state } } } });
  const faults: [unknown, RegExp][] = [
    [encodePickle(good).slice(0, 3000), /cut short/],
    [new Uint8Array(0), /it is empty/],
    [new TextEncoder().encode("version https://git-lfs"), /Git LFS pointer/],
    [[1, 2], /not a scenario/],
    [{ ...bare, sdc_index: 0 }, /no "metadata".*older layout/],
    [{ ...good, tracks: { ego: { type: "VEHICLE", state: NdArray.full([STEPS, 10], 0) } } }, /older layout/],
    [{ ...good, dynamic_map_states: [[], []] }, /older layout/],
    [{ ...good, metadata: { ...metadata, sdc_id: 5 } }, /no ego track: "metadata.sdc_id" is 5/],
    [{ ...good, metadata: {} }, /no ego track: .*no "sdc_id"/],
    [log({ tracks: { ego: track("VEHICLE", [0, 0], { seen: () => false }) } }), /no ego track: .*valid at no step/],
    [withState({ heading: [0, 0] }), /"heading" of the track "car" has 2 steps, and the log 91/],
    [withState({ position: NdArray.full([STEPS, 3], NaN) }), /"position" of the track "car" is NaN at step 0/],
    [log({ features: { far: line("LANE_FREEWAY", [[0, 0], [1e7, 0]]) } }), /map feature "far" has the point/],
    [log({ lights: { a: { ...light(), stop_point: null } } }), /stop point of the light "a"/],
    [log({ lights: { a: { ...light(), stop_point: [] } } }), /light "a" should be one point/],
  ];
  for (const [value, cause] of faults) {
    const file = fileOf(value);
    assert.throws(() => loadScenario(file), (error: Error) => {
      assert.match(error.message, cause);
      return error instanceof FileError && error.message.includes(file);
    });
  }
  const empty = folderOf({ "notes.pkl": {} }), cut = encodePickle({ "sd_a.pkl": {}, "sd_b.pkl": {} }).slice(0, -9);
  assert.throws(() => new ScenarioDataset(`${empty}/typo`), /typo": there is no such folder/);
  assert.throws(() => new ScenarioDataset(empty), new RegExp(`${basename(empty)}": it has no sd_\\*\\.pkl file`));
  assert.throws(() => new ScenarioDataset(folderOf({ "dataset_summary.pkl": cut })), /summary\.pkl": .*cut short/);
  assert.throws(() => new ScenarioDataset(folderOf({ "dataset_mapping.pkl": { "sd_a.pkl": 3 } })), /gives 3 as the/);
});

Deno.test("lists, MetaDrive's dict class, a number for an id and lights with a place at each step all read alike", () => {
  const usual = log({ lights: { a: light() } }), { ego } = usual.tracks, expected = loadScenario(fileOf(usual));
  const state = Object.fromEntries(Object.entries(ego.state).map(([key, array]) => [key, array.toList()]));
  const places = NdArray.from([[0, 0, 0], ...Array(STEPS - 1).fill([FAR[0] + 50, FAR[1], 0])], "float64");
  const varied = {
    ...usual,
    metadata: { ...usual.metadata, sdc_id: 7 },
    tracks: new Map([[7, { ...ego, state }]]),
    dynamic_map_states: { a: { state: { ...light().state, stop_point: places } } },
  };
  const wrapped = new PickledObject("metadrive.scenario.scenario_description.ScenarioDescription", null, [varied]);
  const actual = loadScenario(fileOf(wrapped));
  assert.deepEqual([{ ...actual.ego, id: "ego" }, actual.lights], [expected.ego, expected.lights]);
  assert.deepEqual([actual.origin, actual.lights[0].position, actual.lights[0].states[10]], [FAR, [50, 0], "green"]);
});

Deno.test("a damaged scenario gives a map or a FileError, and nothing else", () => {
  const bytes = encodePickle(log({ lights: { a: light() } })), random = new Random(0), file = fileOf(bytes);
  let refused = 0;
  for (let round = 0; round < 300; round++) {
    Deno.writeFileSync(file, mutate(bytes, random));
    try {
      assert(Object.values(new ScenarioMap(loadScenario(file)).marks.grid.bounds).every(Number.isFinite));
    } catch (error) {
      if (!(error instanceof FileError)) throw error;
      refused++;
    }
  }
  assert(refused > 30 && refused < 300, `${refused}`);
});

Deno.test("skimming a dict gives the keys that reading it does", () => {
  const value = (i: number) =>
    [{ a: [1.5, "x"], b: new Set(["y"]) }, "text", NdArray.full([300_000], 1), [[]], 7][i % 5];
  for (const size of [0, 1, 2, 13]) {
    const dict = Object.fromEntries(Array.from({ length: size }, (_, i) => [`sd_é${i}.pkl`, value(i)]));
    assert.deepEqual(skimPickleKeys(fileOf(dict)), Object.keys(dict));
  }
  for (const other of [["a", "b"], new Map([[1, "a"]]), "a"]) assert.equal(skimPickleKeys(fileOf(other)), null);
});

sharedTest("real summaries are skimmed as they are read, and real maps are linked", () => {
  for (const name of ["waymo", "nuscenes", "nuscenes/nuscenes_1"]) {
    const file = sharedPath(`data/scenarios/${name}/dataset_summary.pkl`);
    assert.deepEqual(skimPickleKeys(file), Object.keys(decodePickle(Deno.readFileSync(file)) as object));
  }
  for (const name of ["waymo", "nuscenes/nuscenes_4"]) {
    const map = new ScenarioMap(new ScenarioDataset(sharedPath(`data/scenarios/${name}`)).get(0));
    assert(map.lanes.filter((lane) => lane.successors.length > 0).length > 0.7 * map.lanes.length);
    for (const lane of map.lanes) {
      assert.equal(map.getLane(lane.index), lane);
      for (const next of lane.successors) assert.equal(next.road.from, lane.road.to);
    }
  }
});
