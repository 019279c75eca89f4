/** Finding a town by its name. */
import { readdirSync, statSync } from "node:fs";
import { delimiter, join } from "node:path";
import { fileURLToPath } from "node:url";
import { ArgumentError, describe } from "../../core/errors.ts";
import { locate } from "../../core/files.ts";
import { checkByRules } from "../../core/options.ts";
import { BOOLEAN } from "../../core/rules.ts";
import { loadMapConfig, MapConfig, resolvePathsToAbsolute } from "./map_config.ts";

/** The town that comes with Roadbook. */
export const BUNDLED_TOWN = "roadbook_town";

const kindOf = (path: string): "folder" | "file" | null => {
  try {
    return statSync(path).isDirectory() ? "folder" : "file";
  } catch {
    return null;
  }
};

/** The folders that hold towns: those of `TDS_RESOURCE_PATH`, and then Roadbook's own. */
function townFolders(): string[] {
  const listed = (Deno.env.get("TDS_RESOURCE_PATH") ?? "").split(delimiter).filter((folder) => folder !== "");
  const bundled = new URL("towns", import.meta.url);
  if (bundled.protocol === "file:") listed.push(fileURLToPath(bundled));
  return listed.filter((folder) => kindOf(folder) === "folder");
}

/** The names that {@linkcode findMapConfig} knows. */
export function townNames(): string[] {
  const within = (root: string): string[] => readdirSync(root).filter((name) => kindOf(join(root, name)) === "folder");
  return [...new Set(townFolders().flatMap(within))].filter((name) => !name.startsWith(".")).sort();
}

/**
 * The town whose folder has this name, or `null`. It looks in each folder of the environment variable
 * `TDS_RESOURCE_PATH`, and then among the bundled towns. A town with no `metadata.json` has its files' usual names.
 *
 * ```ts
 * import assert from "node:assert/strict";
 *
 * assert.equal(findMapConfig("roadbook_town")?.leftHandedCoordinates, false);
 * assert.equal(findMapConfig("atlantis"), null);
 * ```
 */
export function findMapConfig(mapName: string, options: { resolvePaths?: boolean } = {}): MapConfig | null {
  checkByRules("find a map", options, { resolvePaths: BOOLEAN });
  if (typeof mapName !== "string") {
    throw new ArgumentError(`Cannot find the map ${describe(mapName)}: expected a name.`);
  }
  if (/^\.{0,2}$|[\\/]/.test(mapName)) return null;
  const folder = townFolders().map((root) => locate(join(root, mapName))).find((path) =>
    path && kindOf(path) === "folder"
  );
  return !folder ? null : configOfFolder(folder, mapName, options);
}

/** The config of the town in a folder. */
export function configOfFolder(folder: string, name: string, options: { resolvePaths?: boolean } = {}): MapConfig {
  const metadata = locate(join(folder, "metadata.json"));
  if (metadata !== null) return loadMapConfig(metadata, options);
  return options.resolvePaths === false
    ? new MapConfig({ name })
    : resolvePathsToAbsolute(new MapConfig({ name }), folder);
}
