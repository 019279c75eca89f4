import assert from "node:assert/strict";
import * as api from "../../mod.ts";
import { assertClose } from "../close.ts";
import { inFolder } from "../map/lanelet/osm_text.ts";
import { driveRoutes } from "./town_drive.ts";

const QUIET = { physics: "planar", log_level: "ERROR" } as const;
const town = new api.LaneletEnv(QUIET).currentMap;
const stopOf = (kind: string) => town.stopPoints.find((stop) => stop.kind === kind)!;

/** An empty town, with the agent 20 m before the end of a lane, to go on through `via`. */
function before(lane: api.Lane, config: object = {}, via: api.Lane = lane.successors[0]) {
  const vehicle_config = {
    spawn_lane_index: lane.index,
    spawn_longitude: lane.length - 20,
    destination: via.successors[0].road.to,
  };
  const env = new api.LaneletEnv({ ...QUIET, traffic_density: 0, vehicle_config, ...config });
  env.reset({ seed: 0 });
  return env;
}

const straightOn = (lane: api.Lane) =>
  lane.successors.find((next) => Math.abs(next.headingThetaAt(next.length) - next.headingThetaAt(0)) < 0.1)!;

/** Sets the lights so that one has just turned red, and the crossing road is about to get green. */
function turnRed(env: api.LaneletEnv, id: string): void {
  const group = env.trafficLightController.trafficFsms.find((group) => id in group.getCurrentActorStates())!;
  group.setTo(group.states.findIndex((phase) => phase.actorStates[id] === "yellow") + 1, Infinity);
}

Deno.test("a town keeps the env contract, with the spaces and the entries of MetaDriveEnv", () => {
  using town = new api.LaneletEnv(QUIET), generated = new api.MetaDriveEnv(QUIET);
  assert.equal(
    `${town.observationSpace} ${town.actionSpace}`,
    `${generated.observationSpace} ${generated.actionSpace}`,
  );
  api.checkEnv(town);
  assert.deepEqual(town.reset().obs.entries, generated.reset().obs.entries);
});

Deno.test(
  "a bend in a saved map is observed as it is in the generated one",
  inFolder((folder) => {
    const vehicle_config = { spawn_lane_index: [">>", ">>>", 1], spawn_longitude: 30 } as const;
    using first = new api.MetaDriveEnv({
      ...QUIET,
      map: "C",
      traffic_density: 0,
      vehicle_config,
      random_spawn_lane_index: false,
    });
    const wanted = first.reset({ seed: 0 }).obs, map = api.saveLaneletMap(first.currentMap, `${folder}/bend.osm`);
    const pose = [first.agent.position, first.agent.headingTheta] as const;
    using second = new api.LaneletEnv({
      ...QUIET,
      map,
      traffic_density: 0,
      vehicle_config: { spawn_position_heading: pose },
    });
    assertClose(second.reset({ seed: 0 }).obs.data, wanted.data, 0.02);
  }),
);

Deno.test("in dense traffic on Rapier, IDM arrives with no crash and no red light", () => {
  const tally = driveRoutes({ physics: "rapier", traffic_density: 0.2, route_length: [100, 150] }, [0, 1, 2]);
  assert.deepEqual([tally.arrivals, tally.crashes, tally.crossings.red, tally.violations], [3, 0, 0, 0]);
  assert(tally.crossings.green > 10);
});

Deno.test("IDM waits before a red light until it turns green", () => {
  const light = stopOf("light");
  using env = before(light.lanes[0], { agent_policy: api.IDMPolicy });
  turnRed(env, light.id);
  let { info } = env.step(), waited = 0;
  assertClose(info.traffic_light_distance as number, 19, 0.1);
  for (; info.traffic_light === "red"; { info } = env.step()) waited += Number(env.agent.speed < 0.1);
  assert.equal(info.traffic_light, "green");
  assert(waited > 100);
  assertClose((info.traffic_light_distance as number) - env.agent.halfLength, 1.2, 0.7);
  while (!info.arrive_dest && env.episodeStep < 400) ({ info } = env.step());
  assert(info.arrive_dest);
});

Deno.test("IDM stands at a stop sign, and rolls through a give-way sign when nothing is coming", () => {
  const stood = ["stop", "yield"].map((kind) => {
    using env = before(stopOf(kind).lanes[0], { agent_policy: api.IDMPolicy });
    let steps = 0;
    while (!env.step().terminated) steps += Number(env.episodeStep > 5 && env.agent.speed < 0.15);
    return steps;
  });
  assert(stood[0] >= 10 && stood[0] < 20 && stood[1] === 0, `${stood}`);
});

