import { didYouMean, quoteAll } from "./suggest.ts";

/** What a config key accepts. */
export interface Rule {
  /** Completes "expected ...". */
  readonly expected: string;
  /** Whether the value is acceptable. */
  test(value: unknown): boolean;
  /** A sentence that helps with a refused value, with its leading space. */
  hint?(value: unknown): string;
}

/** Whether `value` is an object literal. */
export function isPlainObject(value: unknown): value is Record<string, unknown> {
  if (typeof value !== "object" || value === null) return false;
  const prototype = Object.getPrototypeOf(value);
  return prototype === Object.prototype || prototype === null;
}

function range(low: number, high: number): string {
  if (high < Infinity) return ` from ${low} to ${high}`;
  return low > -Infinity ? ` of at least ${low}` : "";
}

/** A finite number within bounds. */
export function number(low = -Infinity, high = Infinity): Rule {
  return {
    expected: `a number${range(low, high)}`,
    test: (value) => typeof value === "number" && Number.isFinite(value) && value >= low && value <= high,
  };
}

/** A number above zero. */
export function positive(high = Infinity): Rule {
  const within = number(0, high);
  const expected = `a number above 0${high < Infinity ? ` and at most ${high}` : ""}`;
  return { expected, test: (value) => value !== 0 && within.test(value) };
}

/** A whole number within bounds. */
export function integer(low = -Infinity, high = Infinity): Rule {
  const within = number(low, high);
  return {
    expected: `an integer${range(low, high)}`,
    test: (value) => Number.isSafeInteger(value) && within.test(value),
  };
}

/** `true` or `false`. */
export const BOOLEAN: Rule = { expected: "true or false", test: (value) => typeof value === "boolean" };

/** Any string. */
export const STRING: Rule = { expected: "a string", test: (value) => typeof value === "string" };

/** Any value at all. */
export const ANYTHING: Rule = { expected: "any value", test: () => true };

/** One of a few words. */
export function oneOf(...words: string[]): Rule {
  return {
    expected: `one of ${quoteAll(words)}`,
    test: (value) => words.includes(value as string),
    hint: (value) => typeof value === "string" ? didYouMean(value, words) : "",
  };
}

/** Whatever any of the rules accepts. */
export function either(...rules: Rule[]): Rule {
  return {
    expected: rules.map((rule) => rule.expected).join(", or "),
    test: (value) => rules.some((rule) => rule.test(value)),
    hint: (value) => rules.map((rule) => rule.hint?.(value) ?? "").join(""),
  };
}

/** What the rule accepts, or `null`. */
export function optional(rule: Rule): Rule {
  return either(rule, { expected: "null", test: (value) => value === null });
}

/** A list of fixed length. `form` shows it, such as `[x, y]`. */
export function tuple(form: string, ...parts: Rule[]): Rule {
  return {
    expected: form,
    test: (value) =>
      Array.isArray(value) && value.length === parts.length && parts.every((part, i) => part.test(value[i])),
  };
}

/** A list of any length. */
export function listOf(item: Rule): Rule {
  return {
    expected: item === ANYTHING ? "a list" : `a list in which each item is ${item.expected}`,
    test: (value) => Array.isArray(value) && value.every((entry) => item.test(entry)),
  };
}

/** The rule that a default value implies: the same type. A default of `null` says nothing of the type. */
export function ruleLike(value: unknown): Rule {
  if (typeof value === "number") return number();
  if (typeof value === "boolean") return BOOLEAN;
  if (typeof value === "string") return STRING;
  return Array.isArray(value) ? listOf(ANYTHING) : ANYTHING;
}
