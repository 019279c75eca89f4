import assert from "node:assert/strict";
import * as roadbook from "../../mod.ts";
import { BasePolicy, checkEnv, ConfigError, MetaDriveEnv, StateError } from "../../mod.ts";
import { mapCache } from "../../lib/map/procedural/procedural_map.ts";
import { BACK_ENDS, digest, FAST, wander } from "./play.ts";

const ENVS = [
  "BaseEnv",
  "MetaDriveEnv",
  "SafeMetaDriveEnv",
  "VaryingDynamicsEnv",
  "ScenarioEnv",
  "MultiAgentMetaDrive",
  "MultiAgentRoundaboutEnv",
  "MultiAgentIntersectionEnv",
  "MultiAgentBottleneckEnv",
  "MultiAgentTollgateEnv",
  "MultiAgentParkingLotEnv",
];

for (const physics of BACK_ENDS) {
  const QUIET = { ...FAST, physics };
  const play = (env, seed, steps) => digest([env.reset({ seed }), ...wander(env, steps)]);

  Deno.test(`every env keeps the contract on ${physics}`, () => {
    for (const name of ENVS) checkEnv(new roadbook[name](QUIET), { steps: 15 });
    checkEnv(new MetaDriveEnv({ ...QUIET, discrete_action: true, vehicle_config: { lidar: { gaussian_noise: 0.1 } } }));
  });

  Deno.test(`a seed repeats bit for bit, after another seed and in a new env, on ${physics}`, () => {
    const config = { ...QUIET, map: "SOT", traffic_mode: "respawn", num_scenarios: 2 };
    using env = new MetaDriveEnv(config);
    using fresh = new MetaDriveEnv(config);
    const first = play(env, 0, 1000);
    assert.notEqual(play(env, 1, 50), play(fresh, 0, 50));
    assert.deepEqual([play(env, 0, 1000), play(fresh, 0, 1000)], [first, first]);
  });

  Deno.test(`two envs in turn each equal their solo run, and one outlives the other, on ${physics}`, () => {
    const make = (map) => new MetaDriveEnv({ ...QUIET, map, traffic_density: 0.2 });
    const steps = (env, from, to) => Array.from({ length: to - from }, (_, i) => wander(env, 1, from + i)[0]);
    const solo = ["CX", "OS"].map((map) => {
      using env = make(map);
      env.reset();
      return steps(env, 0, 220);
    });
    const envs = [make("CX"), make("OS")], shared = [[], []];
    envs.forEach((env) => env.reset());
    for (let step = 0; step < 200; step++) envs.forEach((env, i) => shared[i].push(...steps(env, step, step + 1)));
    envs[0].close();
    shared[1].push(...steps(envs[1], 200, 220));
    envs[1].close();
    assert.deepEqual(shared.map(digest), [digest(solo[0].slice(0, 200)), digest(solo[1])]);
  });

  Deno.test(`after close, or after a step that threw half-way, a reset is as a new env on ${physics}`, () => {
    let fail = false;
    class Fragile extends MetaDriveEnv {
      rewardFunction(id) {
        if (fail) throw new Error("half-way");
        return super.rewardFunction(id);
      }
    }
    using env = new Fragile(QUIET);
    const expected = play(env, 0, 50);
    env.close();
    env.close();
    assert.equal(play(env, 0, 50), expected);
    fail = true;
    assert.throws(() => env.step([0, 1]), /half-way/);
    fail = false;
    assert.equal(play(env, 0, 50), expected);
  });
}

Deno.test("a seed fixes the scenarios that bare resets then draw", () => {
  const sequence = (seed) => {
    using env = new MetaDriveEnv({ ...FAST, num_scenarios: 100, map: 1 });
    env.reset({ seed });
    return Array.from({ length: 20 }, () => env.reset().info.env_seed);
  };
  assert.deepEqual(sequence(5), sequence(5));
  assert.notDeepEqual(sequence(5), sequence(6));
  assert(new Set(sequence(5)).size > 10);
});

Deno.test("a seed outside the range wraps into it", () => {
  using env = new MetaDriveEnv({ ...FAST, start_seed: 100, num_scenarios: 10, map: 1 });
  assert.deepEqual([103, 3, 113, -7, 2 ** 32].map((seed) => env.reset({ seed }).info.env_seed), [
    103,
    103,
    103,
    103,
    106,
  ]);
});

Deno.test("the map cache stops growing", () => {
  using env = new MetaDriveEnv({ ...FAST, num_scenarios: 1e6, traffic_density: 0 });
  for (let seed = 0; seed < 500; seed++) env.reset({ seed });
  assert(mapCache.size > 50 && mapCache.size < 350, `${mapCache.size} maps are held`);
});

