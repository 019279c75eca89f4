/** A JupyterLab of Roadbook's own, with the Deno kernel. All of it lives in the cache folder. */
import { existsSync, mkdirSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { cacheDir } from "../core/cache_dir.ts";
import { RoadbookError } from "../core/errors.ts";
import { writeAtomically } from "../core/files.ts";
import { decodeText } from "../formats/text.ts";

// `run_notebook.py` overrides a private method of nbclient.
const PACKAGES = ["jupyterlab==4.7.0", "nbclient==0.11.0", "nbconvert==7.18.0"];

const LAB_SETTINGS = {
  "@jupyterlab/apputils-extension:notification": { fetchNews: "false", checkForUpdates: false },
  // By default cells are drawn when the browser is idle, which leaves most of a page blank on a busy machine.
  "@jupyterlab/notebook-extension:tracker": { windowingMode: "none", codeCellConfig: { lineWrap: true } },
};

/** The folder of the tutorials. */
export const NOTEBOOKS: string = fileURLToPath(new URL("../../notebooks", import.meta.url));

/** An installed Jupyter. */
export interface Jupyter {
  /** The Python that has it. */
  python: string;
  /** Variables that keep its settings, kernels and state in the cache folder. */
  env: Record<string, string>;
}

function systemPython(): string {
  const args = ["-c", "import sys, venv; sys.exit(sys.version_info < (3, 10))"];
  const works = (name: string): boolean => {
    try {
      return new Deno.Command(name, { args }).outputSync().success;
    } catch {
      return false; // There is no such command.
    }
  };
  const chosen = Deno.env.get("PYTHON"), found = (chosen ? [chosen] : ["python3", "python", "py"]).find(works);
  if (found) return found;
  throw new RoadbookError(
    "Cannot install JupyterLab: it needs Python 3.10 or later. Install one, or set PYTHON to the path of one.",
  );
}

function install(folder: string, python: string): void {
  const base = systemPython();
  console.error(`Installing JupyterLab into ${folder}. This takes a minute or two, the first time only.`);
  const steps = [
    [base, "-m", "venv", "--clear", folder],
    [python, "-m", "pip", "install", "--quiet", "--disable-pip-version-check", ...PACKAGES],
  ];
  for (const [command, ...args] of steps) {
    const { success, stdout, stderr } = new Deno.Command(command, { args }).outputSync();
    if (success) continue;
    const said = [stdout, stderr].map((bytes) => decodeText(bytes)).join("").slice(-2000);
    throw new RoadbookError(`Cannot install JupyterLab: "python ${args.slice(0, 3).join(" ")}" failed.\n${said}`);
  }
}

/** Installs Jupyter if need be, and points its `deno` kernel at the Deno that is running. */
export function setUpJupyter(): Jupyter {
  const home = cacheDir("jupyter"), folder = join(home, "venv"), stamp = join(folder, "installed.txt");
  const python = join(folder, Deno.build.os === "windows" ? "Scripts/python.exe" : "bin/python");
  if (!existsSync(python) || !existsSync(stamp) || Deno.readTextFileSync(stamp) !== PACKAGES.join("\n")) {
    install(folder, python);
    writeAtomically(stamp, PACKAGES.join("\n"));
  }
  const kernel = {
    argv: [Deno.execPath(), "jupyter", "--kernel", "--conn", "{connection_file}"],
    display_name: "Deno",
    language: "typescript",
  };
  writeAtomically(join(home, "data/kernels/deno/kernel.json"), JSON.stringify(kernel));
  writeAtomically(join(folder, "share/jupyter/lab/settings/overrides.json"), JSON.stringify(LAB_SETTINGS));
  const runtime = join(home, "runtime");
  mkdirSync(runtime, { recursive: true, mode: 0o700 });
  const env = {
    JUPYTER_CONFIG_DIR: join(home, "config"),
    JUPYTER_DATA_DIR: join(home, "data"),
    JUPYTER_PATH: join(home, "data"),
    JUPYTER_RUNTIME_DIR: runtime,
    IPYTHONDIR: join(home, "ipython"),
    XDG_RUNTIME_DIR: Deno.env.get("XDG_RUNTIME_DIR") || runtime, // Graphics drivers complain without one.
  };
  return { python, env };
}

/** Starts JupyterLab on loopback, showing the tutorials. `args` go to `jupyter lab`, and win over the defaults. */
export function startLab(args: readonly string[], options: Deno.CommandOptions = {}): Deno.ChildProcess {
  const { python, env } = setUpJupyter();
  const settings = {
    ServerApp: { ip: "127.0.0.1", allow_root: true },
    LabApp: { default_url: "/lab/tree/notebooks", extension_manager: "readonly" },
    MultiKernelManager: { default_kernel_name: "deno" },
    KernelSpecManager: { allowed_kernelspecs: ["deno"] },
  };
  writeAtomically(join(env.JUPYTER_CONFIG_DIR, "jupyter_lab_config.json"), JSON.stringify(settings));
  const command = ["-m", "jupyterlab", ...args];
  return new Deno.Command(python, { args: command, cwd: join(NOTEBOOKS, ".."), ...options, env }).spawn();
}
