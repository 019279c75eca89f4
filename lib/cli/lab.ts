/** `deno task lab`: opens the tutorials in JupyterLab, which it installs into the cache folder on first use. */
import { RoadbookError } from "../core/errors.ts";
import { startLab } from "./jupyter.ts";

const USAGE = `Usage: deno task lab [OPTIONS OF JUPYTER LAB]

Opens notebooks/ in JupyterLab with the Deno kernel. Everything is installed in a cache folder, which
ROADBOOK_CACHE moves. Useful options: --no-browser, --port=8890. Stop it with Ctrl+C.`;

async function main(args: string[]): Promise<number> {
  if (args.includes("--help") || args.includes("-h")) {
    console.log(USAGE);
    return 0;
  }
  const lab = startLab(args);
  // Jupyter stops its kernels on SIGTERM, and asks nothing. It must not outlive this process.
  const signals = Deno.build.os === "windows" ? ["SIGINT"] as const : ["SIGINT", "SIGTERM", "SIGHUP"] as const;
  for (const signal of signals) Deno.addSignalListener(signal, () => lab.kill("SIGTERM"));
  return (await lab.status).code;
}

if (import.meta.main) {
  try {
    Deno.exit(await main(Deno.args));
  } catch (error) {
    if (!(error instanceof RoadbookError)) throw error;
    console.error(error.message);
    Deno.exit(1);
  }
}
