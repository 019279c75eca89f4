import { PGBlockDistConfig } from "../../../mod.ts";
import { drive, STRAIGHT, wander } from "../play.ts";
import { effect, refused } from "./effect.ts";

const on = (more = {}) => ({ ...STRAIGHT, ...more });
const before = (kind, more = {}) => on({ actors: [{ kind, position: [15, 3.5], static: true }], ...more });
const blocks = (env) => env.currentMap.blocks.map((block) => block.id).join("");
const last = (action, pick, limit = 100) => (env) => pick(drive(env, action, limit));
const reward = (action) => last(action, (result) => result.reward),
  cost = (action) => last(action, ({ info }) => info.cost);
const ends = (action) => last(action, (result) => result.terminated, 40);
const FORWARD = [0, 1], RIGHT = [-0.3, 1], doubled = (after, before) => Math.abs(after - 2 * before) < 1e-9;
const overSeeds = (measure) => (env) =>
  new Set([0, 1, 2, 3, 4, 5].map((seed) => (env.reset({ seed }), measure(env)))).size;
const takeovers = (env) => Array.from({ length: 30 }, () => env.step(RIGHT).info.takeover).filter(Boolean).length;
const PROTECTED = on({ use_AI_protector: true, expert_driver: () => [0.3, -1] });

class OnlyStraights extends PGBlockDistConfig {
  static BLOCK_TYPE_DISTRIBUTION_V2 = { Straight: 1 };
}

const dynamicsKey = (key, read) => [`random_dynamics.${key}`, effect([20, 20], (env) => read(env.agent), 20)];

export const tables = {
  MetaDriveEnv: {
    start_seed: effect(40, (env) => env.currentSeed, 40),
    map: effect("SOX", blocks, "ISOX"),
    "map_config.type": refused("block_sequence", /it needs letters, and got 3/),
    "map_config.config": effect("TT", blocks, "ITT"),
    "map_config.lane_width": effect(4, (env) => env.agent.lane.width, 4, { map: "SC" }),
    "map_config.lane_num": effect(2, (env) => env.agent.lane.road.lanes.length, 2, { map: "SC" }),
    "map_config.exit_length": effect(80, (env) => env.currentMap.blocks[0].exits[0].lanes[0].end[0], 80),
    "map_config.start_position": effect([100, -50], (env) => env.agent.position, [105, -46.5], on()),
    block_dist_config: effect(OnlyStraights, blocks, "ISSS"),
    random_lane_width: effect(true, overSeeds((env) => env.agent.lane.width), 6, { num_scenarios: 6, map: 1 }),
    random_lane_num: effect(true, overSeeds((env) => env.agent.lane.road.lanes.length), 2, {
      num_scenarios: 6,
      map: 1,
    }),
    store_map: effect(false, (env) => env.currentMap === (env.reset(), env.currentMap), false),
    traffic_density: effect(0.2, (env) => env.traffic.length, (after, before) => after >= 2 * before),
    traffic_mode: effect("respawn", (env) => (drive(env, [0, 0], 10), env.traffic.every((car) => car.speed > 0)), true),
    need_inverse_traffic: effect(true, (env) => env.traffic.some((car) => car.lane.road.oncoming), true, { map: "SC" }),
    random_traffic: effect(true, overSeeds((env) => `${env.traffic.map((car) => car.position)}`), 6),
    traffic_vehicle_config: effect(
      { vehicle_model: "s", enable_reverse: true },
      (env) => env.traffic.every((car) => car.length === 4.3 && car.config.enable_reverse),
      true,
    ),
    accident_prob: effect(1, (env) => env.objects.length, (count) => count >= 2, { map: "SC" }),
    static_traffic_object: effect(false, (env) => env.objects.some((object) => object.fixed), false, {
      map: "SC",
      accident_prob: 1,
    }),
    random_spawn_lane_index: effect(false, overSeeds((env) => env.agent.laneIndex[2]), 1, { num_scenarios: 6, map: 1 }),
    use_AI_protector: effect(true, (env) => [takeovers(env) > 0, env.agent.onLane], [true, true], {
      ...PROTECTED,
      use_AI_protector: false,
    }),
    save_level: effect(1, takeovers, 29, PROTECTED),
    driving_reward: effect(2, last(FORWARD, (result) => result.reward, 5), doubled, on({ speed_reward: 0 })),
    speed_reward: effect(0.2, last(FORWARD, (result) => result.reward, 5), doubled, on({ driving_reward: 0 })),
    use_lateral_reward: effect(
      true,
      last(FORWARD, (result) => result.reward, 5),
      (after, before) => doubled(before, after),
      on({ speed_reward: 0, vehicle_config: { spawn_lateral: 0.875 } }),
    ),
    success_reward: effect(33, reward(FORWARD), 33, on({ map_config: {} })),
    out_of_road_penalty: effect(7, reward(RIGHT), -7, on()),
    crash_vehicle_penalty: effect(7, reward(FORWARD), -7, before("vehicle")),
    crash_object_penalty: effect(7, reward(FORWARD), -7, before("cone")),
    crash_sidewalk_penalty: effect(
      7,
      (env) => drive(env, RIGHT, 100, ({ info }) => info.crash_sidewalk).reward,
      -7,
      on({ on_continuous_line_done: false }),
    ),
    out_of_road_cost: effect(7, cost(RIGHT), 7, on()),
    crash_vehicle_cost: effect(7, cost(FORWARD), 7, before("vehicle")),
    crash_object_cost: effect(7, cost(FORWARD), 7, before("cone")),
    out_of_road_done: effect(false, ends(RIGHT), false, on()),
    on_continuous_line_done: effect(false, (env) => (drive(env, RIGHT), env.agent.onLane), false, on()),
    on_broken_line_done: effect(
      true,
      (env) => (drive(env, RIGHT), env.agent.onBrokenLine && env.agent.y > 1.75),
      true,
      on(),
    ),
    out_of_route_done: effect(true, (env) => (drive(env, [0.3, 1]), env.agent.y), (y) => y > 8.75 && y < 9.75, on()),
    crash_vehicle_done: effect(false, ends(FORWARD), false, before("vehicle")),
    crash_object_done: effect(false, ends(FORWARD), false, before("barrier")),
    crash_human_done: effect(false, ends(FORWARD), false, before("pedestrian")),
  },
  SafeMetaDriveEnv: {
    cost_to_reward: effect(
      true,
      (env) => wander(env, 60).find(({ info }) => info.total_cost === 1).reward,
      -6,
      before("barrier", { accident_prob: 0 }),
    ),
  },
  VaryingDynamicsEnv: Object.fromEntries([
    ...["max_engine_force", "max_brake_force", "wheel_friction", "max_steering"].map((key) =>
      dynamicsKey(key, (car) => car.config[key])
    ),
    dynamicsKey("mass", (car) => car.mass),
  ]),
};
