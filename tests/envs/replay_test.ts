import assert from "node:assert/strict";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import {
  FileError,
  IDMPolicy,
  MetaDriveEnv,
  MultiAgentIntersectionEnv,
  Recording,
  SafeMetaDriveEnv,
} from "../../mod.ts";
import { BACK_ENDS, digest, FAST, wander } from "./play.ts";

const posesOf = (results) => JSON.stringify(results.map(({ poses }) => poses));

function withFolder(work: (folder: string) => void) {
  const folder = Deno.makeTempDirSync();
  try {
    work(folder);
  } finally {
    Deno.removeSync(folder, { recursive: true });
  }
}

function recorded(config = {}, steps = 20) {
  using env = new MetaDriveEnv({ ...FAST, record_episode: true, ...config });
  env.reset();
  return { results: wander(env, steps), recording: env.recording };
}

for (const physics of BACK_ENDS) {
  Deno.test(`a saved episode replays in a new env with the same ids, poses and crashes, on ${physics}`, () =>
    withFolder((folder) => {
      const config = {
        physics,
        map: "SXC",
        start_seed: 7,
        traffic_density: 0.3,
        traffic_mode: "hybrid",
        agent_policy: IDMPolicy,
      };
      const { results, recording } = recorded(config, 300), path = recording.save(join(folder, "épisode 1.json"));
      using env = new MetaDriveEnv({ ...FAST, physics, replay_episode: path });
      env.reset();
      const again = wander(env, 300, 5), seen = ({ obs, reward, info }) => [obs, reward, info.crash, info.env_seed];
      assert.equal(posesOf(again), posesOf(results));
      assert.equal(digest(again.map(seen)), digest(results.map(seen)));
      assert.deepEqual(again.slice(-2).map(({ info, truncated }) => [info.replay_done, truncated]), [[false, false], [
        true,
        true,
      ]]);
    }));
}

Deno.test("a recording replays in a new process", () =>
  withFolder((folder) => {
    const { results, recording } = recorded({ map: "O", traffic_mode: "respawn" }, 50),
      root = new URL("../../", import.meta.url);
    const code = `import { MetaDriveEnv } from "${root}mod.ts";
      const env = new MetaDriveEnv({ replay_episode: Deno.args[0], physics: "planar" });
      for (env.reset(); !env.step().info.replay_done;);
      console.log(JSON.stringify(env.engine.actors.map(({ id, x, y, headingTheta }) => [id, x, y, headingTheta])));`;
    const args = [
      "eval",
      "--config",
      fileURLToPath(new URL("deno.json", root)),
      code,
      recording.save(join(folder, "a.json")),
    ];
    const { stdout } = new Deno.Command(Deno.execPath(), { args }).outputSync();
    assert.equal(new TextDecoder().decode(stdout).trim(), JSON.stringify(results.at(-1).poses));
  }));

Deno.test("a multi-agent episode replays with the same agents, observations and endings", () => {
  using env = new MultiAgentIntersectionEnv({ ...FAST, num_agents: 10, delay_done: 3, record_episode: true });
  env.reset({ seed: 0 });
  const results = wander(env, 200), data = JSON.parse(JSON.stringify(env.recording));
  assert(data.tracks.length > 15 && data.contacts.length > 0);
  using replay = new MultiAgentIntersectionEnv({ ...FAST, replay_episode: data });
  replay.reset();
  const again = wander(replay, 199), seen = ({ obs, terminated, poses }) => [obs, terminated, poses];
  assert.equal(digest(again.map(seen)), digest(results.slice(0, 199).map(seen)));
  assert.throws(() => new MetaDriveEnv({ ...FAST, replay_episode: data }).reset(), /use MultiAgentIntersectionEnv/);
});

Deno.test("objects and people replay too", () => {
  const actors = [{ kind: "cyclist", position: [20, -4], waypoints: [[60, -4]], start_step: 5 }];
  using env = new SafeMetaDriveEnv({ ...FAST, accident_prob: 1, map: "S$C", record_episode: true, actors });
  env.reset({ seed: 2 });
  const results = wander(env, 30);
  using replay = new MetaDriveEnv({ ...FAST, replay_episode: env.recording });
  replay.reset();
  assert.equal(posesOf(wander(replay, 30)), posesOf(results));
  assert.deepEqual([replay.objects.length > 0, replay.people.length], [true, 1]);
});

Deno.test("a restore takes the recording back too", () => {
  using env = new MetaDriveEnv({ ...FAST, record_episode: true });
  env.reset();
  wander(env, 10);
  const snapshot = env.snapshot();
  wander(env, 15, 1);
  env.restore(snapshot);
  wander(env, 5, 2);
  assert.deepEqual([env.recording.steps, env.recording.tracks[0].states.length], [15, 16]);
  assert.deepEqual(env.recording.tracks[0].states.at(-1).slice(0, 2), env.agent.position);
});

Deno.test("a truncated, newer or foreign recording is refused with its cause", () =>
  withFolder((folder) => {
    const text = JSON.stringify(recorded().recording), data = JSON.parse(text), path = join(folder, "a.json");
    const refused = (content, message) => {
      Deno.writeTextFileSync(path, content);
      assert.throws(() => new MetaDriveEnv({ ...FAST, replay_episode: path }), (error) =>
        error instanceof FileError && (assert.match(error.message, message), true));
    };
    refused(text.slice(0, text.length / 2), /a\.json/);
    refused(JSON.stringify({ ...data, version: 2 }), /version 2, and this Roadbook reads up to 1/);
    refused(JSON.stringify({ ...data, steps: 25 }), /are cut short/);
    refused(JSON.stringify({ ...data, tracks: [{ ...data.tracks[0], size: "big" }] }), /"tracks\[0\].size" should be/);
    refused(JSON.stringify({ ...data, map: { ...data.map, laneNum: 1e9 } }), /"map.laneNum" should be/);
    refused("[1, 2]", /not a Roadbook recording/);
    assert.throws(() =>
      Recording.load(join(folder, "none.json")), /there is no such file/);
  }));
