import { createRequire } from "node:module";
import { fileURLToPath } from "node:url";

/**
 * Loads a module on first use, synchronously, so that `step` and `render` need no `await`.
 * `url` comes from `import.meta.resolve`. The module and its imports must be free of top-level `await`.
 */
export function loadNow<Module>(url: string | URL): Module {
  const path = fileURLToPath(url);
  return createRequire(path)(path) as Module;
}
