import assert from "node:assert/strict";
import { makeTown } from "../../../lib/cli/make_town.ts";
import { formatOsm, type OsmData } from "../../../lib/formats/osm.ts";
import { conflictsOf } from "../../../lib/map/controls/conflicts.ts";
import { parseLaneletMap } from "../../../lib/map/lanelet/load.ts";
import * as api from "../../../mod.ts";
import { assertClose } from "../../close.ts";
import { forwardLinks, sampleMaps } from "./sample_maps.ts";
import { inFolder, relation, street } from "./osm_text.ts";

const townOf = (data: OsmData, options = {}) => new api.TownMap(parseLaneletMap(formatOsm(data)), options);
const laneOf = (town: api.TownMap, id: number) => town.lanes.find((lane) => town.laneletOf(lane).id === id)!;

Deno.test(
  "a saved map loads with the same successors, and drives on lanes in the same places",
  inFolder((folder) => {
    for (const map of sampleMaps()) {
      const origin = [-33.9, 151.2] as const, path = api.saveLaneletMap(map, `${folder}/a.osm`, { origin });
      const loaded = api.loadLaneletMap(path, { origin }), town = new api.TownMap(loaded);
      const links = [...loaded.lanelets.values()].map((l) =>
        l.successors.map(({ id }) => Number(id)).sort((a, b) => a - b)
      );
      assert.deepEqual(links, forwardLinks(map));
      assert.equal(new Set(town.lanes.map((lane) => `${lane.index}`)).size, map.lanes.length);
      for (const lane of town.lanes) {
        const first = map.lanes[Number(town.laneletOf(lane).id) - 1];
        if (first.widthAt(0) !== first.widthAt(first.length)) continue; // A wedge's middle is not its centre line.
        assertClose(lane.position(lane.length / 2, 0), first.position(first.length / 2, 0), 0.05);
        assertClose([lane.width, lane.speedLimit > 1e3 ? 0 : lane.speedLimit], [
          first.width,
          first.speedLimit > 1e3 ? 0 : first.speedLimit,
        ], 0.05);
      }
    }
  }),
);

Deno.test(
  "the bundled town is what make_town.ts writes, and every lane of it leads to every other",
  inFolder((folder) => {
    const bundled = api.findMapConfig("roadbook_town")!, fresh = makeTown(`${folder}/${bundled.name}`);
    assert.equal(Deno.readTextFileSync(bundled.laneletPath!), Deno.readTextFileSync(fresh.laneletPath!));
    assert.deepEqual(bundled.stoplines, fresh.stoplines);
    assert.equal(bundled.trafficLightController!.toJson(), fresh.trafficLightController!.toJson());
    assert.deepEqual(api.findWrongWayStoplines(bundled), []);
    assert.deepEqual(Object.keys(api.trafficControlsFromMapConfig(bundled)), [
      "traffic_light",
      "stop_sign",
      "yield_sign",
    ]);
    const town = new api.TownMap(bundled.laneletMap!), reached = new Set([town.lanes[0]]);
    for (const lane of reached) for (const next of lane.successors) reached.add(next);
    assert.equal(reached.size, town.lanes.length);
  }),
);

Deno.test("regulatory elements give the stop points that the list of stop lines gives", () => {
  const { laneletMap, stoplines } = api.findMapConfig("roadbook_town")!;
  const [ruled, listed] = [{}, { stoplines }].map((options) =>
    new api.TownMap(laneletMap!, options).stopPoints.map(({ id, kind, x, y, cos, sin, lanes }) =>
      [id, kind, ...[x, y, cos, sin].map((value) => Math.round(100 * value)), lanes.map((lane) => lane.id)].join()
    ).sort()
  );
  assert.deepEqual(ruled, listed);
  assert.equal(ruled.length, stoplines.length);
});

Deno.test("lights with no timing get a cycle in which each has a green, and crossing roads never share one", () => {
  const town = new api.TownMap(api.findMapConfig("roadbook_town")!.laneletMap!), greens = new Set<string>();
  for (const { actorStates } of town.makeLights().trafficFsms.flatMap((group) => group.states)) {
    const open = town.stopPoints.filter(({ id }) => (actorStates[id] ?? "red") !== "red");
    for (const stop of open) assertClose(stop.cos * open[0].sin - stop.sin * open[0].cos, 0, 1e-3);
    for (const { id } of open) greens.add(id);
  }
  assert.equal(greens.size, town.stopPoints.filter(({ kind }) => kind === "light").length);
});

