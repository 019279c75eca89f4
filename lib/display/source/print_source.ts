import { existsSync } from "node:fs";
import { basename, resolve } from "node:path";
import { ArgumentError, describe } from "../../core/errors.ts";
import { type PathLike, toPath } from "../../core/files.ts";
import { checkByRules, checkValues } from "../../core/options.ts";
import { isPlainObject, STRING, tuple } from "../../core/rules.ts";
import { inNotebook } from "../../core/show.ts";
import { findDeclaration } from "./declaration.ts";
import { PACKAGE_ROOT, readSource, type SourceFile, sourceFiles } from "./files.ts";
import { type ColorScheme, FUNC, highlight } from "./highlight.ts";

/** A class, a method, a function, a module from `import * as`, or a file. A path may start at the package's root. */
export type SourceTarget = object | PathLike;

/** The text with which a range starts, and the first text after that with which it ends. */
export type Markers = readonly [start: string, end: string];

/** Options of {@linkcode printSource}. */
export interface PrintSourceOptions {
  /** The range to show. For a class or function, it may lie anywhere in the same module. */
  startEnd?: Markers;
  /** {@linkcode FUNC} by default. */
  colorscheme?: ColorScheme;
}

const MARKERS = tuple("two strings, [start, end],", STRING, STRING);

function fileAt(path: PathLike): SourceFile {
  const inPackage = typeof path === "string" && PACKAGE_ROOT.protocol === "file:"
    ? [path, path.replace(/\.ts$/, ".js")].map((name) => resolve(toPath(PACKAGE_ROOT), name))
    : [];
  return readSource([toPath(path), ...inPackage].find(existsSync) ?? toPath(path));
}

/** The files that declare a module's exports. One that declares them all is the module itself. */
function filesOf(module: object): SourceFile[] {
  const names = Object.keys(module), files: SourceFile[] = [];
  for (const file of sourceFiles()) {
    const declared = [...file.text.matchAll(/^export (?:(?:abstract|async) )?\w+\*? ([\w$]+)/gm)].map(([, name]) =>
      name
    );
    if (names.length > 0 && names.every((name) => declared.includes(name))) return [file];
    if (names.some((name) => declared.includes(name))) files.push(file);
  }
  return files;
}

/** What to call the target in an error, and the texts in which to look for markers, the narrowest first. */
function textsOf(target: SourceTarget, ranged: boolean): { name: string; texts: string[] } {
  if (typeof target === "string" || target instanceof URL) {
    const { path, text } = fileAt(target);
    return { name: basename(path), texts: [text] };
  }
  if (typeof target === "function") {
    const own = Function.prototype.toString.call(target), name = describe(target);
    if (/\{\s*\[native code\]\s*\}$/.test(own)) {
      throw new ArgumentError(
        `Cannot show the source of ${name}: expected your code or Roadbook's, not a built-in or bound function.`,
      );
    }
    const found = findDeclaration(target);
    return { name, texts: found ? [found.text, found.file.text] : [own] };
  }
  if (Object.prototype.toString.call(target) === "[object Module]") {
    const texts = filesOf(target).map((file) => file.text);
    if (texts.length === 1 || (ranged && texts.length > 1)) return { name: "the module", texts };
    throw new ArgumentError("Cannot show the source of the module: expected one file. Give its path, or two markers.");
  }
  const hint = target === undefined ? " A method is on the prototype, as in MetaDriveEnv.prototype.step." : "";
  throw new ArgumentError(
    `Cannot show the source of ${describe(target)}: expected a class, a method, a function, a module or a path.${hint}`,
  );
}

function between(name: string, texts: string[], [start, end]: Markers): string {
  const missing = (marker: string, where: string): ArgumentError =>
    new ArgumentError(`Cannot show the source of ${name}: expected the marker ${JSON.stringify(marker)} ${where}.`);
  // A name is often mentioned before it is declared, and the declaration is what is meant.
  const declaration = new RegExp(`(?<=\\b(?:const|let|class|function|interface|type) )${RegExp.escape(start)}`);
  const declaring = texts.find((text) => declaration.test(text));
  const text = declaring ?? texts.find((text) => text.includes(start));
  if (text === undefined) throw missing(start, "in it, and it is not there");
  const from = declaring ? text.search(declaration) : text.indexOf(start), to = text.indexOf(end, from + start.length);
  if (to < 0) throw missing(end, `after ${JSON.stringify(start)}, and it is not there`);
  return text.slice(text.lastIndexOf("\n", from) + 1, to + end.length);
}

function dedented(code: string): string {
  const indents = code.match(/^[ \t]*(?=\S)/gm) ?? [];
  const common = indents.reduce((least, indent) => Math.min(least, indent.length), indents[0]?.length ?? 0);
  return code.split("\n").map((line) => line.slice(common)).join("\n").trimEnd();
}

/**
 * The TypeScript of a class, method, function or module, with its types and comments, or the part from the line of one
 * marker to the end of another. Code from a cell has its types and comments once the notebook has been saved.
 */
export function getSource(target: SourceTarget, startEnd?: Markers): string {
  checkValues("show the source", { markers: startEnd }, { markers: MARKERS });
  const { name, texts } = textsOf(target, startEnd !== undefined);
  return dedented(startEnd ? between(name, texts, startEnd) : texts[0]);
}

/**
 * Prints what {@linkcode getSource} gives, in colour. The markers come second, or as the option `startEnd`.
 *
 * ```ts
 * import { CONFIG, NdArray } from "@roadbook/sim";
 *
 * printSource(NdArray.prototype.reshape);
 * printSource("lib/core/log.ts", ["LOG_LEVELS", ";"], { colorscheme: CONFIG });
 * ```
 */
export function printSource(
  target: SourceTarget,
  startEnd?: Markers | PrintSourceOptions | null,
  options: PrintSourceOptions = {},
): void {
  const all =
    (isPlainObject(startEnd) ? startEnd : { ...(startEnd ? { startEnd } : {}), ...options }) as PrintSourceOptions;
  checkByRules("show the source", all, {
    startEnd: MARKERS,
    colorscheme: { expected: "FUNC, CONFIG or the like", test: isPlainObject },
  });
  // A control character in the source must not drive the terminal.
  const code = getSource(target, all.startEnd).replace(/[^\P{Cc}\n\t]/gu, "\uFFFD");
  const coloured = !Deno.noColor && (inNotebook() || Deno.stdout.isTerminal());
  console.log("%s", coloured ? highlight(code, all.colorscheme ?? FUNC) : code);
}
