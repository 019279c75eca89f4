import { Config } from "../core/config.ts";
import { checkByRules } from "../core/options.ts";
import { integer, type Rule, ruleLike, tuple } from "../core/rules.ts";
import { MAX_IMAGE_SIDE } from "../render/raster/mod.ts";

/** A picture's size, height first. */
export const SIZE: Rule = tuple(
  `[height, width], each from 1 to ${MAX_IMAGE_SIDE}`,
  integer(1, MAX_IMAGE_SIDE),
  integer(1, MAX_IMAGE_SIDE),
);

/** `[least, greatest]` in degrees, within limits and at most a turn apart. */
export function span(low: number, high: number): Rule {
  return {
    expected: `[least, greatest], from ${low} to ${high}${high - low > 360 ? " and at most 360 apart" : ""}`,
    test: (value) =>
      Array.isArray(value) && value.length === 2 && value.every(Number.isFinite) &&
      low <= value[0] && value[0] < value[1] && value[1] <= Math.min(high, value[0] + 360),
  };
}

/** The defaults with a user's config over them, each key checked. */
export function settingsOf<T extends object>(
  owner: string,
  defaults: T,
  rules: Partial<Record<keyof T, Rule>>,
  values: Partial<T>,
): T {
  const config = new Config(defaults).registerRules(rules as Record<string, Rule>);
  return config.update(values, { allowAddNewKey: false, owner }).getDict() as T;
}

/** The defaults with a call's options over them, each checked. `action` completes "Cannot ...". */
export function optionsOf<T extends object>(
  action: string,
  defaults: T,
  rules: Partial<Record<keyof T, Rule>>,
  options: Partial<T>,
): T {
  const implied = Object.entries(defaults).map(([key, value]) => [key, ruleLike(value)]);
  checkByRules(action, options, { ...Object.fromEntries(implied), ...rules });
  return { ...defaults, ...Object.fromEntries(Object.entries(options).filter(([, value]) => value !== undefined)) };
}

/** Some of an object's entries. */
export function pick<T extends object, Key extends keyof T>(values: T, like: Record<Key, unknown>): Pick<T, Key> {
  return Object.fromEntries(Object.keys(like).map((key) => [key, values[key as Key]])) as Pick<T, Key>;
}
