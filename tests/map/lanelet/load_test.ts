import assert from "node:assert/strict";
import { formatOsm, type OsmData, parseAnyOsm, parseOsm } from "../../../lib/formats/osm.ts";
import { scanPlainOsm } from "../../../lib/formats/osm_scan.ts";
import { parseLaneletMap } from "../../../lib/map/lanelet/load.ts";
import * as api from "../../../mod.ts";
import { assertClose } from "../../close.ts";
import { mutate } from "../../mutate.ts";
import { between, inFolder, osm, street } from "./osm_text.ts";

const load = (data: OsmData, options = {}) => parseLaneletMap(formatOsm(data), options);
const links = (map: api.LaneletMap) => [...map.lanelets.values()].map((l) => [l.id, ...l.successors.map((s) => s.id)]);

Deno.test("negative ids load, and so do a way and a relation that share id 1500", () => {
  const places = { [-1]: [0, 4], [-2]: [10, 4], [-3]: [0, 0], [-4]: [10, 0] } as never;
  const map = load(osm(places, { 1500: [-1, -2], [-7]: [-3, -4] }, { 1500: between(1500, -7) }));
  assert.deepEqual([map.lanelets.get(1500)!.leftBound.id, map.lanelets.get("1500")!.rightBound.id], [1500, -7]);
  assertClose(map.lanelets.get(1500)!.length, 10, 1e-4);
});

Deno.test("strict mode names a missing member or an empty bound, and lenient mode returns the rest", () => {
  const data = street();
  data.relations[0].members[0].ref = 99;
  data.ways[5].nodes = [];
  assert.throws(() => load(data), /way 16 has no points; lanelet 21 needs the left way 99.*lanelet 23 needs the right/);
  const map = load(data, { strict: false });
  assert.deepEqual([[...map.lanelets.keys()], map.errors.length], [[22, 24], 3]);
  assert.match(map.errors[1], /^Lanelet 21 .* 99.*left out\.$/);
});

Deno.test("an element may be repeated as it is, and otherwise its first form counts, even a faulty one", () => {
  const data = street();
  data.nodes.push(data.nodes[0], { ...data.nodes[1], lat: 0.001 });
  data.ways.unshift({ id: 16, nodes: [], tags: {} });
  const map = load(data, { strict: false });
  assertClose(map.points.get(2)!.y, 0, 1e-4);
  assert.deepEqual(map.errors.slice(0, 3), [
    "Node 2 is defined again, differently: it was left out.",
    "Way 16 has no points: it was left out.",
    "Way 16 is defined again, differently: it was left out.",
  ]);
});

Deno.test("lenient mode joins a bound that is split over several ways, unless they do not meet", () => {
  const data = street();
  data.ways[3].nodes.reverse();
  data.relations = osm({}, {}, {
    31: [["left", 12], ["left", 11], ["right", 13], ["right", 14]],
    32: [["left", 11], ["left", 16], ["right", 13]],
  }).relations;
  assert.throws(() => load(data), /lanelet 31 has 2 ways as its left bound/);
  const map = load(data, { strict: false });
  assert.deepEqual([...map.lanelets.keys()], [31]);
  assert.deepEqual(map.lanelets.get(31)!.rightBound.points.map(({ id }) => id), [4, 5, 6]);
  assert.match(map.errors.join("\n"), /31 .* left bound: they were joined[^]*32 .* do not join up: it was left out/);
});

Deno.test(
  "opposing lanelets that share a way give the same results in every order of points",
  inFolder((folder) => {
    const line = { agent_type: "stop_sign", x: 20, length: 1, width: 4, orientation: 0 };
    const lines = [{ ...line, actor_id: 1, y: -2 }, { ...line, actor_id: 2, y: 2 }];
    Deno.writeTextFileSync(`${folder}/a_stoplines.json`, JSON.stringify(lines));
    for (let flips = 0; flips < 64; flips++) {
      const data = street();
      data.ways.forEach((way, i) => flips >> i & 1 && way.nodes.reverse());
      Deno.writeTextFileSync(`${folder}/a.osm`, formatOsm(data));
      const cfg = api.resolvePathsToAbsolute(new api.MapConfig({ name: "a" }), folder), map = cfg.laneletMap!;
      assert.deepEqual(links(map), [[21, 22], [22], [23, 24], [24]]);
      assertClose([-2, 2].flatMap((y) => api.findLaneletDirections(map, 20, y)).map(Math.cos), [1, -1], 1e-6);
      assert.deepEqual(api.findWrongWayStoplines(cfg), [2]);
    }
  }),
);

