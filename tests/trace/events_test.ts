import assert from "node:assert/strict";
import { NdArray, trace } from "../../mod.ts";
import { logBrightness } from "../../lib/trace/events/brightness.ts";
import { BOARD, sharedStreet } from "./fixtures.ts";

const SIZE = { size: [64, 96], base_size: [64, 96] };

async function eventsOf(seed: number, config: Partial<trace.EventCameraConfig> = {}, speed = 10) {
  using world = await trace.World.open([await sharedStreet()], { reset_mode: "segment_start" });
  const car = world.spawnAgent(), camera = car.spawnEventCamera({ ...SIZE, ...config });
  world.setSeed(seed);
  world.reset();
  assert.deepEqual([...car.observations.event_camera_front as trace.Events], [[], []]);
  car.stepDynamics([0, speed], { dt: 0.1 });
  return camera.capture(car.timestamp);
}

Deno.test("both polarities carry their times, in even sub-steps up to the new frame", async () => {
  const events = await eventsOf(0, { max_sf: 4 });
  events.forEach((arrays, polarity) => {
    assert.deepEqual(arrays.map((rows) => [rows.dtype, rows.shape[1]]), Array(4).fill(["int64", 4]));
    const ends = arrays.map((rows) =>
      [2, 3].flatMap((column) => [rows.slice(":", column).min(), rows.slice(":", column).max()])
    );
    assert.deepEqual(
      ends,
      [1, 2, 3, 4].map((step) => [100e6 + 25e3 * step, 100e6 + 25e3 * step, 1 - 2 * polarity, 1 - 2 * polarity]),
    );
  });
  assert.equal(events.toFrame().sum(), events.count);
});

Deno.test("thresholds follow the world's seed, and a car at rest sees nothing", async () => {
  const [first, again, other] = [await eventsOf(1), await eventsOf(1), await eventsOf(2)].map((events) =>
    events.toFrame()
  );
  assert(first.equals(again) && !first.equals(other));
  assert.equal((await eventsOf(1, {}, 0)).count, 0);
});

Deno.test("reprojected events fall where drawn ones do", async () => {
  const steady = { sigma_positive_threshold: 0, sigma_negative_threshold: 0, max_sf: 1 };
  const [drawn, moved] = [await eventsOf(0, steady), await eventsOf(0, { ...steady, reproject_pixel: true })];
  assert(drawn.count > 100 && drawn.toFrame().equals(moved.toFrame()), `${drawn.count} and ${moved.count}`);
});

Deno.test("a moving object darkens its leading edge and brightens its trailing one, and the picture's rim is silent", async () => {
  using world = await trace.World.open([await sharedStreet()]);
  const car = world.spawnAgent(),
    camera = car.spawnEventCamera({ ...SIZE, recoloring_factor: 0, positive_threshold: 0.3, negative_threshold: -0.3 });
  car.reset(0, 0, 0);
  camera.updateSceneObject("board", BOARD, [0, 10, 0]);
  assert.equal(camera.capture(100, { updateRgbFrameOnly: true }).count, 0);
  camera.updateSceneObject("board", BOARD, [1, 10, 0]);
  const events = camera.capture(100),
    columns = events.map((arrays) => arrays.map((rows) => [rows.slice(":", 1).min(), rows.slice(":", 1).max()]));
  assert.deepEqual(columns, [[[42, 43], [44, 45], [46, 47]], [[54, 55], [56, 57], [58, 59]]]);
  camera.updateSceneObject("board", null, [0, 0, 0]);
  car.relativeState.update(0, 0, 0.5);
  camera.capture(100, { updateRgbFrameOnly: true });
  car.relativeState.update(0, 0, 0.52);
  const lit = (image: NdArray) => image.slice("...", 0).map(Math.sign),
    before = lit(camera.prevFrame!),
    frame = camera.capture(100).toFrame();
  const rim = before.sub(lit(camera.prevFrame!)).reshape([64, 96, 1]);
  assert(rim.sum() > 50 && frame.mul(rim).max() === 0);
  assert.deepEqual([camera.prevTimestamp, camera.prevFrame!.get(32, 0, 0)], [100, 0]);
});

Deno.test("brightness steepens a soft edge, and leaves a hard edge, a thin line and the rim alone", () => {
  const levelsOf = (row: number[], depth?: Float32Array) =>
    [[1, row.length, 3], [row.length, 1, 3]].map((shape) => {
      const picture = NdArray.from(row.map((level) => [level, level, level]), "uint8").reshape(shape);
      return Array.from(logBrightness(picture, depth, 2), (log) => Math.round(Math.exp(log) - 0.5));
    });
  const both = (row: number[]) => [row, row];
  assert.deepEqual(levelsOf([20, 20, 50, 170, 200, 200]), both([20, 20, 39, 181, 200, 200]));
  for (const row of [[20, 20, 200, 200], [20, 20, 200, 20, 20]]) assert.deepEqual(levelsOf(row), both(row));
  assert.deepEqual(levelsOf([0, 50, 170, 170], Float32Array.of(0, 1, 1, 1)), both([NaN, 50, 170, 170]));
});