Deno.test("a left-handed town is mirrored, and its traffic keeps to the right", () => {
  // Seen with y downwards, lanelet 21 has its left bound on the left when it runs west.
  const town = townOf(street(), { leftHanded: true }), lane = laneOf(town, 21);
  assertClose([...lane.start, ...lane.end], [50, 2, 0, 2], 1e-4);
  assertClose(town.toMapFrame(lane.start), [50, -2], 1e-4);
  assert.deepEqual(lane.predecessors, [laneOf(town, 22)]);
  const yellow = town.scenery.lines.filter(({ colour }) => colour === "yellow");
  assertClose(yellow.flatMap(({ points }) => points.filter((_, i) => i % 2)), [0, 0, 0, 0], 1e-4);
});

Deno.test("speed limits, signs and right of way are read from tags and regulatory elements", () => {
  const data = street(), rule = (subtype: string, more = {}) => ({ type: "regulatory_element", subtype, ...more });
  data.relations[0].tags = { type: "lanelet", speed_limit: "40" };
  data.relations.push(
    relation(31, [], rule("speed_limit", { sign_type: "15mph" })),
    relation(32, [["yield", 23, "relation"], ["right_of_way", 21, "relation"]], rule("right_of_way")),
    relation(33, [["yield", 24, "relation"]], rule("all_way_stop")),
  );
  for (const [i, ref] of [[1, 31], [0, 32], [2, 32], [3, 33]]) {
    data.relations[i].members.push({ type: "relation", ref, role: "regulatory_element" });
  }
  const town = townOf(data);
  assertClose([21, 22].map((id) => laneOf(town, id).speedLimit), [40, 24.14], 0.01);
  assert.deepEqual(town.stopPoints.map(({ id, kind, x }) => [id, kind, Math.round(x) + 0]), [["32", "yield", 50], [
    "33",
    "stop",
    0,
  ]]);
});

Deno.test("a lanelet gives way where the rule names it, unless the rule is only another lanelet's", () => {
  const data = street();
  data.relations.push(
    relation(32, [["yield", 23, "relation"]], { type: "regulatory_element", subtype: "right_of_way" }),
  );
  const town = townOf(data);
  assert.deepEqual(town.stopPoints.map(({ kind, lanes }) => [kind, lanes]), [["yield", [laneOf(town, 23)]]]);
  data.relations[0].members.push({ type: "relation", ref: 32, role: "regulatory_element" });
  assert.deepEqual(townOf(data).stopPoints, []);
});

Deno.test("at a crossroads, going straight conflicts with six of the eleven other ways through", () => {
  const map = api.generateMap({ blocks: "X", laneNum: 1 }), conflicts = conflictsOf(map);
  const straight = map.getLane([">>", ">>>", 0]).successors.find((lane) => lane instanceof api.StraightLane)!;
  // Both crossing straights, the three other left turns, and the right turn into the same exit.
  assert.equal(conflicts[straight.id].length, 6);
  assert.deepEqual(conflicts[0], []);
});

Deno.test("a map's mesh covers its lanes exactly, and a map with no lane for cars is refused", () => {
  const { road } = api.birdviewMeshFromMap(townOf(street())).separateByCategory();
  const picture = api.renderBirdview(road, { center: [50, 0], fov: 128, res: 256 });
  assert.equal(picture.data.filter((value) => value > 0).length / 3, 200 * 16);
  const data = street();
  for (const lanelet of data.relations) lanelet.tags = { type: "lanelet", subtype: "walkway" };
  assert.throws(() => townOf(data), /4 lanelets, and none that cars may use/);
});

