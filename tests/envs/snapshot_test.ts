import assert from "node:assert/strict";
import {
  BasePolicy,
  MetaDriveEnv,
  MultiAgentParkingLotEnv,
  MultiAgentRoundaboutEnv,
  MultiAgentTollgateEnv,
  SafeMetaDriveEnv,
} from "../../mod.ts";
import { BACK_ENDS, digest, FAST, wander } from "./play.ts";

/** It has state of its own, and draws random numbers. */
class Fidget extends BasePolicy {
  history = [0];
  act() {
    this.history.push(this.random.uniform(-0.02, 0.02));
    return [this.history.at(-2), 0.6];
  }
}

const NOISY = { vehicle_config: { lidar: { gaussian_noise: 0.1, dropout_prob: 0.1 }, overtake_stat: true } };
const WALKER = { kind: "pedestrian", position: [30, -3], waypoints: [[30, 12]], start_step: 40 };
const CASES = [
  [MetaDriveEnv, { ...NOISY, traffic_mode: "respawn", traffic_density: 0.3, actors: [WALKER] }],
  [SafeMetaDriveEnv, {
    map: "SC",
    accident_prob: 1,
    static_traffic_object: false,
    traffic_density: 0.3,
    agent_policy: Fidget,
  }],
  [MultiAgentRoundaboutEnv, { num_agents: 12, delay_done: 5 }],
  [MultiAgentTollgateEnv, { num_agents: 14 }],
  [MultiAgentParkingLotEnv, { delay_done: 2 }],
];

for (const physics of BACK_ENDS) {
  Deno.test(`what follows a restore is what followed the snapshot, bit for bit, on ${physics}`, () => {
    for (const [Env, config] of CASES) {
      using env = new Env({ ...FAST, physics, num_scenarios: 5, ...config });
      env.reset({ seed: 1 });
      const plain = wander(env, 1).concat(...[0, 1, 2, 3].map((leg) => wander(env, 35, leg)));
      assert(
        plain.some(({ info }) => info.crash || Object.values(info).some((own) => own?.crash)),
        `${Env.name} has no contact`,
      );
      env.reset({ seed: 1 });
      wander(env, 1);
      const legs = [0, 1, 2, 3].map((leg) => ({ leg, snapshot: env.snapshot(), results: wander(env, 35, leg) }));
      assert.equal(
        digest(legs.flatMap(({ results }) => results)),
        digest(plain.slice(1)),
        "a snapshot changed the episode",
      );
      for (const { leg, snapshot, results } of [2, 0, 3, 3, 1].map((i) => legs[i])) {
        if (leg === 0) env.reset({ seed: 2 });
        if (leg === 1) env.close();
        else wander(env, 5, 99);
        env.restore(snapshot);
        assert.equal(digest(wander(env, 35, leg)), digest(results), `${Env.name}, leg ${leg}`);
      }
    }
  });
}

Deno.test("a restore undoes spawn and remove", () => {
  using env = new MetaDriveEnv(FAST);
  env.reset();
  const ids = () => env.engine.actors.map((actor) => actor.id), before = ids(), snapshot = env.snapshot();
  env.remove(env.traffic[0]);
  env.spawn({ kind: "cone", position: [20, 0] });
  assert.notDeepEqual(ids(), before);
  env.restore(snapshot);
  assert.deepEqual(ids(), before);
});

Deno.test("a snapshot from another env is refused, and changes nothing", () => {
  using env = new MetaDriveEnv(FAST);
  using other = new MetaDriveEnv(FAST);
  env.reset({ seed: 0 });
  other.reset({ seed: 0 });
  assert.throws(() => env.restore(other.snapshot()), /another env took it/);
  assert.throws(() => env.restore({}), /expected what env.snapshot\(\) returned/);
  assert.equal(digest(wander(env, 10)), digest(wander(other, 10)));
});
