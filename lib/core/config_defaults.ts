import { ConfigMethods } from "./config.ts";

/** For an env's config and each group in it: what it held before the user's values went in. Views mark the difference. */
export const defaultsOf: WeakMap<ConfigMethods, ConfigMethods> = new WeakMap();

/** Records `defaults` as the defaults of `config`, group by group. Returns `config`. */
export function rememberDefaults<T extends ConfigMethods>(config: T, defaults: ConfigMethods = config.copy()): T {
  defaultsOf.set(config, defaults);
  for (const [key, group] of Object.entries(config)) {
    const before = Reflect.get(defaults, key);
    if (group instanceof ConfigMethods && before instanceof ConfigMethods) rememberDefaults(group, before);
  }
  return config;
}
