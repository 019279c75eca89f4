/** Files that a release wrote must open for ever. Never write `fixtures/v1` again: a new format gets a new folder. */
import assert from "node:assert/strict";
import { join } from "node:path";
import * as roadbook from "../../mod.ts";
import { readPickle } from "../../lib/formats/pickle.ts";
import { Footage } from "../../lib/trace/camera/footage.ts";
import { Sweeps } from "../../lib/trace/lidar/sweeps.ts";
import { assertClose } from "../close.ts";
import { FAST } from "../envs/play.ts";
import { streetView } from "../trace/fixtures.ts";
import { FIXTURES } from "./readers.ts";

const stored = (name: string) => join(FIXTURES, "v1", name);

Deno.test("a stored recording replays to its last step", () => {
  using env = new roadbook.MetaDriveEnv({ ...FAST, replay_episode: stored("recording.json") });
  env.reset();
  for (let step = 0; step < 8; step++) env.step();
  assert.deepEqual([env.currentMap.blocks.map(({ id }) => id), env.agent.lane.road.lanes.length], [["I", "S"], 2]);
  assert.deepEqual(env.engine.actors.map(({ kind }) => kind), ["vehicle", "vehicle", "cone", "pedestrian"]);
  assertClose(env.engine.actors.flatMap(({ x, y }) => [x, y]), [5.8616, 3.5, 27.3961, 0, 30, 3.5, 40, 6], 1e-4);
});

Deno.test("a stored mesh opens from JSON and from a pickle", () => {
  const { BirdviewMesh } = roadbook;
  for (const mesh of [BirdviewMesh.load(stored("mesh.json")), BirdviewMesh.unpickle(stored("mesh.pkl"))]) {
    assert.deepEqual(mesh.verts.toList(), [[[0, 0], [4, 0], [4, 2.5], [0, 2.5]]]);
    assert.deepEqual(mesh.faces.toList(), [[[0, 1, 2], [0, 2, 3]]]);
    assert.deepEqual([mesh.categories, mesh.vertCategory.toList(), mesh.zs.road], [["road"], [[0, 0, 0, 0]], 2]);
    assertClose(mesh.colors.road.data, Array(3).fill(155 / 255), 1e-6);
  }
});

Deno.test("a stored town opens strictly with its stop lines and lights, and IDM drives through it", () => {
  const cfg = roadbook.loadMapConfig(stored("town/metadata.json"));
  assert.deepEqual([cfg.laneletMapOrigin, cfg.laneletMap.lanelets.size], [[48, 11], 14]);
  assert.deepEqual(cfg.stoplines.map(({ agentType }) => agentType), Array(3).fill("traffic_light"));
  assert.deepEqual(Object.keys(cfg.trafficLightController.currentState), ["15", "16", "17"]);
  assert.deepEqual(roadbook.findWrongWayStoplines(cfg), []);
  for (const map of [cfg, cfg.laneletPath]) {
    using env = new roadbook.LaneletEnv({ ...FAST, map, traffic_density: 0, agent_policy: "IDMPolicy" });
    let { info } = env.reset({ seed: 0 });
    assert.deepEqual(env.currentMap.stopPoints.map(({ id, lanes }) => `${id}:${lanes.length}`), [
      "15:1",
      "16:1",
      "17:1",
    ]);
    while (!info.arrive_dest && env.episodeStep < 800) ({ info } = env.step());
    assert(info.arrive_dest);
  }
});

Deno.test("a stored ScenarioNet data set opens with its summary, and plays to the end of its log", () => {
  const [scenario, ...others] = new roadbook.ScenarioDataset(stored("scenarios"));
  const { id, length, tracks, mapFeatures, lights } = scenario;
  assert.deepEqual([others, id, length, tracks.size, mapFeatures.size], [[], "junction", 9, 3, 40]);
  assert.deepEqual(lights.map(({ states }) => states), Array(3).fill(Array(9).fill("red")));
  const [summary] = Object.values(readPickle(stored("scenarios/dataset_summary.pkl"), "a summary"));
  assert.equal(summary.number_summary.num_objects, 3);
  const config = { data_directory: stored("scenarios"), num_scenarios: 1, agent_policy: "ReplayEgoCarPolicy" };
  using env = new roadbook.ScenarioEnv({ ...FAST, ...config });
  env.reset();
  for (let step = 0; step < 8; step++) env.step();
  assertClose([env.agent.x + scenario.origin[0], env.agent.y], [5.8616, 0], 1e-4);
});

Deno.test("a stored driver gives the action that its weights work out to", () => {
  using env = new roadbook.MetaDriveEnv({ ...FAST, map: "S" });
  env.reset();
  const { tanh } = Math, action = [0.25 * tanh(2 * tanh(-1)), tanh(tanh(0.5)) + 0.5];
  assertClose(roadbook.loadExpert(stored("driver.npz"))(env.agent), action, 1e-6);
});

Deno.test("a stored trace opens with its rig, tables, video, flow, depth and sweeps", async () => {
  using world = await roadbook.trace.World.open([stored("trace")]);
  const [trace] = world.traces, params = new roadbook.trace.CameraParams({ rigPath: trace.paramFile });
  assertClose([trace.fSpeed(100.2), trace.fCurvature(100)], [10.5, 0.0025], 1e-9);
  assert.deepEqual([params.getK().toList(), params.getPosition()], [[[60, 0, 47.5], [0, 60, 31.5], [0, 0, 1]], [
    0,
    1.5,
    0,
  ]]);
  const footage = new Footage(trace, params), sweeps = new Sweeps(trace, "lidar_3d");
  using files = new DisposableStack();
  for (const file of [footage, sweeps]) files.defer(() => file.close());
  // Between two frames, a picture is made by way of the stored flow.
  for (const along of [0, 1, 1.5, 2, 3, 4]) {
    const time = 100 + along / 10, [image, depth] = streetView([0, along, 0]);
    const error = footage.pictureAt(time).image.sub(image).map(Math.abs).mean();
    assert(error < 6, `The picture at ${along} m is out by ${error}.`);
    assert.deepEqual(footage.depthAt(time).data, depth.data);
    const { xyz, intensity } = sweeps.nearest(time).cloud;
    assert.deepEqual([xyz.shape, xyz.slice(":", 2).min(), intensity.mean()], [[370, 3], -1.5, 40]);
  }
});
