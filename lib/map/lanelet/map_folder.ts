/** Writing a town's files. */
import { existsSync, mkdirSync, readdirSync, renameSync, rmSync } from "node:fs";
import { basename, dirname, join } from "node:path";
import { FileError, messageOf } from "../../core/errors.ts";
import { type PathLike, toPath, writeAtomically } from "../../core/files.ts";
import type { BirdviewMesh } from "../../mesh/mod.ts";
import type { TrafficLightController } from "../controls/light_controller.ts";
import { formatStoplines, type Stopline } from "../controls/stopline.ts";
import { FILE_ENDINGS, loadMapConfig, MapConfig, type MapConfigFields, storeMapConfig } from "./map_config.ts";

/** What goes into a town's folder. An earlier file of a part is kept if the part is left out, and removed if it is null. */
export interface TownFiles {
  osm: string;
  stoplines: readonly Stopline[];
  mesh?: BirdviewMesh | null;
  lights?: TrafficLightController | null;
  fields: Omit<MapConfigFields, "name">;
}

/** Writes a town named after its folder. All is written aside first, so that a failure leaves no part of a map. */
export function writeMapFolder(path: PathLike, { osm, stoplines, mesh, lights, fields }: TownFiles): MapConfig {
  const folder = toPath(path), cfg = new MapConfig({ ...fields, name: basename(folder) });
  const draft = join(dirname(folder), `.${crypto.randomUUID()}.tmp`);
  const pathOf = (key: keyof typeof FILE_ENDINGS): string => cfg[key] = join(draft, cfg.name + FILE_ENDINGS[key]);
  try {
    mkdirSync(draft, { recursive: true });
    writeAtomically(pathOf("laneletPath"), osm);
    writeAtomically(pathOf("stoplinesPath"), formatStoplines(stoplines));
    mesh?.save(pathOf("meshPath"));
    if (lights) {
      writeAtomically(
        pathOf("trafficLightControllerPath"),
        `${JSON.stringify(JSON.parse(lights.toJson()), null, 2)}\n`,
      );
    }
    storeMapConfig(cfg, join(draft, "metadata.json"));
    if (!existsSync(folder)) renameSync(draft, folder);
    else for (const name of readdirSync(draft)) renameSync(join(draft, name), join(folder, name));
    // A config finds its files by their usual names, so an earlier town's would pass for this one's.
    for (const [key, part] of [["meshPath", mesh], ["trafficLightControllerPath", lights]] as const) {
      if (part === null) rmSync(join(folder, cfg.name + FILE_ENDINGS[key]), { force: true });
    }
  } catch (cause) {
    throw new FileError(`Cannot write a map to "${folder}": ${messageOf(cause)}`, { cause });
  } finally {
    if (existsSync(draft)) rmSync(draft, { recursive: true });
  }
  return loadMapConfig(join(folder, "metadata.json"));
}
