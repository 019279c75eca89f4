/** A town's files, tied together by TorchDriveSim's `metadata.json`. */
import { basename, dirname, isAbsolute, join, relative } from "node:path";
import { ArgumentError, describe } from "../../core/errors.ts";
import { locate, type PathLike, toPath, writeAtomically } from "../../core/files.ts";
import { checkByRules } from "../../core/options.ts";
import * as rules from "../../core/rules.ts";
import { BirdviewMesh } from "../../mesh/mod.ts";
import { TrafficLightController } from "../controls/light_controller.ts";
import { checkFields, fieldsFromFile, fieldsToFile, readRecords } from "../controls/records.ts";
import { readStoplines, type Stopline } from "../controls/stopline.ts";
import type { LaneletMap } from "./lanelet_map.ts";
import { loadLaneletMap } from "./load.ts";
import { birdviewOfLanelets } from "./meshes.ts";
import type { LatLon } from "./projection.ts";

/** What a {@linkcode MapConfig} is made of. Its file has the same fields in snake_case. */
export interface MapConfigFields {
  /** The map's name, which its files are named after. */
  name: string;
  /** Whether y runs to the right of x, as in CARLA. */
  leftHandedCoordinates?: boolean;
  /** The middle of the map, in metres. */
  center?: readonly [number, number] | null;
  /** The Lanelet2 file. */
  laneletPath?: string | null;
  /** The origin of its projection. (0, 0), the default, leaves the choice to `loadLaneletMap`. */
  laneletMapOrigin?: LatLon;
  /** The JSON file of its `BirdviewMesh`. */
  meshPath?: string | null;
  /** The JSON file of its stop lines. */
  stoplinesPath?: string | null;
  /** The JSON file of its `TrafficLightController`. */
  trafficLightControllerPath?: string | null;
  /** Its name in the Inverted AI API. */
  iaiLocationName?: string | null;
  /** Free text. */
  note?: string | null;
}

const TEXT = rules.optional(rules.STRING);
const RULES = {
  name: rules.STRING,
  leftHandedCoordinates: rules.BOOLEAN,
  center: rules.optional(rules.tuple("[x, y]", rules.number(), rules.number())),
  laneletPath: TEXT,
  laneletMapOrigin: rules.tuple("[latitude, longitude]", rules.number(-90, 90), rules.number(-360, 360)),
  meshPath: TEXT,
  stoplinesPath: TEXT,
  trafficLightControllerPath: TEXT,
  iaiLocationName: TEXT,
  note: TEXT,
};

/** What follows a map's name in the usual name of each of its files. */
export const FILE_ENDINGS = {
  laneletPath: ".osm",
  meshPath: "_mesh.json",
  stoplinesPath: "_stoplines.json",
  trafficLightControllerPath: "_traffic_light_controller.json",
} as const;

const PATH_KEYS = Object.keys(FILE_ENDINGS) as (keyof typeof FILE_ENDINGS)[];

/**
 * Where a map's files are, and what its coordinates mean.
 *
 * ```ts
 * import assert from "node:assert/strict";
 * import { findMapConfig } from "@roadbook/sim";
 *
 * const town: MapConfig = findMapConfig("roadbook_town")!;
 * assert(town.roadMesh!.categories.includes("road"));
 * assert.equal(town.stoplines[0].agentType, "traffic_light");
 * ```
 */
export class MapConfig implements MapConfigFields {
  /** The map's name. */
  name!: string;
  /** Whether y runs to the right of x, as in CARLA. */
  leftHandedCoordinates: boolean = false;
  /** The middle of the map, in metres. */
  center: readonly [number, number] | null = null;
  /** The Lanelet2 file. */
  laneletPath: string | null = null;
  /** The origin of its projection. */
  laneletMapOrigin: LatLon = [0, 0];
  /** The file of its mesh. */
  meshPath: string | null = null;
  /** The file of its stop lines. */
  stoplinesPath: string | null = null;
  /** The file of its light controller. */
  trafficLightControllerPath: string | null = null;
  /** Its name in the Inverted AI API. */
  iaiLocationName: string | null = null;
  /** Free text. */
  note: string | null = null;
  #mesh: { key: string; value: BirdviewMesh | null } | undefined;

