/** A town to drive in, from any of the things that users hold one as. */
import { existsSync, statSync } from "node:fs";
import { basename } from "node:path";
import { FileError } from "../../core/errors.ts";
import { toPath } from "../../core/files.ts";
import { LruCache } from "../../core/lru.ts";
import { isPlainObject, type Rule } from "../../core/rules.ts";
import { didYouMean, quoteAll } from "../../core/suggest.ts";
import { configOfFolder, findMapConfig, townNames } from "./find_map.ts";
import { LaneletMap } from "./lanelet_map.ts";
import { loadLaneletMap } from "./load.ts";
import { loadMapConfig, MapConfig, type MapConfigFields, originOf } from "./map_config.ts";
import { TownMap } from "./town_map.ts";

/** A town's name or folder, the path of a Lanelet2 file or of a `metadata.json`, or what any of those loads as. */
export type TownSource = string | URL | MapConfig | LaneletMap | TownMap;

/** What a {@linkcode TownSource} may be. A `MapConfig` that has crossed to a Worker is a plain object. */
export const TOWN_SOURCE: Rule = {
  expected: "a town's name, a path, a MapConfig, a LaneletMap or a TownMap",
  test: (value) =>
    (typeof value === "string" && value !== "") || (isPlainObject(value) && "name" in value) ||
    [URL, MapConfig, LaneletMap, TownMap].some((type) => value instanceof type),
};

/** The most points that cached towns hold between them: some fifty towns like CARLA's first. */
const CACHED_POINTS = 500_000;

const towns = new LruCache<string, TownMap>(CACHED_POINTS, (town) => town.laneletMap.points.size);
const ofLanelets = new WeakMap<LaneletMap, TownMap>();

/** The config that a name or a path stands for. A bare Lanelet2 file does not say whether it is left-handed. */
function configOf(source: string | URL): [MapConfig, bare: boolean] {
  const named = typeof source === "string" ? findMapConfig(source) : null, path = toPath(source);
  if (named) return [named, false];
  if (!existsSync(path)) {
    const names = townNames(), hint = didYouMean(String(source), names) || ` The towns are ${quoteAll(names)}.`;
    throw new FileError(
      `Cannot find the map "${source}": there is no such file, and no town of that name in TDS_RESOURCE_PATH.${hint}`,
    );
  }
  if (statSync(path).isDirectory()) return [configOfFolder(path, basename(path)), false];
  return /\.json$/i.test(path)
    ? [loadMapConfig(path), false]
    : [new MapConfig({ name: basename(path), laneletPath: path }), true];
}

function stampOf(path: string | null): unknown {
  const { size, mtimeMs } = (path === null ? undefined : statSync(path, { throwIfNoEntry: false })) ?? {};
  return [path && toPath(path), size, mtimeMs];
}

/** The lane network of a town. Its lanelets are read leniently, and it is shared until one of its files changes. */
export function openTown(source: TownSource | MapConfigFields): TownMap {
  if (source instanceof TownMap) return source;
  if (source instanceof LaneletMap) {
    return ofLanelets.get(source) ?? ofLanelets.set(source, new TownMap(source)).get(source)!;
  }
  const [cfg, bare] = typeof source === "string" || source instanceof URL
    ? configOf(source)
    : [new MapConfig({ ...source }), false];
  const { laneletPath } = cfg, leftHanded = bare ? null : cfg.leftHandedCoordinates;
  if (laneletPath === null) {
    throw new FileError(`Cannot drive in "${cfg.name}": it has no laneletPath, and no file "${cfg.name}.osm".`);
  }
  const stamps = [laneletPath, cfg.stoplinesPath, cfg.trafficLightControllerPath].map(stampOf);
  return towns.getOrMake(JSON.stringify([stamps, leftHanded, cfg.laneletMapOrigin]), () => {
    const lanelets = loadLaneletMap(laneletPath, { origin: originOf(cfg), strict: false });
    if (![...lanelets.lanelets.values()].some((lanelet) => lanelet.passable)) {
      const faults = lanelets.errors.length > 0 ? ` Its first fault: ${lanelets.errors[0]}` : "";
      throw new FileError(`Cannot drive on "${toPath(laneletPath)}": it has no lanelet that cars may use.${faults}`);
    }
    return new TownMap(lanelets, { leftHanded, stoplines: cfg.stoplines, lights: cfg.trafficLightController });
  });
}