Deno.test("a car on the side road gives way to one on the main road that comes a little later", () => {
  const [side] = stopOf("yield").lanes, exit = side.successors[0].successors[0];
  const [main] = exit.predecessors.find((lane) => lane !== side.successors[0])!.predecessors;
  for (const policy of [api.IDMPolicy, Cruise]) {
    using env = before(side, { agent_policy: api.IDMPolicy });
    const lane = main.predecessors[0], destination = exit.road.to;
    const other = env.spawn({ lane: lane.index, longitude: lane.length - 12, speed: 8, destination, policy });
    while (env.agent.lane !== exit && other.lane !== exit) assert(!env.step().terminated);
    assert.equal(other.lane, exit);
    assert(other.speed > 7, "The main road did not have to slow.");
  }
});

class Cruise extends api.BasePolicy {
  act() {
    return [0, this.vehicle.speed < 8 ? 0.5 : 0];
  }
}

Deno.test("running a red light is reported once, with its penalty and cost, and can end the episode", () => {
  const light = stopOf("light"), [lane] = light.lanes;
  for (const red_light_done of [false, true]) {
    using env = before(lane, { red_light_done, red_light_penalty: 7, red_light_cost: 3 }, straightOn(lane));
    turnRed(env, light.id);
    const runs = Array.from({ length: 55 }, () => env.step([0, 1])).filter(({ info }) => info.red_light_violation);
    assert.deepEqual(runs.map(({ info, terminated }) => [info.cost, terminated]), [[3, red_light_done]]);
    assertClose(runs[0].reward, runs[0].info.step_reward - 7);
  }
  using env = before(lane, { traffic_lights: false }, straightOn(lane));
  assert(Array.from({ length: 55 }, () => env.step([0, 1])).every(({ info }) => !info.red_light_violation));
  assert.deepEqual(env.engine.lights, []);
});

Deno.test("the oncoming lane is the wrong way, and beyond the kerb is off the road", () => {
  const [lane] = stopOf("light").lanes;
  const results = [0, -4, 2, 9].map((lateral) => {
    using env = before(lane, { wrong_way_done: true, wrong_way_cost: 2, wrong_way_penalty: 4 });
    env.agent.setPosition(lane.position(10, lateral));
    const { info, terminated, reward } = env.step([0, 0]);
    return [info.wrong_way, info.off_road, terminated, info.cost, Math.round(reward) + 0];
  });
  const off = [false, true, true, 1, -5];
  assert.deepEqual(results, [[false, false, false, 0, 0], [true, false, true, 2, -4], off, off]);
});

Deno.test(
  "IDM changes lane where its own ends",
  inFolder((folder) => {
    const generated = api.generateMap({ blocks: [{ id: "S" }, { id: "y", parameters: { lane_num: 2 } }, { id: "S" }] });
    const map = new api.TownMap(api.loadLaneletMap(api.saveLaneletMap(generated, `${folder}/merge.osm`)));
    const twin = (lane: api.Lane) => map.lanes.find((other) => map.laneletOf(other).id === lane.id + 1)!;
    const start = twin(generated.getLane([">", ">>", 2])),
      destination = twin(generated.blocks[3].exits[0].lanes[0]).road.to;
    const tally = driveRoutes({ map, vehicle_config: { spawn_lane_index: start.index, destination } }, [0, 1, 2]);
    assert.deepEqual([tally.arrivals, tally.crashes], [3, 0]);
  }),
);

