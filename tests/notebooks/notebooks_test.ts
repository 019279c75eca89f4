import assert from "node:assert/strict";
import { basename, join } from "node:path";
import { NOTEBOOKS } from "../../lib/cli/jupyter.ts";
import {
  fitToCommit,
  formatted,
  joined,
  readNotebook,
  sameContent,
  tutorialPaths,
} from "../../lib/cli/notebook_file.ts";
import { notebookOf, runCells } from "./cells.ts";

for (const path of tutorialPaths()) {
  Deno.test(`every cell of ${basename(path)} runs`, async () => {
    await runCells(readNotebook(path), path);
  });

  Deno.test(`${basename(path)} is saved formatted, with its outputs, under 1.5 MB, and with no path of a machine`, () => {
    const outputs = readNotebook(path).cells.flatMap((cell) => cell.outputs ?? []);
    const text = Deno.readTextFileSync(path);
    assert(outputs.length > 0 && formatted(text) === text, "Run deno task notebooks.");
    assert.deepEqual(outputs.filter((output) => output.output_type === "error"), []);
    assert(Deno.statSync(path).size < 1.5e6, `It has ${Deno.statSync(path).size} bytes.`);
    for (const { text, data } of outputs) {
      assert.doesNotMatch(joined(text ?? data?.["text/plain"]), /(?<![\w.])\/(home|Users|root|tmp|work)\//);
    }
  });
}

const SCRATCH = join(NOTEBOOKS, "scratch.ipynb");

Deno.test("cells share names, may declare them again, and import as in the kernel", async () => {
  const notebook = notebookOf(
    `import { NdArray as A } from "@roadbook/sim"; const n: number = 2; // é`,
    `import * as all from "../mod.ts";\nconsole.log(A === all.NdArray, n, "→")`,
    `const n = await Promise.resolve(3); console.log(n)`,
  );
  assert.match(await runCells(notebook, SCRATCH), /true.* .*2.* →\n.*3/);
});

Deno.test("a throwing cell, a throwing display and a missing export each fail the run", async () => {
  const failures = [
    [`throw new Error("on purpose")`, /Cell 2[^]*on purpose/],
    [`({ [Symbol.for("Jupyter.display")]() { throw new Error("in the view"); } })`, /in the view/],
    [`import { nothing } from "data:text/javascript,";`, /no export named nothing/],
  ] as const;
  for (const [cell, message] of failures) await assert.rejects(runCells(notebookOf("1", cell), SCRATCH), message);
});

Deno.test("cells are formatted to the project's width", () => {
  const long = `f(${"12345, ".repeat(15)}0);`, metadata = { language_info: { name: "typescript" } };
  const { cells } = JSON.parse(formatted(JSON.stringify({ ...notebookOf("let  a=1", long), metadata })));
  assert.deepEqual(cells.map(({ source }: { source: string[] }) => joined(source)), ["let a = 1;", long]);
});

Deno.test("a notebook to commit loses progress lines and Plotly, and only real changes count", () => {
  const run = (clock: string, result: string) => ({
    cells: [{
      cell_type: "code",
      source: "",
      outputs: [
        { output_type: "stream" as const, name: "stdout", text: `\rWorking 1/2, ${clock}` },
        { output_type: "stream" as const, name: "stdout", text: `\rWorking 2/2\n${clock}::INFO::${result}\n` },
        { output_type: "display_data" as const, data: { "text/html": "<img><script data-roadbook-plotly>x</script>" } },
      ],
    }],
  });
  const first = fitToCommit(run("10:00:00", "a"));
  assert.deepEqual(first.cells[0].outputs!.map(({ text, data }) => joined(text ?? data!["text/html"])), [
    "10:00:00::INFO::a\n",
    "<img>",
  ]);
  assert(sameContent(first, fitToCommit(run("11:30:59", "a"))));
  assert(!sameContent(first, fitToCommit(run("10:00:00", "b"))));
});
