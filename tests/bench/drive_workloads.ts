/** MetaDrive's and EnvPool's workloads, and how Roadbook's cost grows. */
import { fileURLToPath } from "node:url";
import { IDMPolicy, MetaDriveEnv, MultiAgentRoundaboutEnv } from "../../mod.ts";
import { RapierScene } from "../../lib/physics/rapier/scene.ts";
import { millisecondsPer, type Row, run, timeEnv, timePeer, type Workload } from "./harness.ts";

const QUIET = { log_level: 50 }, MAPS = { ...QUIET, num_scenarios: 1000, start_seed: 1010 };
const BACK_ENDS = ["rapier", "planar"] as const;

export const CASES = {
  state: { ...MAPS, traffic_density: 0.05 },
  dense: { ...MAPS, traffic_density: 0.2, traffic_mode: "respawn" },
  highway: {
    ...MAPS,
    map: "SSSS",
    map_config: { exit_length: 400 },
    traffic_density: 0.17,
    traffic_mode: "respawn",
    agent_policy: IDMPolicy,
    vehicle_config: { lidar: { num_lasers: 0 } },
  },
} as const;

/** Straight on at full throttle, as the peers are driven. */
export function timeSingle(config: object, seconds: number) {
  using env = new MetaDriveEnv(config);
  env.reset({ seed: 0 });
  return timeEnv(() => env.reset(), () => {
    const { terminated, truncated } = env.step([0, 1]);
    return terminated || truncated;
  }, seconds);
}

/** Agent steps a second, with every agent at full throttle. */
export function timeRoundabout(config: object, seconds: number): number {
  using env = new MultiAgentRoundaboutEnv({ ...QUIET, start_seed: 1010, ...config });
  let steps = 0, agentSteps = 0;
  env.reset({ seed: 0 });
  const { stepsPerSecond } = timeEnv(() => env.reset(), () => {
    const actions: Record<string, number[]> = {};
    for (const id in env.agents) (actions[id] = [0, 1]), agentSteps++;
    steps++;
    return env.step(actions).terminated.__all__;
  }, seconds);
  return stepsPerSecond * agentSteps / steps;
}

function againstMetaDrive(name: "state" | "dense"): Workload {
  return (seconds) =>
    BACK_ENDS.map((physics) => ({
      label: `${name}, ${physics}`,
      ours: timeSingle({ ...CASES[name], physics }, seconds).stepsPerSecond,
      unit: "steps/s",
      peer: { name: "MetaDrive", value: timePeer(name, seconds).agent_steps_per_s },
      bar: physics === "rapier" ? 10 : 100,
    }));
}

/** The microseconds of a step with the agent on IDM and kept going, and the mean number of cars that move. */
function stepCost(config: object, seconds: number) {
  using env = new MetaDriveEnv({ ...QUIET, agent_policy: IDMPolicy, ...config });
  let steps = 0, moving = 0;
  const { stepsPerSecond } = timeEnv(() => env.reset(), () => {
    env.step();
    steps++;
    moving += env.engine.world.awake.length;
    return env.episodeStep === 100;
  }, seconds);
  return { microseconds: 1e6 / stepsPerSecond, moving: moving / steps };
}

function growth(label: string, unit: string, large: number, small: { name: string; value: number }, bar: number): Row {
  return { label, ours: large, unit, peer: small, lowerIsBetter: true, bar };
}

/** The mean microseconds of a step on Rapier, and those of them that Rapier's own two calls take, in the same steps. */
function rapierShare(config: object, seconds: number) {
  const { prototype } = RapierScene, real = { step: prototype.step, rollWheels: prototype.rollWheels };
  // Each call is timed by two readings of the clock, of which about one falls inside it and one outside.
  const reading = millisecondsPer(() => Array.from({ length: 100 }, () => performance.now()), 0.2) / 100;
  let inside = 0, calls = 0, whole = 0, steps = 0;
  for (const [name, call] of Object.entries(real)) {
    Reflect.set(prototype, name, function (this: RapierScene, vehicle: never, dt: number) {
      const start = performance.now();
      call.call(this, vehicle, dt);
      inside += performance.now() - start;
      calls++;
    });
  }
  using env = new MetaDriveEnv({ ...config, physics: "rapier" });
  for (const budget of [seconds / 2, seconds / 2]) { // The first half warms up.
    inside =
      calls =
      whole =
      steps =
        0;
    for (env.reset({ seed: 0 }); whole < budget * 1000; env.reset()) {
      const start = performance.now();
      for (let over = false; !over; steps++) over = env.step([0, 1]).terminated;
      whole += performance.now() - start;
    }
  }
  Object.assign(prototype, real);
  return { whole: 1000 * (whole - 2 * calls * reading) / steps, own: 1000 * (inside - calls * reading) / steps };
}

function inFreshProcess(code: string): number {
  const file = Deno.makeTempFileSync({ suffix: ".ts" }), root = new URL("../../", import.meta.url);
  try {
    Deno.writeTextFileSync(file, `import * as roadbook from "${root}mod.ts";\n${code}`);
    const config = fileURLToPath(new URL("deno.json", root));
    return Number(run(Deno.execPath(), "run", "-A", "--v8-flags=--expose-gc", "--config", config, file));
  } finally {
    Deno.removeSync(file);
  }
}

