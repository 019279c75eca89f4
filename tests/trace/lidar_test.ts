import assert from "node:assert/strict";
import { NdArray, Random, trace } from "../../mod.ts";
import { quickAsin, quickAtan2 } from "../../lib/trace/lidar/panorama.ts";
import { assertClose } from "../close.ts";
import { BOARD, reach, rewrite, sharedStreet, streetCopy, streetSweep } from "./fixtures.ts";

const synthesiser = (options = {}) =>
  new trace.LidarSynthesis([-180, 180], [-20, 5], { yawRes: 0.25, pitchRes: 0.2, ...options });
const placedAhead = (metres: number) => [[0, 0, -1, metres], [-1, 0, 0, 0], [0, 1, 0, -1.5], [0, 0, 0, 1]];

/** Each point's range over the true one along its ray, less 1. */
function strays({ xyz: { data }, numPoints }: trace.Pointcloud, lateral: number): number[] {
  return Array.from(
    { length: numPoints },
    (_, i) => Math.abs(1 / reach(lateral, -data[3 * i + 1], data[3 * i + 2]) - 1),
  ).sort((a, b) => a - b);
}

Deno.test("the quick angles agree with the exact ones", () => {
  const random = new Random(5);
  for (let run = 0; run < 5000; run++) {
    const [x, y] = [random.uniform(-1, 1), random.uniform(-1, 1)];
    assertClose([quickAtan2(y, x), quickAsin(x)], [Math.atan2(y, x), Math.asin(x)], 1e-6);
  }
  assertClose([quickAtan2(0, 0), quickAtan2(0, -1), quickAtan2(1, 0)], [0, Math.PI, Math.PI / 2]);
});

Deno.test("no offset gives the recorded sweep, and an offset gives the true ranges along the same rays", async () => {
  using world = await trace.World.open([await sharedStreet()]);
  const car = world.spawnAgent(), lidar = car.spawnLidar({ yaw_res: 0.25 }), recorded = streetSweep(0);
  car.reset(0, 0, 3);
  assertClose(lidar.capture(100.3).xyz.data, recorded.xyz.data, 1e-5);
  car.relativeState.update(1, 0.4, 0);
  const cloud = lidar.capture(100.3), errors = strays(cloud, 1);
  assert(cloud.numPoints > 0.95 * recorded.numPoints, `${cloud}`);
  assert(
    errors[errors.length >> 1] < 0.002 && errors[Math.floor(0.95 * errors.length)] < 0.03,
    `${errors[errors.length >> 1]}`,
  );
  assertClose(lidar.rangeImage!.slice(50, 360).data, [5, 40], 0.05);
  car.relativeState.update(0, 0, 0.5);
  assertClose(
    lidar.capture(100.3).filter((x, y, z) => z > 0 && x > 0 && Math.abs(y) < 0.2).x.mean(),
    6 / Math.sin(0.5),
    0.3,
  );
});

Deno.test("an edge leaves no points in the air, and what slides behind it is hidden", () => {
  const rays = Array.from(
    { length: 50 * 12 },
    (_, ray) => [1, (ray % 50 - 24.75) / 57, (4.25 - Math.floor(ray / 50)) / 57],
  );
  const scene = new trace.Pointcloud(
    rays.map(([x, y, z]) => [x, y, z].map((part) => part * (Math.abs(y / x) < 0.1 && z / x < 0.03 ? 5 : 20) / x)),
  );
  const moved = (densifier: trace.Densifier) => synthesiser({ densifier }).synthesize([0, 0.7, 0], [0, 0, 0], scene)[0];
  const inAir = (cloud: trace.Pointcloud) => cloud.filter((x) => x > 5.5 && x < 19).numPoints;
  const behind = (cloud: trace.Pointcloud) =>
    cloud.filter((x, y, z) => x > 6 && y / x > 0.06 && y / x < 0.22 && z / x < 0.01 && z / x > -0.1).numPoints;
  assert.deepEqual([inAir(moved("edge_aware")), behind(moved("edge_aware"))], [0, 0]);
  assert(inAir(moved("linear")) > 10);
});

