import assert from "node:assert/strict";
import { IDMPolicy, MetaDriveEnv } from "../../mod.ts";
import { Neighbour } from "../../lib/engine/occupancy.ts";
import { assertClose } from "../close.ts";
import { BACK_ENDS, digest, drive, FAST, onStraight } from "../envs/play.ts";

const LONG = [">>", ">>>"];

Deno.test("IDM holds 30 km/h on an open road, and stops short of a barrier in its only lane", () => {
  const agent_configs = { default_agent: { spawn_lane_index: [">", ">>", 0] } },
    map_config = { exit_length: 300, lane_num: 1 };
  using env = onStraight({
    agent_policy: IDMPolicy,
    agent_configs,
    map_config,
    actors: [{ kind: "barrier", position: [200, 0] }],
  });
  assertClose(drive(env, null, 150).info.velocity * 3.6, 30, 1);
  const { terminated, info } = drive(env, null, 500);
  assert(!terminated && info.velocity < 0.5 && env.agent.x > 180 && env.agent.x < 195, `it is at ${env.agent.x}`);
});

Deno.test("IDM changes lane to pass a car that stands still", () => {
  using env = onStraight({ agent_policy: IDMPolicy, actors: [{ lane: [...LONG, 1], longitude: 100, policy: null }] });
  assert(drive(env, null, 1000).info.arrive_dest);
  assert.notEqual(env.agent.laneIndex[2], 1);
});

Deno.test("the lane lists find the same car ahead as a search of every actor", () => {
  using env = new MetaDriveEnv({ ...FAST, map: "OX", traffic_density: 0.4, traffic_mode: "respawn" });
  env.reset();
  const found = new Neighbour(), { engine } = env;
  let followers = 0;
  for (let step = 0; step < 150; step++) {
    env.step([0, 0]);
    for (const car of engine.actors) {
      const gaps = (lanes, from) =>
        engine.actors.filter((other) => other !== car && lanes.includes(other.lane)).map((other) => other.at.s - from)
          .filter((gap) => gap > 0 && gap < 30);
      const own = gaps([car.lane], car.at.s), onward = gaps(car.lane.successors, car.at.s - car.lane.length);
      engine.occupancy.ahead(car.lane, car.at.s, 30, car, found);
      assertClose(found.distance, Math.min(30, ...own.length > 0 ? own : onward));
      if (found.actor) followers++;
    }
  }
  assert(followers > 500);
});

for (const physics of BACK_ENDS) {
  Deno.test(`a scripted car cuts in, and a pedestrian crosses and stops, on ${physics}`, () => {
    using env = onStraight({ physics });
    const car = env.spawn({
      id: "cutter",
      lane: [...LONG, 0],
      longitude: 10,
      speed: 8,
      waypoints: [[40, 7], [55, 3.5], [100, 3.5]],
    });
    const walker = env.spawn({ kind: "pedestrian", position: [150, -3], speed: 1, waypoints: [[150, 10]] });
    drive(env, [0, 0], 60);
    assert.deepEqual(car.laneIndex, [...LONG, 1]);
    assertClose([car.speed, ...walker.position], [8, 150, 3], 0.3);
    drive(env, [0, 0], 120);
    assertClose([...car.position, car.speed, ...walker.position, walker.speed], [100, 3.5, 0, 150, 10, 0], 0.7);
  });
}

Deno.test("a placed car takes its own route", () => {
  using env = onStraight({ map: "X", map_config: { exit_length: 50 } });
  for (const destination of ["1X0_1_", "1X1_1_", "1X2_1_"]) {
    const car = env.spawn({ lane: [...LONG, 1], longitude: 20, destination });
    drive(env, [0, 0], 300, () => car.navigation.arrived);
    assert.equal(car.laneIndex[1], destination);
    env.remove(car);
  }
});

Deno.test("a bad spawn or remove is refused, and adds nothing", () => {
  using env = onStraight();
  env.spawn({ id: "a", kind: "cone", position: [50, 0] });
  assert.throws(() => env.spawn({ id: "a", position: [60, 0] }), /another has that id/);
  assert.throws(() => env.spawn({ kind: "cyclist", position: [60, 0], policy: IDMPolicy }), /drives only vehicles/);
  assert.throws(() => env.spawn({ lane: [...LONG, 3] }), /lanes 0 to 2/);
  assert.throws(() => env.spawn({ position: [60, 0], destination: "x" }), /no such node/);
  assert.throws(() => env.spawn({ position: [60, 0], sped: 1 }), /Did you mean ".*speed"/);
  assert.throws(() => env.remove(env.agent), /an agent's vehicle/);
  assert.equal(env.engine.actors.length, 2);
});

Deno.test("an actor of an earlier episode cannot touch this one, until its snapshot is restored", () => {
  using env = onStraight();
  const play = () => digest(Array.from({ length: 20 }, () => env.step([0, 1])));
  const old = env.agent, snapshot = env.snapshot(), expected = play();
  env.reset();
  old.setPosition([15, 3.5]);
  old.setStatic();
  assert.equal(play(), expected);
  env.restore(snapshot);
  assert.equal(env.agent, old);
  assert.equal(play(), expected);
});

Deno.test("an actor with no id does not get one that the user has given", () => {
  using env = onStraight();
  const ids = ["cone2", undefined].map((id, i) => env.spawn({ id, kind: "cone", position: [50 + i, 0] }).id);
  assert.deepEqual(ids, ["cone2", "cone2_"]);
});
