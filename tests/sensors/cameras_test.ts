import assert from "node:assert/strict";
import { Random } from "../../lib/core/random.ts";
import { encodeDepth } from "../../lib/sensors/cameras/depth_encoding.ts";
import { DepthCamera, InstanceCamera, MetaDriveEnv, RGBCamera, SemanticCamera, Semantics } from "../../mod.ts";
import { assertClose } from "../close.ts";
import { bytesOf, extentOf, pixel, project, QUIET, straightRoad } from "./camera_stage.ts";

/** Four level cameras with a focal length of 50 pixels, 2 m above (10, 3.5), looking along x. */
function fourCameras(config = {}) {
  const kinds = { rgb: RGBCamera, depth: DepthCamera, semantic: SemanticCamera, instance: InstanceCamera };
  const sensors = Object.fromEntries(
    Object.entries(kinds).map(([name, kind]) => [name, [kind, 100, 60, { fov: 90 }] as const]),
  );
  const env = straightRoad({ sensors, ...config }), { engine } = env;
  env.agent.setPosition([5, 7]);
  for (const name in kinds) engine.getSensor<RGBCamera>(name).track(engine.origin, [10, 3.5, 2], [-90, 0, 0]);
  return {
    env,
    rgb: engine.getSensor<RGBCamera>("rgb"),
    depth: engine.getSensor<DepthCamera>("depth"),
    semantic: engine.getSensor<SemanticCamera>("semantic"),
    instance: engine.getSensor<InstanceCamera>("instance"),
    [Symbol.dispose]: () => env.close(),
  };
}

/** A car 4 m long, 2 m wide and 1.6 m high, whose tail is 10 m before the cameras and 2 m to their right. */
const CAR = { position: [22, 1.5], heading: 0, vehicle_config: { length: 4, width: 2, height: 1.6 } } as const;

Deno.test("the camera matrices are those worked out by hand", () => {
  using rig = fourCameras();
  assertClose(rig.rgb.getIntrinsics().data, [50, 0, 49.5, 0, 50, 29.5, 0, 0, 1]);
  assertClose(rig.rgb.getExtrinsics().data, [0, -1, 0, 3.5, 0, 0, -1, 2, 1, 0, 0, -10, 0, 0, 0, 1]);
  assertClose(project(rig.rgb, [20, 0.5, 0]), [64.5, 39.5]);
});

Deno.test("a box at a known place covers just the predicted pixels, with its depth, class and instance", () => {
  using rig = fourCameras({ debug_physics_world: true });
  const car = rig.env.spawn(CAR), labels = bytesOf(rig.semantic), instances = bytesOf(rig.instance);
  // Its right side is at 50 + 50 × 3 / 10 and its foot at 30 + 50 × 2 / 10. Its far corner is at 50 + 50 × 1 / 14.
  const extent = [54, 64, 31, 39];
  assert.deepEqual(
    extentOf(labels, (row, column) => pixel(labels, row, column).join() === Semantics.CAR.join()),
    extent,
  );
  assert.deepEqual(extentOf(instances, (row, column) => pixel(instances, row, column).some(Boolean)), extent);
  assertClose(rig.depth.getDepth().get(36, 60), 10, 1e-4);
  assert.equal(bytesOf(rig.depth).get(36, 60, 0), 64); // log(10 / 5) / log(16) is a quarter.
  assert.equal(rig.instance.objectOf(instances.slice(36, 60)), car);
});

Deno.test("a car covers the pixels that its box would, to within one, and its instance leads back to it", () => {
  using rig = fourCameras();
  const car = rig.env.spawn(CAR), other = rig.env.spawn({ ...CAR, position: [30, 7] }), { instance } = rig;
  const image = bytesOf(instance), colour = instance.colourOf(car);
  assertClose(
    extentOf(image, (row, column) => pixel(image, row, column).join() === colour.join()),
    [54, 64, 31, 39],
    1,
  );
  assertClose(rig.depth.getDepth().get(37, 60), 10, 0.02);
  assert.deepEqual(pixel(bytesOf(rig.semantic), 37, 60), Semantics.CAR);
  assert.equal(instance.objectOf(instance.perceive().slice(37, 60)), car);
  assert.equal(instance.objectOf(instance.colourOf(other)), other);
  assert.equal(instance.objectOf([0, 0, 0]), null);
  rig.env.remove(other);
  assert.deepEqual(instance.colourOf(car), colour);
  assert.throws(() => instance.colourOf(other), /not in the scene/);
});

Deno.test("the road's depth follows from the camera's height, and the point cloud lies on it", () => {
  using rig = fourCameras({ show_sidewalk: false });
  const { depth } = rig, metres = depth.getDepth();
  assertClose(metres.get(49, 50), 2 * 50 / 19.5, 1e-4);
  assert.equal(metres.get(10, 50), Infinity);
  assert.equal(depth.perceive().get(10, 50, 0), 1);
  const world = depth.getPointCloud(), own = depth.getPointCloud({ frame: "camera", maxDepth: 10 });
  assert.deepEqual([world.shape, own.shape], [[3000, 3], [2000, 3]]);
  for (let i = 0; i < 3000; i += 37) {
    const point = world.slice(i).toList() as number[];
    assertClose(point[2], 0, 1e-3);
    assertClose(project(depth, point), [world.pixels[i] % 100, Math.floor(world.pixels[i] / 100)], 1e-2);
  }
  assertClose(own.slice(-1).data, [49.5 * 2 / 29.5, 2, 100 / 29.5], 1e-4);
});

