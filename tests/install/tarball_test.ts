import assert from "node:assert/strict";
import { Buffer } from "node:buffer";
import { cpSync, existsSync, readdirSync } from "node:fs";
import { tmpdir } from "node:os";
import { join, relative } from "node:path";
import { cacheDir } from "../../lib/core/cache_dir.ts";
import { sampleTrace } from "../../lib/datasets/trace/sample.ts";
import { INLINE_MAP } from "../../lib/display/source/files.ts";
import { OPTIONAL_PACKAGES } from "../../lib/formats/optional_package.ts";
import { needsEach, showsInNotebook, works } from "./checks.ts";
import { documentedFlags } from "./permissions.ts";
import { must, project, workspace } from "./projects.ts";

const INSTALL = ["install", "--prefer-offline", "--no-audit", "--no-fund", "--ignore-scripts"];
const TYPED = `import { MetaDriveEnv } from "@roadbook/sim";
export const reward: number = new MetaDriveEnv({ traffic_density: 0 }).step([0, 1]).reward;
// @ts-expect-error: there is no such key.
new MetaDriveEnv({ trafic_density: 0 });`;

Deno.test("the tarball, installed by npm", async (test) => {
  using space = workspace();
  const cwd = project(space.folder, "project", "features.ts"), tarball = join(space.folder, "roadbook.tgz");
  const ROADBOOK_CACHE = join(space.folder, "cache"), place = { cwd, env: { ROADBOOK_CACHE } };
  must({ cwd: space.origin }, "deno", "task", "pack", tarball);
  Deno.removeSync(space.origin, { recursive: true });
  must(place, "npm", "init", "-y");
  must(place, "npm", ...INSTALL, tarball);
  const installed = join(cwd, "node_modules/@roadbook/sim");
  const manifest = JSON.parse(Deno.readTextFileSync(join(installed, "package.json")));
  const modules = readdirSync(installed, { recursive: true }).map(String).filter((name) => name.endsWith(".js"))
    .map((name) => Deno.readTextFileSync(join(installed, name)));
  const flags = documentedFlags({ PKG: "node_modules", TMP: tmpdir(), CACHE: ROADBOOK_CACHE });

  await test.step("it pins every package that is loaded on first use", () => {
    const names = modules.flatMap((code) => [...code.matchAll(/import\.meta\.resolve\("((?:@[^/]+\/)?[^/".][^/"]*)/g)]);
    assert(names.length > 5);
    for (const [, name] of names) assert.match(manifest.dependencies[name] ?? "", /^\d+\.\d+\.\d+$/, name);
  });
  await test.step("it does not tell where it was packed", () => {
    for (const code of modules) {
      const { sources } = JSON.parse(Buffer.from(INLINE_MAP.exec(code)![1], "base64").toString());
      assert.match(sources.join(), /^([\w.]+\.ts)?$/);
    }
  });
  await test.step("its types check a user's script", () => {
    Deno.writeTextFileSync(join(cwd, "typed.ts"), TYPED);
    must(place, "deno", "check", "typed.ts");
  });
  for (const [feature, allowed] of flags) {
    if (feature === "trace") continue;
    await test.step(`${feature} works with its flags, and not with fewer`, () => {
      works(place, feature, allowed);
      needsEach(place, feature, allowed);
    });
  }
  await test.step("a notebook", () => showsInNotebook(cwd));
  await test.step("it lists the optional packages, and nothing so far has fetched them", () => {
    assert.deepEqual(manifest.peerDependenciesMeta, { "node-av": { optional: true }, h5wasm: { optional: true } });
    for (const name of Object.keys(OPTIONAL_PACKAGES)) assert(!existsSync(join(cwd, "node_modules", name)), name);
    assert(!existsSync(ROADBOOK_CACHE));
  });
  await test.step("a trace uses the optional packages that npm put beside it", async () => {
    const wanted = Object.entries(manifest.peerDependencies).map((entry) => entry.join("@"));
    const page = Deno.readTextFileSync(new URL("../../docs/install.md", import.meta.url));
    assert(page.includes(`npm install ${wanted.join(" ")}`));
    must(place, "npm", ...INSTALL, ...wanted);
    const sample = await sampleTrace(); // Recording it again would take long.
    cpSync(sample, join(ROADBOOK_CACHE, relative(cacheDir(""), sample)), { recursive: true });
    const allowed = flags.get("trace")!.filter((flag) => !flag.startsWith("--allow-sys"));
    works(place, "trace", allowed);
    needsEach(place, "trace", allowed);
  });
});
