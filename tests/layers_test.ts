import assert from "node:assert/strict";
import { readdirSync } from "node:fs";
import { dirname, join, relative, sep } from "node:path";
import { fileURLToPath } from "node:url";

const LIB = fileURLToPath(new URL("../lib", import.meta.url));

/** The row of each folder in the layer table of the architecture page, counted from the top. */
function layerRows() {
  const page = Deno.readTextFileSync(new URL("../docs/architecture.md", import.meta.url));
  const table = page.split("## Layers")[1].split("\n## ")[0].split("\n").filter((line) => line.startsWith("|")).slice(
    2,
  );
  return new Map(
    table.flatMap((line, row) => [...line.split("|")[1].matchAll(/`(\w+)\/`/g)].map(([, name]) => [name, row])),
  );
}

function upwardImports(file: string, source: string, rows: Map<string, number>) {
  const rowOf = (path: string) => rows.get(relative(LIB, path).split(sep)[0]);
  const code = source.replace(/\/\*\*[\s\S]*?\*\//g, "");
  const targets = [...code.matchAll(/(?:from|import)\s*\(?"(\.[^"]*)"/g)].map(([, target]) => target);
  return targets.filter((target) => !(rowOf(join(dirname(file), target))! >= rowOf(file)!));
}

Deno.test("imports point down the layer table only", () => {
  const rows = layerRows();
  const files = readdirSync(LIB, { recursive: true }).map((name) => join(LIB, String(name))).filter((name) =>
    name.endsWith(".ts")
  );
  assert(files.length > 10);
  for (const file of files) assert.deepEqual(upwardImports(file, Deno.readTextFileSync(file), rows), [], file);
});

Deno.test("the layer check sees an upward import, also of a type or through mod.ts", () => {
  const source = `import type { A } from "../envs/a.ts"; import "../../mod.ts"; import { B } from "../core/b.ts";`;
  assert.deepEqual(upwardImports(join(LIB, "map/x.ts"), source, layerRows()), ["../envs/a.ts", "../../mod.ts"]);
});
