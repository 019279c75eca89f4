/** `deno task pack [FILE]`: the tarball of `deno pack`, with what that command cannot put in it. */
import { Buffer } from "node:buffer";
import { readdirSync } from "node:fs";
import { basename, join } from "node:path";
import { fileURLToPath } from "node:url";
import { RoadbookError } from "../core/errors.ts";
import { writeAtomically } from "../core/files.ts";
import { INLINE_MAP, PACKAGE_ROOT } from "../display/source/files.ts";
import { readJson } from "../formats/json.ts";
import { OPTIONAL_PACKAGES } from "../formats/optional_package.ts";
import { decodeText } from "../formats/text.ts";
import { reporting, userPath, wantsHelp } from "./task.ts";

const project = readJson(new URL("deno.json", PACKAGE_ROOT), "the project") as {
  version: string;
  imports: Record<string, string>;
};

function run(command: string, args: string[], cwd: string): void {
  const { success, stderr } = new Deno.Command(command, { args, cwd }).outputSync();
  if (!success) {
    throw new RoadbookError(`Cannot pack: ${basename(command)} failed.\n${decodeText(stderr).slice(-2000)}`);
  }
}

/** Pins the dependencies, some of whose inner files are read, and lists the optional packages. */
function completeManifest(path: string): void {
  const manifest = JSON.parse(Deno.readTextFileSync(path)), { imports } = project;
  const pinned = Object.keys(manifest.dependencies).map((name) => [name, imports[name].split("@").at(-1)]);
  // npm would download `optionalDependencies`. It leaves optional peers to those who ask for them.
  const peers = Object.keys(OPTIONAL_PACKAGES).map((name) => [name, { optional: true }]);
  const additions = {
    dependencies: Object.fromEntries(pinned),
    peerDependencies: OPTIONAL_PACKAGES,
    peerDependenciesMeta: Object.fromEntries(peers),
  };
  Deno.writeTextFileSync(path, `${JSON.stringify({ ...manifest, ...additions }, null, 2)}\n`);
}

/** Makes a module's source map name its TypeScript file alone, and not the folder of whoever packed it. */
function forgetFolder(path: string): void {
  const code = Deno.readTextFileSync(path), encoded = INLINE_MAP.exec(code)?.[1];
  if (!encoded) return;
  const map = JSON.parse(decodeText(Buffer.from(encoded, "base64")));
  map.sources = map.sources.map((url: string) => url.split("/").at(-1));
  Deno.writeTextFileSync(path, code.replace(encoded, Buffer.from(JSON.stringify(map)).toString("base64")));
}

/** Writes the tarball, and returns its absolute path. */
function pack(output: string): string {
  const scratch = Deno.makeTempDirSync({ prefix: "roadbook-pack-" }), folder = join(scratch, "package");
  try {
    run(Deno.execPath(), ["pack", "--allow-dirty", "-o", join(scratch, "plain.tgz")], fileURLToPath(PACKAGE_ROOT));
    run("tar", ["-xzf", "plain.tgz"], scratch);
    completeManifest(join(folder, "package.json"));
    for (const name of readdirSync(folder, { recursive: true }).map(String)) {
      if (name.endsWith(".js")) forgetFolder(join(folder, name));
    }
    run("tar", ["-czf", "complete.tgz", "package"], scratch);
    return writeAtomically(output, Deno.readFileSync(join(scratch, "complete.tgz")));
  } finally {
    Deno.removeSync(scratch, { recursive: true });
  }
}

if (import.meta.main) {
  const [file = `roadbook-sim-${project.version}.tgz`, ...rest] = Deno.args;
  if (file.startsWith("-") || rest.length > 0) {
    console.log("Usage: deno task pack [FILE]\n\nWrites the package as a tarball for npm install.");
    Deno.exit(wantsHelp() ? 0 : 2);
  }
  await reporting(() => console.log(`Wrote ${pack(userPath(file))}`));
}
