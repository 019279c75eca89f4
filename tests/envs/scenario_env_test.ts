import assert from "node:assert/strict";
import {
  birdviewMeshFromMap,
  checkEnv,
  IDMPolicy,
  MetaDriveEnv,
  ReplayEgoCarPolicy,
  RGBCamera,
  ScenarioEnv,
  TrajectoryIDMPolicy,
} from "../../mod.ts";
import { assertClose } from "../close.ts";
import { area, atSpeeds, FAR, folderOf, light, log, playing, track, warningsOf } from "../map/scenario/logs.ts";
import { sharedPath, sharedTest } from "../shared.ts";
import { BACK_ENDS, digest, FAST, wander } from "./play.ts";

const REPLAY = { agent_policy: ReplayEgoCarPolicy }, BRAKE = [0, -1];

function envOf(description: object, config: object = {}) {
  const env = new ScenarioEnv({ ...FAST, ...playing(description), ...config });
  env.reset();
  return env;
}

function steps(env: ScenarioEnv, count: number, action?: number[]) {
  return Array.from({ length: count }, () => env.step(action));
}

Deno.test("when a 91-step log ends, road users leave, objects and lights stay, and info says so", () => {
  const tracks = {
    car: track("VEHICLE", [20, -6], { speed: 1 }),
    walker: track("PEDESTRIAN", [20, 9]),
    cone: track("TRAFFIC_CONE", [30, 5]),
  };
  using env = envOf(log({ tracks, lights: { b: light() } }), { horizon: 1000 });
  const state = () => [env.engine.actors.map((actor) => actor.id).join(), env.engine.lights[0].state];
  assert.equal(state()[1], "red");
  assert.deepEqual([steps(env, 90, BRAKE).at(-1)!.info.replay_done, ...state()], [
    false,
    "ego,car,walker,cone",
    "green",
  ]);
  assert.deepEqual([env.step(BRAKE).info.replay_done, ...state()], [true, "ego,cone", "green"]);
  const rest = steps(env, 909, BRAKE);
  assert.equal(rest.findIndex(({ terminated, truncated }) => terminated || truncated), 908);
  assert.deepEqual([rest[908].terminated, rest[908].info.max_step, rest[908].info.replay_done], [false, true, true]);
});

Deno.test("with use_bounding_box the long side follows the heading, far from the origin too, and a swap warns", () => {
  const cornersWith = (size: number[]) => {
    const tracks = { car: track("VEHICLE", [20, 10], { heading: Math.PI / 2, size }) };
    using env = envOf(log({ tracks }), { use_bounding_box: true, log_level: "WARNING" });
    const corners = env.traffic[0].boundingBox.flatMap((corner) => env.currentScenario.toWorld(corner));
    assertClose(corners, [19.05, 12.4, 19.05, 7.6, 20.95, 7.6, 20.95, 12.4].map((v, i) => v + FAR[i % 2]), 1e-6);
  };
  assert.equal(warningsOf(() => cornersWith([4.8, 1.9, 1.5])), "");
  assert.match(warningsOf(() => cornersWith([1.9, 4.8, 1.5])), /"car" in ".*sd_0.pkl" is recorded as wider than it is/);
});

Deno.test("each actor has the size of its class, comes and goes with the log, and knows its lane", () => {
  const car = (y: number, length: number) => track("VEHICLE", [0, y], { size: [length, 1.9, 1.5] });
  const tracks = {
    ...{ s: car(10, 4), m: car(20, 5.2), l: car(30, 6.2), xl: car(40, 12) },
    blinking: track("VEHICLE", [45, 0], { speed: 10, seen: (step) => step < 2 || step > 5 }),
    glimpsed: track("TRAFFIC_CONE", [9, 9], { seen: (step) => step < 19 }),
    unknown: track("OTHER", [9, -9]),
  };
  using env = envOf(log({ tracks }), REPLAY);
  const blinking = () => env.traffic.find(({ id }) => id === "blinking"), { lanesById } = env.currentMap;
  assert.deepEqual(env.engine.actors.map(({ length }) => length), [4.515, 4.3, 4.6, 4.87, 5.74, 4.6]);
  assert.equal(blinking()!.lane, lanesById.get("a"));
  steps(env, 2);
  assert.equal(blinking(), undefined);
  steps(env, 5);
  assertClose([...blinking()!.position, blinking()!.speed], [52, 0, 10]);
  assert.deepEqual([blinking()!.lane, env.agent.lane], [lanesById.get("b"), lanesById.get("a")]);
  assertClose(env.agent.lane!.speedLimit, 40.23, 0.01);
});

