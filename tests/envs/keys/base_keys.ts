import assert from "node:assert/strict";
import { ExpertPolicy, IDMPolicy, Lidar, MetaDriveEnv, StateObservation } from "../../../mod.ts";
import { Terrain } from "../../../lib/map/terrain.ts";
import { drive, logOf, STRAIGHT, wander } from "../play.ts";
import { drawn, effect, envWith } from "./effect.ts";

const on = (more = {}) => ({ ...STRAIGHT, ...more });
const BLOCKED = on({ actors: [{ position: [15, 3.5], static: true }] }), DISCRETE = { discrete_action: true };
const actionOf = (action) => (env) => env.step(action).info.action;
const fails = (call) => {
  try {
    call();
    return false;
  } catch {
    return true;
  }
};
const terrainOf = (env) => Terrain.of(env.currentMap, env.config);

/** How high a car stands when it is put down far out on the hills, and how high the hill is there. */
function onHill(env) {
  const terrain = terrainOf(env), at = [-280, 300];
  env.agent.setPosition(at);
  drive(env, [0, -1], 10, () => false);
  for (let i = 0; i < 30; i++) env.step([0, -1]);
  return { car: env.agent.z, hill: terrain.heightAt(...env.agent.position) };
}

function recording() {
  using env = envWith("MetaDriveEnv", { record_episode: true, start_seed: 5, map: "C" });
  wander(env, 12);
  return JSON.parse(JSON.stringify(env.recording));
}

function logged(config, expected) {
  return (name) => {
    const lines = (more) => logOf(() => drive(envWith(name, BLOCKED, more), [0, 1])).join("\n");
    assert.equal(lines({}), "");
    assert.match(lines(config), expected);
  };
}

export const tables = {
  MetaDriveEnv: {
    num_scenarios: effect(
      3,
      (env) => [...new Set(Array.from({ length: 20 }, () => env.reset().info.env_seed))].sort(),
      [0, 1, 2],
      { map: 1 },
    ),
    horizon: effect(7, (env) => drive(env, [0, 0], 20).info.episode_length, 7),
    truncate_as_terminate: effect(true, (env) => drive(env, [0, 0]).terminated, true, { horizon: 2 }),
    actors: effect(
      [{ kind: "cone", position: [9, 9], start_step: 2 }],
      (env) => [0, 1].map(() => (env.step([0, 0]), env.objects.length)),
      [0, 1],
    ),
    agent_configs: effect({ default_agent: { length: 6 } }, (env) => env.agent.length, 6, {
      vehicle_config: { length: 5 },
    }),
    random_agent_model: effect(true, (env) => env.first.obs.size, 261),
    agent_policy: effect(IDMPolicy, (env) => drive(env, [0, 0], 10).info.velocity, (speed) => speed > 2, on()),
    expert_driver: effect(() => [0.25, 0.5], actionOf(null), [0.25, 0.5], {
      agent_policy: ExpertPolicy,
      expert_driver: () => [0, 0],
    }),
    discrete_action: effect(true, (env) => `${env.actionSpace}`, "Discrete(25)"),
    use_multi_discrete: effect(
      true,
      (env) => actionOf(env.config.use_multi_discrete ? [1, 4] : 0)(env),
      [-0.5, 1],
      DISCRETE,
    ),
    discrete_steering_dim: effect(3, actionOf(7), [0, 0], DISCRETE),
    discrete_throttle_dim: effect(3, actionOf(7), [0, 0], DISCRETE),
    action_check: effect(true, (env) => fails(() => env.step([0, 2])), true),
    agent_observation: effect(StateObservation, (env) => env.first.obs.size, 19),
    sensors: effect({ second: [Lidar] }, (env) => env.engine.sensors.get("second")?.perceive().size, 240),
    physics: effect("rapier", (env) => (drive(env, [0, 1], 5), Math.abs(env.agent.pitch) > 0.001), true),
    physics_world_step_size: effect(
      0.01,
      (env) => (env.step([0, 0]), env.agent.x),
      5.5,
      on({ vehicle_config: { spawn_velocity: [10, 0] } }),
    ),
    decision_repeat: effect(
      1,
      (env) => (env.step([0, 0]), env.agent.x),
      5.2,
      on({ vehicle_config: { spawn_velocity: [10, 0] } }),
    ),
    disable_collision: effect(true, (env) => drive(env, [0, 1], 50).info.crash, false, BLOCKED),
    map_region_size: effect(
      64,
      (env) => [terrainOf(env).count * terrainOf(env).spacing > env.currentMap.bounds.maxX, terrainOf(env).count < 100],
      [true, true],
      on(),
    ),
    cull_lanes_outside_map: effect(true, (env) => env.currentMap.blocks.length, (after, before) => after < before, {
      map: "SSSSSS",
      map_region_size: 400,
    }),
    drivable_area_extension: effect(200, (env) => terrainOf(env).heightAt(50, 150), 0, { map: "S" }),
    height_scale: effect(0, (env) => Math.max(...terrainOf(env).heights), 0),
    use_mesh_terrain: effect(true, onHill, ({ car, hill }) => hill > 3 && Math.abs(car - hill) < 1, {
      map: "S",
      physics: "rapier",
    }),
    full_size_mesh: effect(false, onHill, ({ car }) => Math.abs(car) < 3, {
      map: "S",
      physics: "rapier",
      use_mesh_terrain: true,
    }),
    show_sidewalk: drawn(false),
    show_coordinates: drawn(true),
    show_policy_mark: drawn(true),
    debug_physics_world: drawn(true),
    debug_static_world: drawn(true),
    record_episode: effect(true, (env) => (wander(env, 3), !fails(() => env.recording) && env.recording.steps), 3),
    replay_episode: (name, path) =>
      effect(recording(), (env) => drive(env, [0, 0], 20).info.episode_length, 12)(name, path),
    only_reset_when_replay: (name, path) =>
      effect(true, (env) => [env.currentSeed, drive(env, [0, 0], 20).info.episode_length, env.agent.x], [5, 20, 5], {
        replay_episode: recording(),
      })(name, path),
    force_reuse_object_name: effect(true, (env) => env.agent.id, "default_agent"),
    log_level: logged({ log_level: "INFO" }, /INFO::MetaDriveEnv::planar physics, scenario 0/),
    debug: () => {
      const lines = (debug) =>
        logOf(() => {
          using env = new MetaDriveEnv({ ...BLOCKED, log_level: undefined, debug });
          env.reset();
          drive(env, [0, 1]);
        }).join();
      assert.deepEqual([false, true].map((debug) => /DEBUG.*ended after/.test(lines(debug))), [false, true]);
    },
    pstats: effect(
      true,
      (env) => (wander(env, 4),
        env.stats && [
          env.stats.steps,
          Object.values(env.stats.milliseconds).every((time) => time > 0),
        ]),
      [4, true],
    ),
  },
};
