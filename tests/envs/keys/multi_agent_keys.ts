import { forAll } from "../play.ts";
import { effect, refused } from "./effect.ts";

const count = (env) => Object.keys(env.agents).length;
const roads = (env) => [...new Set(env.spawnSlots.map(({ lane }) => lane[0]))];
const inLane = (spawn_longitude, place = 0) => ({ spawn_lane_index: [">>", ">>>", place], spawn_longitude });
const ALONE = { num_agents: 1, allow_respawn: false, agent_configs: { agent0: inLane(50) } };
const TAILING = { num_agents: 2, allow_respawn: false, agent_configs: { agent0: inLane(5), agent1: inLane(12) } };
const lanesIn = (blockId) => (env) =>
  Math.max(...env.currentMap.roads.filter((road) => road.blockId === blockId).map((road) => road.lanes.length));

/** Drives agent0 with one action until it ends or `until` holds, and the others not at all. */
function run(env, action, limit = 150, until = (_result) => false) {
  for (let step = 1;; step++) {
    const result = env.step({ ...forAll(env, [0, 0]), agent0: action });
    if (result.terminated.agent0 || step === limit || until(result)) return result;
  }
}

/** The ids that are driving, some steps after agent0 has been put off the road. */
const afterLoss = (steps) => (env) => {
  env.agents.agent0.setPosition([0, 300]);
  for (let step = 0; step < steps; step++) env.step(forAll(env, [0, 0]));
  return Object.keys(env.agents);
};

export const tables = {
  MultiAgentMetaDrive: {
    is_multi_agent: refused(false, /MultiAgentMetaDrive is one. Use MetaDriveEnv/),
    num_agents: effect(-1, count, 15, { num_agents: 3 }),
    allow_respawn: effect(false, afterLoss(30), ["agent1"], { num_agents: 2 }),
    delay_done: effect(3, afterLoss(5), ["agent1", "agent2"], { num_agents: 2 }),
    prefer_track_agent: effect("agent1", (env) => env.engine.trackedAgent === env.agents.agent1, true),
    spawn_roads: effect([["->>>", "->>"]], roads, ["->>>"]),
    force_seed_spawn_manager: effect(
      true,
      (env) => new Set([1, 2, 3].map(() => (env.reset(), env.agents.agent0.x))).size,
      1,
    ),
    crash_done: effect(false, (env) => run(env, [0, 1], 30).terminated.agent0, false, TAILING),
    "vehicle_config._specified_spawn_lane": effect(true, (env) => env.agents.agent0.position, [5, 7], {
      num_agents: 1,
    }),
  },
  MultiAgentRoundaboutEnv: {
    "vehicle_config._specified_destination": effect(
      true,
      (env) => Object.values(env.agents).every((car) => car.config.destination === null),
      true,
    ),
  },
  MultiAgentBottleneckEnv: {
    "map_config.bottle_lane_num": effect(3, lanesIn("Y"), 3),
    "map_config.neck_lane_num": effect(2, lanesIn("y"), 2),
    "map_config.neck_length": effect(50, (env) => env.currentMap.blocks[1].exits[0].lanes[0].length, 50),
    cross_yellow_line_done: effect(
      false,
      (env) => run(env, [0.1, 1], 150, () => env.agents.agent0?.onYellowContinuousLine).terminated.agent0,
      false,
      { ...ALONE, agent_configs: { agent0: inLane(5) } },
    ),
  },
  MultiAgentTollgateEnv: {
    "map_config.toll_lane_num": effect(6, lanesIn("$"), 6),
    "map_config.toll_length": effect(25, (env) => env.currentMap.blocks[2].exits[0].lanes[0].length, 25),
    overspeed_penalty: effect(
      1,
      (env) => run(env, [0, 1], 150, ({ reward }) => reward.agent0 < 0).reward.agent0,
      (after, before) => after < 0 && after === 2 * before,
      ALONE,
    ),
    "vehicle_config.min_pass_steps": effect(2, (env) => run(env, [0, 1]).info.agent0.arrive_dest, true, ALONE),
  },
  MultiAgentParkingLotEnv: {
    parking_space_num: effect(12, (env) => env.spawnSlots.length, 15),
    in_spawn_roads: effect([[">>", ">>>"]], (env) => roads(env).filter((node) => !node.startsWith("1P")), [">>"], {
      num_agents: 4,
    }),
    out_spawn_roads: effect([["1P2_5_", "1P2_6_"]], (env) => roads(env).filter((node) => node.startsWith("1P")), [
      "1P2_5_",
    ], { num_agents: 4 }),
  },
};
