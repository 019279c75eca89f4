import { ConfigError, describe } from "./errors.ts";
import { ANYTHING, BOOLEAN, either, isPlainObject, listOf, number, type Rule, ruleLike, STRING } from "./rules.ts";
import { didYouMean, nearest } from "./suggest.ts";

/** How deep groups and lists may nest. */
const MAX_CONFIG_DEPTH = 200;

/** Values that a config holds whole, and does not merge into. */
export type ConfigLeaf =
  | string
  | number
  | boolean
  | null
  | undefined
  | readonly unknown[]
  | CallableFunction
  | NewableFunction;

/** Some of a config's keys, at any depth. */
export type Overrides<T> = { [Key in keyof T]?: [T[Key]] extends [ConfigLeaf] ? T[Key] : OverridesOrLeaf<T[Key]> };

/** {@linkcode Overrides} of the objects in a union. */
export type OverridesOrLeaf<T> = T extends ConfigLeaf ? T : Overrides<T>;

/** A type for `registerType`: `String`, `Number`, `Boolean`, `Array`, any other class, or `null` for anything. */
export type ConfigType = (abstract new (...args: never[]) => unknown) | null;

/** Options of `Config.update`. */
export interface UpdateOptions {
  /** Whether unknown keys are added and values go unchecked, as when a subclass sets its defaults. True by default. */
  allowAddNewKey?: boolean;
  /** What errors call the config. */
  owner?: string;
}

/** The methods of a {@linkcode Config}. Its keys are its own enumerable properties. */
export class ConfigMethods {
  #rules = new Map<string, Rule>();
  /** Set where the keys are the user's own, such as the names of sensors. Each value must then pass it. */
  #entryRule: Rule | null = null;

  /** A deep copy of `values`. Nested objects become configs. */
  constructor(values: object = {}) {
    if (values instanceof ConfigMethods) {
      this.#rules = new Map(values.#rules);
      this.#entryRule = values.#entryRule;
    } else checkNesting(values);
    this.#merge(values);
  }

  get #values(): Record<string, unknown> {
    return this as Record<string, unknown>;
  }

  /**
   * Merges `values` in, group by group, and returns this config.
   * With `allowAddNewKey: false` it checks every key and value first, and changes nothing if one is wrong.
   */
  update<More extends object>(
    values: More,
    { allowAddNewKey = true, owner = "the config" }: UpdateOptions = {},
  ): this & More {
    if (!isGroup(values)) {
      throw new ConfigError(`Cannot configure ${owner} with ${describe(values)}: expected an object.`);
    }
    checkNesting(values);
    if (!allowAddNewKey) this.#check(values, "", owner, this);
    this.#merge(values);
    return this as this & More;
  }

  /** Lets `key` take values of these types too. With `null` among them, it takes anything. */
  registerType(key: string, ...types: ConfigType[]): this {
    const [group, name] = this.#find(key);
    return this.registerRules({ [key]: either(group.#ruleOf(name), ...types.map(ruleOfType)) });
  }

  /** Sets what keys accept. A key may be a dotted path, and `group.*` opens a group to keys of the user's choice. */
  registerRules(rules: Record<string, Rule>): this {
    for (const [path, rule] of Object.entries(rules)) {
      const [group, name] = this.#find(path);
      if (name === "*") group.#entryRule = rule;
      else group.#rules.set(name, rule);
    }
    return this;
  }

  /** Its keys. */
  keys(): string[] {
    return Object.keys(this);
  }

  /** A deep copy, with the same rules. */
  copy(): this {
    return new ConfigMethods(this) as this;
  }

  /** Its values as plain nested objects. */
  getDict(): Record<string, unknown> {
    return mapValues(this, (value) => value instanceof ConfigMethods ? value.getDict() : copyLeaf(value));
  }

  /** Its values with each class replaced by its name, which a config accepts for a built-in class. */
  toJSON(): Record<string, unknown> {
    const named = (value: unknown): unknown => {
      if (typeof value === "function") return value.name;
      return Array.isArray(value) ? value.map(named) : isGroup(value) ? mapValues(value, named) : value;
    };
    return mapValues(this, named);
  }

  #find(path: string): [ConfigMethods, string] {
    const [name, ...rest] = path.split("."), value = this.#values[name];
    if (rest.length > 0 && value instanceof ConfigMethods) return value.#find(rest.join("."));
    if (rest.length === 0 && (name === "*" || Object.hasOwn(this, name))) return [this, name];
    throw new ConfigError(
      `Cannot register a type for "${path}": there is no such key.${didYouMean(name, this.keys())}`,
    );
  }

  #ruleOf(key: string): Rule {
    return this.#rules.get(key) ?? this.#entryRule ?? ruleLike(this.#values[key]);
  }

  #paths(): string[] {
    return Object.entries(this).flatMap(([key, value]) =>
      value instanceof ConfigMethods ? [key, ...value.#paths().map((path) => `${key}.${path}`)] : [key]
    );
  }

  #check(values: object, prefix: string, owner: string, root: ConfigMethods): void {
    for (const [key, value] of Object.entries(values)) {
      const action = `Cannot set "${prefix}${key}"`, current = this.#values[key];
      if (!Object.hasOwn(this, key) && !this.#entryRule) {
        const elsewhere = root.#paths().find((path) => path.split(".").at(-1) === key);
        const match = elsewhere ?? nearest(key, this.keys())?.replace(/^/, prefix);
        throw new ConfigError(`${action}: ${owner} has no such key.${match ? ` Did you mean "${match}"?` : ""}`);
      }
      if (value === undefined) continue;
      const merges = current instanceof ConfigMethods && !this.#rules.has(key) && !this.#entryRule;
      if (merges && !isGroup(value)) throw new ConfigError(`${action}: expected an object, got ${describe(value)}.`);
      const rule = this.#ruleOf(key);
      if (merges) current.#check(value, `${prefix}${key}.`, owner, root);
      else if (!rule.test(value)) {
        throw new ConfigError(
          `${action}: expected ${rule.expected}, got ${describe(value)}.${rule.hint?.(value) ?? ""}`,
        );
      }
    }
  }

  #merge(values: object): void {
    for (const [key, value] of Object.entries(values)) {
      if (value === undefined) continue;
      if (key in ConfigMethods.prototype) {
        throw new ConfigError(`Cannot set "${key}": a config has a method of that name.`);
      }
      const current = this.#values[key];
      // A key with a rule of its own holds one value, even an object: a recording, or a class as { module, name }.
      if (!isGroup(value) || (this.#rules.has(key) && !(value instanceof ConfigMethods))) {
        this.#values[key] = copyLeaf(value);
      } else if (current instanceof ConfigMethods) current.#merge(value);
      else this.#values[key] = new ConfigMethods(value);
    }
  }
}

