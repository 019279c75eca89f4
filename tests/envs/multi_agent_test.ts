import assert from "node:assert/strict";
import {
  IDMPolicy,
  MultiAgentMetaDrive,
  MultiAgentParkingLotEnv,
  MultiAgentRoundaboutEnv,
  MultiAgentTollgateEnv,
  StateObservation,
} from "../../mod.ts";
import { boxGap } from "../../lib/geometry/box.ts";
import { BACK_ENDS, digest, FAST, forAll, wander } from "./play.ts";

const inLane = (spawn_longitude, more = {}) => ({ spawn_lane_index: [">>", ">>>", 0], spawn_longitude, ...more });

Deno.test("nobody spawns after the horizon, and each live agent runs to its own end", () => {
  using env = new MultiAgentRoundaboutEnv({ ...FAST, horizon: 100 });
  const born = new Map(Object.keys(env.reset({ seed: 0 }).obs).map((id) => [id, 0])), ended = new Set();
  for (let over = false; !over;) {
    const { obs, terminated, info } = env.step(
      Object.fromEntries(Object.keys(env.agents).map((id) => [id, [0, id.endsWith("0") ? 0 : 1]])),
    );
    assert(env.observationSpace.contains(obs));
    for (const id in obs) {
      assert(!ended.has(id), `${id} came back`);
      if (!born.has(id)) born.set(id, env.episodeStep);
      if (terminated[id]) ended.add(id);
      if (info[id].max_step) assert.equal(env.episodeStep, born.get(id) + 100);
    }
    over = terminated.__all__;
  }
  assert(born.size > 40 && Math.max(...born.values()) < 100 && env.episodeStep > 100);
  assert.equal(ended.size, born.size);
});

for (const physics of BACK_ENDS) {
  Deno.test(`the victim of a crash gets one last transition, and stays for delay_done steps, on ${physics}`, () => {
    const agent_configs = { agent0: inLane(5), agent1: inLane(20), agent2: { spawn_lane_index: [">>", ">>>", 2] } };
    using env = new MultiAgentMetaDrive({
      ...FAST,
      physics,
      num_agents: 3,
      allow_respawn: false,
      delay_done: 5,
      agent_configs,
    });
    env.reset();
    let result;
    do result = env.step({ agent0: [0, 1], agent1: [0, 0], agent2: [0, 0] }); while (!result.terminated.agent1);
    assert.deepEqual([result.info.agent1.crash_vehicle, result.reward.agent1, result.terminated.agent0], [
      true,
      -10,
      true,
    ]);
    const wrecks = Array.from({ length: 7 }, () => {
      assert.deepEqual(Object.keys(env.step({ agent2: [0, 0] }).obs), ["agent2"]);
      return env.traffic.length;
    });
    assert.deepEqual(wrecks, [2, 2, 2, 2, 0, 0, 0]);
  });
}

Deno.test("the episode is over once some agents have failed and the rest are truncated", () => {
  using env = new MultiAgentMetaDrive({ ...FAST, num_agents: 2, horizon: 1, truncate_as_terminate: false });
  env.reset();
  env.agents.agent0.setPosition([0, 500]);
  const { terminated, truncated } = env.step(forAll(env, [0, 0]));
  assert.deepEqual([terminated.agent0, terminated.agent1, terminated.__all__, truncated.__all__], [
    true,
    false,
    false,
    true,
  ]);
});

Deno.test("agents never start on top of each other, nor on one with a start of its own", () => {
  for (let seed = 0; seed < 10; seed++) {
    using env = new MultiAgentRoundaboutEnv({ ...FAST, num_agents: -1, agent_configs: { agent3: inLane(8) } });
    env.reset({ seed });
    const cars = Object.values(env.agents);
    assert(cars.length >= 46);
    assert(cars.every((a) => cars.every((b) => a === b || boxGap(a, b) > 0)));
  }
});

Deno.test("each agent has its own policy, vehicle and observation", () => {
  const agent1 = { agent_policy: IDMPolicy, vehicle_model: "xl", lidar: { num_lasers: 8 } };
  using env = new MultiAgentMetaDrive({
    ...FAST,
    num_agents: 3,
    agent_configs: { agent1, agent2: { agent_observation: StateObservation } },
  });
  assert.deepEqual(Object.values(env.observationSpace.spaces).map((space) => space.shape), [[91], [27], [19]]);
  env.reset();
  const { obs, info } = env.step({ agent0: [0, 0], agent2: [0, 0] });
  assert.deepEqual(Object.values(obs).map((value) => value.size), [91, 27, 19]);
  assert.deepEqual([info.agent0.policy, info.agent1.policy, env.agents.agent1.length], [
    "EnvInputPolicy",
    "IDMPolicy",
    5.74,
  ]);
});

