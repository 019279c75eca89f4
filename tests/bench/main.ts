/** Runs Roadbook and its peers on the same workloads, one after the other on one core, and prints the ratios. */
import { cpus } from "node:os";
import { parseArgs } from "node:util";
import { type Row, run, type Workload } from "./harness.ts";

const all: Record<string, Workload> = {};
for (const name of [...Deno.readDirSync(import.meta.dirname!)].map((entry) => entry.name).sort()) {
  if (name.endsWith("_workloads.ts")) Object.assign(all, (await import(`./${name}`)).workloads);
}

const { values, positionals } = parseArgs({
  allowPositionals: true,
  options: {
    seconds: { type: "string", default: "10" },
    unpinned: { type: "boolean" },
    help: { type: "boolean" },
    child: { type: "boolean" },
  },
});
const seconds = Number(values.seconds);
if (values.help || !(seconds > 0) || positionals.some((name) => !(name in all))) {
  console.log(
    `Usage: deno task bench [--seconds N] [--unpinned] [WORKLOAD...]\nWorkloads: ${Object.keys(all).join(", ")}`,
  );
  Deno.exit(values.help ? 0 : 2);
}

// Pins every thread, the compiler's and the collector's too. The peers inherit it.
const pinned = Deno.build.os === "linux" && !values.unpinned;
if (pinned) {
  const core = run("taskset", "-cp", String(Deno.pid)).trim().split(/[ ,-]/).at(-1)!;
  run("taskset", "-acp", core, String(Deno.pid));
}

const figure = (value: number) => Number(value.toPrecision(3)).toLocaleString("en", { maximumFractionDigits: 4 });

function line({ label, ours, unit, peer, lowerIsBetter, bar }: Row): string {
  const ratio = peer && (lowerIsBetter ? peer.value / ours : ours / peer.value);
  const met = ratio === undefined ? (lowerIsBetter ? ours <= bar! : ours >= bar!) : ratio >= bar!;
  const cells = [
    label,
    `${figure(ours)} ${unit}`,
    peer ? `${peer.name}: ${figure(peer.value)}` : "",
    ratio === undefined ? "" : `${figure(ratio)}×`,
    bar === undefined ? "" : `${figure(bar)}${peer ? "×" : ` ${unit}`}${met ? "" : " (missed)"}`,
  ];
  return `| ${cells.join(" | ")} |`;
}

if (values.child) { for (const row of await all[positionals[0]](seconds)) console.log(line(row)); }
else {
  console.log(
    `${cpus()[0].model}, ${pinned ? "one core" : "not pinned"}, Deno ${Deno.version.deno}, ${seconds} s a side\n`,
  );
  console.log("| Workload | Roadbook | Compared with | Ratio | Bar |\n|---|---|---|---|---|");
  // Each workload has a process of its own, as each peer does, so that none inherits another's heap or compiled code.
  for (const name of positionals.length > 0 ? positionals : Object.keys(all)) {
    const args = [
      "run",
      "-A",
      "--v8-flags=--expose-gc",
      import.meta.filename!,
      "--child",
      "--unpinned",
      "--seconds",
      values.seconds,
      name,
    ];
    if (!(await new Deno.Command(Deno.execPath(), { args }).spawn().status).success) Deno.exitCode = 1;
  }
}