for (const physics of BACK_ENDS) {
  Deno.test(`IDM follows the recorded path, and stops behind what stands on it, on ${physics}`, () => {
    for (const agent_policy of [IDMPolicy, TrajectoryIDMPolicy]) {
      using env = envOf(log({ tracks: { truck: track("VEHICLE", [50, 0], { size: [9, 2.5, 3] }) } }), {
        physics,
        agent_policy,
      });
      assert(!steps(env, 90).some(({ info }) => info.crash));
      assert(env.agent.x > 25 && env.agent.x < 45, `${env.agent.x}`);
      assert(steps(env, 150).some(({ info }) => info.arrive_dest));
    }
    using bundled = new ScenarioEnv({ ...FAST, physics, agent_policy: TrajectoryIDMPolicy, no_traffic: true });
    for (const seed of [0, 1, 2]) {
      let { info } = bundled.reset({ seed });
      while (!info.arrive_dest && !info.out_of_road && bundled.episodeStep < 400) ({ info } = bundled.step());
      assert(info.arrive_dest, `scenario ${seed}`);
    }
  });

  Deno.test(`only cars that come from behind react, and a snapshot covers them, on ${physics}`, () => {
    const tracks = {
      behind: track("VEHICLE", [-20, 0], { speed: 10 }),
      ahead: track("VEHICLE", [20, 0], { speed: 10 }),
      oncoming: track("VEHICLE", [-20, 4], { speed: 10, heading: Math.PI }),
      parked: track("VEHICLE", [-20, -4]),
      late: track("PEDESTRIAN", [25, 0], { seen: (step) => step > 8 }),
    };
    using env = envOf(log({ tracks, lights: { b: light() } }), { physics, reactive_traffic: true });
    assert.deepEqual(env.traffic.filter((car) => car.policy).map(({ id }) => id), ["behind"]);
    steps(env, 5, [0, 0]);
    const snapshot = env.snapshot(), play = () => digest([env.engine.lights[0].state, ...steps(env, 40, [0, 0.2])]);
    const first = play();
    env.reset();
    env.restore(snapshot);
    assert.equal(play(), first);
  });

  Deno.test(`a car that comes up behind the agent only later reacts too, as does the one behind it, on ${physics}`, () => {
    const down = (y: number) => track("VEHICLE", [0, y], { speed: 10, heading: -Math.PI / 2 });
    using env = envOf(log({ tracks: { first: down(60), second: down(75) } }), { physics, reactive_traffic: true });
    env.agent.setVelocity([0, 0]);
    env.agent.setHeadingTheta(-Math.PI / 2);
    assert(env.traffic.every((car) => car.policy === null));
    assert(!steps(env, 90, BRAKE).some(({ info }) => info.crash));
    const [first, second] = env.traffic;
    assert(first.y > 5 && second.y > first.y + 5, `${first.y}, ${second.y}`);
  });

  Deno.test(`a replayed car that runs into the agent crashes with it, and pushes it on, on ${physics}`, () => {
    const tracks = { fast: track("VEHICLE", [-30, 0], { speed: 20 }) };
    using env = envOf(log({ tracks }), { physics, vehicle_config: { spawn_velocity: [0, 0] } });
    assert.equal(steps(env, 15, [0, 0]).findIndex(({ info }) => info.crash_vehicle), 12);
    assert(env.agent.speed > 8 && env.agent.speed < 40, `${env.agent.speed}`);
    assertClose(env.traffic[0].position, [0, 0]);
  });
}

