/** JSON as people and Python write it. */
import { messageOf } from "../core/errors.ts";
import type { PathLike } from "../core/files.ts";
import { FormatError, lineAt, reading, readText } from "./text.ts";

/** How deep lists and objects may nest. */
export const MAX_JSON_DEPTH = 200;

// A string, which stays as it is, or one of the things that editors and Python add to JSON.
const STRING = String.raw`"[^"\\\n]*(?:\\.[^"\\\n]*)*"?`;
const COMMENTS = new RegExp(String.raw`${STRING}|//.*|/\*[^]*?(?:\*/|$)`, "g");
const EXTRAS = new RegExp(String.raw`${STRING}|(?<![[{,]\s*),(?=\s*[\]}])|NaN|-?Infinity`, "g");
const NOT_FINITE = "\0number:";

function parseLeniently(text: string): unknown {
  const bare = text.replace(COMMENTS, (token) => token[0] === '"' ? token : token.replace(/[^\n]/g, " "));
  let special = false;
  const strict = bare.replace(EXTRAS, (token) => {
    if (token[0] === '"') return token;
    if (token === ",") return " ";
    special = true;
    return JSON.stringify(NOT_FINITE + token);
  });
  let value: unknown;
  try {
    value = JSON.parse(strict);
  } catch (cause) {
    throw new FormatError(`it is not valid JSON (${explain(strict, messageOf(cause))})`, { cause });
  }
  checkDepth(value);
  const revive = (_key: string, item: unknown): unknown =>
    typeof item === "string" && item.startsWith(NOT_FINITE) ? Number(item.slice(NOT_FINITE.length)) : item;
  return special ? JSON.parse(strict, revive) : value;
}

/** The parser's message on one line. Where it only quotes the text near the fault, the line number is added. */
function explain(text: string, message: string): string {
  const excerpt = /, (?:\.\.\.)?"([^]*)"(?:\.\.\.)? is not valid JSON$/.exec(message);
  if (!excerpt) return message;
  const token = /^Unexpected token '(.)'/.exec(message)?.[1] ?? "";
  const at = text.indexOf(excerpt[1]) + Math.max(0, excerpt[1].indexOf(token, message.includes('..."') ? 10 : 0));
  return `${message.slice(0, excerpt.index)} near line ${lineAt(text, at)}`;
}

function checkDepth(value: unknown, depth = 1): void {
  if (typeof value !== "object" || value === null) return;
  if (depth > MAX_JSON_DEPTH) throw new FormatError(`it nests deeper than ${MAX_JSON_DEPTH} levels`);
  const items = Array.isArray(value) ? value : Object.values(value);
  for (let i = 0; i < items.length; i++) if (typeof items[i] === "object") checkDepth(items[i], depth + 1);
}

/** Parses JSON. Comments, trailing commas and Python's `NaN` and `Infinity` are accepted too. */
export function parseJson(text: string): unknown {
  let value: unknown;
  try {
    value = JSON.parse(text);
  } catch {
    if (text.trim() === "") throw new FormatError("it is empty");
    return parseLeniently(text);
  }
  checkDepth(value);
  return value;
}

/** Reads a JSON file. `what` says what it should hold, for the error. */
export function readJson(path: PathLike, what: string): unknown {
  return reading(path, what, () => parseJson(readText(path, what)));
}
