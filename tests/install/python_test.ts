import assert from "node:assert/strict";
import { existsSync, readdirSync } from "node:fs";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { must, project, workspace } from "./projects.ts";

Deno.test("the Python package, in a new virtual environment", async (test) => {
  using space = workspace();
  const cwd = project(space.folder, "project", "features.py"), python = join(cwd, "venv/bin/python");
  const DENO_DIR = join(space.folder, "deno"), ROADBOOK_CACHE = join(space.folder, "cache");
  const place = { cwd, env: { DENO_DIR, ROADBOOK_CACHE } };
  const pip = (...args: string[]) => must(place, python, "-m", "pip", "-q", "--disable-pip-version-check", ...args);
  const works = () => assert.match(must(place, python, "features.py"), /^All works$/m);
  const fetched = () => readdirSync(join(DENO_DIR, "npm")).flatMap((host) => readdirSync(join(DENO_DIR, "npm", host)));
  must(place, "python3", "-m", "venv", "venv");

  await test.step("from a wheel, with its dependencies", () => {
    pip("wheel", "--no-deps", "--wheel-dir=wheels", join(space.origin, "lib/python"));
    pip("install", "--no-compile", join("wheels", readdirSync(join(cwd, "wheels"))[0]));
    must(place, python, "-m", "roadbook");
    const before = fetched();
    works();
    assert.deepEqual(fetched(), before, "`python -m roadbook` leaves nothing to fetch.");
    assert(!before.includes("node-av") && !before.includes("h5wasm") && !existsSync(ROADBOOK_CACHE));
  });
  await test.step("from a git URL", () => {
    pip("uninstall", "--yes", "roadbook");
    pip("install", `git+${pathToFileURL(space.origin)}#subdirectory=lib/python`);
    Deno.removeSync(space.origin, { recursive: true });
    works();
  });
});
