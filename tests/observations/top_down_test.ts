import assert from "node:assert/strict";
import * as sim from "../../mod.ts";
import { countColour } from "./colours.ts";

const { IDMPolicy, TopDownMetaDrive, TopDownMultiChannel, TopDownObservation, TopDownSingleFrameMetaDriveEnv } = sim;
const QUIET = { log_level: "ERROR", physics: "planar" } as const, PIXELS_PER_METRE = 84 / 60;

/** The row and column of each pixel above `least`, in one channel. */
function lit(obs: sim.NdArray, channel: number, least = 0) {
  const [, size] = obs.shape;
  return [...obs.slice("...", channel).data].flatMap((value, i) =>
    value > least ? [[Math.floor(i / size), i % size]] : []
  );
}

Deno.test("on left and right bends, each past position is within a pixel of where it lies, and on the road", () => {
  const turns = new Set<number>();
  for (const seed of [0, 1, 2, 3]) {
    const config = { map: "C", traffic_density: 0, agent_policy: IDMPolicy, start_seed: seed };
    using env = new TopDownMetaDrive({ ...QUIET, ...config });
    env.reset();
    const path = [env.agent.position];
    for (let step = 1; step <= 140; step++) {
      const { obs } = env.step();
      path.push(env.agent.position);
      if (step < 60 || step % 10 > 0) continue;
      const trail = lit(obs, 1);
      assert.equal(trail.length, 5);
      for (let back = 0; back < 5; back++) {
        const [ahead, left] = env.agent.toLocal(path[step - 5 * back]).map((metres) => metres * PIXELS_PER_METRE);
        assert(trail.some(([row, column]) => Math.hypot(row + 0.5 - (42 - ahead), column + 0.5 - (42 - left)) < 1));
      }
      for (const [row, column] of trail) assert(obs.get(row, column, 0) > 0.3);
    }
    assert(Math.abs(env.agent.headingTheta) > 0.4);
    turns.add(Math.sign(env.agent.headingTheta));
  }
  assert.equal(turns.size, 2);
});

Deno.test("a car 15 m ahead and 5 m to the left covers its own area there, whichever way the agent faces", () => {
  for (const heading of [0, 1, -2.5]) {
    using env = new TopDownMetaDrive({ ...QUIET, traffic_density: 0 });
    env.reset();
    env.agent.setHeadingTheta(heading);
    const { x, y, cos, sin } = env.agent;
    const car = env.spawn({ position: [x + 15 * cos - 5 * sin, y + 15 * sin + 5 * cos], heading, static: true });
    const { obs } = env.step([0, 0]), pixels = lit(obs, 2, 0.3);
    const middle = (axis: number) => pixels.reduce((sum, pixel) => sum + pixel[axis] + 0.5, 0) / pixels.length;
    assert(Math.abs(middle(0) - 21) < 0.6 && Math.abs(middle(1) - 35) < 0.6, `${middle(0)}, ${middle(1)}`);
    const area = obs.slice("...", 2).sum() * 255 / 176 / PIXELS_PER_METRE ** 2;
    assert(Math.abs(area / (car.length * car.width) - 1) < 0.15, `${area}`);
    assert.deepEqual([lit(obs, 3), lit(obs, 4)], [[], []]);
  }
});

Deno.test("the earlier traffic channels are what the first one was, frame_skip steps apart", () => {
  const config = {
    traffic_mode: "respawn",
    traffic_density: 0.3,
    frame_skip: 2,
    frame_stack: 4,
    post_stack: 2,
  } as const;
  using env = new TopDownMetaDrive({ ...QUIET, ...config, distance: 80, resolution_size: 50, agent_policy: IDMPolicy });
  const seen = [env.reset().obs, ...Array.from({ length: 30 }, () => env.step().obs)];
  assert.deepEqual(seen[30].shape, [50, 50, 6]);
  assert(!seen[30].slice("...", 2).equals(seen[28].slice("...", 2)));
  for (const [step, channel, then] of [[30, 3, 28], [30, 5, 24], [3, 4, 0], [0, 5, 0]]) {
    assert(seen[step].slice("...", channel).equals(seen[then].slice("...", 2)));
  }
  assert(lit(seen[30], 1).length <= 2);
});

Deno.test("both envs keep the contract, with floats and with bytes", () => {
  for (const Env of [TopDownMetaDrive, TopDownSingleFrameMetaDriveEnv]) {
    for (const norm_pixel of [true, false]) {
      using env = new Env({ ...QUIET, norm_pixel, resolution_size: 32 });
      sim.checkEnv(env);
    }
  }
});

Deno.test("a single frame has 200 pixels a side unless resolution_size is given, and distance sets its scale", () => {
  const seen = (config: object) => {
    using env = new TopDownSingleFrameMetaDriveEnv({ ...QUIET, norm_pixel: false, ...config });
    return env.reset().obs;
  };
  assert.deepEqual([seen({}).shape, seen({ resolution_size: 84 }).shape], [[200, 200, 3], [84, 84, 3]]);
  const [near, far] = [10, 20].map((distance) => countColour(seen({ distance }), [50, 200, 0], 60));
  assert(Math.abs(near / far - 4) < 0.5, `${near} and ${far}`);
});

