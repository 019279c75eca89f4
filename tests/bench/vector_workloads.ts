/** Vector envs and the Python package. All but "python-single" and "vector-memory" need two idle cores. */
import { join } from "node:path";
import { PACKAGE, pythonOf } from "../python/environments.ts";
import { run, simulatorPython, timePeer, type Workload } from "./harness.ts";

/** As in the peers' "state" case. Every car is given [0, 1]. */
const STATE = { num_scenarios: 1000, start_seed: 1010, traffic_density: 0.05, log_level: 50 };
const PLANAR = { ...STATE, physics: "planar" }, SB3_STEPS = 100_000;

/** Runs a command on every core, although the bench has pinned itself to one. */
function unpinned(command: string, ...args: string[]): string {
  return Deno.build.os === "linux" ? run("taskset", "f".repeat(64), command, ...args) : run(command, ...args);
}

const here = (name: string) => join(import.meta.dirname!, name);
const texts = (values: unknown[]) => values.map((value) => JSON.stringify(value));

function inDeno(config: object, envs: number, workers: number, seconds: number, minSteps = 1) {
  const args = texts([config, envs, workers, seconds, minSteps]);
  const output = unpinned(Deno.execPath(), "run", "-A", here("time_vector.ts"), ...args);
  return JSON.parse(output) as { rate: number; peakBytes: number };
}

function inPython(runner: typeof run, ...args: [config: object, envs: number, workers: number, seconds: number]) {
  return JSON.parse(runner(pythonOf("python-core"), here("time_python.py"), ...texts(args))).rate as number;
}

/** The seconds that the example takes to learn, with its import changed to `simulator`. */
function sb3Seconds(python: string, simulator: "roadbook" | "metadrive"): number {
  const folder = Deno.makeTempDirSync(), script = join(folder, "train.py");
  const source = Deno.readTextFileSync(join(PACKAGE, "examples/train_sb3.py"));
  // Both runs get MetaDrive's packages and the learners', so that they differ in the import alone.
  const site = run(simulatorPython("metadrive"), "-c", "import sysconfig; print(sysconfig.get_path('purelib'))").trim();
  try {
    Deno.writeTextFileSync(script, source.replace("from roadbook import", `from ${simulator} import`));
    const args = [script, "--steps", `${SB3_STEPS}`, "--out", join(folder, "model.zip")];
    return Number(unpinned("env", `PYTHONPATH=${site}`, python, ...args).match(/Trained for \d+ steps in (\S+) s/)![1]);
  } finally {
    Deno.removeSync(folder, { recursive: true });
  }
}

export const workloads: Record<string, Workload> = {
  // 1,000 scenarios overflow the map cache, so planar spends most of its time making maps and collecting them.
  "vector-workers": (seconds) =>
    ([["rapier", 1000], ["planar", 100], ["planar", 1000]] as const).map(([physics, num_scenarios]) => ({
      label: `256 envs on two workers, ${physics}, ${num_scenarios} scenarios`,
      ours: inDeno({ ...STATE, physics, num_scenarios }, 256, 2, seconds).rate,
      unit: "steps/s",
      peer: { name: "one worker", value: inDeno({ ...STATE, physics, num_scenarios }, 256, 1, seconds).rate },
      bar: 1.7,
    })),
  "vector-memory": () =>
    ["rapier", "planar"].map((physics) => ({
      label: `1,024 envs over 200 steps, ${physics}, default traffic`,
      ours: inDeno({ ...STATE, physics, traffic_density: 0.1 }, 1024, 2, 0, 100).peakBytes / 1e9,
      unit: "GB at the peak",
      lowerIsBetter: true,
      bar: 2,
    })),
  "python-vector": (seconds) => [{
    label: "64 planar envs on two workers, through Python",
    ours: inPython(unpinned, PLANAR, 64, 2, seconds),
    unit: "steps/s",
    peer: { name: "in Deno", value: inDeno(PLANAR, 64, 2, seconds).rate },
    bar: 0.8,
  }],
  "python-single": (seconds) => [{
    label: "One env through Python, rapier",
    ours: inPython(run, STATE, 0, 0, seconds),
    unit: "steps/s",
    peer: { name: "MetaDrive", value: timePeer("state", seconds).agent_steps_per_s },
    bar: 5,
  }],
  "python-sb3": () => {
    const python = pythonOf("python-learners");
    return [{
      label: `Stable-Baselines3, ${SB3_STEPS.toLocaleString("en")} steps of PPO on two envs`,
      ours: sb3Seconds(python, "roadbook"),
      unit: "s",
      peer: { name: "MetaDrive", value: sb3Seconds(python, "metadrive") },
      lowerIsBetter: true,
    }];
  },
};