Deno.test("a bad config gets an error that names the cause and the remedy", () => {
  const cases = [
    [{ trafic_density: 0.1 }, /"trafic_density": MetaDriveEnv has no such key. Did you mean "traffic_density"/],
    [{ lane_num: 2 }, /Did you mean "map_config.lane_num"/],
    [{ num_scenarios: [0, 1] }, /"num_scenarios": expected an integer of at least 1, got \[ 0, 1 \]/],
    [{ traffic_density: 2 }, /"traffic_density": expected a number from 0 to 1, got 2/],
    [{ physics: "plannar" }, /Did you mean "planar"/],
    [{ map: "SZ" }, /block "Z": there is no such block. The blocks are S \(Straight\)/],
    [{ map: "SS", map_config: { config: "CC" } }, /both "map" and "map_config.config"/],
    [{ agent_policy: "IdmPolicy" }, /"agent_policy".*Did you mean "IDMPolicy"/],
    [{ agent_policy: Date }, /"agent_policy": expected a class that extends BasePolicy, got Date/],
    [{ agent_policy: { module: "no/such.ts", name: "A" } }, /cannot import "no\/such.ts"/],
    [{ agent_configs: { default_agent: { lidar: { beams: 3 } } } }, /"agent_configs.default_agent.lidar.beams"/],
    [{ agent_configs: { agent0: {} } }, /"agent0": MetaDriveEnv has only "default_agent"/],
    [{ traffic_vehicle_config: { mas: 3 } }, /Did you mean "traffic_vehicle_config.mass"/],
    [{ num_agents: 3 }, /Use a multi-agent env/],
    [{ use_mesh_terrain: true }, /needs physics: "rapier"/],
    [{ actors: [{ kind: "cone" }] }, /actors\[0\]: give either a lane or a position/],
  ];
  for (const [config, message] of cases) {
    assert.throws(
      () => new MetaDriveEnv({ ...FAST, ...config }),
      (error) => error instanceof ConfigError && (assert.match(error.message, message), true),
    );
  }
});

Deno.test("a map or a start that cannot be built gets an error that says why", () => {
  const reset = (config) => () => new MetaDriveEnv({ ...FAST, ...config }).reset();
  assert.throws(reset({ map: "SPS" }), /parking block "P": it needs one lane/);
  assert.throws(
    reset({ vehicle_config: { destination: "nowhere" } }),
    /destination "nowhere": the map has no such node/,
  );
  assert.throws(reset({ vehicle_config: { spawn_lane_index: [">", "x", 0] } }), /spawn_lane_index.*roads lead to ">>"/);
});

Deno.test("a bad call is refused, and the episode goes on as if it had not been made", () => {
  using env = new MetaDriveEnv(FAST);
  using twin = new MetaDriveEnv(FAST);
  assert.throws(
    () => env.step([0, 1]),
    (error) => error instanceof StateError && /call reset\(\) first/.test(error.message),
  );
  env.reset({ seed: 0 });
  twin.reset({ seed: 0 });
  for (const action of [[0], [0, 1, 2], [NaN, 0], [0, Infinity], ["0", "1"], "01", null, undefined]) {
    assert.throws(() => env.step(action), /expected two finite numbers, \[steering, throttle\]/);
  }
  for (const options of [3, { seed: 0.5 }, { sead: 1 }]) assert.throws(() => env.reset(options), /expected \{ seed \}/);
  assert.throws(() => env.agent.setPosition([NaN, 0]), /two finite numbers/);
  assert.throws(() => env.render({ screen_size: [10, 10] }), /Did you mean "screenSize"/);
  assert.equal(digest(wander(env, 20)), digest(wander(twin, 20)));
});

Deno.test("a policy that returns nonsense is named", () => {
  class Broken extends BasePolicy {
    act() {
      return [NaN, 1];
    }
  }
  using env = new MetaDriveEnv({ ...FAST, agent_policy: Broken });
  env.reset();
  assert.throws(() => env.step(), /Broken.act\(\) returned/);
});

Deno.test("the checker catches each kind of fault", () => {
  const broken = (change) => {
    const env = new MetaDriveEnv(FAST), step = env.step.bind(env);
    env.step = (action) => change(step(action), env);
    return () => checkEnv(env);
  };
  let calls = 0, previous;
  assert.throws(broken((result) => (result.obs.data[0] = 2, result)), /observation at step 1 is not in/);
  assert.throws(broken((result) => ({ ...result, reward: NaN })), /reward at step 1 is NaN/);
  assert.throws(broken((result) => ({ ...result, terminated: 0 })), /not true or false/);
  assert.throws(broken((result) => ({ ...result, reward: calls++ })), /gives another result/);
  assert.throws(broken((result) => (previous?.obs.data.fill(0), previous = result)), /a later step changed/);
});

Deno.test("a subclass adds keys, and overrides reward, cost and done", () => {
  class Sprint extends MetaDriveEnv {
    static defaultConfig() {
      return super.defaultConfig().update({ goal: 10, traffic_density: 0 }).registerType("goal", String);
    }
    rewardFunction(id) {
      return [this.agents[id].speed, { own: true }];
    }
    costFunction() {
      return [0.5, {}];
    }
    doneFunction(id) {
      return [this.agents[id].x > Number(this.config.goal), super.doneFunction(id)[1]];
    }
  }
  using env = new Sprint({ ...FAST, goal: "6" });
  assert(!("goal" in MetaDriveEnv.defaultConfig()));
  env.reset();
  const results = wander(env, 30),
    end = results.findIndex((result) => result.terminated),
    { reward, info } = results[end];
  assert(results[end].poses[0][1] > 6 && results[end - 1].poses[0][1] <= 6);
  assert.deepEqual([reward, info.cost, info.own], [info.velocity, 0.5, true]);
});

Deno.test("a class given as { module, name } is imported", () => {
  const module = new URL("../../lib/engine/idm_policy.ts", import.meta.url).href;
  using env = new MetaDriveEnv({ ...FAST, agent_policy: { module, name: "IDMPolicy" } });
  env.reset();
  assert(env.agent.policy instanceof roadbook.IDMPolicy);
});
