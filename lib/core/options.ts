import { ArgumentError, describe } from "./errors.ts";
import type { Rule } from "./rules.ts";
import { checkOptions } from "./suggest.ts";

/** Refuses an option that is given and breaks its rule. `action` completes "Cannot ...". */
export function checkValues(action: string, options: object, rules: Record<string, Rule>): void {
  for (const [key, rule] of Object.entries(rules)) {
    const value = Reflect.get(options, key);
    if (value === undefined || rule.test(value)) continue;
    throw new ArgumentError(
      `Cannot ${action}: expected ${rule.expected} as ${key}, got ${describe(value)}.${rule.hint?.(value) ?? ""}`,
    );
  }
}

/** Refuses an option that has no rule, or that breaks its rule. */
export function checkByRules(action: string, options: object, rules: Record<string, Rule>): void {
  checkOptions(action, options, Object.keys(rules));
  checkValues(action, options, rules);
}
