import { pathToFileURL } from "node:url";
import { ConfigError, describe, messageOf } from "../core/errors.ts";
import { loadNow } from "../core/lazy.ts";
import { isPlainObject, type Rule } from "../core/rules.ts";
import { didYouMean } from "../core/suggest.ts";

/** Where a class can be imported from. `module` is a file's path or its `file:` URL. */
export interface ClassAddress {
  /** The file that exports the class. A relative path starts from the working folder. */
  module: string;
  /** The name that it is exported under. */
  name: string;
}

/** A class in a config: itself, its built-in name, or its address. The last two cross to Workers, Python and JSON. */
export type ClassRef<Class> = Class | string | ClassAddress;

/** Any class. */
export type AnyClass = abstract new (...args: never[]) => unknown;

const builtIns = new Map<string, AnyClass>();

/** Lets configs give these classes by name. A module calls it once, for the classes that it defines. */
export function registerBuiltIns(...classes: AnyClass[]): void {
  for (const type of classes) builtIns.set(type.name, type);
}

/** Every class that a config may give by name. */
export function builtInClasses(): unknown[] {
  return [...builtIns.values()];
}

/** Whether a config may give this class by its name. */
export function isBuiltIn(type: AnyClass): boolean {
  return builtIns.get(type.name) === type;
}

/** Whether `value` has the form of a {@linkcode ClassAddress}. */
export function isClassAddress(value: unknown): value is ClassAddress {
  return isPlainObject(value) && typeof value.module === "string" && typeof value.name === "string";
}

/** The rule of a key that holds a {@linkcode ClassRef}. */
export const CLASS_REF: Rule = {
  expected: "a class, the name of a built-in one, or { module, name }",
  test: (value) => typeof value === "function" || typeof value === "string" || isClassAddress(value),
};

function extendsClass(type: unknown, base: AnyClass): boolean {
  return typeof type === "function" && (type === base || type.prototype instanceof base);
}

function importClass({ module, name }: ClassAddress, action: string): unknown {
  let exports: Record<string, unknown>;
  try {
    exports = loadNow(module.startsWith("file:") ? module : pathToFileURL(module));
  } catch (cause) {
    throw new ConfigError(`${action}: cannot import "${module}": ${messageOf(cause).split("\n")[0]}`, { cause });
  }
  if (Object.hasOwn(exports, name)) return exports[name];
  throw new ConfigError(`${action}: "${module}" exports no "${name}".${didYouMean(name, Object.keys(exports))}`);
}

/** The class that `ref` stands for, which must extend `base`. `key` is the config key, for errors. */
export function resolveClass<Class>(ref: ClassRef<Class>, base: AnyClass, key: string): Class {
  const action = `Cannot set "${key}"`;
  if (typeof ref === "string" && !builtIns.has(ref)) {
    const names = [...builtIns].filter(([, type]) => extendsClass(type, base)).map(([name]) => name);
    const hint = didYouMean(ref, names) || ` The built-in ones are ${names.join(", ")}.`;
    throw new ConfigError(`${action}: no built-in class is called ${describe(ref)}.${hint}`);
  }
  const type = typeof ref === "string" ? builtIns.get(ref) : isClassAddress(ref) ? importClass(ref, action) : ref;
  if (extendsClass(type, base)) return type as Class;
  throw new ConfigError(`${action}: expected a class that extends ${base.name}, got ${describe(type)}.`);
}
