import assert from "node:assert/strict";
import * as fc from "fast-check";
import { isBuiltIn } from "../../lib/engine/classes.ts";
import { MarkList } from "../../lib/map/marks.ts";
import { pack, refuse, unpack } from "../../lib/vector/portable.ts";
import * as sim from "../../mod.ts";
import {
  type AutoReset,
  ConfigError,
  type EnvError,
  IDMPolicy,
  MetaDriveEnv,
  NdArray,
  Random,
  VectorEnv,
} from "../../mod.ts";
import { Counter, Cruise } from "./own_classes.ts";

const own = (name: string) => ({ module: import.meta.resolve("./own_classes.ts"), name });
const PLANAR = { physics: "planar", num_scenarios: 5, map: 1, log_level: "ERROR" } as const;
const list = (array: unknown) => [...(array as NdArray).data];

function counters(workers: number, autoReset?: AutoReset) {
  return VectorEnv.create(own("Counter"), {}, { numEnvs: 3, workers, autoReset, info: ["total", "odd", "phase"] });
}

for (const physics of ["planar", "rapier"] as const) {
  Deno.test(`on ${physics}, 0, 1 and 3 workers give what lone envs do, through many episodes`, async () => {
    const config = { ...PLANAR, physics, horizon: 25 }, count = 4, random = new Random(1);
    const actions = Array.from({ length: 60 }, () => Array.from({ length: count }, () => [random.uniform(-1, 1), 1]));
    const lone = Array.from({ length: count }, () => new MetaDriveEnv(config));
    const first = lone.flatMap((env, i) => list(env.reset({ seed: 7 + i }).obs));
    const expected = actions.map((batch) =>
      lone.map((env, i) => {
        const { obs, reward, terminated, truncated, info } = env.step(batch[i]), ended = terminated || truncated;
        return [
          list(ended ? env.reset().obs : obs),
          reward,
          +terminated,
          +truncated,
          info.env_seed,
          ended && list(obs),
        ];
      })
    );
    for (const env of lone) env.close();
    assert(expected.flat().filter((row) => row[5]).length >= 8);
    for (const workers of [0, 1, 3]) {
      await using envs = await VectorEnv.create(MetaDriveEnv, config, { numEnvs: count, workers, info: ["env_seed"] });
      const start = envs.reset({ seed: 7 }), steps = actions.map((batch) => envs.step(batch));
      assert.deepEqual([start.obs.shape, list(start.obs)], [[count, 259], first]);
      assert(envs.observationSpace.contains(start.obs));
      const got = steps.map(({ obs, reward, terminated, truncated, info, finalObs }) =>
        lone.map((_, i) => [
          list(obs.slice(i)),
          ...[reward, terminated, truncated, info.env_seed].map(({ data }) => data[i]),
          finalObs.has(i) && list(finalObs.get(i)),
        ])
      );
      assert.deepEqual(got, expected);
    }
  });
}

for (const workers of [0, 2]) {
  Deno.test(`each mode of auto-reset keeps the final observation, with ${workers} workers`, async () => {
    const seen = {
      same_step: [[4, 0, 7], [5, 1, 8]],
      next_step: [[4, 11, 7], [5, 0, 8]],
      disabled: [[4, 11, 7], [5, 3, 8]],
    };
    for (const [mode, [atEnd, after]] of Object.entries(seen)) {
      using envs = await counters(workers, mode as AutoReset);
      assert.deepEqual(envs.reset({ seed: [3, 9, 4] }).info.phase, ["start", "start", "start"]);
      const end = envs.step([1, 2, 3]);
      assert.deepEqual([list(end.obs), list(end.terminated), list(end.info.total)], [atEnd, [0, 1, 0], [4, 11, 7]]);
      assert.deepEqual([...end.finalObs].map(([i, obs]) => [i, list(obs)]), [[1, [11]]]);
      assert.deepEqual(end.info.odd, NdArray.from([0, 1, 1], "bool"));
      if (mode === "disabled") {
        assert.throws(() => envs.step([1, 1, 1]), /env 1: its episode has ended/);
        assert.deepEqual(envs.reset({ seed: 1, mask: end.terminated }).info.phase, ["counting", "start", "counting"]);
      }
      const next = envs.step(Int32Array.of(1, 1, 1));
      assert.deepEqual([list(next.obs), list(next.reward)], [after, [1, mode === "next_step" ? 0 : 1, 1]]);
      assert.equal(next.finalObs.size, 0);
    }
  });

  Deno.test(`an env's error comes with its index, and a reset recovers, with ${workers} workers`, async () => {
    using envs = await counters(workers);
    assert.throws(() => envs.step([1, 1, 1]), /no episode has begun/);
    envs.reset({ seed: 0 });
    assert.throws(() => envs.step([1, 97, 97]), (error: EnvError) => {
      assert.deepEqual([error.name, error.index, error.message], ["EnvError", 1, "Cannot step env 1: 1 is too much"]);
      return /RangeError[^]*own_classes/.test((error.cause as Error).stack!);
    });
    assert.throws(() => envs.step([1, 1, 1]), /the last step did not finish/);
    envs.reset({ seed: 0 });
    assert.throws(() => envs.step([1, 1, NaN]), /env 2: its action holds NaN/);
    assert.throws(() => envs.step([1, 1]), /expected actions of shape \(3,?\)/);
    assert.throws(() => envs.reset({ seed: [1] }), /or 3 of them/);
    assert.throws(() => envs.reset({ mask: [1] }), /expected 3 flags/);
    assert.throws(() => envs.call("nothing"), /env 0: Counter has no member "nothing"/);
    assert.deepEqual(envs.call("total"), [0, 1, 2]);
    envs.close();
    assert.throws(() => envs.reset(), /they are closed/);
  });
}

