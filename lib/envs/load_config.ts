/** An env's config from a JSON file. */
import { ConfigMethods } from "../core/config.ts";
import { ArgumentError, ConfigError, describe } from "../core/errors.ts";
import { type PathLike, toPath } from "../core/files.ts";
import { isPlainObject } from "../core/rules.ts";
import { builtInClasses } from "../engine/classes.ts";
import { readJson } from "../formats/json.ts";
import { FormatError, reading } from "../formats/text.ts";
import type { EnvOptions } from "./env.ts";

type Values = Record<string, unknown>;

/** A class of envs, as far as its keys go. */
export interface Configurable<Settings = object> {
  /** The name of the class. */
  readonly name: string;
  /** Every key with its default. */
  defaultConfig(): Settings;
}

const isConfigurable = (type: unknown): type is Configurable<ConfigMethods & Values> =>
  typeof type === "function" && "defaultConfig" in type;

function accepts(group: ConfigMethods, key: string, value: unknown): boolean {
  try {
    group.copy().update({ [key]: value }, { allowAddNewKey: false });
    return true;
  } catch {
    return false;
  }
}

/** The values, with each key and each word of a fixed choice in the letter case that one of `groups` has for it. */
function respell(values: Values, groups: (ConfigMethods & Values)[], prefix = ""): Values {
  const known = new Map(groups.flatMap((group) => group.keys().map((key) => [key.toLowerCase(), key])));
  const entries = new Map<string, unknown>();
  for (const [written, value] of Object.entries(values)) {
    const key = known.get(written.toLowerCase()) ?? written,
      owners = groups.filter((group) => Object.hasOwn(group, key));
    if (entries.has(key)) throw new FormatError(`it gives "${prefix}${key}" twice, in different letter case`);
    const inner = owners.map((group) => group[key]).filter((group) => group instanceof ConfigMethods) as typeof groups;
    const spellings = typeof value === "string" ? [value, value.toLowerCase(), value.toUpperCase()] : [];
    entries.set(
      key,
      isPlainObject(value) && inner.length > 0
        ? respell(value, inner, `${prefix}${key}.`)
        : spellings.find((word) => owners.some((group) => accepts(group, key, word))) ?? value,
    );
  }
  return Object.fromEntries(entries);
}

/**
 * Reads a config from a JSON file, as a plain object for any env's constructor. Give a class by its built-in name, or
 * as `{ "module": ..., "name": ... }`. Relative paths start from the working folder, as they do in code.
 *
 * ```ts
 * import assert from "node:assert/strict";
 * import { MetaDriveEnv } from "@roadbook/sim";
 *
 * const path = Deno.makeTempFileSync({ suffix: ".json" });
 * Deno.writeTextFileSync(path, '{ "map": "SOX", "agent_policy": "IDMPolicy" } // A roundabout and a crossroads.');
 * using env = new MetaDriveEnv({ ...loadConfig(path), log_level: "ERROR" });
 * assert.equal(env.config.map, "SOX");
 * Deno.removeSync(path);
 * ```
 */
export function loadConfig(path: PathLike): object;
/** Reads a config and checks it against the keys of `Env` at once, so that an error names the file. */
export function loadConfig<Settings>(path: PathLike, Env: Configurable<Settings>): EnvOptions<Settings, false, never>;
export function loadConfig(path: PathLike, Env?: unknown): object {
  if (Env !== undefined && !isConfigurable(Env)) {
    throw new ArgumentError(`Cannot load a config for ${describe(Env)}: expected a class, such as MetaDriveEnv.`);
  }
  const data = readJson(path, "a config");
  const defaults = (Env ? [Env] : builtInClasses()).filter(isConfigurable).map((type) => type.defaultConfig());
  const values = reading(path, "a config", () => {
    if (isPlainObject(data)) return respell(data, defaults);
    throw new FormatError(`it holds ${describe(data)}, not an object of keys`);
  });
  try {
    if (Env) defaults[0].update(values, { allowAddNewKey: false, owner: Env.name });
  } catch (cause) {
    if (!(cause instanceof ConfigError)) throw cause;
    throw new ConfigError(`Cannot use the config "${toPath(path)}". ${cause.message}`, { cause });
  }
  return values;
}
