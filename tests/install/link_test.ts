import assert from "node:assert/strict";
import { existsSync, readdirSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { cacheDir } from "../../lib/core/cache_dir.ts";
import { showsInNotebook, works } from "./checks.ts";
import { documentedFlags } from "./permissions.ts";
import { must, project, workspace } from "./projects.ts";

Deno.test("a linked clone, on a machine with empty caches", async (test) => {
  using space = workspace();
  const cwd = project(space.folder, "project", "features.ts");
  const DENO_DIR = join(space.folder, "deno"), ROADBOOK_CACHE = join(space.folder, "cache");
  const place = { cwd, env: { DENO_DIR, ROADBOOK_CACHE } }, npm = join(DENO_DIR, "npm");
  must(place, "git", "clone", "-q", space.origin, "roadbook");
  Deno.writeTextFileSync(join(cwd, "deno.json"), "{}");
  must(place, "deno", "link", "./roadbook");
  const flags = documentedFlags({ PKG: `roadbook,${npm}`, TMP: tmpdir(), CACHE: cacheDir("") });

  for (const [feature, allowed] of flags) {
    if (feature !== "trace") await test.step(feature, () => works(place, feature, allowed));
  }
  await test.step("nothing so far has fetched the optional packages", () => {
    const fetched = readdirSync(npm).flatMap((registry) => readdirSync(join(npm, registry)));
    assert.deepEqual(["skia-canvas", "node-av", "h5wasm"].filter((name) => fetched.includes(name)), ["skia-canvas"]);
    assert(!existsSync(ROADBOOK_CACHE));
  });
  await test.step("trace, from the user's cache folder", () => {
    must({ cwd }, "deno", "eval", 'import { sampleTrace } from "@roadbook/sim"; await sampleTrace()');
    works({ cwd, env: { DENO_DIR } }, "trace", flags.get("trace")!);
  });
  await test.step("a notebook", () => showsInNotebook(cwd));
  await test.step("a link with no lock file, as when it is written by hand", () => {
    Deno.removeSync(join(cwd, "deno.lock"));
    must(place, "deno", "run", "-A", "features.ts", "episode", "top_down", "town", "source");
  });
  await test.step("the clone is as it was", () => {
    assert.equal(must({ cwd: join(cwd, "roadbook") }, "git", "status", "--porcelain"), "");
  });
});
