import assert from "node:assert/strict";
import { IDMPolicy, MetaDriveEnv, MultiAgentRoundaboutEnv, NdArray, rollout } from "../../mod.ts";
import { markupOf } from "./views.ts";

const QUIET = { log_level: "ERROR", physics: "planar" } as const;
const STRAIGHT = { ...QUIET, map: "S", traffic_density: 0, num_scenarios: 5, start_seed: 10 };

Deno.test("a rollout reports what a loop by hand sees", () => {
  using env = new MetaDriveEnv(STRAIGHT);
  const { episodes, animation } = rollout(env, { policy: () => [0, 1], episodes: 2, animate: 0 });
  assert.deepEqual([episodes.map(({ seed }) => seed), animation], [[10, 11], null]);
  env.reset({ seed: 11 });
  const results = episodes[1].rewards.map(() => env.step([0, 1])), { info } = results.at(-1)!, [run] = episodes[1].runs;
  assert.deepEqual(episodes[1].rewards, results.map(({ reward }) => reward));
  assert.deepEqual(episodes[1].speeds, results.map(({ info }) => info.velocity));
  assert.deepEqual([run.outcome, run.steps, run.reward], ["arrived", info.episode_length, info.episode_reward]);
});

Deno.test("each way to end has its words", () => {
  const outcome = (config: object, action: number[]) => {
    using env = new MetaDriveEnv({ ...STRAIGHT, random_spawn_lane_index: false, ...config });
    return rollout(env, { policy: () => action, maxSteps: 100, animate: 0 }).runs[0].outcome;
  };
  const ahead = (kind: string) => ({ actors: [{ kind, lane: [">>", ">>>", 0], longitude: 10, static: true }] });
  assert.equal(outcome({}, [1, 1]), "left the road");
  assert.equal(outcome({}, [0, 0]), "still driving");
  assert.equal(outcome({ horizon: 5 }, [0, 0]), "ran out of time");
  assert.equal(outcome(ahead("vehicle"), [0, 1]), "hit a vehicle");
  assert.equal(outcome(ahead("pedestrian"), [0, 1]), "hit a person");
  assert.equal(outcome(ahead("barrier"), [0, 1]), "hit an object");
});

Deno.test("a class of policy drives as it does from agent_policy", () => {
  using given = new MetaDriveEnv({ ...STRAIGHT, map: "C" });
  using own = new MetaDriveEnv({ ...STRAIGHT, map: "C", agent_policy: IDMPolicy });
  const [a, b] = [rollout(given, { policy: IDMPolicy, animate: 0 }), rollout(own, { animate: 0 })];
  assert.deepEqual(a.outcomes, { arrived: 1 });
  assert.deepEqual(a.episodes[0].speeds, b.episodes[0].speeds);
});

Deno.test("with many agents, each has its own observation and its own row", () => {
  using env = new MultiAgentRoundaboutEnv({ ...QUIET, num_agents: 3, horizon: 40, delay_done: 0 });
  const { runs, table } = rollout(env, {
    policy(obs, vehicle) {
      assert(Math.abs(obs.measure("speed") - vehicle.speedKmH) < 0.01);
      return vehicle === env.agents.agent0 ? [-1, 1] : [0, 0.2];
    },
    animate: 0,
  });
  assert.deepEqual(runs.map(({ agent }) => agent), ["agent0", "agent1", "agent2", "agent3"]);
  assert.deepEqual([runs[0].outcome, runs[3].outcome, runs[3].steps], ["left the road", "ran out of time", 40]);
  assert.match(`${table}`, /agent0 +left the road/);
});

Deno.test("a long episode keeps a bounded number of frames, with its last, and says so", async () => {
  using env = new MetaDriveEnv(STRAIGHT);
  const result = rollout(env, { policy: () => [0, 0], maxSteps: 2001, render: () => NdArray.zeros([8, 8]) });
  const markup = await markupOf(result);
  assert.equal(result.animation!.gif.frameCount, 127);
  for (const part of ["one frame for every 16 steps", "step 2001", "image/gif", "Reward so far", "still driving"]) {
    assert(markup.includes(part), part);
  }
  assert.match(Deno.inspect(result), /^MetaDriveEnv, 1 episode: 1 still driving/);
});

Deno.test("a rollout refuses what is no env, policy or list of seeds", () => {
  using env = new MetaDriveEnv(STRAIGHT);
  assert.throws(() => rollout(MetaDriveEnv as never), /expected an env, such as new MetaDriveEnv/);
  assert.throws(() => rollout(env, { policy: [0, 1] as never }), /expected a function \(obs, vehicle\)/);
  assert.throws(() => rollout(env, { episodes: 2, seeds: [1] }), /expected one for each episode/);
  assert.throws(() => rollout(env, { max_steps: 5 } as object), /Did you mean "maxSteps"/);
  assert.throws(() => rollout(env, { animate: 0 }), /needs actions.*policy/);
});

Deno.test("a policy that the env's own would overrule is refused", () => {
  using env = new MetaDriveEnv({ ...STRAIGHT, agent_policy: IDMPolicy });
  assert.throws(() => rollout(env, { policy: () => [1, 1], animate: 0 }), /IDMPolicy, takes no actions/);
  assert.deepEqual(rollout(env, { policy: IDMPolicy, animate: 0 }).outcomes, { arrived: 1 });
});
