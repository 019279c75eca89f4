import assert from "node:assert/strict";
import { ReplayEgoCarPolicy } from "../../../mod.ts";
import { area, atSpeeds, light, line, log, playing, track } from "../../map/scenario/logs.ts";
import { drawn, effect, envWith, refused, setting } from "./effect.ts";

const REPLAY = { agent_policy: ReplayEgoCarPolicy }, ROAD = playing(log());
const SIX = { ...playing(...atSpeeds(6, 5, 4, 3, 2, 1)), ...REPLAY, num_scenarios: 6 };
const IN_TURN = { ...SIX, sequential_seed: true }, LEVELS = { ...IN_TURN, curriculum_level: 2 };
const among = (tracks) => playing(log({ tracks }));
const meets = (type) => ({
  ...among({ it: track(type, [12, 0], { size: [1, 1, 1] }) }),
  filter_overlapping_car: false,
});
const [CAR, CONE, PERSON] = ["VEHICLE", "TRAFFIC_CONE", "PEDESTRIAN"].map(meets);
const TOWN = playing(log({
  tracks: {
    parked: track("VEHICLE", [20, -6], { size: [9, 2.5, 3] }),
    moving: track("VEHICLE", [30, 0], { speed: 10 }),
  },
  features: { far: line("LANE_FREEWAY", [[0, 300], [50, 300]]), kerb: area("ROAD_EDGE_SIDEWALK", [-9, -8, 40, -5]) },
  lights: { b: light(), lost: light() },
}));

/** The first result that passes `test`, or that ends the episode. */
function until(env, action, test = (_result) => false, limit = 120) {
  let result;
  do result = env.step(action); while (!test(result) && !result.terminated && !result.truncated && --limit > 0);
  return result;
}

const COAST = [0, 0], LEFT = [0.1, 0], RIGHT = [-0.1, 0];
const crash = (pick) => (env) => pick(until(env, COAST, ({ info }) => info.crash));
const ending = (action, pick) => (env) => pick(until(env, action));
const reward = (result) => result.reward, cost = ({ info }) => info.cost, over = (result) => result.terminated;
const term = (name, action) => (env) => until(env, action, undefined, 5).info[name];
const doubled = (after, before) => Math.abs(after - 2 * before) < 1e-9;
const resets = (count) => (env) => Array.from({ length: count }, () => env.reset().info.scenario_index);
const levelAfter = (episodes) => (env) => {
  for (let i = 0; i < episodes; i++) until(env, COAST), env.reset();
  return env.step().info.curriculum_level;
};
const lanes = (env) => env.currentMap.lanes.length, ids = (env) => env.traffic.map((car) => car.id);
const kept = (name) => (env) => env[name] === (env.reset(), env[name]);
const speedAfterCrash = (env) => (until(env, COAST, undefined, 16), env.agent.speed);

