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

// Never called. Deno packs as dependencies, and resolves without a lock file, only packages that some module imports.
const _keepInPackage = () => [
  import("@dimforge/rapier3d-simd-compat"),
  import("delaunator"),
  import("flatbush"),
  import("highlight.js"),
  import("papaparse"),
  import("plotly.js-dist-min"),
  import("proj4"),
  import("saxes"),
  import("skia-canvas"),
];
