/** The small JSON records that describe a town. Their fields are snake_case in files, and camelCase in code. */
import { ArgumentError, describe, FileError } from "../../core/errors.ts";
import { type PathLike, toPath } from "../../core/files.ts";
import { isPlainObject, type Rule } from "../../core/rules.ts";
import { checkOptions } from "../../core/suggest.ts";
import { readJson } from "../../formats/json.ts";
import { parseNumber } from "../../formats/numbers.ts";

/** The fields that are set, once each is seen to keep its rule. */
export function checkFields<T extends object>(
  what: string,
  fields: T,
  rules: Record<string, Rule>,
  required: readonly string[] = Object.keys(rules),
): T {
  checkOptions(`make ${what}`, fields, Object.keys(rules));
  const given = Object.fromEntries(Object.entries(fields).filter(([, value]) => value !== undefined));
  for (const [key, rule] of Object.entries(rules)) {
    if (key in given ? rule.test(given[key]) : !required.includes(key)) continue;
    throw new ArgumentError(`Cannot make ${what}: expected ${rule.expected} as ${key}, got ${describe(given[key])}.`);
  }
  return given as T;
}

/** A name less what people spell in many ways: letter case, and the marks between words. */
export function bareName(name: string): string {
  return name.toLowerCase().replace(/[\s_-]/g, "");
}

/** A file's record under the `known` keys, however it spells them. Those in `numeric` may hold their numbers as text. */
export function fieldsFromFile<T>(record: unknown, known: readonly string[], numeric: readonly string[] = []): T {
  if (!isPlainObject(record)) throw new ArgumentError(`Expected an object, got ${describe(record)}.`);
  const keys = new Map(known.map((key) => [bareName(key), key])), fields = new Map<string, unknown>();
  for (const [written, value] of Object.entries(record)) {
    const key = keys.get(bareName(written)) ?? written;
    if (fields.has(key)) throw new ArgumentError(`It gives ${describe(written)} twice, in different spellings.`);
    const number = numeric.includes(key) && typeof value === "string" ? parseNumber(value) : NaN;
    fields.set(key, Number.isNaN(number) ? value : number);
  }
  return Object.fromEntries(fields) as T;
}

/** A record with its keys in snake_case. */
export function fieldsToFile(fields: object): Record<string, unknown> {
  const snakeCase = (key: string): string => key.replace(/[A-Z]/g, (letter) => `_${letter.toLowerCase()}`);
  return Object.fromEntries(Object.entries(fields).map(([key, value]) => [snakeCase(key), value]));
}

/** What `make` makes of each item of a list. An error tells which item it came from. */
export function eachRecord<T>(list: unknown, item: string, make: (record: unknown) => T): T[] {
  if (!Array.isArray(list)) throw new ArgumentError(`Expected a list of ${item}s, got ${describe(list)}.`);
  return list.map((record, i) => {
    try {
      return make(record);
    } catch (cause) {
      throw cause instanceof ArgumentError ? new ArgumentError(`In ${item} ${i}: ${cause.message}`, { cause }) : cause;
    }
  });
}

/** What `make` makes of a JSON file. An error names the file. */
export function readRecords<T>(path: PathLike, what: string, make: (data: unknown) => T): T {
  const data = readJson(path, what);
  try {
    return make(data);
  } catch (cause) {
    if (!(cause instanceof ArgumentError)) throw cause;
    throw new FileError(`Cannot read ${what} from "${toPath(path)}". ${cause.message}`, { cause });
  }
}
