/** `deno task soak [STEPS]`: random actions in every env, on both back ends. It fails at the first fault. */
import assert from "node:assert/strict";
import * as roadbook from "../../mod.ts";
import { assertFlat, held } from "./memory.ts";

/** The scenarios of each run. They are few enough for the first half to meet most of them. */
const SCENARIOS = { num_scenarios: 30 };
/** Going on after a fault reaches the states that an episode which ends there never does. */
const RECKLESS = { out_of_road_done: false, crash_vehicle_done: false, crash_object_done: false, horizon: 400 };

/** Each env with its config, and its share of the steps. Envs whose steps cost more get fewer. */
const RUNS: [name: string, config: object, weight: number][] = [
  ["BaseEnv", { horizon: 500 }, 5],
  ["MetaDriveEnv", SCENARIOS, 30],
  ["MetaDriveEnv", {
    ...SCENARIOS,
    ...RECKLESS,
    traffic_mode: "respawn",
    traffic_density: 0.2,
    vehicle_config: { enable_reverse: true },
  }, 10],
  ["MetaDriveEnv", { ...SCENARIOS, image_observation: true, sensors: { rgb_camera: ["RGBCamera", 32, 32] } }, 2],
  ["SafeMetaDriveEnv", { ...SCENARIOS, ...RECKLESS, static_traffic_object: false }, 15],
  ["VaryingDynamicsEnv", { ...SCENARIOS, ...RECKLESS }, 15],
  ["TopDownMetaDrive", SCENARIOS, 2],
  ["TopDownSingleFrameMetaDriveEnv", SCENARIOS, 1],
  ["MultiAgentMetaDrive", { ...SCENARIOS, horizon: 200 }, 2],
  ["MultiAgentRoundaboutEnv", { crash_done: false, horizon: 200 }, 1],
  ["MultiAgentIntersectionEnv", { horizon: 200 }, 1],
  ["MultiAgentBottleneckEnv", { horizon: 200 }, 1],
  ["MultiAgentTollgateEnv", { horizon: 200 }, 1],
  ["MultiAgentParkingLotEnv", { horizon: 200 }, 2],
  ["LaneletEnv", { ...SCENARIOS, horizon: 400 }, 6],
  ["ScenarioEnv", { reactive_traffic: true }, 6],
];
const TRACE_WEIGHT = 0.5;

function assertFinite(value: unknown): void {
  if (typeof value === "number") assert(Number.isFinite(value), `${value} is not finite`);
  else if (Array.isArray(value) || value?.constructor === Object) Object.values(value as object).forEach(assertFinite);
}

/** Half of the actions are plain samples. The others are held for a while and lean forwards, so that cars get far. */
// deno-lint-ignore no-explicit-any
function soak(label: string, env: any, steps: number): void {
  const random = new roadbook.Random(steps),
    over = (flag: boolean | { __all__: boolean }) => Object(flag).__all__ ?? flag;
  const start = performance.now();
  let episodes = 0, half = held(), calm = false;
  const draw = (space: roadbook.Space): unknown => {
    if (space instanceof roadbook.Dict) {
      return Object.fromEntries(Object.entries(space.spaces).map(([id, own]) => [id, draw(own)]));
    }
    const sample = space.sample() as roadbook.NdArray;
    return calm && env.engine ? [sample.get(0) * 0.1, Math.abs(sample.get(1))] : sample;
  };
  env.actionSpace.seed(0);
  env.reset({ seed: 0 });
  for (let step = 1; step <= steps; step++) {
    if (step % 20 === 0) calm = random.random() < 0.6;
    try {
      const { obs, reward, terminated, truncated, info } = env.step(draw(env.actionSpace));
      assert(env.observationSpace.contains(obs), "the observation is outside its space");
      assertFinite([reward, info]);
      for (const { x, y, z, headingTheta, vx, vy } of env.engine?.actors ?? []) {
        assertFinite(x + y + z + headingTheta + vx + vy);
      }
      if (over(terminated) || over(truncated)) env.reset(), episodes++;
    } catch (cause) {
      throw new Error(`${label} failed at step ${step}, in episode ${episodes}`, { cause });
    }
    if (step === steps >> 1) half = held();
  }
  const growth = assertFlat(half, held(), label), seconds = (performance.now() - start) / 1000;
  console.log(
    `${label}: ${steps} steps, ${episodes} episodes, ${seconds.toFixed(0)} s. Growth in the second half: ${growth}`,
  );
  env.close();
}

const total = Number(Deno.args[0] ?? 1e6),
  share = total / (2 * RUNS.reduce((sum, run) => sum + run[2], 0) + TRACE_WEIGHT);
if (!(total > 0)) throw new Error("Usage: deno task soak [STEPS]");
for (const physics of ["planar", "rapier"]) {
  for (const [name, config, weight] of RUNS) {
    const Env = roadbook[name as "BaseEnv"];
    soak(
      `${name}, ${physics}`,
      new Env({ ...config, physics: physics as "planar", log_level: 50 }),
      Math.ceil(weight * share),
    );
  }
}
const trace_paths = [await roadbook.sampleTrace()];
await roadbook.TraceEnv.prepare();
soak("TraceEnv", new roadbook.TraceEnv({ trace_paths, log_level: 50 }), Math.ceil(TRACE_WEIGHT * share));
