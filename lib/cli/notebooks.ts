/** `deno task notebooks [NAME...]`: runs the tutorials in the real kernel, and saves those that changed. */
import { basename } from "node:path";
import { ArgumentError } from "../core/errors.ts";
import { writeAtomically } from "../core/files.ts";
import { quoteAll } from "../core/suggest.ts";
import { formatBytes } from "../display/text.ts";
import { fitToCommit, formatted, readNotebook, runInKernel, sameContent, tutorialPaths } from "./notebook_file.ts";
import { reporting, wantsHelp } from "./task.ts";

const USAGE = `Usage: deno task notebooks [NAME...]

Runs each notebook in notebooks/ whose file name holds a NAME, or all of them, in the Deno kernel.
A file is rewritten only if it ran without an error and its outputs or the formatting of its cells changed.`;

function chosenPaths(names: string[]): string[] {
  const all = tutorialPaths(),
    matching = (name: string): string[] => all.filter((path) => basename(path).includes(basename(name)));
  const unknown = names.find((name) => matching(name).length === 0);
  if (unknown === undefined) return names.length === 0 ? all : [...new Set(names.flatMap(matching))];
  const known = quoteAll(all.map((path) => basename(path)));
  throw new ArgumentError(`Cannot find the notebook "${unknown}": expected part of one of ${known}.`);
}

async function refresh(path: string): Promise<void> {
  const text = formatted(`${JSON.stringify(fitToCommit(await runInKernel(path)), null, 1)}\n`);
  const changed = !sameContent(JSON.parse(text), readNotebook(path));
  if (changed) writeAtomically(path, text);
  console.log(`${basename(path)}: ${changed ? "saved" : "unchanged"}, ${formatBytes(Deno.statSync(path).size)}`);
}

async function main(): Promise<void> {
  if (wantsHelp()) return console.log(USAGE);
  for (const path of chosenPaths(Deno.args)) await reporting(() => refresh(path));
}

if (import.meta.main) await reporting(main);