export const workloads: Record<string, Workload> = {
  state: againstMetaDrive("state"),
  dense: againstMetaDrive("dense"),

  reset: (seconds) =>
    BACK_ENDS.map((physics) => ({
      label: `reset onto a new map, ${physics}`,
      ours: timeSingle({ ...CASES.state, physics, store_map: false }, seconds / 2).msPerReset,
      unit: "ms",
      peer: { name: "MetaDrive", value: timePeer("state", seconds).ms_per_reset },
      lowerIsBetter: true,
      bar: 20,
    })),

  highway: (seconds) => [{
    label: "highway, planar",
    ours: timeSingle({ ...CASES.highway, physics: "planar" }, seconds).stepsPerSecond,
    unit: "steps/s",
    peer: { name: "EnvPool", value: timePeer("envpool-highway", seconds).agent_steps_per_s },
    bar: 1,
  }],

  roundabout: (seconds) =>
    BACK_ENDS.map((physics) => ({
      label: `roundabout, ${physics}`,
      ours: timeRoundabout({ physics }, seconds),
      unit: "agent steps/s",
      peer: { name: "MetaDrive", value: timePeer("roundabout", seconds).agent_steps_per_s },
      bar: physics === "rapier" ? 15 : 100,
    })),

  "rapier-share": (seconds) =>
    (["state", "dense"] as const).map((name) => {
      const { whole, own } = rapierShare(CASES[name], seconds);
      return growth(`a whole step, ${name}, rapier`, "µs", whole, { name: "Rapier's own time", value: own }, 1 / 1.2);
    }),

  scaling: (seconds) =>
    BACK_ENDS.flatMap((physics) => {
      const time = seconds / 5, empty = { physics, traffic_density: 0, start_seed: 1 };
      stepCost({ ...empty, map: 3 }, 3); // Rapier's Wasm takes some seconds to be fully compiled.
      const [few, many] = [3, 30].map((map) => stepCost({ ...empty, map }, time).microseconds);
      const [light, heavy] = [400, 3900].map((exit_length) => {
        const config = { ...CASES.highway, physics, num_scenarios: 1, map_config: { exit_length } };
        const { microseconds, moving } = stepCost(config, time);
        return { moving: Math.round(moving), value: microseconds / moving };
      });
      const [forty, fourHundred] = [[40, 60], [400, 460]].map(([num_agents, exit_length]) =>
        1e6 /
        timeRoundabout({ physics, num_agents, map_config: { exit_length }, allow_respawn: false, horizon: 30 }, time)
      );
      return [
        growth(`a step on 30 blocks, ${physics}`, "µs", many, { name: "3 blocks", value: few }, 0.8),
        growth(`each of ${heavy.moving} moving cars, ${physics}`, "µs", heavy.value, {
          ...light,
          name: `${light.moving} cars`,
        }, 0.67),
        growth(`each of 400 agents, ${physics}`, "µs", fourHundred, { name: "40 agents", value: forty }, 0.5),
      ];
    }),

  snapshot: (seconds) =>
    (["state", "dense"] as const).map((name) => {
      using env = new MetaDriveEnv({ ...CASES[name], physics: "planar" });
      const step = 1e6 / timeSingle({ ...CASES[name], physics: "planar" }, seconds / 4).stepsPerSecond;
      const costs = [0, 1, 2, 3, 4].map((seed) => {
        env.reset({ seed });
        for (let i = 0; i < 30; i++) env.step([0, 1]);
        return 1000 * millisecondsPer(() => env.restore(env.snapshot()), seconds / 20);
      });
      const mean = costs.reduce((sum, cost) => sum + cost) / costs.length;
      return growth(`snapshot and restore, ${name}, planar`, "µs", mean, { name: "five steps", value: 5 * step }, 1);
    }),

  "start-up": () =>
    BACK_ENDS.flatMap((physics) => {
      const make = `new roadbook.MetaDriveEnv({ physics: "${physics}", log_level: 50, num_scenarios: 1000 })`;
      const first = `const env = ${make}; env.reset({ seed: 0 }); env.step([0, 1]);`;
      const times = Array.from({ length: 6 }, () => inFreshProcess(`${first} console.log(String(performance.now()));`));
      const megabytes = inFreshProcess(`
        const open = (seed) => { const env = ${make}; env.reset({ seed }); for (let i = 0; i < 50; i++) env.step([0, 1]); return env; };
        const envs = Array.from({ length: 50 }, (_, i) => open(i)), size = () => (gc(), Deno.memoryUsage().rss), before = size();
        for (let i = 0; i < 200; i++) envs.push(open(50 + i));
        console.log(String((size() - before) / 200 / 1e6));`);
      return [
        {
          label: `process start to first step, ${physics}`,
          ours: times.sort((a, b) => a - b)[2],
          unit: "ms",
          lowerIsBetter: true,
          bar: 500,
        },
        {
          label: `each further env, on its own map, ${physics}`,
          ours: megabytes,
          unit: "MB",
          lowerIsBetter: true,
          bar: 5,
        },
      ];
    }),
};
