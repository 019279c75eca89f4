/** What must work in a project, however Roadbook got there. */
import assert from "node:assert/strict";
import { Buffer } from "node:buffer";
import { mkdirSync } from "node:fs";
import { join } from "node:path";
import { gunzipSync } from "node:zlib";
import { joined, runInKernel } from "../../lib/cli/notebook_file.ts";
import { decodePng } from "../../lib/formats/png.ts";
import { notebookOf } from "../notebooks/cells.ts";
import { attempt, must, type Place } from "./projects.ts";

const RUN = ["run", "--no-prompt", "--cached-only"];

/** A feature works with these flags, and Deno downloads nothing for it. */
export function works(place: Place, feature: string, flags: string[]): void {
  assert.match(must(place, "deno", ...RUN, ...flags, "features.ts", feature), new RegExp(`^${feature} works$`, "m"));
}

/** A feature fails without any one of its flags. */
export function needsEach(place: Place, feature: string, flags: string[]): void {
  for (const flag of flags) {
    const { success } = attempt(
      place,
      "deno",
      ...RUN,
      ...flags.filter((other) => other !== flag),
      "features.ts",
      feature,
    );
    assert(!success, `${feature} works without ${flag}`);
  }
}

/** The modules that a page carries find each other, with every name that they import. */
function checkProgram(page: string, folder: string): void {
  const packed = /modules = await open\([^;]*?;?([\w+/=]{1000,})/.exec(page)![1];
  const modules: string[] = JSON.parse(gunzipSync(Buffer.from(packed, "base64")).toString());
  mkdirSync(folder);
  modules.forEach((code, i) => Deno.writeTextFileSync(join(folder, `m${i}.js`), code));
  const imports = Object.fromEntries(modules.map((_, i) => [`m${i}`, `./m${i}.js`]));
  Deno.writeTextFileSync(join(folder, "deno.json"), JSON.stringify({ imports }));
  assert.equal(must({ cwd: folder }, "deno", "eval", `console.log(typeof (await import("m0")).start)`), "function\n");
}

/** A notebook in the project's folder runs in the real kernel, and its objects show themselves. */
export async function showsInNotebook(folder: string): Promise<void> {
  const path = join(folder, "mine.ipynb");
  const notebook = notebookOf(
    `import * as sim from "@roadbook/sim";
    const env = new sim.MetaDriveEnv({ map: "S", use_render: true, log_level: "ERROR" });
    const first = env.reset();`,
    `env.render({ mode: "top_down", screenSize: [300, 260] })`,
    `sim.plot([1, 3, 2])`,
    `sim.view3d(env, { size: [160, 120] })`,
    `sim.printSource(sim.IDMPolicy);`,
    `Deno.writeTextFileSync("live.html", await (await fetch(env.liveView.url)).text()); env.close();`,
  );
  Deno.writeTextFileSync(path, JSON.stringify(notebook));
  Deno.env.set("BROWSER", "none");
  const { cells } = await runInKernel(path);
  const shown = (cell: number, type: string) =>
    cells[cell].outputs!.map(({ text, data }) => joined(text ?? data?.[type])).join("");
  assert.deepEqual(decodePng(Buffer.from(shown(1, "image/png"), "base64")).shape.slice(0, 2), [260, 300]);
  assert(shown(2, "text/html").length > 1e6, "The first chart carries Plotly.");
  checkProgram(shown(3, "text/html"), join(folder, "film"));
  assert(shown(4, "text/plain").includes("\x1b[36mnumber"), "The source is in colour, with its types.");
  checkProgram(Deno.readTextFileSync(join(folder, "live.html")), join(folder, "live"));
}