Deno.test(
  "lidar, cameras and top-down views see a left-handed town as they see its mirror image",
  inFolder((folder) => {
    // The same town, with every latitude negated: at the equator, that negates y.
    const text = Deno.readTextFileSync(api.findMapConfig("roadbook_town")!.laneletPath!);
    Deno.writeTextFileSync(`${folder}/a.osm`, text.replace(/lat="(-?)/g, (_, sign) => `lat="${sign ? "" : "-"}`));
    const [plain, mirrored] = [
      town,
      new api.MapConfig({ name: "a", laneletPath: `${folder}/a.osm`, leftHandedCoordinates: true }),
    ]
      .map((map) => {
        const vehicle_config = { spawn_position_heading: [[12, 0], 0], lane_line_detector: { num_lasers: 8 } } as const;
        const actors = [{ position: [22, 4], static: true }] as const,
          sensors = { rgb_camera: [api.RGBCamera, 96, 54] } as const;
        using env = new api.LaneletEnv({
          ...QUIET,
          map,
          traffic_density: 0,
          traffic_lights: false,
          route_length: [1, 1],
          vehicle_config,
          actors,
          sensors,
        });
        const { obs } = env.reset({ seed: 0 });
        assert(obs.slice("-240:").min() < 0.25);
        const camera = env.engine.getSensor<api.RGBCamera>("rgb_camera").perceive({ toFloat: false });
        return [obs, camera, env.render({ mode: "top_down" })];
      });
    assertClose(mirrored[0].data, plain[0].data, 1e-3);
    for (const i of [1, 2]) {
      const differing = plain[i].data.filter((value, at) => Math.abs(value - mirrored[i].data[at]) > 30).length;
      assert(differing < plain[i].size / 500 && new Set(plain[i].data).size > 20, `${differing} of ${plain[i].size}`);
    }
  }),
);

Deno.test("a seed repeats bit for bit, in another env, after a restore and in a replay", () => {
  const config = {
    ...QUIET,
    agent_policy: api.IDMPolicy,
    traffic_density: 0.2,
    traffic_radius: 60,
    record_episode: true,
  };
  using first = new api.LaneletEnv(config), second = new api.LaneletEnv(config);
  const world = (
    { engine }: api.LaneletEnv,
  ) => [engine.actors.map((a) => [a.id, a.x, a.y]), engine.lights.map((l) => l.state)];
  const play = (env: api.LaneletEnv) => Array.from({ length: 200 }, () => [env.step().obs.data, world(env)]);
  second.reset({ seed: 9 });
  play(second);
  for (const env of [first, second]) env.reset({ seed: 4 });
  assert.deepEqual(play(first), play(second));
  const snapshot = first.snapshot(), onward = play(first);
  using replay = new api.LaneletEnv({ ...QUIET, replay_episode: first.recording });
  replay.reset();
  for (let i = 0; i < 400; i++) replay.step([0, 0]);
  assert.deepEqual(world(replay), world(first));
  first.reset({ seed: 5 });
  first.restore(snapshot);
  assert.deepEqual(play(first), onward);
});

Deno.test("routes keep to route_length, and traffic to its density and radius", () => {
  using env = new api.LaneletEnv({ ...QUIET, route_length: [200, 260], traffic_radius: 50, traffic_density: 0.5 });
  for (let seed = 0; seed < 10; seed++) {
    env.reset({ seed });
    const { totalLength, routeCompletion } = env.agent.navigation as api.LaneletNavigation;
    assertClose(totalLength * (1 - routeCompletion), 230, 30);
    assert(env.traffic.length > 2 && env.traffic.every((car) => Math.hypot(...env.agent.toLocal(car.position)) <= 50));
  }
  const counts = [0, 0.1, 0.2].map((traffic_density) => {
    using env = new api.LaneletEnv({ ...QUIET, traffic_density, traffic_radius: null });
    env.reset({ seed: 0 });
    return env.traffic.length;
  });
  assert(counts[0] === 0 && counts[1] > 10 && Math.abs(counts[2] - 2 * counts[1]) <= 1, `${counts}`);
});

Deno.test(
  "a map may be given in any form, and a wrong one gets an error that names it",
  inFolder((folder) => {
    const cfg = api.findMapConfig("roadbook_town")!, home = cfg.laneletPath!.replace(/[^\\/]*$/, "");
    for (
      const map of [cfg, structuredClone(cfg), cfg.laneletPath!, cfg.laneletMap!, home, `${home}metadata.json`, town]
    ) {
      using env = new api.LaneletEnv({ ...QUIET, map });
      env.reset();
      assert.deepEqual([env.currentMap.lanes.length, env.engine.lights.length], [town.lanes.length, 10]);
    }
    Deno.writeTextFileSync(`${folder}/empty.osm`, "<osm/>");
    const refuses = (config: object, message: RegExp) =>
      assert.throws(() => new api.LaneletEnv({ ...QUIET, ...config }).reset(), message);
    refuses({ map: "roadbook_twon" }, /"roadbook_twon".*Did you mean "roadbook_town"/);
    refuses({ map: `${folder}/empty.osm` }, /empty.osm.*no lanelet that cars may use/);
    refuses({ map: folder }, /has no laneletPath/);
    refuses({ map: 3 }, /"map".*a town's name/);
    refuses({ route_length: [300, 100] }, /route_length/);
    refuses({ vehicle_config: { destination: "nowhere" } }, /"nowhere"/);
  }),
);
