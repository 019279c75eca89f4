import assert from "node:assert/strict";
import { DepthCamera } from "../../mod.ts";
import { straightRoad } from "../sensors/camera_stage.ts";

const bundleOf = (value: object) => Reflect.get(value, Symbol.for("Jupyter.display")).call(value);

Deno.test("a camera shows its picture while there is one, and a point cloud shows its plan", async () => {
  using env = straightRoad({ sensors: { depth: [DepthCamera, 40, 20] } });
  const camera = env.engine.getSensor<DepthCamera>("depth"), points = camera.getPointCloud();
  assert.equal(Deno.inspect(camera), "DepthCamera(40×20, fov 60°)");
  assert.match((await bundleOf(camera))["text/html"], /<img src="data:image\/png/);
  assert.match((await bundleOf(points))["text/html"], /<img.*400 points in the world/);
  assert.deepEqual(await bundleOf(camera.getPointCloud({ hpr: [0, 90, 0] })), {
    "text/plain": "DepthPoints(0 points in the world's axes)",
  });
  env.close();
  assert.deepEqual(Object.keys(await bundleOf(camera)), ["text/plain"]);
});