  /** Checks the fields. No file is read until it is asked for. */
  constructor(fields: MapConfigFields) {
    Object.assign(this, checkFields("a MapConfig", fields, RULES, ["name"]));
  }

  /** Its lanelets, read afresh and strictly, or `null` if it names no file for them. */
  get laneletMap(): LaneletMap | null {
    return this.laneletPath === null ? null : loadLaneletMap(this.laneletPath, { origin: originOf(this) });
  }

  /** Its mesh: that of `meshPath`, or else one made from its lanelets. It is kept until those fields change. */
  get roadMesh(): BirdviewMesh | null {
    const key = JSON.stringify([this.meshPath, this.laneletPath, this.laneletMapOrigin]);
    if (this.#mesh?.key === key) return this.#mesh.value;
    const value = this.meshPath !== null
      ? BirdviewMesh.load(this.meshPath)
      : this.laneletPath === null
      ? null
      : birdviewOfLanelets(this.laneletMap!);
    return (this.#mesh = { key, value }).value;
  }

  /** Its stop lines, read afresh. */
  get stoplines(): Stopline[] {
    return this.stoplinesPath === null ? [] : readStoplines(this.stoplinesPath);
  }

  /** A new controller of its lights, in a random state, or `null` if it names no file for one. */
  get trafficLightController(): TrafficLightController | null {
    const path = this.trafficLightControllerPath;
    return path === null ? null : TrafficLightController.fromJson(path);
  }
}

/** The origin to load a config's lanelets about. The loader keeps to (0, 0) by itself wherever that works. */
export function originOf({ laneletMapOrigin }: MapConfig): LatLon | null {
  return laneletMapOrigin[0] === 0 && laneletMapOrigin[1] === 0 ? null : laneletMapOrigin;
}

/** Refuses an argument that is not a map config. */
export function checkMapConfig(cfg: unknown): asserts cfg is MapConfig {
  if (cfg instanceof MapConfig) return;
  throw new ArgumentError(`Cannot use ${describe(cfg)} as a MapConfig: loadMapConfig and findMapConfig give one.`);
}

/** A copy in which each path that exists under `root` is absolute. A path that is not set tries its usual name. */
export function resolvePathsToAbsolute(cfg: MapConfig, root: PathLike): MapConfig {
  checkMapConfig(cfg);
  const resolved = new MapConfig({ ...cfg });
  for (const key of PATH_KEYS) {
    const given = cfg[key] ?? cfg.name + FILE_ENDINGS[key];
    if (!isAbsolute(given)) resolved[key] = locate(join(toPath(root), given.replaceAll("\\", "/"))) ?? cfg[key];
  }
  return resolved;
}

/** Reads a `metadata.json`. Its paths are resolved against its folder, unless `resolvePaths` is false. */
export function loadMapConfig(jsonPath: PathLike, options: { resolvePaths?: boolean } = {}): MapConfig {
  checkByRules("load a map config", options, { resolvePaths: rules.BOOLEAN });
  const cfg = readRecords(jsonPath, "a map config", (data) => new MapConfig(fieldsFromFile(data, Object.keys(RULES))));
  return options.resolvePaths === false ? cfg : resolvePathsToAbsolute(cfg, dirname(toPath(jsonPath)));
}

/** Writes a `metadata.json`. Paths become bare names, or relative to it where they lie below it, unless asked not to. */
export function storeMapConfig(
  cfg: MapConfig,
  jsonPath: PathLike,
  options: { storeAbsolutePaths?: boolean } = {},
): void {
  checkMapConfig(cfg);
  checkByRules("store a map config", options, { storeAbsolutePaths: rules.BOOLEAN });
  const stored = new MapConfig({ ...cfg });
  for (const key of PATH_KEYS) {
    const path = cfg[key];
    if (path === null || options.storeAbsolutePaths) continue;
    const below = relative(dirname(toPath(jsonPath)), path);
    stored[key] = isAbsolute(path) && !below.startsWith("..") ? below : basename(path);
  }
  writeAtomically(jsonPath, `${JSON.stringify(fieldsToFile(stored), null, 2)}\n`);
}
