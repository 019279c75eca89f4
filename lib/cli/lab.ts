/** `deno task lab`: opens the tutorials in JupyterLab, which it installs into the cache folder on first use. */
import { startLab } from "./jupyter.ts";
import { reporting, wantsHelp } from "./task.ts";

const USAGE = `Usage: deno task lab [OPTIONS OF JUPYTER LAB]

Opens notebooks/ in JupyterLab with the Deno kernel. Everything is installed in a cache folder, which
ROADBOOK_CACHE moves. Useful options: --no-browser, --port=8890. Stop it with Ctrl+C.`;

async function main(): Promise<void> {
  if (wantsHelp()) return console.log(USAGE);
  const lab = startLab(Deno.args);
  // Jupyter stops its kernels on SIGTERM, and asks nothing. It must not outlive this process.
  const signals = Deno.build.os === "windows" ? ["SIGINT"] as const : ["SIGINT", "SIGTERM", "SIGHUP"] as const;
  for (const signal of signals) Deno.addSignalListener(signal, () => lab.kill("SIGTERM"));
  Deno.exit((await lab.status).code);
}

if (import.meta.main) await reporting(main);
