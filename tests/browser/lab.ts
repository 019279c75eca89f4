/** Runs `deno task lab`'s server for a test, on a free loopback port. */
import { createServer } from "node:net";
import type { Page } from "playwright-core";
import { startLab } from "../../lib/cli/jupyter.ts";

async function freePort() {
  const server = createServer();
  await new Promise<void>((resolve) => server.listen(0, "127.0.0.1", resolve));
  const { port } = server.address() as { port: number };
  await new Promise((resolve) => server.close(resolve));
  return port;
}

/** Serves `folder`. It trusts no notebook, and remembers no layout from another run. */
export async function serveLab(folder: string) {
  const port = await freePort(), token = crypto.randomUUID(), state = Deno.makeTempDirSync();
  const args = [
    "--no-browser",
    `--port=${port}`,
    `--ServerApp.root_dir=${folder}`,
    `--IdentityProvider.token=${token}`,
    `--LabApp.workspaces_dir=${state}`,
    "--LabApp.expose_app_in_browser=True",
    "--NotebookNotary.db_file=:memory:",
  ];
  const server = startLab(args, { stdin: "null", stdout: "null", stderr: "null" }), base = `http://127.0.0.1:${port}`;
  const stop = async () => {
    server.kill("SIGTERM");
    await server.status;
    Deno.removeSync(state, { recursive: true });
  };
  const answers = () => fetch(`${base}/api`).then((response) => response.text()).then(() => true, () => false);
  for (const end = Date.now() + 120_000; !await answers(); await new Promise((resolve) => setTimeout(resolve, 250))) {
    if (Date.now() < end) continue;
    await stop();
    throw new Error("JupyterLab did not start within two minutes.");
  }
  return { urlOf: (name: string) => `${base}/doc/tree/${name}?token=${token}`, [Symbol.asyncDispose]: stop };
}

/** Waits for the open notebook's kernel, and runs every cell. */
export async function runAllCells(page: Page): Promise<void> {
  await page.waitForFunction(
    `window.jupyterapp?.shell.currentWidget?.sessionContext?.session?.kernel?.status === "idle"`,
    null,
    { timeout: 120_000 },
  );
  await page.evaluate(`jupyterapp.commands.execute("notebook:run-all-cells")`);
}