Deno.test(
  "a map config survives storing, and a fault in a town's files names the file and the field",
  inFolder((folder) => {
    const cfg = api.saveTown(api.generateMap({ blocks: "T" }), `${folder}/tee`, { junctions: "light" });
    cfg.note = 'a "note" é';
    api.storeMapConfig(cfg, `${folder}/tee/metadata.json`);
    assert.deepEqual({ ...api.loadMapConfig(`${folder}/tee/metadata.json`) }, { ...cfg });
    assert.equal(api.loadMapConfig(`${folder}/tee/metadata.json`, { resolvePaths: false }).laneletPath, "tee.osm");
    Deno.writeTextFileSync(cfg.stoplinesPath!, Deno.readTextFileSync(cfg.stoplinesPath!).replace('"x"', '"xx"'));
    assert.throws(() => cfg.stoplines, /tee_stoplines.json.*stop line 0.*"xx"/);
    assert.equal(api.findMapConfig("../towns/roadbook_town"), null);
  }),
);

Deno.test("a speed limit is a sign's code or a speed, on the rule or on its sign, and else the lanelet's own", () => {
  const cases = { "de274-60": 60, de274: 30, "de274_1-20": 20, de310: 50, "70 km/h": 70, "10 m/s": 36, unheard: 40 };
  for (const [code, wanted] of Object.entries(cases)) {
    for (const onSign of [false, true]) {
      const data = street(), tags = { type: "regulatory_element", subtype: "speed_limit" };
      data.ways.push({ id: 17, nodes: [4, 5], tags: { type: "traffic_sign", subtype: code } });
      data.relations.push(
        onSign ? relation(31, [["refers", 17]], tags) : relation(31, [], { ...tags, sign_type: code }),
      );
      data.relations[0].members.push({ type: "relation", ref: 31, role: "regulatory_element" });
      data.relations[0].tags = { type: "lanelet", "speed_limit:vehicle": "40" };
      assert.equal(laneOf(townOf(data), 21).speedLimit, wanted, code);
    }
  }
});

Deno.test("a line across the whole road stops each direction, and one at the end of a two-way lanelet only one", () => {
  const stops = (data: OsmData, line: number[], lanelets: number[]) => {
    data.ways.push({ id: 17, nodes: line, tags: { type: "stop_line" } });
    data.relations.push(relation(31, [["ref_line", 17]], { type: "regulatory_element", subtype: "traffic_light" }));
    for (const i of lanelets) data.relations[i].members.push({ type: "relation", ref: 31, role: "regulatory_element" });
    const town = townOf(data);
    return town.stopPoints.map(({ cos, lanes }) => [Math.round(cos), ...lanes.map((lane) => town.laneletOf(lane).id)]);
  };
  assert.deepEqual(stops(street(), [5, 8], [0, 2]), [[1, 21, 22], [-1, 23, 24]]);
  const twoWay = street();
  twoWay.relations = [relation(21, [["left", 15], ["right", 13]], { type: "lanelet", one_way: "no" })];
  assert.deepEqual(stops(twoWay, [5, 8], [0]), [[1, 21]]);
});

Deno.test(
  "a town that is saved over another has none of its lights or its mesh",
  inFolder((folder) => {
    const first = api.saveTown(api.generateMap({ blocks: "X" }), `${folder}/a`, { junctions: "light" });
    first.roadMesh!.save(`${folder}/a/a_mesh.json`);
    const second = api.saveTown(api.generateMap({ blocks: "S" }), `${folder}/a`);
    assert.deepEqual([second.trafficLightController, second.meshPath, second.stoplines], [null, null, []]);
  }),
);

Deno.test("an option of the wrong type is refused by name", () => {
  const cfg = api.findMapConfig("roadbook_town")!, map = cfg.laneletMap!, text = "false" as never;
  const calls = {
    strict: () => api.loadLaneletMap(cfg.laneletPath!, { strict: text }),
    leftHanded: () => new api.TownMap(map, { leftHanded: text }),
    stoplines: () => new api.TownMap(map, { stoplines: text }),
    lights: () => new api.TownMap(map, { lights: text }),
    angleThreshold: () => api.findWrongWayStoplines(cfg, { angleThreshold: text }),
    laneBoundaryWidth: () => api.laneletMapToLaneMesh(map, { laneBoundaryWidth: text }),
  };
  for (const [key, call] of Object.entries(calls)) {
    assert.throws(call, new RegExp(`ArgumentError.* as ${key}, got "false"`));
  }
});
