/** Recorded Waymo traffic, against MetaDrive. */
import { join } from "node:path";
import { encodePickle } from "../../lib/formats/pickle.ts";
import { ReplayEgoCarPolicy, ScenarioDataset, ScenarioEnv } from "../../mod.ts";
import { sharedPath } from "../shared.ts";
import { millisecondsPer, timeEnv, timePeer, type Workload } from "./harness.ts";

const WAYMO = sharedPath("data/scenarios/waymo");
const REPLAY = { data_directory: WAYMO, agent_policy: ReplayEgoCarPolicy, log_level: 50 };

/** Runs `work` on a data set of `count` links to the Waymo scenarios, so that each is a scenario not yet loaded. */
function withCopies<T>(count: number, work: (folder: string) => T): T {
  const folder = Deno.makeTempDirSync(), { files } = new ScenarioDataset(WAYMO), summary = new Map<string, object>();
  const times = Array.from({ length: 91 }, (_, step) => step / 10);
  try {
    for (let i = 0; i < count; i++) {
      summary.set(`sd_${i}.pkl`, { ts: times });
      Deno.symlinkSync(files[i % files.length], join(folder, `sd_${i}.pkl`));
    }
    Deno.writeFileSync(join(folder, "dataset_summary.pkl"), encodePickle(summary));
    Deno.writeFileSync(
      join(folder, "dataset_mapping.pkl"),
      encodePickle(new Map(summary.keys().map((name) => [name, ""]))),
    );
    return work(folder);
  } finally {
    Deno.removeSync(folder, { recursive: true });
  }
}

function heldMegabytes(): number {
  Reflect.get(globalThis, "gc")();
  const { heapUsed, external } = Deno.memoryUsage();
  return (heapUsed + external) / 1e6;
}

export const workloads: Record<string, Workload> = {
  waymo(seconds) {
    using env = new ScenarioEnv(REPLAY);
    using cold = new ScenarioEnv({ ...REPLAY, store_data: false, store_map: false, sequential_seed: true });
    return [{
      label: "waymo",
      ours: timeEnv(() => env.reset(), () => env.step([0, 1]).terminated, seconds).stepsPerSecond,
      unit: "steps/s",
      peer: { name: "MetaDrive", value: timePeer("waymo", seconds).agent_steps_per_s },
      bar: 100,
    }, {
      label: "waymo, a reset onto a scenario not yet loaded",
      ours: millisecondsPer(() => [cold.reset(), cold.reset(), cold.reset()], seconds) / 3,
      unit: "ms",
      peer: { name: "MetaDrive", value: timePeer("waymo-reset", seconds).ms_per_reset },
      lowerIsBetter: true,
      bar: 5,
    }];
  },

  "scenario-memory": () =>
    withCopies(1000, (folder) => {
      using env = new ScenarioEnv({ ...REPLAY, data_directory: folder, num_scenarios: -1, sequential_seed: true });
      const after = (resets: number): number => {
        for (let i = 0; i < resets; i++) env.reset(), env.step();
        return heldMegabytes();
      };
      const early = after(250);
      return [{
        label: "memory after 1,000 resets onto new Waymo scenarios",
        ours: after(750),
        unit: "MB",
        peer: { name: "after 250", value: early },
        lowerIsBetter: true,
        bar: 0.9,
      }];
    }),

  "scenario-open": (seconds) =>
    withCopies(100_000, (folder) => [{
      label: "opening a data set of 100,000 scenarios",
      ours: millisecondsPer(() => new ScenarioDataset(folder), seconds / 4),
      unit: "ms",
      lowerIsBetter: true,
    }]),
};
