import assert from "node:assert/strict";
import * as fc from "fast-check";
import { runsOver } from "../../lib/map/procedural/clearance.ts";
import {
  generateMap,
  type Lane,
  MetaDriveEnv,
  PGBlockDistConfig,
  PolylineLane,
  Road,
  RoadMap,
  StraightLane,
} from "../../mod.ts";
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

Deno.test("a plan with a misspelt or impossible size is refused, as are odds that are no numbers", () => {
  const refuses = (recipe: object, message: RegExp) => assert.throws(() => generateMap(recipe as never), message);
  const one = (id: string, parameters: object) => ({ blocks: [{ id, parameters }] });
  refuses(one("S", { lenght: 5 }), /block 1 \("S"\): it has no parameter "lenght". Did you mean "length"/);
  refuses({ blocks: [{ id: "S", parameter: {} }] }, /\{ id, parameters, exit \}/);
  refuses(one("T", { t_type: 3 }), /t_type of 0, 1 or 2/);
  for (const recipe of [one("S", { length: 0 }), one("C", { radius: 5, dir: 0 }), one("O", { angle: 10 })]) {
    refuses(recipe, /leave no room for one of its lanes/);
  }
  refuses(
    { blocks: 2, odds: { ...PGBlockDistConfig, BLOCK_TYPE_DISTRIBUTION_V2: { C: "1" } } },
    /weights of at least 0/,
  );
  assert.equal(
    generateMap(one("X", { arm_length: 12 }) as never).blocks[1].exits[0].lanes[0].length.toFixed(6),
    "12.000000",
  );
});

Deno.test("a map made by hand refuses faulty lanes, and leaves another map's as they are", () => {
  const shared = generateMap({ blocks: "S" }), scenery = () => shared.scenery, [first] = shared.lanes;
  const of = (lane: Lane) => new RoadMap({ roads: [new Road("a", "b", [lane])], scenery });
  assert.throws(() => of(new StraightLane([1, 1], [1, 1], 3)), /a length and a width in metres, got 0 and 3/);
  assert.throws(() => of(new PolylineLane([[0, 0], [9, 0]], [3])), /one for each of its 2 points/);
  assert.throws(() => of(first), /belongs to a map/);
  for (const roads of [shared.roads.slice(1), shared.roads.slice(0, 1)]) {
    assert.throws(() => new RoadMap({ roads, scenery }), /belongs to another map/);
  }
  assert.equal(new RoadMap({ roads: shared.roads, scenery }).lanes[0], first);
  assert.deepEqual([first.id, first.index, first.successors.length], [0, [">", ">>", 0], 1]);
});