Deno.test("a worker that dies gives an error, in a step or while it makes its envs", async () => {
  for (const action of [98, 99]) {
    using envs = await counters(2);
    envs.reset();
    assert.throws(() => envs.step([1, 1, action]), /the worker of env 2 has died/);
    assert.throws(() => envs.step([1, 1, 1]), /they are closed/);
  }
  const doomed = VectorEnv.create(own("Counter"), (i) => ({ exit: i === 0 }), { numEnvs: 4, workers: 2 });
  await assert.rejects(doomed, /the worker of envs 0 to 1 has died/);
});

Deno.test("a worker that has closed while another is still closing is not taken for dead", async () => {
  const envs = await counters(2);
  envs.reset({ seed: [0, 0, 50] });
  assert.doesNotThrow(() => envs.close());
});

Deno.test("classes cross by name or by address, and Dict observations are batched", async () => {
  const config = (i: number) => ({
    ...PLANAR,
    agent_policy: i ? own("Cruise") : IDMPolicy,
    agent_observation: own("Speedometer"),
  });
  using envs = await VectorEnv.create("MetaDriveEnv", config, { numEnvs: 2, workers: 1, info: ["policy", "action"] });
  envs.reset({ seed: 0 });
  const { obs, info } = envs.step(), { dial, speed } = obs as unknown as Record<string, NdArray>;
  assert.deepEqual([info.policy, info.action[1]], [["IDMPolicy", "Cruise"], [0, 1]]);
  assert.deepEqual([dial.shape, dial.dtype, speed.shape], [[2, 2, 2], "uint8", [2, 1]]);
  assert(envs.observationSpace.contains(obs) && speed.data[1] > 0);
  assert.deepEqual(envs.call<NdArray>("render", { screenSize: [30, 20] }).map(({ shape }) => shape), [[20, 30, 3], [
    20,
    30,
    3,
  ]]);
  assert.throws(() => envs.call("agent"), /not plain data/);
});

Deno.test("a worker knows every built-in class that mod.ts exports", async () => {
  const names = Object.values(sim).filter((type) => typeof type === "function" && isBuiltIn(type as never));
  using envs = await VectorEnv.create({ module: import.meta.resolve("./registry.ts"), name: "Registry" }, {}, {
    numEnvs: 1,
    workers: 1,
  });
  assert(names.length > 10);
  assert.deepEqual(envs.call("unknown", names), [[]]);
});

Deno.test("a class from a cell, or a function, needs workers: 0, and the error says so", async () => {
  const options = { numEnvs: 2, workers: 1 }, config = { ...PLANAR, agent_policy: Cruise };
  await assert.rejects(VectorEnv.create(Counter, {}, options), /the env.*Counter is not a built-in.*workers: 0/);
  await assert.rejects(VectorEnv.create(MetaDriveEnv, config, options), /"agent_policy".*{ module, name }.*workers: 0/);
  await assert.rejects(
    VectorEnv.create(MetaDriveEnv, { expert_driver: () => [0, 0] }, options),
    /"expert_driver".*workers: 0/,
  );
  using envs = await VectorEnv.create(MetaDriveEnv, config, { numEnvs: 2, workers: 0, info: ["acceleration"] });
  envs.reset();
  assert.deepEqual(list(envs.step().info.acceleration), [1, 1]);
});

