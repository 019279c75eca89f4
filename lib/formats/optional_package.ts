/** Large packages that few users need. They are outside the lock file, so that nobody else downloads them. */
import { existsSync, mkdirSync, realpathSync } from "node:fs";
import { createRequire } from "node:module";
import { dirname, join } from "node:path";
import { fileURLToPath } from "node:url";
import { cacheDir } from "../core/cache_dir.ts";
import { messageOf, RoadbookError } from "../core/errors.ts";
import { isWithinReach, writeAtomically } from "../core/files.ts";
import { Logger } from "../core/log.ts";

/** The pinned version of each optional package. */
export const OPTIONAL_PACKAGES = { "node-av": "6.1.1", "h5wasm": "0.10.3" } as const;

type Name = keyof typeof OPTIONAL_PACKAGES;

/** The package beside Roadbook, where npm has installed the two together. */
function installedBeside(name: Name): string | undefined {
  if (!import.meta.url.startsWith("file:") || !import.meta.url.includes("/node_modules/")) return undefined;
  const here = fileURLToPath(import.meta.url), folders = createRequire(here).resolve.paths(name) ?? [];
  return folders.map((folder) => join(folder, name)).find((folder) => isWithinReach(join(folder, "package.json")));
}

/** node-av asks for a range of versions of its binary, so that is pinned here too. */
function specifiersOf(name: Name): string[] {
  const { os, arch } = Deno.build,
    platform = `${os === "windows" ? "win32" : os}-${arch === "x86_64" ? "x64" : "arm64"}`;
  const binaries = name === "node-av" ? [`@seydx/node-av-${platform}${os === "windows" ? "-msvc" : ""}`] : [];
  return [...binaries, name].map((each) => `npm:${each}@${OPTIONAL_PACKAGES[name]}`);
}

function install(name: Name, folder: string, stamp: string): void {
  const action = `Cannot install ${name} ${OPTIONAL_PACKAGES[name]} into "${folder}"`;
  let output: Deno.CommandOutput;
  try {
    mkdirSync(dirname(folder), { recursive: true });
    using lock = Deno.openSync(`${folder}.lock`, { create: true, write: true });
    lock.lockSync(true); // Another process or Worker may be installing it now.
    if (existsSync(stamp)) return;
    new Logger("packages").info(`Installing ${name} ${OPTIONAL_PACKAGES[name]} into "${folder}". This happens once.`);
    const imports = Object.fromEntries(specifiersOf(name).map((specifier, i) => [`package${i}`, specifier]));
    writeAtomically(join(folder, "deno.json"), JSON.stringify({ nodeModulesDir: "auto", imports }));
    const args = ["install", "--config", join(folder, "deno.json")];
    output = new Deno.Command(Deno.execPath(), { args, cwd: folder, env: { NO_COLOR: "1" } }).outputSync();
    if (output.success) return void writeAtomically(stamp, "");
  } catch (cause) {
    throw new RoadbookError(`${action}: ${messageOf(cause)}. ROADBOOK_CACHE can name another folder.`, { cause });
  }
  const reason = new TextDecoder().decode(output.stderr).trim().slice(-600);
  throw new RoadbookError(`${action}: its first use needs the npm registry.\n${reason}`);
}

/** The path of a file in an optional package, which is installed into the cache folder if it is not there yet. */
export function optionalPackageFile(name: Name, file: string): string {
  const folder = cacheDir(`${name}-${OPTIONAL_PACKAGES[name]}`), stamp = join(folder, "installed");
  const beside = installedBeside(name);
  if (!beside && !existsSync(stamp)) install(name, folder, stamp);
  return realpathSync(join(beside ?? join(folder, "node_modules", name), file));
}
