/** The source files in which a class or function may have been written. */
import { Buffer } from "node:buffer";
import { existsSync, readdirSync } from "node:fs";
import { basename, dirname, join } from "node:path";
import { fileURLToPath, pathToFileURL } from "node:url";
import { inNotebook } from "../../core/show.ts";
import { readJson } from "../../formats/json.ts";
import { decodeText, readText } from "../../formats/text.ts";

/** A module, or one cell of a notebook. */
export interface SourceFile {
  path: string;
  /** The text as it was written. */
  text: string;
}

/** The root of the package, where `mod.ts` is. */
export const PACKAGE_ROOT: URL = new URL("../../../", import.meta.url);

/** The source map at the end of a packed module. It captures the base64. */
export const INLINE_MAP: RegExp = /\/\/# sourceMappingURL=data:application\/json;base64,(\S+)\s*$/;
const LOCAL_MODULE = /["'](\.{0,2}\/[^"'\n]+\.m?[jt]sx?)["']/g;
const MOST_FILES = 5000;

/** Reads a module. In a packed copy of the package, the TypeScript is in each file's source map. */
export function readSource(path: string): SourceFile {
  const text = readText(path, "source code").replace(/\r\n?/g, "\n"), map = INLINE_MAP.exec(text);
  const original = map && JSON.parse(decodeText(Buffer.from(map[1], "base64"))).sourcesContent?.[0];
  return { path, text: original ?? text };
}

function notebookCells(path: string): SourceFile[] {
  const { cells } = readJson(path, "a notebook") as { cells: { cell_type: string; source: string | string[] }[] };
  const code = cells.filter((cell) => cell.cell_type === "code");
  return code.map((cell) => ({ path, text: [cell.source].flat().join("") }));
}

/** The notebook that is running, if Jupyter names it, or else all those in the kernel's folder. */
function notebookPaths(): string[] {
  const folder = dirname(fileURLToPath(Deno.mainModule)), own = basename(Deno.env.get("JPY_SESSION_NAME") ?? "");
  const names = readdirSync(folder).filter((name) => name.endsWith(".ipynb"));
  return (names.includes(own) ? [own] : names).map((name) => join(folder, name));
}

function importedBy({ path, text }: SourceFile): string[] {
  // A packed file's TypeScript names the `.ts` files that it was made from.
  const packed = (target: string): string => existsSync(target) ? target : target.replace(/\.ts$/, ".js");
  return [...text.matchAll(LOCAL_MODULE)].map(([, name]) => packed(fileURLToPath(new URL(name, pathToFileURL(path)))));
}

/** The caller's files, the saved notebook, the package, and all that they import by path. Each is read when reached. */
export function* sourceFiles(): Generator<SourceFile> {
  const callers = [...(new Error().stack ?? "").matchAll(/(file:\/\/.+?):\d+:\d+/g)].map(([, url]) => url);
  const urls = [...callers, Deno.mainModule, new URL(`mod${import.meta.url.slice(-3)}`, PACKAGE_ROOT).href];
  const paths = urls.filter((url) => url.startsWith("file:")).map((url) => fileURLToPath(url));
  // A Set iterates over entries added on the way, so it is the queue too.
  const queue = new Set([...paths, ...(inNotebook() ? notebookPaths() : [])]);
  for (const path of queue) {
    let files: SourceFile[];
    try {
      files = path.endsWith(".ipynb") ? notebookCells(path) : [readSource(path)];
      if (queue.size < MOST_FILES) { for (const next of files.flatMap(importedBy)) queue.add(next); }
    } catch {
      continue; // A string that only looked like a module, or a file that may not be read. Neither is the source.
    }
    yield* files;
  }
}