Deno.test("wrong options and configs are refused by name", async () => {
  const make = (config: object, options: object, type = "MetaDriveEnv") =>
    VectorEnv.create(type, config, { numEnvs: 2, workers: 0, ...options });
  await assert.rejects(make({}, { num_envs: 2 }), /Did you mean "numEnvs"/);
  await assert.rejects(make({}, { numEnvs: 0 }), /as numEnvs/);
  await assert.rejects(make({}, { autoReset: true }), /"same_step"/);
  await assert.rejects(make({}, {}, "MetaDrivEnv"), /Did you mean "MetaDriveEnv"/);
  await assert.rejects(
    make({ trafic_density: 0 }, { workers: 1 }),
    (error) => error instanceof ConfigError && /"traffic_density"/.test(error.message),
  );
  await assert.rejects(make((i: number) => ({ ...PLANAR, discrete_action: i > 0 }), {}), /Cannot batch env 1/);
});

Deno.test("a sample of the batched action space can be stepped, whatever its kind", async () => {
  for (const more of [{}, { discrete_action: true }, { discrete_action: true, use_multi_discrete: true }]) {
    using envs = await VectorEnv.create(MetaDriveEnv, { ...PLANAR, ...more }, {
      numEnvs: 3,
      workers: 0,
      info: ["steering"],
    });
    envs.reset({ seed: 0 });
    assert(new Set(list(envs.step(envs.actionSpace.seed(1).sample()).info.steering)).size > 1);
  }
});

Deno.test("any data comes back from packing and JSON as it was", () => {
  const key = fc.constantFrom("$", "a", "shape", "index"), number = fc.double().filter((x) => !Object.is(x, -0));
  const data = fc.anything({
    key,
    values: [number, fc.string(), fc.boolean(), fc.constant(null), fc.constant("array")],
  });
  const roundTrip = (value: unknown) => {
    const { tree, arrays } = pack(value, refuse("it"));
    assert.deepEqual(unpack({ tree: JSON.parse(JSON.stringify(tree)), arrays }), value);
  };
  fc.assert(fc.property(data, roundTrip), { seed: 1 });
  const loop: Record<string, unknown> = { same: [] };
  loop.again = loop.same;
  roundTrip(loop);
  assert.throws(() => roundTrip(Object.assign(loop, { self: { loop } })), /not plain data/);
});

Deno.test("observations that a user's env keeps are left alone", async () => {
  const kept: [NdArray, number[]][] = [];
  class Keeper extends MetaDriveEnv {
    override step(action) {
      const result = super.step(action);
      kept.push([result.obs, list(result.obs)]);
      return result;
    }
  }
  using envs = await VectorEnv.create(Keeper, PLANAR, { numEnvs: 2, workers: 0 });
  envs.reset({ seed: 0 });
  for (let step = 0; step < 3; step++) envs.step([0, 1, 0, 1]);
  assert.equal(kept.length, 6);
  for (const [obs, values] of kept) assert.deepEqual(list(obs), values);
});

Deno.test("a prepared reset takes the map that was made ahead, unless the seed or the config has changed", () => {
  const config = { ...PLANAR, num_scenarios: 50, map: 2, store_map: false };
  using env = new MetaDriveEnv(config), plain = new MetaDriveEnv(config);
  const { prototype } = MarkList, { values } = prototype;
  let made = 0;
  /** How many maps the env indexes in a reset, which must start as one that was not prepared does. */
  const madeBy = (options = {}) => {
    env["prepareReset"]();
    const before = made, { obs } = env.reset(options), count = made - before;
    assert.deepEqual([list(obs), env.currentMap.recipe], [list(plain.reset(options).obs), plain.currentMap.recipe]);
    return count;
  };
  prototype.values = function () {
    return made++, values.call(this);
  };
  try {
    assert.deepEqual([madeBy({ seed: 3 }), madeBy(), madeBy(), madeBy({ seed: 3 })].slice(1), [0, 0, 1]);
    env["prepareReset"]();
    env.config.map_config.lane_num = 2;
    env.reset();
    assert.equal(env.currentMap.recipe.laneNum, 2);
  } finally {
    prototype.values = values;
  }
});
