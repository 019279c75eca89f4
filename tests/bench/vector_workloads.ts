/** Vector envs and the Python package. All but "python-single" and "vector-memory" need two idle cores. */
import { join } from "node:path";
import { PACKAGE, pythonOf } from "../python/environments.ts";
import { run, simulatorPython, timePeer, type Workload } from "./harness.ts";
import { lockStepGain, ratesInTurns } from "./turns.ts";

/** As in the peers' "state" case. Every car is given [0, 1]. */
const STATE = { num_scenarios: 1000, start_seed: 1010, traffic_density: 0.05, log_level: 50 };
const PLANAR = { ...STATE, physics: "planar" }, SB3_STEPS = 100_000;

/** A command line that runs on every core, although the bench has pinned itself to one. */
function unpinned(...command: string[]): [string, ...string[]] {
  return Deno.build.os === "linux" ? ["taskset", "f".repeat(64), ...command] : [command[0], ...command.slice(1)];
}

const here = (name: string) => join(import.meta.dirname!, name);
const texts = (values: unknown[]) => values.map((value) => JSON.stringify(value));

const timeVector = (...args: unknown[]) => [Deno.execPath(), "run", "-A", here("time_vector.ts"), ...texts(args)];
const inDeno = (...args: unknown[]) => unpinned(...timeVector(...args));
const inPython = (mode: string, ...args: unknown[]) =>
  [pythonOf("python-core"), here("time_python.py"), mode, ...texts(args)] as const;

/** The seconds that the example takes to learn, with its import changed to `simulator`. */
function sb3Seconds(python: string, simulator: "roadbook" | "metadrive"): number {
  const folder = Deno.makeTempDirSync(), script = join(folder, "train.py");
  const source = Deno.readTextFileSync(join(PACKAGE, "examples/train_sb3.py"));
  // Both runs get MetaDrive's packages and the learners', so that they differ in the import alone.
  const site = run(simulatorPython("metadrive"), "-c", "import sysconfig; print(sysconfig.get_path('purelib'))").trim();
  try {
    Deno.writeTextFileSync(script, source.replace("from roadbook import", `from ${simulator} import`));
    const args = [script, "--steps", `${SB3_STEPS}`, "--out", join(folder, "model.zip")];
    const output = run(...unpinned("env", `PYTHONPATH=${site}`, python, ...args));
    return Number(output.match(/Trained for \d+ steps in (\S+) s/)![1]);
  } finally {
    Deno.removeSync(folder, { recursive: true });
  }
}

export const workloads: Record<string, Workload> = {
  // 1,000 scenarios overflow the map cache, so most resets make a map.
  async "vector-workers"(seconds) {
    const rows = [];
    for (const [physics, num_scenarios] of [["rapier", 1000], ["planar", 100], ["planar", 1000]] as const) {
      const sides = [2, 1].map((workers) => inDeno({ ...STATE, physics, num_scenarios }, 256, workers));
      const [ours, value] = (await ratesInTurns(sides, seconds)).map((rate) => 256 * rate);
      const label = `256 envs on two workers, ${physics}, ${num_scenarios} scenarios`;
      rows.push({ label, ours, unit: "steps/s", peer: { name: "one worker", value }, bar: 1.7 });
    }
    return rows;
  },
  async "vector-cores"(seconds) {
    const alone = timeVector({ ...STATE, num_scenarios: 50 }, 16, 0);
    const ours = await lockStepGain(["1", "2"].map((mask) => ["taskset", mask, ...alone]), 2 * seconds);
    return [{ label: "The most that this machine's two cores gain in lock step", ours, unit: "times one" }];
  },
  "vector-memory": () =>
    ["rapier", "planar"].map((physics) => ({
      label: `1,024 envs over 200 steps, ${physics}, default traffic`,
      ours: Number(run(...inDeno({ ...STATE, physics, traffic_density: 0.1 }, 1024, 2, 200)).split("\n")[1]) / 1e9,
      unit: "GB at the peak",
      lowerIsBetter: true,
      bar: 2,
    })),
  async "python-vector"(seconds) {
    const sides = [unpinned(...inPython("vector", PLANAR, 64, 2)), inDeno(PLANAR, 64, 2)];
    const [ours, value] = (await ratesInTurns(sides, seconds)).map((rate) => 64 * rate);
    const label = "64 planar envs on two workers, through Python";
    return [{ label, ours, unit: "steps/s", peer: { name: "in Deno", value }, bar: 0.8 }];
  },
  "python-single": (seconds) => [{
    label: "One env through Python, rapier",
    ours: Number(run(...inPython("single", STATE, seconds))),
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
