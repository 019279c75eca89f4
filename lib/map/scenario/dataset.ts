import { Buffer } from "node:buffer";
import { existsSync, statSync } from "node:fs";
import { basename, dirname, join, resolve, sep } from "node:path";
import { ArgumentError, describe, FileError, messageOf } from "../../core/errors.ts";
import { type PathLike, toPath } from "../../core/files.ts";
import { Logger } from "../../core/log.ts";
import { LruCache } from "../../core/lru.ts";
import { checkByRules } from "../../core/options.ts";
import { isPlainObject } from "../../core/rules.ts";
import { readPickle } from "../../formats/pickle.ts";
import { skimPickleKeys } from "../../formats/pickle/keys.ts";
import { loadScenario } from "./read.ts";
import { featureNumbers, type Scenario } from "./scenario.ts";

/** The files beside a data set's scenarios: each one's metadata by file name, and each one's folder. */
export const SUMMARY_FILE = "dataset_summary.pkl", MAPPING_FILE = "dataset_mapping.pkl";

const SCENARIO_FILE = /^(sd_.*|\d+)\.pkl$/i;
/** A summary takes about 10 kB for each scenario. One of more bytes than this takes a while even to skim. */
const LONG_SUMMARY = 16e6;
/** How many levels of folders are searched, where nothing lists the files. */
const DEEPEST = 3;

/** Options of a {@linkcode ScenarioDataset}. */
export interface ScenarioDatasetOptions {
  /** About how much memory the scenarios that it keeps may take. 128 MB by default; with 0 it keeps none. */
  cacheBytes?: number;
  /** Where the warning about absent files goes. */
  logger?: Logger;
}

const RULES = {
  cacheBytes: { expected: "a number of at least 0", test: (bytes: unknown) => typeof bytes === "number" && bytes >= 0 },
  logger: { expected: "a Logger", test: (logger: unknown) => logger instanceof Logger },
};

function readDict(file: string, what: string): Record<string, unknown> {
  const dict = readPickle(file, what);
  if (isPlainObject(dict)) return dict;
  throw new FileError(`Cannot read ${what} from "${file}": expected a dict by file name, got ${describe(dict)}.`);
}

/** Whether the last part of a file holds some text. */
function endsWithin(path: string, text: string): boolean {
  using file = Deno.openSync(path);
  const tail = Buffer.alloc(LONG_SUMMARY / 8);
  file.seekSync(-tail.length, Deno.SeekMode.End);
  for (let at = 0, count; at < tail.length && (count = file.readSync(tail.subarray(at))); at += count);
  return tail.includes(text);
}

/** The names that a summary lists. A long one is not read to its end if it starts and ends as the `mapped` names do. */
function listedNames(summary: string, mapped: string[]): string[] {
  let names: string[] | null = null;
  try {
    const long = mapped.length > 0 && statSync(summary).size > LONG_SUMMARY && endsWithin(summary, mapped.at(-1)!);
    if (long && skimPickleKeys(summary, 100)?.every((name, i) => name === mapped[i])) return mapped;
    names = skimPickleKeys(summary);
  } catch { /* The full reader names the cause. */ }
  return names ?? Object.keys(readDict(summary, "a data set's summary"));
}

/** The scenario files of a folder: those that it lists, or else those in it and below it, by name. */
function filesIn(folder: string, depth = 0): string[] {
  const summary = join(folder, SUMMARY_FILE), mappingFile = join(folder, MAPPING_FILE);
  const mapping = existsSync(mappingFile) ? readDict(mappingFile, "a data set's mapping") : {};
  const mapped = Object.keys(mapping), names = existsSync(summary) ? listedNames(summary, mapped) : mapped;
  const folders = new Map<string, string>();
  if (names.length > 0) {
    return names.map((name) => {
      const place = Object.hasOwn(mapping, name) ? mapping[name] : "";
      if (typeof place !== "string") {
        throw new FileError(`Cannot use "${mappingFile}": it gives ${describe(place)} as the folder of "${name}".`);
      }
      // A mapping that was written on Windows has backslashes.
      if (!folders.has(place)) folders.set(place, join(resolve(folder, place.replaceAll("\\", "/")), "_").slice(0, -1));
      return folders.get(place) + name;
    });
  }
  const entries = [...Deno.readDirSync(folder)].filter(({ name }) => !name.startsWith("."));
  const order = new Intl.Collator("en", { numeric: true });
  return entries.sort((a, b) => order.compare(a.name, b.name)).flatMap((entry) => {
    const path = join(folder, entry.name);
    if (SCENARIO_FILE.test(entry.name)) return [path];
    const inner = depth < DEEPEST && !entry.isFile && statSync(path, { throwIfNoEntry: false })?.isDirectory();
    return inner ? filesIn(path, depth + 1) : [];
  });
}

