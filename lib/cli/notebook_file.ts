/** Notebook files: finding them, running them in the real kernel, and making them fit to commit. */
import { execFileSync } from "node:child_process";
import { readdirSync } from "node:fs";
import { basename, dirname, join } from "node:path";
import { fileURLToPath } from "node:url";
import { stripVTControlCharacters } from "node:util";
import { FileError, RoadbookError } from "../core/errors.ts";
import { EMBEDDED_PLOTLY } from "../display/plotly.ts";
import { readJson } from "../formats/json.ts";
import { decodeText } from "../formats/text.ts";
import { NOTEBOOKS, setUpJupyter } from "./jupyter.ts";

/** Text in a notebook file: one string, or its lines. */
export type Lines = string | string[];

/** One output of a cell. */
export interface Output {
  output_type: "stream" | "display_data" | "execute_result" | "error";
  name?: string;
  text?: Lines;
  data?: Record<string, Lines>;
  ename?: string;
  evalue?: string;
}

/** One cell. */
export interface Cell {
  cell_type: string;
  source: Lines;
  outputs?: Output[];
}

/** The parts of an `.ipynb` file that are used here. */
export interface Notebook {
  cells: Cell[];
}

/** The text that some lines make. */
export function joined(lines: Lines = ""): string {
  return [lines].flat().join("");
}

/** The paths of the tutorials, in order. */
export function tutorialPaths(): string[] {
  return readdirSync(NOTEBOOKS).filter((name) => name.endsWith(".ipynb")).sort().map((name) => join(NOTEBOOKS, name));
}

/** Reads a notebook. */
export function readNotebook(path: string): Notebook {
  const notebook = readJson(path, "a notebook") as Notebook | null;
  if (Array.isArray(notebook?.cells)) return notebook;
  throw new FileError(`Cannot read "${path}" as a notebook: it has no list of cells.`);
}

/** Runs a notebook in the Deno kernel, and returns it with its outputs. Any error among them is thrown. */
export async function runInKernel(path: string): Promise<Notebook> {
  const { python, env } = setUpJupyter(), scratch = Deno.makeTempDirSync({ prefix: "roadbook-" });
  try {
    const input = join(scratch, "input.ipynb"), output = join(scratch, "output.ipynb"), notebook = readNotebook(path);
    // Cells after one that fails are not run, and must not keep their old outputs.
    for (const cell of notebook.cells) cell.outputs &&= [];
    Deno.writeTextFileSync(input, JSON.stringify(notebook));
    const args = [fileURLToPath(new URL("run_notebook.py", import.meta.url)), input, output, dirname(path)];
    const { success, stderr } = await new Deno.Command(python, { args, env: { ...env, NO_COLOR: "" } }).output();
    if (!success) throw new RoadbookError(`Cannot run ${basename(path)}:\n${decodeText(stderr).slice(-2000)}`);
    const result = readNotebook(output);
    for (const { source, outputs } of result.cells) {
      const error = outputs?.find((output) => output.output_type === "error");
      if (!error) continue;
      throw new RoadbookError(
        `A cell of ${basename(path)} failed with ${error.ename}: ${error.evalue}\n\n${joined(source)}`,
      );
    }
    return result;
  } finally {
    Deno.removeSync(scratch, { recursive: true });
  }
}

/**
 * The text of a notebook file with its cells formatted. `deno fmt --check` faults every cell that does not end in a
 * line break, even one that `deno fmt` wrote, so `deno.json` leaves the folder out and it is done here.
 */
export function formatted(text: string): string {
  const args = ["fmt", "--ext=ipynb", "-"], options = { input: text, cwd: NOTEBOOKS, maxBuffer: Infinity };
  return decodeText(execFileSync(Deno.execPath(), args, options));
}

const PROGRESS_LINE = /^\r[^\n]*\n/gm;

function tidyOutputs(outputs: Output[]): Output[] {
  const merged: Output[] = [];
  for (const output of outputs) {
    const last = merged.at(-1);
    if (output.text !== undefined && last?.text !== undefined && last.name === output.name) {
      last.text = joined(last.text) + joined(output.text);
    } else merged.push(structuredClone(output));
  }
  const split = (text: string): string[] => text.split(/(?<=\n)/).filter(Boolean);
  for (const output of merged) {
    if (output.text !== undefined) output.text = split(joined(output.text).replace(PROGRESS_LINE, ""));
    if (!output.data?.["text/html"]) continue;
    output.data["text/html"] = split(joined(output.data["text/html"]).replace(EMBEDDED_PLOTLY, ""));
  }
  return merged.filter((output) => output.text?.length !== 0);
}

/** A copy without progress lines, or the 2 MB of Plotly that a code host would not run. Charts keep their stills. */
export function fitToCommit(notebook: Notebook): Notebook {
  const cells = notebook.cells.map((cell) => cell.outputs ? { ...cell, outputs: tidyOutputs(cell.outputs) } : cell);
  return { ...notebook, cells };
}

/** Whether two notebooks read the same, whatever the clock said in their log lines. */
export function sameContent(a: Notebook, b: Notebook): boolean {
  const textOf = (output: Output): string =>
    stripVTControlCharacters([output.text, ...Object.values(output.data ?? {})].map(joined).join("\n"));
  const content = ({ cells }: Notebook): string =>
    JSON.stringify(cells.map(({ source, outputs = [] }) => [joined(source), outputs.map(textOf)]))
      .replace(/\d\d:\d\d:\d\d::/g, "");
  return content(a) === content(b);
}
