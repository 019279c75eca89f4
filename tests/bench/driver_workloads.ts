/** How often the bundled driver arrives, here and in the real MetaDrive. These count episodes, and time nothing. */
import { fileURLToPath } from "node:url";
import { BUNDLED_DRIVER } from "../../lib/policies/expert.ts";
import { type Endings, playSeeds } from "../policies/endings.ts";
import { peerScript, type Row, run, simulatorPython, type Workload } from "./harness.ts";

const EPISODES = 100;

function inMetaDrive(...weights: string[]): Endings {
  const output = run(simulatorPython("metadrive"), peerScript("drive_metadrive.py"), "0", `${EPISODES}`, ...weights);
  return JSON.parse(output.trim().split("\n").at(-1)!);
}

function row(where: string, { arrive_dest = 0, crash = 0, out_of_road = 0, max_step = 0 }: Endings, bar: number): Row {
  const rest = `${crash} crash, ${out_of_road} leave the road, ${max_step} run out of time`;
  return { label: `The bundled driver ${where} (${rest})`, ours: arrive_dest, unit: `of ${EPISODES} arrive`, bar };
}

export const workloads: Record<string, Workload> = {
  "driver": () =>
    (["rapier", "planar"] as const).map((physics) => row(`on ${physics}`, playSeeds(0, EPISODES, { physics }), 80)),
  "driver-metadrive": () => [
    row("in MetaDrive", inMetaDrive(fileURLToPath(BUNDLED_DRIVER)), 70),
    { label: "MetaDrive's expert in MetaDrive", ours: inMetaDrive().arrive_dest ?? 0, unit: `of ${EPISODES} arrive` },
  ],
};