export const tables = {
  ScenarioEnv: {
    data_directory: effect(ROAD.data_directory, (env) => env.currentScenario.id, "straight"),
    start_scenario_index: effect(2, (env) => env.currentScenario.id, "4", { ...SIX, num_scenarios: 1 }),
    num_scenarios: effect(2, resets(3), [1, 0, 1], IN_TURN),
    sequential_seed: effect(true, resets(7), [1, 2, 3, 4, 5, 0, 1], SIX),
    num_workers: effect(4, resets(3), [4, 0, 4], IN_TURN),
    worker_index: effect(1, resets(4), [1, 3, 5, 1], { ...IN_TURN, num_workers: 2 }),
    store_data: effect(false, kept("currentScenario"), false, ROAD),
    curriculum_level: effect(
      2,
      (env) => [0, 1, 2].map(() => (env.reset(), env.currentScenario.id)).join(),
      "2,3,1",
      IN_TURN,
    ),
    episodes_to_evaluate_curriculum: effect(1, levelAfter(1), 1, LEVELS),
    target_success_rate: effect(0.6, levelAfter(2), 1, LEVELS),

    store_map: effect(false, kept("currentMap"), false, ROAD),
    need_lane_localization: effect(
      false,
      (env) => (env.step(COAST), env.engine.actors.some((a) => a.lane)),
      false,
      TOWN,
    ),
    no_map: effect(true, (env) => [lanes(env), env.step(COAST).info.track_length], [0, 90], TOWN),
    map_region_size: effect(1024, lanes, 3, TOWN),
    cull_lanes_outside_map: effect(false, lanes, 3, TOWN),
    show_sidewalk: effect(true, (env) => env.first.obs.data[6] * 50, 4.96, TOWN),
    no_light: effect(true, (env) => env.engine.lights.length, 0, TOWN),
    skip_missing_light: (name, path) =>
      assert.throws(() => envWith(name, TOWN, setting(path, false)), /lacks the lane of the light "lost"/),

    no_traffic: effect(true, (env) => env.traffic.length, 0, TOWN),
    no_static_vehicles: effect(true, ids, ["moving"], TOWN),
    reactive_traffic: effect(
      true,
      (env) => until(env, [0, -1], ({ info }) => info.crash, 60).info.crash_vehicle,
      false,
      among({ behind: track("VEHICLE", [-20, 0], { speed: 10 }) }),
    ),
    filter_overlapping_car: effect(false, ids, ["near"], among({ near: track("VEHICLE", [6, 0]) })),
    default_vehicle_in_traffic: effect(true, (env) => env.traffic.map((car) => car.length), [4.515, 4.515], TOWN),
    static_traffic_object: effect(false, speedAfterCrash, (after, before) => after > 7 && before < 2, CONE),
    set_static: effect(true, speedAfterCrash, (after, before) => after < 2 && before > 4, PERSON),
    use_bounding_box: effect(true, (env) => env.engine.actors.map((actor) => actor.length), [4.8, 9, 4.8], TOWN),
    top_down_show_real_size: drawn(true, TOWN),
    even_sample_vehicle_class: refused(true, /MetaDrive has withdrawn it/),

    driving_reward: effect(2, (env) => env.step().reward, 2, { ...ROAD, ...REPLAY }),
    lateral_penalty: effect(1, term("step_reward_lateral", RIGHT), doubled, ROAD),
    heading_penalty: effect(2, term("step_reward_heading", RIGHT), doubled, ROAD),
    steering_range_penalty: effect(1, (env) => env.step([-1, 0]).info.step_reward_action_smooth, doubled, ROAD),
    no_negative_reward: effect(false, term("step_reward", RIGHT), (after, before) => after < 0 && before === 0, {
      ...ROAD,
      driving_reward: 0,
    }),
    success_reward: effect(9, ending(COAST, reward), 9, { ...ROAD, ...REPLAY }),
    out_of_road_penalty: effect(9, ending(RIGHT, reward), -9, ROAD),
    on_lane_line_penalty: effect(9, (env) => until(env, LEFT, ({ info }) => info.num_on_line).reward, -9, ROAD),
    crash_vehicle_penalty: effect(9, crash(reward), -9, CAR),
    crash_object_penalty: effect(9, crash(reward), -9, CONE),
    crash_human_penalty: effect(9, crash(reward), -9, PERSON),

    out_of_road_cost: effect(9, ending(RIGHT, cost), 9, ROAD),
    crash_vehicle_cost: effect(9, crash(cost), 9, CAR),
    crash_object_cost: effect(9, crash(cost), 9, CONE),
    crash_human_cost: effect(9, crash(cost), 9, PERSON),

    relax_out_of_road_done: effect(false, ending(LEFT, ({ info }) => Math.abs(info.lateral_dist) < 1.5), true, ROAD),
    max_lateral_dist: effect(8, ending(RIGHT, ({ info }) => Math.floor(info.lateral_dist)), 8, ROAD),
    out_of_route_done: effect(true, ending(RIGHT, ({ info }) => Math.floor(info.lateral_dist)), 10, {
      ...ROAD,
      relax_out_of_road_done: false,
    }),
    crash_vehicle_done: effect(true, crash(over), true, CAR),
    crash_object_done: effect(true, crash(over), true, CONE),
    crash_human_done: effect(true, crash(over), true, PERSON),
    allowed_more_steps: effect(5, ending([0, -1], ({ info }) => info.episode_length), 96, ROAD),
  },
};
