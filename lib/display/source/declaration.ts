/**
 * Finds where a class or function was written. At run time it knows only its JavaScript, without types or comments.
 * So each declaration of its name is compiled, and the one that gives the same JavaScript is the source.
 */
import { stripTypeScriptTypes } from "node:module";
import { type SourceFile, sourceFiles } from "./files.ts";

/** A declaration with its comments, and the file that holds it. */
export interface Declaration {
  file: SourceFile;
  text: string;
}

const MODIFIERS = "(?:(?:export|default|abstract|public|protected|private|static|override|readonly|async|get|set) +)*";
/** What the name and the modifiers may add to the code that a function knows of itself. */
const SLACK = 60;

/** The code without types, comments or layout, or `null` if it is not whole. A member of a class is wrapped in one. */
function compiled(code: string, member: boolean): string | null {
  try {
    const plain = stripTypeScriptTypes(member ? `class _ {\n${code}\n}` : code, { mode: "transform" });
    const bare = plain.replace(/\/\*[^]*?\*\/|^\s*\/\/.*/gm, "").replace(/[\s;,]/g, "");
    return member ? bare.slice("class_{".length, -1) : bare;
  } catch {
    return null;
  }
}

/** The declaration that starts at `start`, if it compiles to `wanted`. It ends with a brace, or with a line. */
function declarationAt(text: string, start: number, member: boolean, wanted: string): string | null {
  const ends = /\};?|;|(?<![{};,\s]) *$/gm;
  let depth = 0, counted = ends.lastIndex = start;
  for (let end = ends.exec(text); end; end = ends.exec(text)) {
    const stop = ends.lastIndex;
    if (end[0] === "") ends.lastIndex++;
    for (; counted < stop; counted++) depth += text[counted] === "{" ? 1 : text[counted] === "}" ? -1 : 0;
    // Braces in strings upset the count, so a brace that starts its line is always tried.
    if (depth > 0 && !/\n {0,2}\};?$/.test(text.slice(Math.max(start, stop - 5), stop))) continue;
    const code = compiled(text.slice(start, stop), member);
    if (code?.endsWith(wanted)) return text.slice(start, stop);
    if (code !== null && code.length > wanted.length + SLACK) break;
  }
  return null;
}

/** The comment lines just above `start`, and the indentation of its own line. */
function leadIn(text: string, start: number): string {
  const lines = text.slice(0, start).split("\n"), indent = lines.pop()!;
  if (indent.trim() !== "") return "";
  const first = lines.findLastIndex((line) => !/^\s*(\/\/|\/\*|\*)/.test(line)) + 1;
  return [...lines.slice(first), indent].join("\n");
}

/** The source of a class, function or method, or `null` if no file within reach holds it. */
export function findDeclaration(target: CallableFunction | NewableFunction): Declaration | null {
  const own = Function.prototype.toString.call(target);
  const wanted = compiled(`const _ = ${own}`, false)?.slice("const_=".length) ?? compiled(own, true);
  const known = /^class\s+([\w$]+)/.exec(own)?.[1] ?? String(target.name).replace(/^[gs]et /, "");
  if (!wanted || known === "") return null;
  const name = RegExp.escape(known);
  const keyword = "(?:class|function\\s*\\*?|const|let|var)";
  const starts = new RegExp(
    `(?<=(?:^|[{};,])[ \\t]*)${MODIFIERS}(?:(${keyword})\\s+${name}(?![\\w$])|\\*?${name}\\s*[(<=])`,
    "gm",
  );
  for (const file of sourceFiles()) {
    if (!file.text.includes(known)) continue;
    for (const { index, 1: declared } of file.text.matchAll(starts)) {
      const text = declarationAt(file.text, index, declared === undefined, wanted);
      if (text !== null) return { file, text: leadIn(file.text, index) + text };
    }
  }
  return null;
}