Deno.test("a restore, a reset and a second look within a step each give the same pictures", () => {
  using env = new TopDownMetaDrive({ ...QUIET, traffic_mode: "respawn", agent_policy: IDMPolicy, distance: 60 });
  const play = (steps: number) => Array.from({ length: steps }, () => env.step().obs).at(-1)!;
  env.reset({ seed: 0 });
  play(30);
  const snapshot = env.snapshot(), first = play(3);
  play(20);
  env.restore(snapshot);
  assert(play(3).equals(first));
  const twice = new TopDownMultiChannel(env.engine);
  env.reset({ seed: 0 });
  for (let step = 0; step < 33; step++) {
    twice.observe();
    const { obs } = env.step();
    assert(twice.observe().equals(obs));
  }
  assert(twice.observe().equals(first));
});

Deno.test("a road that runs 2 km from the origin is drawn to its end, as it is at its start", () => {
  using env = new TopDownMetaDrive({ ...QUIET, map: 0, map_config: { exit_length: 2100 }, traffic_density: 0 });
  env.reset();
  const roadAt = (x: number) => {
    env.agent.setPosition([x, 3.5]);
    return env.step([0, 0]).obs.slice("...", 0);
  };
  const near = roadAt(100), far = roadAt(2060);
  assert(near.sum() > 500 && far.equals(near));
});

/** Every env class that the package exports, so that a new one is covered as it arrives. */
const ENVS = Object.values(sim).filter((value) =>
  typeof value === "function" && value.prototype instanceof sim.AbstractEnv && value !== sim.BaseEnv
) as unknown as typeof sim.MetaDriveEnv[];

for (const Env of ENVS) {
  Deno.test(`${Env.name} renders and is observed from above, with the road and everything in view`, () => {
    using env = new Env(QUIET);
    env.reset({ seed: 0 });
    const agent = env.engine.trackedAgent!, { x, y, cos, sin } = agent;
    const kinds = ["vehicle", "pedestrian", "cyclist", "cone", "warning", "barrier"] as const;
    kinds.forEach((kind, i) =>
      env.spawn({ kind, position: [x + 8 * (i - 3) * cos - 25 * sin, y + 8 * (i - 3) * sin + 25 * cos] })
    );
    const channels = new TopDownMultiChannel(env.engine).observe(),
      frame = new TopDownObservation(env.engine).observe();
    const picture = env.render({ view: "agent", targetAgentHeadingUp: true, screenSize: [420, 420], scaling: 7 });
    assert(lit(channels, 0, 0.45).length > 50 && countColour(frame.mul(255), [35, 35, 35], 20) > 100);
    assert(countColour(picture, picture.slice(0, 0).toList() as number[]) < 420 ** 2 - 3000);
    for (const actor of env.engine.actors) {
      const [ahead, left] = agent.toLocal(actor.position);
      if (actor === agent || Math.max(Math.abs(ahead), Math.abs(left)) > 28) continue;
      const around = (image: sim.NdArray, reach: number) => {
        const [row, column] = [ahead, left].map((metres) => Math.floor(image.shape[0] * (0.5 - metres / 60)));
        return image.slice([row - reach, row + reach + 1], [column - reach, column + reach + 1]);
      };
      assert(around(channels, 1).slice("...", 2).max() > 0 && around(frame, 1).slice("...", 2).max() > 0.2, actor.id);
      assert(countColour(around(picture, 2), actor.colour, 30) > 0, actor.id);
    }
  });
}

Deno.test("with no agent alive, the road and the wrecks are still drawn", () => {
  const config = { num_agents: 2, allow_respawn: false, delay_done: 500, agent_observation: TopDownMultiChannel };
  using env = new sim.MultiAgentRoundaboutEnv({ ...QUIET, ...config, force_seed_spawn_manager: true });
  env.reset({ seed: 0 });
  const watchers = [new TopDownMultiChannel(env.engine), new TopDownObservation(env.engine)];
  while (env.engine.agents.size > 0) {
    for (const watcher of watchers) watcher.observe();
    const { obs } = env.step(Object.fromEntries(Object.keys(env.agents).map((id) => [id, [-1, 1]])));
    for (const own of Object.values(obs)) assert(lit(own, 0).length > 100);
  }
  for (const watcher of watchers) {
    assert(lit(watcher.observe(), 0).length > 100 && watcher.observe().slice("...", 2).max() > 0.6);
  }
  assert(lit(new TopDownMultiChannel(env.engine).observe(), 0).length > 20);
  assert(countColour(env.render({ screenSize: [400, 400], view: "agent" }), env.traffic.at(-1)!.colour, 30) > 0);
  assert(countColour(env.render(), env.traffic[0].colour, 30) > 0);
});

Deno.test("a bad key or option is refused by name", () => {
  assert.throws(() => new TopDownMetaDrive({ frame_skip: 0 }), /"frame_skip": expected an integer of at least 1/);
  assert.throws(
    () => new TopDownMetaDrive({ resolution_size: 2048, frame_stack: 100, log_level: "ERROR" }).reset(),
    /Lower "frame_stack"/,
  );
  assert.throws(() => new TopDownMetaDrive({ distance: -1 }), /"distance": expected a number above 0/);
  using env = new sim.MetaDriveEnv(QUIET);
  assert.throws(() => new TopDownObservation(env.engine, { resolutionSize: 0.5 }), /as resolutionSize, got 0.5/);
  assert.throws(() => new TopDownObservation(env.engine, { frame_stack: 2 } as object), /Did you mean "frameStack"/);
});