Deno.test("a map in Shanghai measures true about a near origin or a found one, and (0, 0) is refused", () => {
  const origin = [31.03, 121.44] as const, data = street(origin);
  // 0.000902 degrees of latitude are 100.0 m there.
  data.nodes.push({ id: 50, lat: 31.03 + 0.000902, lon: 121.44, tags: {} });
  for (const [options, source] of [[{ origin }, "given"], [{}, "found"]] as const) {
    const map = load(data, options), a = map.points.get(1)!, b = map.points.get(50)!;
    assertClose(Math.hypot(a.x - b.x, a.y - b.y), 100, 0.05);
    assert.equal(map.originSource, source);
    assert(Math.hypot(a.x, a.y) < 200);
  }
  assert.throws(() => load(data, { origin: [0, 0] }), /lies near \[31.03, 121.441?\], outside the UTM zone/);
});

Deno.test("a map with only local_x and local_y uses them", () => {
  const data = street();
  data.nodes.forEach((node, i) => node.tags = { local_x: `${1000 + i % 3 * 50}`, local_y: `${[0, -4, 4][i / 3 | 0]}` });
  const map = parseLaneletMap(formatOsm(data).replace(/(lat|lon)="[^"]*"/g, '$1=""'));
  assert.deepEqual([map.originSource, map.origin, map.points.get(6)!.x, map.points.get(6)!.y], [
    "local",
    null,
    1100,
    -4,
  ]);
});

Deno.test(
  "a missing file, another kind of file and an entity each get an error that names the file and the cause",
  inFolder((folder) => {
    Deno.writeTextFileSync(`${folder}/secret.txt`, "hidden");
    const using = (entity: string) => `<!DOCTYPE osm [<!ENTITY a ${entity}>]><osm><node id="1" lat="&a;"/></osm>`;
    const cases = [
      [null, /no such file/],
      ["", /it is empty/],
      ['{"verts": []}', /it is not XML/],
      ["<OpenDRIVE/>", /root is <OpenDRIVE>, not <osm>/],
      [formatOsm(street()).slice(0, 400), /not valid XML at line \d/],
      [using('"1"'), /never expanded/],
      [using(`SYSTEM "file://${folder}/secret.txt"`), /never expanded/],
    ] as const;
    for (const [text, cause] of cases) {
      if (text !== null) Deno.writeTextFileSync(`${folder}/site.osm`, text);
      assert.throws(
        () => api.loadLaneletMap(`${folder}/site.osm`),
        (error) => error instanceof api.FileError && error.message.includes("site.osm") && cause.test(error.message),
      );
    }
  }),
);

function mutants(count: number): string[] {
  const data = street(), random = new api.Random(7);
  data.relations[0].tags = { type: "lanelet", one_way: "no" };
  const bytes = new TextEncoder().encode(formatOsm(data).replaceAll(' version="1"', ""));
  return Array.from({ length: count }, () => new TextDecoder().decode(mutate(bytes, random)));
}

Deno.test("a mutated file gives a FileError, or a map that can be queried, meshed and driven", () => {
  let loaded = 0;
  for (const text of mutants(1200)) {
    let map: api.LaneletMap;
    try {
      map = parseLaneletMap(text, { strict: false });
    } catch (error) {
      assert(error instanceof api.FileError, `${error}`);
      continue;
    }
    loaded++;
    assert(api.findLaneletDirections(map, 20, -2).every(Number.isFinite));
    assert(api.roadMeshFromLaneletMap(map).verts.data.every(Number.isFinite));
    if (map.lanelets.size > 0) assert(new api.TownMap(map).lanes.every((lane) => lane.length > 0));
  }
  assert(loaded > 100 && loaded < 1100);
});

Deno.test("the quick OSM scanner gives what the XML parser gives, wherever it takes a file on", () => {
  const plain = mutants(3000).filter((text) => text.includes("<osm ") && scanPlainOsm(text, () => {}));
  assert(plain.length > 200);
  for (const text of plain) assert.deepEqual(parseOsm(text, () => {}), parseAnyOsm(text, () => {}));
});