Deno.test("agents' observations of any lengths are what each sees alone, and later steps leave them alone", () => {
  const agent_configs = { agent0: { lidar: { num_lasers: 4 } }, agent2: { lidar: { num_lasers: 300 } } };
  using env = new MultiAgentRoundaboutEnv({ num_agents: 5, agent_configs, physics: "planar", log_level: "ERROR" });
  env.reset({ seed: 0 });
  const steps = [0, 1, 2].map(() => {
    const { obs } = env.step(Object.fromEntries(Object.keys(env.agents).map((id) => [id, [0, 1]])));
    const alone = [...env["roster"].seats.values()].map((seat) => seat.observation.observe(seat.vehicle));
    assert(alone.every(({ data }) => data.buffer.byteLength === data.byteLength));
    return [Object.values(obs), alone];
  });
  for (const [together, alone] of steps) {
    assert.deepEqual(
      together.map((o) => o.toList()),
      alone.map((o) => o.toList()),
    );
  }
});

Deno.test("an unknown agent or a missing action is refused, and changes nothing", () => {
  using env = new MultiAgentMetaDrive({ ...FAST, num_agents: 2 });
  using twin = new MultiAgentMetaDrive({ ...FAST, num_agents: 2 });
  env.reset({ seed: 0 });
  twin.reset({ seed: 0 });
  assert.throws(() => env.step({ ...forAll(env, [1, 1]), agent7: [0, 1] }), /"agent7": no such agent is driving/);
  assert.throws(() => env.step({ agent0: [1, 1] }), /"agent1". Its action is missing/);
  assert.throws(() => env.step({ agent0: [1, 1], agent1: [NaN, 1] }), /"agent1".*two finite numbers/);
  assert.throws(() => env.step([0, 1]), /actions by agent id/);
  assert.equal(digest(wander(env, 10)), digest(wander(twin, 10)));
  assert.throws(
    () => new MultiAgentRoundaboutEnv({ ...FAST, num_agents: 49 }),
    /49 agents: the spawn roads have 48 slots/,
  );
  assert.throws(() => new MultiAgentRoundaboutEnv({ ...FAST, map: "SS" }), /its map is fixed/);
});

Deno.test("a car that waits in the toll gate passes, and one that does not fails", () => {
  const pass = (wait) => {
    using env = new MultiAgentTollgateEnv({
      ...FAST,
      num_agents: 1,
      allow_respawn: false,
      agent_configs: { agent0: inLane(50) },
    });
    let { obs, info } = env.reset(), terminated;
    do {
      const paying = wait && obs.agent0.measure("in_toll_gate") > obs.agent0.measure("toll_paid");
      ({ obs, info, terminated } = env.step({ agent0: [0, paying || env.agents.agent0.speed > 5 ? -1 : 1] }));
    } while (!terminated.agent0);
    return [info.agent0.arrive_dest, info.agent0.out_of_road];
  };
  assert.deepEqual([pass(true), pass(false)], [[true, false], [false, true]]);
});

Deno.test("no two agents head for one parking bay", () => {
  using env = new MultiAgentParkingLotEnv({ ...FAST, parking_space_num: 4, num_agents: 7, delay_done: 0 });
  env.reset({ seed: 1 });
  let parkers = 0;
  for (let step = 0; step < 300; step++) {
    env.step(forAll(env, [0, 0.5]));
    const bays = Object.values(env.agents).map((car) => car.config.destination).filter((node) => node.startsWith("1P"));
    assert.equal(new Set(bays).size, bays.length);
    parkers = Math.max(parkers, bays.length);
  }
  assert(parkers >= 3);
});

Deno.test("the defaults, saved as JSON, make an env", () => {
  using env = new MultiAgentRoundaboutEnv({ ...MultiAgentRoundaboutEnv.defaultConfig().toJSON(), ...FAST });
  assert.equal(Object.keys(env.reset().obs).length, 40);
  assert.throws(() => new MultiAgentRoundaboutEnv({ agent_configs: { default_agent: { mass: 900 } } }), /"agent0"/);
});