Deno.test("a virtual object stops the rays that meet it, also those that the sweep lacks, from any side", () => {
  const synthesis = synthesiser(),
    sweep = streetSweep(0),
    onBoard = (cloud: trace.Pointcloud, at: number) =>
      cloud.filter((x, y) => Math.abs(x - at) < 1e-3 && Math.abs(y) <= 1).numPoints;
  const shown = (at: number, cloud: trace.Pointcloud) => {
    synthesis.updateObjectNode("board", BOARD, placedAhead(at));
    return synthesis.synthesize([0, 0, 0], [0, 0, 0], cloud);
  };
  const meeting = sweep.filter((x, y, z) => x > 0 && Math.abs(y / x) < 1 / 8 && z / x > -1.5 / 8).numPoints,
    [cloud, dense] = shown(8, sweep);
  assert.deepEqual([onBoard(cloud, 8), cloud.numPoints], [meeting, sweep.numPoints]);
  assertClose(dense.get(25, 720, 0), 8, 1e-3);
  assertClose(onBoard(shown(-8, sweep)[0], -8), meeting, 0.1 * meeting);
  const holed = sweep.filter((x, y) => x < 0 || Math.abs(y / x) > 0.3);
  assert.equal(onBoard(shown(8, holed)[0], 8), 0);
  synthesis.learnRays(sweep);
  // The board spans 14 columns of 15 beams, and those that met nothing in the street are borrowed by the patch.
  assertClose(onBoard(shown(8, holed)[0], 8), 14 * 15, 30);
});

Deno.test("fields of view cut the result, across the back too, and odd clouds give no error", () => {
  const [cloud] = synthesiser({ yawFov: [150, 210], pitchFov: [-10, -5] }).synthesize(
    [0, 0, 0],
    [0, 0, 0],
    streetSweep(0),
  );
  assert.equal(cloud.numPoints, 60 * 5);
  for (const points of [[], [0, 0, 0], [NaN, 1, 1], [1e30, 1, 1], [0, 0, 5]]) {
    const [odd] = synthesiser().synthesize([0.1, 0, 0], [0, 0, 0], new trace.Pointcloud(points));
    assert(odd.xyz.data.every(Number.isFinite));
  }
  assert.throws(() => new trace.LidarSynthesis([10, -10], [0, 1]), /least, greatest.*inputYawFov/);
  assert.throws(() => new trace.LidarSynthesis([-180, 360], [0, 1]), /at most 360 apart/);
  assert.throws(() => synthesiser({ yawRes: 1e-4 }), /coarser/);
});

Deno.test("a lidar's range image covers its own fields of view, across the back too", async () => {
  using world = await trace.World.open([await sharedStreet()]);
  const car = world.spawnAgent(), cells = { yaw_res: 1, pitch_res: 1 };
  car.reset(0, 0, 3, { initialDynamicsFn: (_x, ...rest) => [1, ...rest] });
  const [whole, part] = [{}, { yaw_fov: [90, 200], pitch_fov: [-10, 8] }].map((fov) => {
    const lidar = new trace.Lidar(car, { ...cells, ...fov });
    lidar.capture(100.3);
    lidar.close();
    assert.deepEqual(lidar.rangeImage!.shape, [...lidar.imageSize, 2]);
    return lidar.rangeImage!;
  });
  assert.deepEqual([part.shape, part.slice(":3").max()], [[18, 110, 2], 0]);
  assert(part.slice("3:").equals(NdArray.concatenate([whole.slice(":15", "270:"), whole.slice(":15", ":20")], 1)));
  assertClose(part.get(8, 0, 0), 7, 0.05);
});

Deno.test("a rig's quaternion turns a lidar that has no position", async () => {
  using folder = await streetCopy();
  const turn = `<PROPERTY Name="quaternion" Value="${trace.euler2quat([0, Math.PI / 2, 0])}"/>`;
  rewrite(folder.path, "params.xml", (text) => text.replace("</LIDAR>", `${turn}</LIDAR>`));
  using world = await trace.World.open([folder.path]);
  const car = world.spawnAgent(), lidar = car.spawnLidar({ yaw_res: 1 });
  lidar.updateSceneObject("board", BOARD, [0, 4, 0]);
  car.reset(0, 0, 3);
  // The lidar faces left, so what is ahead of the car is on its right.
  const board = lidar.capture(100.3).filter((x, y, z) => Math.abs(x) < 0.9 && y < 0 && z > -1);
  assertClose([board.y.min(), board.y.max()], [-4, -4], 0.01);
});
