/** Rig files: XML that gives each sensor's calibration. Letter case counts for nothing in them. */
import { isDeepStrictEqual } from "node:util";
import { describe } from "../core/errors.ts";
import { type PathLike, toPath } from "../core/files.ts";
import { didYouMean, quoteAll } from "../core/suggest.ts";
import { parseNumber } from "../formats/numbers.ts";
import { FormatError, reading } from "../formats/text.ts";
import { escapeXml, readXml, type XmlElement } from "../formats/xml.ts";

/** The kinds of sensor that a rig describes. */
export type RigKind = "camera" | "lidar";

/** A sensor's properties by name, as written. */
export type RigProperties = Record<string, string | number | readonly number[] | undefined>;

function attribute({ attributes }: XmlElement, name: string): string {
  return Object.entries(attributes).find(([key]) => key.toLowerCase() === name)?.[1]?.trim() ?? "";
}

function descendants(element: XmlElement, name: string): XmlElement[] {
  return element.children.flatMap((child) => child.name.toLowerCase() === name ? [child] : descendants(child, name));
}

/** The sensors of one kind in a rig file, by name. */
export function readRig(path: PathLike, kind: RigKind): Map<string, RigProperties> {
  const byName = <T>(elements: XmlElement[], read: (element: XmlElement) => T): Map<string, T> => {
    const found = new Map<string, T>();
    for (const element of elements) {
      const name = attribute(element, "name").toLowerCase(), value = read(element);
      if (found.has(name) && !isDeepStrictEqual(found.get(name), value)) {
        throw new FormatError(`line ${element.line} gives ${JSON.stringify(name.slice(0, 40))} again, differently`);
      }
      found.set(name, value);
    }
    return found;
  };
  const properties = (sensor: XmlElement) =>
    Object.fromEntries(byName(descendants(sensor, "property"), (each) => attribute(each, "value")));
  return reading(path, "a rig", () => byName(descendants(readXml(path, "a rig"), kind), properties));
}

/** Hands one sensor of a rig file, or its first, to `use`, whose complaints get the names of both. */
export function readRigSensor<T>(
  path: PathLike,
  kind: RigKind,
  name: string | null,
  use: (properties: RigProperties, name: string) => T,
): T {
  const sensors = readRig(toPath(path), kind), names = [...sensors.keys()], key = name?.toLowerCase() ?? names[0];
  return reading(path, name === null ? `a ${kind}` : `the ${kind} "${name}"`, () => {
    if (sensors.has(key)) return use(sensors.get(key)!, name ?? key);
    if (names.length === 0) throw new FormatError(`it has no ${kind.toUpperCase()} element`);
    const hint = didYouMean(key, names).replace(/^ Did(.*)\?$/, " (did$1?)");
    throw new FormatError(`it has no ${kind} of that name, only ${quoteAll(names)}${hint}`);
  });
}

/** The numbers of a list, as written. A comma between digits is a decimal mark where it cannot be what parts them. */
function wordsOf(text: string, count: number | null): string[] {
  const [atCommas, atSpaces] = [/[\s,;[\]()]+/, /,?[\s;[\]()]+/].map((gap) => text.split(gap).filter(Boolean));
  if (text.includes(".") || atCommas.length === count) return atCommas;
  return atSpaces.length > 1 || count === 1 ? atSpaces : atCommas;
}

/** A property as `count` numbers, or as any number of them for `null`. Spaces or commas may part them. */
export function numbersOf(properties: RigProperties, key: string, count: number | null, fallback?: number[]): number[] {
  const value = properties[key] ?? "";
  const words = typeof value === "string" ? wordsOf(value, count) : [value].flat();
  if (words.length === 0 && fallback) return fallback;
  if (words.length === 0) throw new FormatError(`the property "${key}" is missing`);
  const numbers = words.map((word) => typeof word === "string" ? parseNumber(word) : Number(word));
  if (numbers.every(Number.isFinite) && (count === null || numbers.length === count)) return numbers;
  const expected = count === 1 ? "one number" : `${count ?? "a list of"} numbers`;
  throw new FormatError(`the property "${key}" is ${describe(value)}, not ${expected} like 1.5`);
}

/** The text of a rig file. */
export function rigXml(sensors: { kind: RigKind; name: string; properties: RigProperties }[]): string {
  const elements = sensors.flatMap(({ kind, name, properties }) => [
    `    <${kind.toUpperCase()} Name="${escapeXml(name)}">`,
    ...Object.entries(properties).filter(([, value]) => value !== undefined).map(([key, value]) =>
      `      <PROPERTY Name="${escapeXml(key)}" Value="${escapeXml([value].flat().join(", "))}"/>`
    ),
    `    </${kind.toUpperCase()}>`,
  ]);
  const head = ['<?xml version="1.0" encoding="UTF-8"?>', '<VISTA version="1">', "  <SENSORS>"];
  return [...head, ...elements, "  </SENSORS>", "</VISTA>", ""].join("\n");
}
