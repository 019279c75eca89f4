import { NodeNetworkNavigation } from "../../../mod.ts";
import { drive, STRAIGHT } from "../play.ts";
import { drawn, effect } from "./effect.ts";

const on = (more = {}) => ({ ...STRAIGHT, ...more });
const car = (vehicle_config) => on({ vehicle_config });
const FREE_LANE = { ...STRAIGHT, agent_configs: {} }, AHEAD = [{ position: [25, 7], policy: null }];
const speedAfter = (action, steps) => (env) => drive(env, action, steps).info.velocity;
const less = (after, before) => after < 0.9 * before;

class Blinkered extends NodeNetworkNavigation {
  writeInfo(out, offset) {
    out.fill(0.25, offset, offset + 10);
  }
}

function beamKeys(name) {
  const readings = ({ first: { obs } }) => [...obs.data.filter((_, i) => obs.entries[i].name.startsWith(`${name}[`))];
  const base = on({
    actors: [{ kind: "barrier", position: [15.15, 3.5] }],
    vehicle_config: { [name]: { num_lasers: 8 } },
  });
  const scaled = (after, before) =>
    Math.abs(40 * Math.min(...after) - Math.min(...before) * (name === "lane_line_detector" ? 20 : 50)) < 1e-3;
  return {
    [`${name}.num_lasers`]: effect(5, (env) => readings(env).length, 5, base),
    [`${name}.distance`]: effect(40, readings, scaled, base),
    [`${name}.gaussian_noise`]: effect(
      0.01,
      readings,
      (after, before) => after.every((value, i) => Math.abs(value - before[i]) < 0.05),
      base,
    ),
    [`${name}.dropout_prob`]: effect(1, readings, Array(8).fill(0), base),
    [`show_${name}`]: drawn(true, base),
  };
}

const keys = {
  vehicle_model: effect("xl", (env) => env.agent.length, 5.74),
  width: effect(2.4, (env) => 2 * env.agent.halfWidth, 2.4),
  length: effect(9, (env) => 2 * env.agent.halfLength, 9),
  height: effect(3, (env) => env.agent.height, 3),
  mass: effect(3000, speedAfter([0, 1], 10), less, on()),
  enable_reverse: effect(true, (env) => (drive(env, [0, -1], 10), env.agent.vx), (vx) => vx < -1, on()),
  no_wheel_friction: effect(true, speedAfter([0, 1], 10), 0, on()),
  max_engine_force: effect(275, speedAfter([0, 1], 10), 1, on()),
  max_brake_force: effect(0, speedAfter([0, -1], 5), 10, car({ spawn_velocity: [10, 0] })),
  max_steering: effect(10, (env) => (env.step([1, 0]), env.agent.steerAngle), Math.PI / 18, on()),
  wheel_friction: effect(0.05, speedAfter([0, 1], 10), less, on()),
  max_speed_km_h: effect(18, speedAfter([0, 1], 50), (speed) => Math.abs(speed - 5) < 0.4, on()),
  navigation_module: effect(Blinkered, (env) => env.first.obs.data.slice(9, 19), Array(10).fill(0.25)),
  spawn_lane_index: effect([">>", ">>>", 2], (env) => env.agent.position, [15, 0], FREE_LANE),
  destination: effect("1S0_0_", (env) => env.agent.navigation.checkpoints.at(-1), "1S0_0_", { map: "SS" }),
  spawn_longitude: effect(8, (env) => env.agent.position, [8, 3.5], on()),
  spawn_lateral: effect(1, (env) => env.agent.position, [5, 2.5], on()),
  spawn_position_heading: effect(
    [[40, 7], 0.5],
    ({ agent }) => [...agent.position, agent.headingTheta, agent.laneIndex[2]],
    [40, 7, 0.5, 0],
    on(),
  ),
  spawn_velocity: effect([10, 0], (env) => (env.step([0, 0]), env.agent.x), 6, on()),
  spawn_velocity_car_frame: effect(
    true,
    (env) => env.agent.velocity,
    [0, 3],
    car({ spawn_velocity: [3, 0], spawn_position_heading: [[9, 0], Math.PI / 2] }),
  ),
  ...beamKeys("lidar"),
  ...beamKeys("side_detector"),
  ...beamKeys("lane_line_detector"),
  "lidar.num_others": effect(
    2,
    (env) => [...env.first.obs.data.slice(19, 27)],
    [0.7, 0.535, 0.5, 0.5, 0, 0, 0, 0],
    on({ actors: AHEAD }),
  ),
  "lidar.add_others_navi": effect(true, (env) => env.first.obs.size, 267, car({ lidar: { num_others: 1 } })),
  overtake_stat: effect(true, (env) => drive(env, [0, 1], 50).info.overtake_vehicle_num, 1, on({ actors: AHEAD })),
  use_special_color: effect(false, (env) => env.agent.colour),
  random_color: effect(true, (env) => env.agent.colour, undefined, { vehicle_config: { use_special_color: false } }),
  top_down_width: drawn(5),
  top_down_length: drawn(9),
  show_navi_mark: drawn(false),
  show_dest_mark: drawn(true, { map: 0 }),
  show_line_to_dest: drawn(true),
  show_line_to_navi_mark: drawn(true),
};

export const tables = {
  MetaDriveEnv: Object.fromEntries(Object.entries(keys).map(([key, check]) => [`vehicle_config.${key}`, check])),
};
