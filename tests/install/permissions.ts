/** The permissions that docs/install.md gives for each feature. */
import assert from "node:assert/strict";

/** The name in `features.ts` of each row of the page's table. */
const ROWS: Record<string, string> = {
  'Stepping with `physics: "planar"`': "planar",
  "Stepping with Rapier, and the bundled driver": "episode",
  "Cameras": "camera",
  "Cameras on the GPU": "gpu",
  "Top-down pictures": "top_down",
  "`VectorEnv` with `workers: 0`": "batch",
  "`VectorEnv` on Workers": "workers",
  "`printSource`": "source",
  "`ScenarioEnv`": "scenario",
  "`LaneletEnv`": "town",
  "Traces, after their first use": "trace",
  "Saving pictures and GIFs in `out`": "files",
  "Saving a 3D view in `out`": "page",
  "The live view": "live",
};

/** The flags of each feature, with `folders` put in for the page's `$` names. */
export function documentedFlags(folders: Record<"PKG" | "TMP" | "CACHE", string>): Map<string, string[]> {
  const page = Deno.readTextFileSync(new URL("../../docs/install.md", import.meta.url)).split("## Permissions")[1];
  const [features, names] = page.match(/(^\|.*\n)+/gm)!.map((table) =>
    table.trim().split("\n").slice(2).map((line) => line.split("|").slice(1, 3).map((cell) => cell.trim()))
  );
  assert.deepEqual(features.map(([title]) => title), Object.keys(ROWS));
  const values: Record<string, string> = { ...folders, SKIA: new Map(names as never).get("`$SKIA`").split("`")[1] };
  return new Map(features.map(([title, cell]) => {
    const flags: string[] = cell.match(/--[^ `]+/g) ?? [];
    return [ROWS[title], flags.map((flag) => flag.replace(/\$(\w+)/g, (_, name) => values[name]))];
  }));
}
