import assert from "node:assert/strict";
import { IDMPolicy, MetaDriveEnv, MultiAgentRoundaboutEnv, Recording, TopDownMetaDrive } from "../../mod.ts";
import { HOSTILE, markupOf } from "./views.ts";

const QUIET = { log_level: "ERROR", physics: "planar" } as const;

Deno.test("an env shows itself before a reset, in an episode and once closed, with what was set marked", async () => {
  const env = new MetaDriveEnv({ ...QUIET, map: "X", vehicle_config: { lidar: { num_lasers: 72 } } });
  assert.match(
    Deno.inspect(env),
    /call reset\(\)[^]*\(91,\)[^]*\* vehicle_config.lidar.num_lasers +72 +\(default: 240\)/,
  );
  assert.doesNotMatch(await markupOf(env), /<img/);
  env.reset();
  assert.match(await markupOf(env), /scenario 0, step 0[^]*image\/png[^]*blocks IX/);
  assert.match(await markupOf(env.currentMap), /blocks IX[^]*image\/png/);
  assert.match(Deno.inspect(env.config), /, 4 changed/);
  for (const part of [env.agent, env.agent.lane, env.agent.lane!.road, env.engine, env.snapshot()]) {
    assert.match(Deno.inspect(part), /^.{10,140}$/);
  }
  env.close();
  assert.match(await markupOf(env), /call reset/);
});

Deno.test("a state shows named values in their units, and its lidar where the beams hit", async () => {
  using env = new MetaDriveEnv({ ...QUIET, traffic_density: 0, random_spawn_lane_index: false });
  env.reset();
  env.spawn({ kind: "barrier", position: [env.agent.x, env.agent.y + 10], heading: Math.PI / 2 });
  const result = env.step([0, 0]), markup = await markupOf(result);
  assert.match(Deno.inspect(result.obs), /left_edge +0.097 +1.75 m[^]*Lidar \(19 to 258\): \d+ of 240 beams hit/);
  assert.match(Deno.inspect(result), /^Step 1: reward .*terminated false[^]*route_completion/);
  const hits: number[] = JSON.parse(/application\/json">([^<]*)/.exec(markup)![1]).data[1].theta;
  assert(hits.length > 0 && hits.every((degreesLeft) => Math.abs(degreesLeft - 90) < 10), `${hits}`);
});

Deno.test("top-down channels, and observations of several parts, show each part by name", async () => {
  using env = new TopDownMetaDrive({ ...QUIET, frame_skip: 2 });
  assert.match(await markupOf(env.reset()), /road and route[^]*trail[^]*traffic now[^]*2 steps ago[^]*4 steps ago/);
  using camera = new MetaDriveEnv({ ...QUIET, image_observation: true });
  assert.match(await markupOf(camera.reset()), /obs.image[^]*frame 2 \(newest\)[^]*obs.state[^]*left_edge/);
});

Deno.test("a multi-agent result has a row for each agent", async () => {
  using env = new MultiAgentRoundaboutEnv({ ...QUIET, num_agents: 2, horizon: 1, allow_respawn: false });
  assert.match(Deno.inspect(env.reset()), /^Start of 2 agents\n.*\nagent0 .*\nagent1 /);
  assert.match(
    await markupOf(env.step({ agent0: [0, 1], agent1: [0, 1] })),
    /truncated.__all__ true[^]*ran out of time/,
  );
  assert.match(Deno.inspect(env.step()), /^Step of 0 agents/);
  assert.match(await markupOf(env), /0 agents/);
});

Deno.test("a recording plays, and text from users and files stays text", async () => {
  class Told extends MetaDriveEnv {
    override costFunction() {
      return [0, { [HOSTILE]: HOSTILE }] as const;
    }
  }
  Object.defineProperty(Told, "name", { value: HOSTILE });
  using env = new Told({
    ...QUIET,
    record_episode: true,
    agent_policy: IDMPolicy,
    actors: [{ id: HOSTILE, position: [0, 20] }],
  });
  env.reset();
  const result = Array.from({ length: 5 }, () => env.step()).at(-1)!, recording = new Recording({ ...env.recording });
  assert.match(await markupOf(recording), /5 steps \(0.5 s\)[^]*image\/gif[^]*step 5 of 5/);
  for (const view of [env, env.config, result, recording]) {
    const markup = await markupOf(view);
    assert(markup.includes("onerror") && !markup.includes("<img src=x"));
  }
});