/** Nested settings with checked keys. Read a key as a property. */
export type Config<T = Record<string, unknown>> =
  & ConfigMethods
  & { -readonly [Key in keyof T]: [Extract<T[Key], ConfigLeaf>] extends [never] ? Config<T[Key]> : T[Key] };

/**
 * Makes a config from nested values.
 *
 * ```ts
 * import assert from "node:assert/strict";
 *
 * const config = new Config({ lidar: { beams: 240, range: 50 } });
 * config.update({ lidar: { beams: 72 } });
 * assert.deepEqual(config.getDict(), { lidar: { beams: 72, range: 50 } });
 * assert.throws(() => config.update({ lidar: { beems: 1 } }, { allowAddNewKey: false }), /"lidar.beams"/);
 * ```
 */
export const Config = ConfigMethods as { new <T extends object>(values?: T): Config<T>; prototype: ConfigMethods };

function isGroup(value: unknown): value is object {
  return value instanceof ConfigMethods || isPlainObject(value);
}

function mapValues(group: object, change: (value: unknown) => unknown): Record<string, unknown> {
  return Object.fromEntries(Object.entries(group).map(([key, value]) => [key, change(value)]));
}

/** Refuses values that no walk would come to the end of. `owners` lead to `value`, by the keys in `path`. */
function checkNesting(value: object, owners: object[] = [], path: (string | number)[] = []): void {
  if (owners.includes(value)) throw new ConfigError(`Cannot set "${path.join(".")}": it contains itself.`);
  if (owners.push(value) > MAX_CONFIG_DEPTH) {
    throw new ConfigError(`Cannot set "${path[0]}": it nests deeper than ${MAX_CONFIG_DEPTH} levels.`);
  }
  for (const [key, item] of Array.isArray(value) ? value.entries() : Object.entries(value)) {
    if (!Array.isArray(item) && !isGroup(item)) continue;
    path.push(key);
    checkNesting(item, owners, path);
    path.pop();
  }
  owners.pop();
}

function copyLeaf(value: unknown): unknown {
  return Array.isArray(value) ? value.map(copyLeaf) : value;
}

function ruleOfType(type: ConfigType): Rule {
  if (type === null) return ANYTHING;
  const builtIn = new Map<unknown, Rule>([[String, STRING], [Number, number()], [Boolean, BOOLEAN]]);
  builtIn.set(Array, listOf(ANYTHING));
  if (typeof type !== "function") {
    throw new ConfigError(
      `Cannot register the type ${describe(type)}: expected a class, such as String or Number, or null.`,
    );
  }
  return builtIn.get(type) ?? { expected: `a ${type.name}`, test: (value) => value instanceof type };
}
