import assert from "node:assert/strict";
import { existsSync, readdirSync } from "node:fs";
import * as roadbook from "../mod.ts";
import { configReference, DOCUMENTED, PAGE } from "../lib/cli/config_reference.ts";

const ROOT = new URL("../", import.meta.url);
const PAGES = [
  "README.md",
  ...readdirSync(new URL("docs", ROOT)).filter((name) => name.endsWith(".md")).map((name) => `docs/${name}`),
];

Deno.test("the configuration reference is current: `deno task docs` writes it", () => {
  const unformatted = (text) => text.replace(/-{3,}/g, "---").split(/\s+/);
  assert.deepEqual(unformatted(Deno.readTextFileSync(PAGE)), unformatted(configReference()));
  const envs = Object.keys(roadbook).filter((name) => roadbook[name]?.prototype instanceof roadbook.AbstractEnv);
  assert.deepEqual(DOCUMENTED.toSorted(), envs.sort());
});

Deno.test("every link in the manual leads to a file, and to a heading in it", () => {
  for (const page of PAGES) {
    const url = new URL(page, ROOT), prose = Deno.readTextFileSync(url).replace(/```[^]*?```|`[^`\n]*`/g, "");
    for (const [, path, anchor] of prose.matchAll(/\]\((?!https?:)([^)#]*)(?:#([^)]*))?\)/g)) {
      const target = new URL(path, url);
      assert(existsSync(target), `${page} links to ${path}`);
      if (!anchor) continue;
      const headings = [...Deno.readTextFileSync(target).matchAll(/^#+ (.*)/gm)];
      const anchors = headings.map(([, title]) => title.toLowerCase().replace(/[^\w -]/g, "").replaceAll(" ", "-"));
      assert(anchors.includes(anchor), `${page} links to ${path}#${anchor}`);
    }
  }
});

Deno.test("the README lists every page and notebook", () => {
  const readme = Deno.readTextFileSync(new URL("README.md", ROOT));
  const notebooks = readdirSync(new URL("notebooks", ROOT)).filter((name) => name.endsWith(".ipynb"));
  const files = [...PAGES.slice(1), ...notebooks.map((name) => `notebooks/${name}`)];
  assert.deepEqual(files.filter((file) => !readme.includes(`(${file})`)), []);
});