function filesAt(path: string): string[] {
  const refuse = (reason: string, cause?: unknown): never => {
    throw new FileError(`Cannot open a data set at "${path}": ${reason}.`, { cause });
  };
  try {
    if (!existsSync(path)) refuse("there is no such folder or file");
    const listing = [SUMMARY_FILE, MAPPING_FILE].includes(basename(path));
    const files = listing ? filesIn(dirname(path)) : statSync(path).isDirectory() ? filesIn(path) : [path];
    return files.length > 0 ? files : refuse(`it has no sd_*.pkl file, and no ${SUMMARY_FILE} that lists any`);
  } catch (error) {
    if (error instanceof FileError) throw error;
    return refuse(messageOf(error), error);
  }
}

/** The places of the files that are not there. Each folder is listed once, which is much faster than a test for each. */
function absentAmong(files: readonly string[]): number[] {
  if (files.length < 1000) return [...files.keys()].filter((index) => !existsSync(files[index]));
  const listings = new Map<string, Set<string>>();
  return [...files.keys()].filter((index) => {
    const cut = files[index].lastIndexOf(sep) + 1, folder = files[index].slice(0, cut);
    if (!listings.has(folder)) {
      listings.set(folder, new Set(Array.from(existsSync(folder) ? Deno.readDirSync(folder) : [], ({ name }) => name)));
    }
    return !listings.get(folder)!.has(files[index].slice(cut));
  });
}

/** The memory that a scenario takes, roughly. */
function bytesOf(scenario: Scenario): number {
  return 8 * featureNumbers(scenario) + scenario.tracks.size * (65 * scenario.length + 1500);
}

/**
 * A ScenarioNet data set: a folder, or one scenario's file. Scenarios are read when asked for, and recent ones are kept.
 *
 * ```ts
 * import assert from "node:assert/strict";
 * import { SCENARIO_ENV_CONFIG } from "@roadbook/sim";
 *
 * const dataset = new ScenarioDataset(SCENARIO_ENV_CONFIG.data_directory);
 * assert.equal(dataset.length, 3);
 * assert.equal(dataset.get(0).ego.type, "VEHICLE");
 * ```
 */
export class ScenarioDataset implements Iterable<Scenario> {
  /** The folder or file that it was opened from. */
  readonly path: string;
  /** The path of each scenario's file, in the data set's order. */
  readonly files: readonly string[];
  /** The indices of the scenarios that are listed, but whose files were absent at opening. */
  readonly absent: ReadonlySet<number>;
  readonly #cache: LruCache<number, Scenario> | null;

  /** Lists its files, and warns if any is absent. It reads no scenario. */
  constructor(path: PathLike, options: ScenarioDatasetOptions = {}) {
    checkByRules("open a data set", options, RULES);
    const { cacheBytes = 128e6, logger = new Logger("ScenarioDataset") } = options;
    this.path = toPath(path);
    this.files = filesAt(this.path);
    this.absent = new Set(absentAmong(this.files));
    this.#cache = cacheBytes > 0 ? new LruCache(cacheBytes, bytesOf) : null;
    if (this.absent.size === 0) return;
    const some = this.absent.values().take(3).map((index) => `"${this.files[index]}" (scenario ${index})`).toArray();
    logger.warning(
      `Of the ${this.length} files that the data set lists, ${this.absent.size} cannot be found: ${some.join(", ")}${
        this.absent.size > some.length ? " and more" : ""
      }.`,
    );
  }

  /** How many scenarios it lists. */
  get length(): number {
    return this.files.length;
  }

  /** The scenario at an index. */
  get(index: number): Scenario {
    if (!Number.isInteger(index) || index < 0 || index >= this.length) {
      throw new ArgumentError(
        `Cannot get scenario ${describe(index)}: "${this.path}" has scenarios 0 to ${this.length - 1}.`,
      );
    }
    const load = (): Scenario => loadScenario(this.files[index]);
    return this.#cache ? this.#cache.getOrMake(index, load) : load();
  }

  /** Forgets the scenarios that it has kept. */
  clearCache(): void {
    this.#cache?.clear();
  }

  /** Each scenario in turn, apart from the absent ones. */
  *[Symbol.iterator](): Iterator<Scenario> {
    for (let index = 0; index < this.length; index++) if (!this.absent.has(index)) yield this.get(index);
  }
}
