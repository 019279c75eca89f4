/** Compares each public map with what Lanelet2 and TorchDriveSim made of it. */
import assert from "node:assert/strict";
import { findLaneletDirections, loadLaneletMap, roadMeshFromLaneletMap } from "../../lib/map/lanelet/mod.ts";
import { assertClose } from "../close.ts";
import { assertSummary } from "../mesh/summary.ts";
import { sharedPath, sharedTest } from "../shared.ts";

const exactIds = (_key, value, { source }) =>
  /^-?\d{16,}$/.test(source ?? "") && !Number.isSafeInteger(value) ? BigInt(source) : value;
const ascending = (a, b) => a < b ? -1 : a > b ? 1 : 0;
const idsOf = (lanelets) => lanelets.map(({ id }) => id).sort(ascending);
const place = ({ x, y, z }) => [x, y, z];
let loaded;

function eachMap(check) {
  loaded ??= JSON.parse(Deno.readTextFileSync(sharedPath("reference/lanelet2.json")), exactIds).maps.map((wanted) => {
    const path = sharedPath(`data/${wanted.file}`);
    return [loadLaneletMap(path, { origin: wanted.origin }), wanted, path];
  });
  for (const [map, wanted, path] of loaded) {
    try {
      check(map, wanted, path);
    } catch (cause) {
      throw new Error(`${wanted.file}: ${cause.message}`, { cause });
    }
  }
}

sharedTest(
  "each map has Lanelet2's layers, points and bounds",
  () =>
    eachMap((map, { counts, points, bounding_box, load_robust_errors }) => {
      // Autoware's own kinds of rule, which plain Lanelet2 drops, are kept here.
      const dropped = load_robust_errors.ids.filter((id) => map.regulatoryElements.has(id)).length;
      assert.deepEqual({
        points: map.points.size,
        line_strings: map.lineStrings.size,
        polygons: map.polygons.size,
        lanelets: map.lanelets.size,
        areas: map.areas.size,
        regulatory_elements: map.regulatoryElements.size - dropped,
      }, counts);
      for (const point of points) assertClose(place(map.points.get(point.id)), place(point), 1e-5);
      const { minX, minY, maxX, maxY } = map.bounds, { min, max } = bounding_box;
      assertClose([minX, minY, maxX, maxY], [min[0], min[1], max[0], max[1]], 1e-5);
    }),
);

sharedTest(
  "lanelets have Lanelet2's directions, centre lines and successors",
  () =>
    eachMap((map, { lanelets, totals }) => {
      for (const wanted of lanelets) {
        const lanelet = map.lanelets.get(wanted.id), centre = lanelet.centerline.points;
        for (const [bound, side] of [[lanelet.leftBound, wanted.left], [lanelet.rightBound, wanted.right]]) {
          const { id, inverted, points } = bound;
          assert.deepEqual([id, inverted, points.length, points[0].id], [
            side.id,
            side.reversed,
            side.points,
            side.first_id,
          ]);
        }
        assert.equal(lanelet.passable, wanted.passable);
        if (wanted.passable) assert.equal(lanelet.twoWay, wanted.two_way);
        assert.deepEqual(idsOf(lanelet.successors), wanted.successors ?? []);
        assert.equal(centre.length, wanted.centerline_points);
        assertClose(lanelet.length, wanted.centerline_length_2d, 1e-4);
        if (wanted.centerline) assertClose(centre.flatMap(({ x, y }) => [x, y]), wanted.centerline.flat(), 1e-5);
      }
      const sum = (measure) =>
        [...map.lanelets.values()].reduce((total, lanelet) => total + Number(measure(lanelet)), 0);
      assert.equal(sum((lanelet) => lanelet.passable), totals.passable_lanelets);
      assert.equal(sum((lanelet) => lanelet.successors.length), totals.successor_links);
      assert.equal(sum((lanelet) => lanelet.leftBound.inverted), totals.lanelets_with_left_bound_reversed);
      assert.equal(sum((lanelet) => lanelet.rightBound.inverted), totals.lanelets_with_right_bound_reversed);
      assertClose(sum((lanelet) => lanelet.length), totals.centerline_length_2d, 1e-3, "total length");
    }),
);

sharedTest(
  "point queries find the recorded lanelets, with the direction of the nearest segment",
  () =>
    eachMap((map, { queries = [], tag_queries }) => {
      for (const { x, y, containing, within_1m } of queries) {
        assert.deepEqual(idsOf(map.laneletsAt(x, y)), containing);
        const near = map.laneletsAt(x, y, 1), directions = findLaneletDirections(map, x, y);
        assert.deepEqual(idsOf(near), idsOf(within_1m));
        for (const { id, distance, direction, nearest_segment_direction } of within_1m) {
          const i = near.findIndex((lanelet) => lanelet.id === id), wanted = nearest_segment_direction ?? direction;
          assertClose(near[i].distanceTo(x, y), distance, 1e-5);
          assertClose(Math.sin((directions[i] - wanted) / 2), 0, 1e-4, `the direction of ${id} at ${x}, ${y}`);
        }
      }
      for (const { x, y, tags_to_exclude, directions, untagged_lanelets } of tag_queries) {
        const found = findLaneletDirections(map, x, y, { tagsToExclude: tags_to_exclude });
        assert.equal(found.length, (untagged_lanelets ?? directions).length);
      }
    }),
);

sharedTest(
  "road meshes have the recorded size, and a map with no lanelets gives one with no faces",
  () =>
    eachMap((map, { road_mesh_from_lanelet_map: wanted }) => {
      if (wanted.error) assert.equal(roadMeshFromLaneletMap(map).facesCount, 0);
      else assertSummary(roadMeshFromLaneletMap(map), wanted);
    }),
);

sharedTest(
  "with no origin a map keeps (0, 0) wherever Lanelet2 loads it so, and loads anyway where not",
  () =>
    eachMap((given, { load_lanelet_map_with_default_origin: recorded, has_local_xy_tags }, path) => {
      const map = loadLaneletMap(path);
      assert.equal(map.originSource, !recorded?.error ? "zero" : has_local_xy_tags ? "local" : "found");
      if (recorded?.error) assert.throws(() => loadLaneletMap(path, { origin: [0, 0] }), /outside the UTM zone/);
      else {
        const [id, ...wanted] = recorded?.lowest_id_point ??
          [...given.points.values()].map((p) => [p.id, ...place(p)])[0];
        assertClose(place(map.points.get(id)), wanted, 1e-5);
      }
    }),
);