Deno.test("the depth table agrees with the logarithm", () => {
  const random = new Random(0);
  const metres = Float32Array.of(
    0.1,
    4,
    5,
    80,
    127.9,
    128,
    Infinity,
    ...Array.from({ length: 20_000 }, () => random.uniform(3, 90)),
  );
  const plain = Uint8Array.from(
    metres,
    (depth) => Math.round(255 * Math.max(0, Math.min(1, Math.log(depth / 5) / Math.log(16)))),
  );
  assert.deepEqual(encodeDepth(metres), plain);
});

Deno.test("position is right, forward and up on a car, and hpr turns left, up and clockwise", () => {
  using env = straightRoad({ sensors: { camera: [RGBCamera, 8, 8, { position: [1, 2, 3], hpr: [0, 0, 0] }] } });
  const camera = env.engine.getSensor<RGBCamera>("camera"), floor = env.agent.chassis!.rideHeight;
  env.agent.setHeadingTheta(Math.PI / 2);
  assertClose(camera.getExtrinsics().data.subarray(0, 12), [1, 0, 0, -11, 0, 0, -1, 3 + floor, 0, 1, 0, -5.5]);
  const axis = (row: number, hpr: [number, number, number]) =>
    camera.getExtrinsics({ hpr }).slice(row).data.subarray(0, 3);
  assertClose(axis(2, [90, 0, 0]), [-1, 0, 0]);
  assertClose(axis(2, [0, 90, 0]), [0, 0, 1]);
  assertClose(axis(0, [0, 0, 90]), [0, 0, -1]);
});

Deno.test("a borrowed camera goes back, a tracked one stays until the reset, and a lorry's sees out of its cab", () => {
  using env = straightRoad({ sensors: { camera: [SemanticCamera, 32, 32] }, vehicle_config: { vehicle_model: "xl" } });
  const camera = env.engine.getSensor<SemanticCamera>("camera"), { origin } = env.engine, own = bytesOf(camera);
  assert.deepEqual(pixel(own, 31, 16), Semantics.ROAD);
  const above = bytesOf(camera, { newParentNode: origin, position: [10, 3.5, 30], hpr: [0, -90, 0] });
  assert.deepEqual(pixel(above, 16, 16), Semantics.TRUCK);
  assert.deepEqual(bytesOf(camera), own);
  camera.track(origin, [10, 3.5, 30], [0, -90, 0]);
  assert.deepEqual(bytesOf(camera), above);
  env.reset();
  env.agent.setPosition([10, 3.5]);
  assert.deepEqual(bytesOf(camera), own);
});

Deno.test("RGB and depth cameras at one custom pose agree on an outline within a pixel, and leave the state alone", () => {
  const sensors = { rgb: [RGBCamera, 96, 64], depth: [DepthCamera, 96, 64] } as const;
  const config = {
    show_terrain: false,
    show_skybox: false,
    vehicle_config: { lidar: { gaussian_noise: 0.1 }, show_lidar: true },
  };
  using env = straightRoad({ ...config, sensors });
  using blind = straightRoad(config);
  // Off the road, there is nothing but the white background behind the car.
  for (const each of [env, blind]) each.spawn({ ...CAR, position: [20, -40] });
  const pose = { newParentNode: env.engine.origin, position: [14, -33, 2], hpr: [-140, -5, 10] } as const;
  const rgb = bytesOf(env.engine.getSensor("rgb"), pose), depth = bytesOf(env.engine.getSensor("depth"), pose);
  const outline = extentOf(depth, (row, column) => depth.get(row, column, 0) < 255);
  assert(outline[1] - outline[0] > 20 && outline[1] < 95);
  assertClose(extentOf(rgb, (row, column) => pixel(rgb, row, column).some((value) => value < 250)), outline, 1);
  env.mainCamera.perceive();
  assert.deepEqual(env.step([0, 1]).obs.data, blind.step([0, 1]).obs.data);
});

Deno.test("a road that runs 2 km from the origin is in the picture to its end", () => {
  using env = new MetaDriveEnv({
    ...QUIET,
    height_scale: 50,
    map: "S".repeat(40),
    sensors: { camera: [SemanticCamera, 32, 32] },
  });
  env.reset();
  const last = env.currentMap.blocks.at(-1)!.roads[0].lanes[1],
    [x, y] = last.position(last.length - 12, 0);
  assert(x > 2000);
  env.agent.setPosition([x, y]);
  const image = bytesOf(env.engine.getSensor("camera"));
  assert.deepEqual([pixel(image, 28, 16), pixel(image, 18, 16)], [Semantics.ROAD, Semantics.TERRAIN]);
});

Deno.test("a camera names what is wrong with a call", () => {
  using rig = fourCameras();
  const { rgb, depth, instance } = rig;
  assert.throws(() => rgb.perceive({ to_float: false } as never), /no option "to_float". Did you mean "toFloat"/);
  assert.throws(() => rgb.perceive(false as never), /expected an options object/);
  assert.throws(() => rgb.perceive({ position: [1, NaN, 2] }), /position as \[right, forward, up\]/);
  assert.throws(() => rgb.perceive({ hpr: [1, 2] as never }), /hpr as \[heading, pitch, roll\]/);
  assert.throws(() => rgb.track("agent" as never), /expected a vehicle, an object or engine.origin/);
  assert.throws(() => rgb.fov = 180, /below 180/);
  assert.throws(() => depth.getPointCloud({ frame: "car" as never }), /one of "world", "camera" as frame/);
  assert.throws(() => rgb.perceive({ toFloat: "false" as never }), /true or false as toFloat/);
  assert.throws(() => instance.objectOf([1, 2]), /\[red, green, blue\]/);
  rig.env.close();
  assert.throws(() => rgb.perceive(), /call reset/);
  assert.throws(() => new MetaDriveEnv(QUIET).mainCamera.perceive(), /call reset/);
});
