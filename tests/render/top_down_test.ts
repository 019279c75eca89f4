import assert from "node:assert/strict";
import { drawMap, generateMap, MultiAgentMetaDrive } from "../../mod.ts";
import { assertClose } from "../close.ts";
import { digest, FAST, onStraight, wander } from "../envs/play.ts";

/** The mean column and row of the pixels of a colour, or null if there are none. */
function centreOf({ data, shape: [, width] }, colour) {
  const sum = [0, 0];
  let count = 0;
  for (let i = 0; i < data.length / 3; i++) {
    if (colour.some((value, channel) => data[3 * i + channel] !== value)) continue;
    [sum[0], sum[1], count] = [sum[0] + i % width + 0.5, sum[1] + Math.floor(i / width) + 0.5, count + 1];
  }
  return count > 0 ? sum.map((total) => total / count) : null;
}

const ROAD = [0x5d, 0x63, 0x6b];

Deno.test("an actor is drawn where it is, with north up or with the agent facing up", () => {
  using env = onStraight({ actors: [{ kind: "warning", position: [15, 6.5] }] });
  const options = { screenSize: [300, 260], scaling: 10 }, { colour } = env.objects[0];
  assert.deepEqual(env.render(options).shape, [260, 300, 3]);
  assertClose(centreOf(env.render(options), colour), [250, 100], 0.6);
  assertClose(centreOf(env.render({ ...options, targetAgentHeadingUp: true }), colour), [120, 30], 0.6);
  assertClose(centreOf(env.render({ ...options, cameraPosition: [15, 6.5] }), colour), [150, 130], 0.6);
});

Deno.test("the whole map fits by default, and fills the picture one way", () => {
  for (const seed of [0, 1, 2]) {
    const picture = drawMap(generateMap({ blocks: 5, seed }), { screenSize: [200, 200] }), land = picture.slice(0, 0);
    const isLand = (strip) => strip.sub(land).map(Math.abs).astype("uint8").max() === 0;
    const rim = (depth) =>
      [[[0, depth]], [[-depth, null]], [[null, null], [0, depth]], [[null, null], [-depth, null]]].map((cut) =>
        isLand(picture.slice(...cut))
      );
    assert(rim(2).every(Boolean) && !rim(14).every(Boolean));
  }
});

Deno.test("the road is drawn with no agent alive", () => {
  using env = new MultiAgentMetaDrive({ ...FAST, num_agents: 2, horizon: 1 });
  env.reset();
  wander(env, 1);
  assert.deepEqual(env.agents, {});
  for (const view of ["agent", "map"]) assert(centreOf(env.render({ view, screenSize: [200, 200] }), ROAD));
});

Deno.test("drawing changes nothing in the episode", () => {
  const play = (draw) => {
    using env = onStraight({ vehicle_config: { show_lidar: true, lidar: { gaussian_noise: 0.1 } } });
    env.reset({ seed: 0 });
    return digest([0, 1, 2].map((i) => (draw && env.render({ screenSize: [20, 20] }), wander(env, 1, i))));
  };
  assert.equal(play(true), play(false));
});

Deno.test("lists and objects in the text read as they would in code", () => {
  using env = onStraight();
  const written = (text) => env.render({ screenSize: [200, 60], text }).data;
  assert.deepEqual(written({ at: [1.23456, 2], car: { id: 7 } }), written("at: [1.23, 2]\ncar: { id: 7 }"));
  assert.notDeepEqual(written("at"), written(null));
});

Deno.test("drawMap refuses what is no map, and options that it would not follow", () => {
  using env = onStraight();
  assert.throws(() => drawMap(env), /expected a RoadMap, such as env.currentMap/);
  assert.throws(() => drawMap(env.currentMap, { text: "a" }), /no option "text"/);
});
