/** What every benchmark shares: the shape of a workload, timing, and the peers' Python environments. */
import { existsSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { cacheDir } from "../../lib/core/cache_dir.ts";

/** One line of the results. */
export interface Row {
  label: string;
  /** Roadbook's figure, in `unit`. */
  ours: number;
  unit: string;
  /** The figure that it is compared with, in the same unit, and whose it is. */
  peer?: { name: string; value: number };
  /** Set for times and sizes, so that the ratio is the peer's over ours. */
  lowerIsBetter?: boolean;
  /** The ratio to reach. With no peer, the figure itself to reach. */
  bar?: number;
}

/** Each `*_workloads.ts` file in this folder exports `workloads`: these, by name. `seconds` is the time for each side. */
export type Workload = (seconds: number) => Row[] | Promise<Row[]>;

/** The milliseconds that one call of `work` takes: the median of the batches that fit in `seconds`, after a warm-up. */
export function millisecondsPer(work: () => unknown, seconds: number): number {
  const batch = () => {
    const start = performance.now();
    let calls = 0;
    do (work(), calls++); while (performance.now() - start < seconds * 50);
    return (performance.now() - start) / calls;
  };
  const times = [];
  for (const end = performance.now() + seconds * 1000; times.length < 5 || performance.now() < end;) {
    times.push(batch());
  }
  const warm = times.slice(times.length >> 2).sort((a, b) => a - b);
  return warm[warm.length >> 1];
}

/** Runs a command to its end, and returns what it printed. */
export function run(command: string, ...args: string[]): string {
  const { success, stdout, stderr } = new Deno.Command(command, { args }).outputSync();
  if (!success) {
    throw new Error(`${[command, ...args].join(" ")} failed:\n${new TextDecoder().decode(stderr).slice(-2000)}`);
  }
  return new TextDecoder().decode(stdout);
}

/** The path of a script in `peers/`. */
export function peerScript(name: string): string {
  return fileURLToPath(new URL(`peers/${name}`, import.meta.url));
}

/** The Python of MetaDrive's or EnvPool's virtual environment, installed into the cache folder on first use. */
export function simulatorPython(name: "metadrive" | "envpool"): string {
  run("bash", peerScript("install"), cacheDir("peers"));
  return join(cacheDir("peers"), name, "bin/python");
}

/** The Python of a virtual environment with these pinned packages, installed into the cache folder on first use. */
export function pythonWith(name: string, ...packages: string[]): string {
  const folder = cacheDir(name), python = join(folder, "bin/python"), stamp = join(folder, "installed.txt");
  if (existsSync(stamp) && Deno.readTextFileSync(stamp) === packages.join("\n")) return python;
  run("python3", "-m", "venv", folder);
  run(python, "-m", "pip", "install", "-q", ...packages);
  Deno.writeTextFileSync(stamp, packages.join("\n"));
  return python;
}

const timed = new Map<string, { agent_steps_per_s: number; ms_per_reset: number }>();

/** A peer's speed on one case of `peers/time_peer.py`. Each case is timed once in a run. */
export function timePeer(name: string, seconds: number) {
  if (!timed.has(name)) {
    const python = simulatorPython(name.startsWith("envpool") ? "envpool" : "metadrive");
    timed.set(
      name,
      JSON.parse(run(python, peerScript("time_peer.py"), name, String(seconds)).trim().split("\n").at(-1)!),
    );
  }
  return timed.get(name)!;
}

/** Steps per second and milliseconds per reset, timed apart as for the peers. `step` says whether the episode is over. */
export function timeEnv(reset: () => unknown, step: () => boolean, seconds: number) {
  const play = (budget: number) => {
    let steps = 0, resets = 0, stepTime = 0, resetTime = 0;
    while (stepTime + resetTime < budget * 1000) {
      const start = performance.now();
      reset();
      const middle = performance.now();
      let played = 1;
      while (!step() && played < 5000) played++;
      stepTime += performance.now() - middle;
      resetTime += middle - start;
      steps += played;
      resets++;
    }
    return { stepsPerSecond: 1000 * steps / stepTime, msPerReset: resetTime / resets };
  };
  play(Math.min(seconds, 4)); // The JIT and Wasm tiers warm up, on the same core as the work.
  return play(seconds);
}
