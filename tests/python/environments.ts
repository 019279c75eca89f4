/** The virtual environments of the Python tests and benchmarks. They live in the cache folder, outside the clone. */
import { existsSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { cacheDir } from "../../lib/core/cache_dir.ts";
import { pythonWith, run } from "../bench/harness.ts";

/** The folder that pip installs. */
export const PACKAGE: string = fileURLToPath(new URL("../../lib/python", import.meta.url));

const COMMON = ["deno==2.9.6", "pettingzoo==1.28.0", "pytest==9.2.0"];
const PACKAGES = {
  "python-core": [...COMMON, "gymnasium==1.4.0", "hatchling==1.33.0", "mypy==2.5.0", "ruff==0.17.8"],
  "python-learners": [...COMMON, "ray[rllib]==2.61.0", "stable-baselines3==2.9.2", "torch==2.16.0"],
};
/** PyPI's PyTorch cannot be imported without its CUDA libraries, but it can without this compiler, which takes 1 GB. */
const LEFT_OUT = "triton";

/** Runs uv, which installs PyTorch several times faster than pip does. */
export function uv(...args: string[]): string {
  return run(pythonWith("uv", "uv==0.13.15"), "-m", "uv", "--quiet", "--no-cache", ...args);
}

/** The Python of an environment, with the package freshly built from this clone and installed. */
export function pythonOf(name: keyof typeof PACKAGES): string {
  const folder = cacheDir(name), python = join(folder, "bin/python"), stamp = join(folder, "installed.txt");
  const wanted = PACKAGES[name].join("\n"), excludes = join(folder, "excludes.txt");
  if (!existsSync(stamp) || Deno.readTextFileSync(stamp) !== wanted) {
    run("python3", "-m", "venv", "--clear", folder);
    Deno.writeTextFileSync(excludes, LEFT_OUT);
    uv("pip", "install", "--python", python, "--excludes", excludes, ...PACKAGES[name]);
    Deno.writeTextFileSync(stamp, wanted);
  }
  uv("pip", "install", "--python", python, "--no-deps", "--reinstall", PACKAGE);
  run(python, "-m", "roadbook");
  return python;
}
