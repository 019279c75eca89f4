import assert from "node:assert/strict";
import * as api from "../../mod.ts";

const page = async (value: object): Promise<string> =>
  (await Reflect.get(value, Symbol.for("Jupyter.display")).call(value))["text/html"];

Deno.test("a batch shows as a grid with a legend, in which a category's name stays text", async () => {
  const mesh = api.generateTrajectoryMesh([[[0, 0, 0], [3, 1, 1]]], { category: "<b>mine" }).expand(3);
  const markup = await page(mesh);
  assert.equal(markup.match(/<img/g)!.length, 3);
  assert(markup.includes("&lt;b&gt;mine") && !markup.includes("<b>mine"));
  assert.match(await page(api.BaseMesh.empty()), /no faces to draw/);
});

Deno.test("stop lines take the colour that their lights show now", async () => {
  const { stoplines, trafficLightController: lights } = api.findMapConfig("roadbook_town")!, [line] = stoplines;
  const colours = [0, 1, 2].map((phase) => {
    lights!.setTo(lights!.trafficFsms.map(() => [phase, 1]));
    const mesh = api.stoplineMesh(stoplines, { lights });
    return api.renderBirdview(mesh, { center: [line.x, line.y], fov: 0.5, res: 1 }).slice(0, 0).toList();
  });
  assert.deepEqual(colours, [[81, 179, 100], [240, 189, 39], [224, 53, 49]]);
  const control = new api.TrafficLightControl([[[0, 0, 1, 4, 0]]], { replayStates: [[[0, 2]]] });
  assert.match(await page(control), /traffic_light_red/);
  control.step(1);
  assert.match(await page(control), /traffic_light_green/);
});

Deno.test("a town and its lanelets show a picture, and a config whose file is missing says so", async () => {
  const town = api.findMapConfig("roadbook_town")!;
  assert.match(await page(town), /<img[^]*stop_sign/);
  assert.match(await page(town.laneletMap!), /94 lanelets[^]*<img/);
  assert.match(await page(new api.MapConfig({ name: "a", laneletPath: "absent.osm" })), /no such file/);
});
