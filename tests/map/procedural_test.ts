import assert from "node:assert/strict";
import * as fc from "fast-check";
import { runsOver } from "../../lib/map/procedural/clearance.ts";
import { generateMap, type Lane, MetaDriveEnv } from "../../mod.ts";
import { FAST } from "../envs/play.ts";

Deno.test("any seed gives a route that can be driven from the start to the destination", () => {
  fc.assert(
    fc.property(fc.nat(2 ** 31), fc.integer({ min: 1, max: 8 }), fc.boolean(), (start_seed, map, varied) => {
      using env = new MetaDriveEnv({
        ...FAST,
        start_seed,
        map,
        random_lane_num: varied,
        random_lane_width: varied,
        traffic_density: 0,
      });
      env.reset();
      const { agent, engine } = env, { navigation } = agent;
      assert.equal(env.currentMap.blocks.length, map + 1);
      assert(env.currentMap.blocks.at(-1).exits.some((exit) => exit.to === navigation.checkpoints.at(-1)));
      // Glide along the leftmost lanes, which must meet end to end.
      navigation.roads.forEach(({ lanes: [lane] }, i) => {
        assert(i === 0 || navigation.roads[i - 1].lanes[0].isPreviousLaneOf(lane), `a gap before ${lane.index}`);
        for (let s = 0.5; s < lane.length; s += 1) {
          engine.carry(agent, lane.position(s, 0), lane.headingThetaAt(s), [0, 0]);
          assert(agent.onLane && !agent.crashSidewalk, `off the road at ${s} m along ${lane.index}`);
        }
      });
      assert(navigation.arrived && navigation.routeCompletion > 0.98);
    }),
    { seed: 11, numRuns: 150 },
  );
});

Deno.test("a map is shared until it is asked not to be stored", () => {
  const recipe = { blocks: "SC", seed: 9 };
  assert.equal(generateMap(recipe), generateMap({ ...recipe }));
  assert.notEqual(generateMap(recipe), generateMap(recipe, { store: false }));
  assert.equal(generateMap(generateMap(recipe).recipe), generateMap(recipe));
});

Deno.test("blocks that must cross themselves are given up with a reason", () => {
  assert.throws(() => generateMap({ blocks: "YYYY", laneNum: 5 }), /would leave \d lanes/);
});

Deno.test("the search finds the same crossings as a test of every metre", () => {
  const plainly = (lane: Lane, lateral: number, other: Lane): boolean =>
    Array.from({ length: Math.floor(lane.length) - 1 }, (_, i) => other.localCoordinates(lane.position(i + 1, lateral)))
      .some(([s, aside]) => Math.abs(aside) <= other.width / 2 && s >= 0 && s <= other.length);
  const { lanes } = generateMap({ blocks: "UCO", seed: 1, laneNum: 1 });
  const others = generateMap({ blocks: "OXC", seed: 2, laneNum: 2, start: [-20, 9] }).lanes;
  const answers = new Set<boolean>();
  for (const lane of lanes) {
    for (const other of others) {
      const found = runsOver(lane, 4.35, [other]);
      assert.equal(found, plainly(lane, 4.35, other), `${lane.index} and ${other.index}`);
      answers.add(found);
    }
  }
  assert.equal(answers.size, 2);
});
