/** `deno task test:python [core|learners] [PYTEST ARGUMENTS]`: ruff, mypy and the tests of the Python package. */
import { join } from "node:path";
import { PACKAGE, pythonOf } from "./environments.ts";

const HERE = import.meta.dirname!, ROOT = join(HERE, "../.."), SETTINGS = join(PACKAGE, "pyproject.toml");
const only = ["core", "learners"].find((name) => name === Deno.args[0]), extra = Deno.args.slice(only ? 1 : 0);

// uv installs no bytecode. Unless it is kept, each of Ray's many processes compiles PyTorch and Ray again.
Deno.env.delete("PYTHONDONTWRITEBYTECODE");

function must(python: string, ...args: string[]): void {
  const options: Deno.CommandOptions = { args: ["-m", ...args], cwd: HERE, stdout: "inherit", stderr: "inherit" };
  const { code } = new Deno.Command(python, options).outputSync();
  if (code !== 0) Deno.exit(code);
}

const pytest = ["pytest", "-q", "-p", "no:cacheprovider", "--durations=3", ...extra];
if (only !== "learners") {
  const python = pythonOf("python-core"), source = ["roadbook", "examples", "hatch_build.py"];
  must(python, "ruff", "check", "--no-cache", "--config", SETTINGS, ROOT);
  must(python, "ruff", "format", "--check", "--no-cache", "--config", SETTINGS, PACKAGE, HERE);
  must(
    python,
    "mypy",
    "--cache-dir=/dev/null",
    "--config-file",
    SETTINGS,
    ...source.map((name) => join(PACKAGE, name)),
  );
  // Jupyter's packages are in another environment.
  const lenient = ["--strict", "--ignore-missing-imports", "--allow-subclassing-any"];
  must(python, "mypy", "--cache-dir=/dev/null", ...lenient, join(ROOT, "lib/cli/run_notebook.py"));
  must(python, ...pytest, "--ignore=learners");
}
if (only !== "core") must(pythonOf("python-learners"), ...pytest, "learners");
