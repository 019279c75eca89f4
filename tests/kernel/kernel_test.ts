import assert from "node:assert/strict";
import { basename } from "node:path";
import { joined, type Notebook, runInKernel, tutorialPaths } from "../../lib/cli/notebook_file.ts";
import { EMBEDDED_PLOTLY } from "../../lib/display/plotly.ts";
import { notebookOf } from "../notebooks/cells.ts";
import { withNotebook } from "./scratch.ts";

const run = (...cells: string[]) => withNotebook(notebookOf(...cells), runInKernel);

function textOf({ cells }: Notebook, cell: number, type = "text/plain") {
  return cells[cell].outputs!.map(({ text, data }) => joined(text ?? data?.[type])).join("");
}

for (const path of tutorialPaths()) {
  Deno.test(`${basename(path)} runs in the kernel, and no cell says more than a server lets through`, async () => {
    const { cells } = await runInKernel(path), outputs = cells.flatMap((cell) => cell.outputs ?? []);
    assert(outputs.some(({ data }) => data?.["text/html"]));
    for (const cell of cells) assert(JSON.stringify(cell).length < 3e6, joined(cell.source));
  });
}

Deno.test("a cell that throws fails the run, and so does a view that throws, which the kernel passes", async () => {
  await assert.rejects(run("1", `throw new Error("on purpose")`), /failed with Error: on purpose/);
  const view = `({ [Symbol.for("Jupyter.display")]() { throw new Error("in the view"); } })`;
  await assert.rejects(run(view, "2"), /in the view/);
});

Deno.test("in the kernel", async (test) => {
  const notebook = await run(
    `import * as sim from ${JSON.stringify(new URL("../../mod.ts", import.meta.url))};`,
    `sim.plot([1, 2, 3])`,
    `sim.plot([3, 2, 1])`,
    `class Mine {\n  // A comment.\n  twice(n: number): number { return 2 * n; }\n}\nsim.printSource(Mine);`,
    `for (const _ of sim.withProgress([1, 2, 3], "Waiting")) Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 600);`,
    `await sim.show(sim.NdArray.full([8, 8, 3], 0.5), "words")`,
  );

  await test.step("only the first chart carries Plotly", () => {
    assert.deepEqual([1, 2].map((cell) => textOf(notebook, cell, "text/html").match(EMBEDDED_PLOTLY)?.length), [
      1,
      undefined,
    ]);
  });
  await test.step("a class from a cell prints in colour, with its types and comments", () => {
    assert(textOf(notebook, 3).includes("\x1b[32m// A comment."));
    assert(textOf(notebook, 3).includes("\x1b[36mnumber"));
  });
  await test.step("a synchronous loop shows progress", () => {
    assert.match(textOf(notebook, 4), /\rWaiting █+░+ 2\/3[^]*3\/3/);
  });
  await test.step("show() displays from the middle of a cell", () => {
    assert(notebook.cells[5].outputs!.some(({ data }) => data?.["image/png"]));
    assert.match(textOf(notebook, 5), /words/);
  });
});
