import assert from "node:assert/strict";
import * as fc from "fast-check";
import { BaseEnv, Config, IDMPolicy, MetaDriveEnv } from "../../mod.ts";

const leaf = fc.oneof(fc.integer(), fc.boolean(), fc.constant(null), fc.array(fc.integer(), { maxLength: 2 }));
const groupOf = (value) => fc.dictionary(fc.constantFrom("a", "b", "c"), value, { noNullPrototype: true });
const tree = groupOf(fc.oneof(leaf, groupOf(fc.oneof(leaf, groupOf(leaf)))));
const isGroup = (value) => value?.constructor === Object;

function merged(base, over) {
  const both = (key) => isGroup(base[key]) && isGroup(over[key]) ? merged(base[key], over[key]) : over[key];
  return { ...base, ...Object.fromEntries(Object.keys(over).map((key) => [key, both(key)])) };
}

Deno.test("update is a nested merge, and shares nothing with its sources", () => {
  fc.assert(
    fc.property(tree, tree, (base, over) => {
      const sources = structuredClone([base, over]), config = new Config(base), copy = config.copy().update(over);
      assert.deepEqual(copy.getDict(), merged(base, over));
      assert.deepEqual(copy.copy().update(over).getDict(), copy.getDict());
      assert.deepEqual([config.getDict(), base, over], [sources[0], ...sources]);
    }),
    { seed: 5, numRuns: 500 },
  );
});

Deno.test("a checked update merges whole, or changes nothing", () => {
  let refused = 0;
  fc.assert(
    fc.property(tree, tree, (base, over) => {
      const config = new Config(base);
      let expected = merged(base, over);
      try {
        config.update(over, { allowAddNewKey: false });
      } catch (error) {
        assert.match(error.message, /^Cannot set "[abc.]+"/);
        expected = base;
        refused++;
      }
      assert.deepEqual(config.getDict(), expected);
    }),
    { seed: 6, numRuns: 500 },
  );
  assert(refused > 50 && refused < 450);
});

Deno.test("registerType widens a key, and an env's config leaves the defaults alone", () => {
  const config = new Config({ size: 1 }), strict = { allowAddNewKey: false };
  assert.throws(() => config.update({ size: "big" }, strict), /expected a number/);
  assert.equal(config.registerType("size", String).update({ size: "big" }, strict).size, "big");

  const env = new MetaDriveEnv({ num_scenarios: 100, vehicle_config: { lidar: { distance: 9 } }, log_level: 50 });
  const { lidar } = env.config.vehicle_config, defaults = MetaDriveEnv.defaultConfig();
  assert.deepEqual([env.config.num_scenarios, lidar.distance, lidar.num_lasers], [100, 9, 240]);
  assert.deepEqual([defaults.num_scenarios, defaults.vehicle_config.lidar.distance], [1, 50]);
  assert(BaseEnv.defaultConfig().keys().every((key) => key in defaults));
});

Deno.test("an env's config, or its JSON, makes the same env again", () => {
  const env = new MetaDriveEnv({ map: "SC", agent_policy: "IDMPolicy", physics: "planar", log_level: 50 });
  for (const config of [env.config, JSON.parse(JSON.stringify(env.config))]) {
    assert.deepEqual(new MetaDriveEnv(config).reset({ seed: 0 }), env.reset({ seed: 0 }));
  }
});

Deno.test("a key cannot reach an object's prototype", () => {
  assert.throws(() => new MetaDriveEnv(JSON.parse('{ "__proto__": { "polluted": 1 } }')), /no such key/);
  assert.throws(() => new Config().update(JSON.parse('{ "__proto__": { "polluted": 1 } }')), /Cannot set "__proto__"/);
  assert.equal({}.polluted, undefined);
});

Deno.test("a config that contains itself is refused, and one that holds a value twice is not", () => {
  const loop = { lidar: {} }, list = ["Lidar"], twice = { width: 2 };
  loop.lidar.again = loop;
  list.push(list);
  assert.throws(() => new Config(loop), /^ConfigError: Cannot set "lidar.again": it contains itself/);
  assert.throws(() => new MetaDriveEnv({ agent_configs: loop }), /"agent_configs.lidar.again": it contains itself/);
  assert.throws(() => new MetaDriveEnv({ sensors: { list } }), /"sensors.list.1": it contains itself/);
  assert.deepEqual(new Config({ a: twice, b: [twice] }).getDict(), { a: { width: 2 }, b: [{ width: 2 }] });
});

Deno.test("a config's JSON names the classes within its lists too", () => {
  const actor = { kind: "vehicle", position: [20, 0] };
  using env = new MetaDriveEnv({ actors: [{ ...actor, policy: IDMPolicy }], log_level: 50 });
  assert.deepEqual(JSON.parse(JSON.stringify(env.config)).actors, [{ ...actor, policy: "IDMPolicy" }]);
});