Deno.test("a bare reset passes over absent files, and asking for one leaves the episode as it was", () => {
  const [first, last] = atSpeeds(1, 3), summary = { "sd_0.pkl": {}, "sd_1.pkl": {}, "sd_2.pkl": {} };
  const data_directory = folderOf({ "dataset_summary.pkl": summary, "sd_0.pkl": first, "sd_2.pkl": last });
  for (const sequential_seed of [true, false]) {
    using env = new ScenarioEnv({ ...FAST, data_directory, sequential_seed });
    assert.deepEqual(new Set(Array.from({ length: 20 }, () => env.reset().info.env_seed)), new Set([0, 2]));
    env.reset({ seed: 5 });
    assert.throws(() => env.reset({ seed: 1 }), /sd_1\.pkl": there is no such file/);
    assert.deepEqual([env.step([0, 0]).info.env_seed, env.currentScenario.id], [2, "3"]);
  }
});

Deno.test("the curriculum opens each level in turn, and reports how it stands", () => {
  const config = { num_scenarios: 4, curriculum_level: 2, sequential_seed: true };
  using env = new ScenarioEnv({ ...FAST, ...playing(...atSpeeds(4, 1, 3, 2)), ...REPLAY, ...config });
  const story = [false, true, true, true, true, true].map((finish) => {
    const { info } = env.reset();
    while (finish && !env.step().terminated);
    return [
      info.curriculum_level,
      Math.round(info.scenario_difficulty as number),
      info.curriculum_success,
      info.data_coverage,
    ];
  });
  assert.deepEqual(story, [
    [0, 9, 0, 0.25],
    [0, 18, 0, 0.5],
    [0, 9, 0.5, 0.5],
    [1, 36, 0, 0.75],
    [1, 27, 0.5, 1],
    [1, 36, 0.5, 1],
  ]);
});

Deno.test("a config that the data set or the env cannot meet is refused, with the cause", () => {
  const refusals: [object, RegExp][] = [
    [{ num_scenarios: 4 }, /"num_scenarios" to 4: .* has scenarios 0 to 2/],
    [{ start_scenario_index: 3 }, /"start_scenario_index" to 3/],
    [{ curriculum_level: 2 }, /must divide num_scenarios, which is 3/],
    [{ num_workers: 4 }, /only 3 scenarios/],
    [{ worker_index: 1 }, /below num_workers/],
    [{ vehicle_config: { navigation_module: null } }, /needs TrajectoryNavigation/],
  ];
  for (const [config, cause] of refusals) assert.throws(() => new ScenarioEnv({ ...FAST, ...config }), cause);
  assert.equal(new ScenarioEnv({ ...FAST, num_scenarios: -1, start_scenario_index: 1 }).config.num_scenarios, 2);
  assert.throws(() => new MetaDriveEnv({ ...FAST, ...REPLAY }).reset(), /only ScenarioEnv has/);
  assert.match(warningsOf(() => envOf(log(), { decision_repeat: 10, log_level: 30 }).close()), /recorded pace/);
});

Deno.test("actors can be added, and an episode recorded and replayed", () => {
  const config = { ...playing(log({ tracks: { car: track("VEHICLE", [60, -5], { speed: 3 }) } })), ...FAST };
  using env = new ScenarioEnv({ ...config, record_episode: true, actors: [{ position: [25, 0], speed: 5 }] });
  env.reset();
  wander(env, 30);
  assert(env.traffic[1].x > 35 && Math.abs(env.traffic[1].y) < 0.5);
  using again = new ScenarioEnv({ ...config, replay_episode: env.recording });
  again.reset();
  steps(again, 30);
  assert.deepEqual(
    again.engine.actors.map((actor) => actor.position),
    env.engine.actors.map((actor) => actor.position),
  );
});

Deno.test("detectors, cameras and meshes have the log's lines, crosswalks and actors", () => {
  const description = log({
    features: { zebra: area("CROSSWALK", [8, -2, 12, 2]) },
    tracks: { car: track("VEHICLE", [20, 0]) },
  });
  using env = envOf(description, { sensors: { rgb: [RGBCamera, 64, 32] } });
  using empty = envOf(description, { sensors: { rgb: [RGBCamera, 64, 32] }, no_traffic: true });
  const { data } = env.reset().obs, seen = (one: ScenarioEnv) => one.engine.getSensor("rgb").perceive().data;
  assertClose([data[0] * 50, data[6] * 50, data[41] * 50], [2, 30, 17.7], 0.05);
  assert.notDeepEqual(seen(env), seen(empty));
  assert.deepEqual(birdviewMeshFromMap(env.currentMap).categories, ["road", "crosswalk", "white_line", "yellow_line"]);
});

sharedTest("real data sets keep the contract, and reacting cars hit an agent that stops less often", () => {
  const data_directory = sharedPath("data/scenarios/waymo");
  checkEnv(new ScenarioEnv({ log_level: "ERROR", data_directory, reactive_traffic: true }), { steps: 10 });
  const crashes = [false, true].map((reactive_traffic) => {
    using env = new ScenarioEnv({ ...FAST, data_directory, reactive_traffic });
    return [0, 1, 2].filter((
      seed,
    ) => (env.reset({ seed }), steps(env, 90, BRAKE).some(({ info }) => info.crash_vehicle))).length;
  });
  assert(crashes[1] < crashes[0], `${crashes}`);
});
