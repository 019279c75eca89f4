/** Compares Town01 and Town02 with what TorchDriveSim made of them. */
import assert from "node:assert/strict";
import { fieldsToFile } from "../../lib/map/controls/records.ts";
import * as api from "../../lib/map/lanelet/mod.ts";
import { assertClose } from "../close.ts";
import { assertSummary } from "../mesh/summary.ts";
import { sharedPath, sharedTest } from "../shared.ts";

function eachTown(check) {
  for (const wanted of Object.values(JSON.parse(Deno.readTextFileSync(sharedPath("reference/town-maps.json"))).towns)) {
    check(api.loadMapConfig(sharedPath(`data/${wanted.metadata}`)), wanted);
  }
}

const rounded = (record) => JSON.parse(JSON.stringify(record), (_, v) => typeof v === "number" ? +v.toFixed(6) + 0 : v);

sharedTest("town configs, stop lines and traffic controls are as recorded", () =>
  eachTown((cfg, wanted) => {
    const unresolved = api.loadMapConfig(sharedPath(`data/${wanted.metadata}`), { resolvePaths: false });
    assert.deepEqual(rounded(fieldsToFile(unresolved)), wanted.config_unresolved);
    for (const [key, path] of Object.entries(fieldsToFile(cfg)).filter(([key]) => key.endsWith("_path"))) {
      assert.equal(path, sharedPath(`data/${wanted.config_resolved[key]}`));
    }
    assert.deepEqual(rounded(cfg.stoplines.map(fieldsToFile)), rounded(wanted.stoplines));
    const controls = api.trafficControlsFromMapConfig(cfg), lights = controls.traffic_light;
    const { pos_shape, allowed_states, distinct_initial_states, first_pos, first_corners } =
      wanted.traffic_controls.traffic_light;
    assert.deepEqual(Object.keys(controls), Object.keys(wanted.traffic_controls));
    assert.deepEqual([lights.pos.shape, lights.allowedStates, lights.totalReplayTime], [pos_shape, allowed_states, 0]);
    assert.deepEqual([[...new Set(lights.state.data)], lights.mask.min()], [distinct_initial_states, 1]);
    assertClose(lights.pos.slice(0, `:${first_pos.length}`).data, first_pos.flat(), 1e-4);
    assertClose(lights.corners.slice(0, `:${first_corners.length}`).data, first_corners.flat(2), 1e-4);
  }));

sharedTest("stop lines that are turned round are found", () =>
  eachTown((cfg, wanted) => {
    const map = cfg.laneletMap, stoplinesPath = Deno.makeTempFileSync();
    for (const { actorId, x, y } of cfg.stoplines) {
      const found = api.findLaneletDirections(map, x, y, { laneletDistTolerance: 0 });
      const recorded = wanted.directions_at_stoplines_tolerance_0[actorId];
      for (const part of [Math.cos, Math.sin]) assertClose(found.map(part).sort(), recorded.map(part).sort(), 5e-3);
    }
    for (const { turned_ids, turned_by_degrees, angle_threshold, result } of wanted.wrong_way_stoplines) {
      const turn = (line) => turned_ids.includes(line.actor_id) ? turned_by_degrees * Math.PI / 180 : 0;
      const turned = wanted.stoplines.map((line) => ({ ...line, orientation: line.orientation + turn(line) }));
      Deno.writeTextFileSync(stoplinesPath, JSON.stringify(turned));
      const options = angle_threshold === "default" ? {} : { angleThreshold: angle_threshold };
      assert.deepEqual(api.findWrongWayStoplines(new api.MapConfig({ ...cfg, stoplinesPath }), options), result);
    }
    Deno.removeSync(stoplinesPath);
  }));

sharedTest(
  "town meshes, stored or made from lanelets, have the recorded counts and areas",
  () =>
    eachTown((cfg, wanted) => {
      const map = cfg.laneletMap,
        { center, separate_by_category, trim } = wanted.road_mesh,
        parts = cfg.roadMesh.separateByCategory();
      assertSummary(cfg.roadMesh, wanted.road_mesh);
      assertClose(cfg.roadMesh.center.data, center[0], 1e-4);
      assertSummary(cfg.roadMesh.trim([trim.polygon]), trim.result);
      for (const [name, { verts, faces }] of Object.entries(separate_by_category)) {
        assert.deepEqual([parts[name].vertsCount, parts[name].facesCount], [verts, faces]);
      }
      assertSummary(new api.MapConfig({ ...cfg, meshPath: null }).roadMesh, wanted.road_mesh_without_mesh_path);
      assertSummary(api.roadMeshFromLaneletMap(map), wanted.road_mesh_from_lanelet_map);
      const { lanelets, result } = wanted.road_mesh_from_lanelet_map_subset;
      assertSummary(api.roadMeshFromLaneletMap(map, { lanelets }), result);
      for (const { args, result } of wanted.lanelet_map_to_lane_mesh) {
        const options = {
          leftHanded: args.left_handed,
          leftRightMarkingJoinThreshold: args.left_right_marking_join_threshold,
        };
        assertSummary(api.laneletMapToLaneMesh(map, options), result);
      }
    }),
);

sharedTest(
  "light controllers follow the recorded scripts",
  () =>
    eachTown(
      ({ trafficLightController: lights }, { traffic_light_controller: { groups, durations, light_ids, scripts } }) => {
        assert.equal(lights.getNumberOfLightGroups(), groups);
        assert.deepEqual(lights.trafficFsms.map(({ states }) => states.map(({ duration }) => duration)), durations);
        const check = (wanted) => {
          assert.deepEqual(lights.statePerMachine, wanted.state_per_machine);
          assertClose(lights.timeRemaining, wanted.time_remaining, 1e-5);
          assert.equal(light_ids.map((id) => lights.currentStateWithName[id][0]).join(""), wanted.lights);
        };
        for (const { set_to, after_set_to, steps } of scripts) {
          lights.setTo(set_to);
          check(after_set_to);
          for (const step of steps) {
            for (let i = 0; i < step.times; i++) lights.tick(step.dt);
            check(step);
          }
        }
      },
    ),
);
