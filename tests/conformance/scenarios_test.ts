import assert from "node:assert/strict";
import { basename } from "node:path";
import { ReplayEgoCarPolicy, ScenarioEnv, type StateVector, type Vehicle } from "../../mod.ts";
import { wrapAngle } from "../../lib/geometry/angles.ts";
import { boxContains, rayToBox } from "../../lib/geometry/box.ts";
import type { DistanceDetector } from "../../lib/sensors/distance_detector.ts";
import { sharedPath, sharedTest } from "../shared.ts";

/** A beam grazes if moving it sideways by up to this many metres gives readings on both sides of MetaDrive's. */
const GRAZE = 0.1;
/** Bullet has this beam hit a cyclist at a point 2.4 m from its centre, and miss it when moved by a millimetre. */
const FALSE_HIT = "scene-0916 120 lidar[57]";
/**
 * MetaDrive's lidar passes under a car that is in the air: a truck for this many steps after it is dropped onto its
 * wheels, or a car that physics has lifted because the log puts it inside a cyclist or a pedestrian.
 */
const IN_THE_AIR = 2;

function near(actual: number, expected: number, tolerance: number, what: string) {
  assert(Math.abs(actual - expected) <= tolerance, `${what}: ${actual} against ${expected}`);
}

/** Why a beam may differ from MetaDrive's, if it may. */
function excuseFor(env: ScenarioEnv, entry: string, ours: number, expected: number, airborne: Vehicle[]) {
  const [, sensor, place] = /^(lidar|side_detector)\[(\d+)\]$/.exec(entry) ?? [];
  if (!sensor) return null;
  if (`${env.currentScenario.id} ${env.episodeStep} ${entry}` === FALSE_HIT) return "graze";
  const { agent } = env, { num_lasers, distance } = agent.config[sensor as "lidar"], beam = Number(place);
  const angle = agent.headingTheta + 2 * Math.PI * (beam / num_lasers + (sensor === "lidar" ? 0 : 0.25));
  const ray = { x: agent.x, y: agent.y, cos: Math.cos(angle), sin: Math.sin(angle) };
  const underneath = airborne.some((car) => Math.abs(rayToBox(ray, car) / distance - ours) < 1e-4);
  if (underneath && expected > ours) return "airborne";
  const readings = Array.from({ length: 21 }, (_, i) => {
    const aside = GRAZE * (i / 10 - 1), position = [ray.x - aside * ray.sin, ray.y + aside * ray.cos] as const;
    return env.engine.getSensor<DistanceDetector>(sensor).perceive({ from: agent, position }).data[beam];
  });
  return Math.min(...readings) - 0.01 <= expected && expected <= Math.max(...readings) + 0.01 ? "graze" : null;
}

sharedTest("all 12 recorded scenarios replay as in MetaDrive", async (context) => {
  const rows = Deno.readTextFileSync(sharedPath("reference/metadrive/scenarios.jsonl")).trim().split("\n");
  const counts = { values: 0, graze: 0, airborne: 0 };
  assert.equal(rows.length, 12);
  for (const row of rows.map((line) => JSON.parse(line))) {
    await context.step(row.id, () => {
      const seed = row.last_info.env_seed, firstSeen = new Map<Vehicle, number>();
      using env = new ScenarioEnv({
        data_directory: sharedPath(`data/scenarios/${row.dataset}`),
        start_scenario_index: seed,
        num_scenarios: 1,
        agent_policy: ReplayEgoCarPolicy,
        log_level: "ERROR",
      });
      const airborne = () =>
        env.traffic.filter((car) => {
          if (!firstSeen.has(car)) firstSeen.set(car, env.episodeStep);
          const dropped = car.model.name === "xl" && env.episodeStep - firstSeen.get(car)! <= IN_THE_AIR;
          return dropped || env.people.some((person) => boxContains(car, person));
        });
      const compare = (obs: StateVector, expected: number[]) => {
        assert.deepEqual(obs.shape, [161]);
        expected.forEach((value, i) => {
          counts.values++;
          if (Math.abs(obs.data[i] - value) <= 0.01) return;
          const { name } = obs.entries[i], excuse = excuseFor(env, name, obs.data[i], value, airborne());
          assert(excuse, `${name} at step ${env.episodeStep}: ${obs.data[i]} against ${value}`);
          counts[excuse]++;
        });
      };
      compare(env.reset({ seed }).obs, row.first_obs);
      airborne();
      const { file, id, length, tracks, mapFeatures, lights } = env.currentScenario;
      assert.deepEqual(
        [basename(file!), id, length, tracks.size, mapFeatures.size, lights.length],
        [row.file, row.id, row.length, row.tracks, row.map_features, row.lights],
      );
      for (let step = 1, last = row.steps.at(-1).step; step <= last; step++) {
        const { obs, reward, terminated, truncated, info } = env.step([0, 0]);
        const expected = row.steps.find((recorded: { step: number }) => recorded.step === step);
        airborne();
        assert.deepEqual([terminated, truncated], [step === last, false], `the ending at step ${step}`);
        if (!expected) continue;
        near(Math.hypot(env.agent.x - expected.position[0], env.agent.y - expected.position[1]), 0, 0.01, "position");
        near(wrapAngle(env.agent.headingTheta - expected.heading), 0, 1e-3, "heading");
        near(reward, expected.reward, 0.01, `reward at step ${step}`);
        near(info.route_completion, expected.route_completion, 1e-3, "route completion");
        assert.equal(env.traffic.length, expected.vehicles);
        compare(obs, expected.obs);
        if (!terminated) continue;
        near(info.episode_reward, row.last_info.episode_reward, 0.05, "episode reward");
        for (const [key, value] of Object.entries(row.last_info)) {
          assert(key in info, `info.${key}`);
          // MetaDrive gives a replayed car no fuel and no turn command.
          if (/energy|navigation|episode_reward/.test(key)) continue;
          if (typeof value === "number") near(info[key] as number, value, 0.01, key);
          else assert.deepEqual(info[key], value, key);
        }
      }
    });
  }
  assert(counts.graze + counts.airborne < 0.01 * counts.values, JSON.stringify(counts));
});
