/** JSON as people and Python write it. */
import { messageOf } from "../core/errors.ts";
import type { PathLike } from "../core/files.ts";
import { FormatError, lineAt, reading, readText } from "./text.ts";

/** How deep lists and objects may nest. */
const MAX_JSON_DEPTH = 200;
/** The most values in one file. A list or an object counts twice, for the memory that it takes. */
const MAX_JSON_VALUES = 40_000_000;
/** The most keys in one object. */
const MAX_JSON_KEYS = 1_000_000;

const NAN = "\0NaN";

/** What JSON has for each bare word, in lower case. */
const WORDS = new Map(
  Object.entries({ true: "true", false: "false", null: "null", none: "null", infinity: "1e999", nan: '"\\u0000NaN"' }),
);

const WORD = /[a-z]{3,9}/iy, COMMENT = /\/\/.*|\/\*[^]*?\*\//y;
const QUOTE = 34, COMMA = 44, SLASH = 47, NINE = 57, BACKSLASH = 92, OPEN_LIST = 91, OPEN_OBJECT = 123;
const CLOSE_LIST = 93, CLOSE_OBJECT = 125, APOSTROPHE = 39, SPACE = 32;

/** A stretch of the text, and what strict JSON has in its place. */
type Edit = [start: number, end: number, text: string];

/** Whether a character is a digit, a point or a minus. They are most of a large file. */
function isInNumber(code: number): boolean {
  return code > COMMA && code <= NINE && code !== SLASH;
}

/** Where the string that opens at `start` closes. */
function endOfString(text: string, start: number): number {
  let at = start + 1;
  while (at < text.length && text.charCodeAt(at) !== QUOTE) at += text.charCodeAt(at) === BACKSLASH ? 2 : 1;
  return at;
}

function matchAt(pattern: RegExp, text: string, at: number): string {
  pattern.lastIndex = at;
  return pattern.exec(text)?.[0] ?? "";
}

/** Holds a text to the limits before anything is built from it, and lists the edits that make it strict JSON. */
function survey(text: string): Edit[] {
  /** The keys so far of each open object, and null for each open list. */
  const open: (Set<string> | null)[] = [], edits: Edit[] = [];
  let values = 0, last = COMMA, spareComma = -1;
  for (let at = 0; at < text.length; at++) {
    const code = text.charCodeAt(at);
    if (code <= SPACE) continue;
    if (isInNumber(code)) { while (at + 1 < text.length && isInNumber(text.charCodeAt(at + 1))) at++; }
    else if (code === COMMA) {
      spareComma = last === COMMA || last === OPEN_LIST || last === OPEN_OBJECT ? -1 : at;
      values++;
    } else if (code === QUOTE) {
      const start = at, keys = last === COMMA || last === OPEN_OBJECT ? open.at(-1) : null;
      at = endOfString(text, start);
      if (keys) addKey(keys, text, start, at);
    } else if (code === OPEN_LIST || code === OPEN_OBJECT) {
      if (open.push(code === OPEN_LIST ? null : new Set()) > MAX_JSON_DEPTH) {
        throw new FormatError(`it nests deeper than ${MAX_JSON_DEPTH} levels`);
      }
      values += 2;
    } else if (code === CLOSE_LIST || code === CLOSE_OBJECT) {
      open.pop();
      if (last === COMMA && spareComma >= 0) edits.push([spareComma, spareComma + 1, " "]);
    } else if (code > NINE || code === SLASH || code === APOSTROPHE) {
      const edit = editAt(text, at);
      if (edit) at = edit[1] - 1;
      if (edit && !text.startsWith(edit[2], edit[0])) values += 2, edits.push(edit);
      if (edit?.[2].trim() === "" && values <= MAX_JSON_VALUES) continue;
    }
    if (values > MAX_JSON_VALUES) throw new FormatError(`it has over ${MAX_JSON_VALUES} values`);
    last = code;
  }
  return edits.sort((a, b) => a[0] - b[0]);
}

function addKey(keys: Set<string>, text: string, start: number, end: number): void {
  const key = text.slice(start + 1, end);
  if (keys.has(key)) throw new FormatError(`the key "${key.slice(0, 80)}" comes again on line ${lineAt(text, start)}`);
  if (keys.add(key).size > MAX_JSON_KEYS) throw new FormatError(`an object has over ${MAX_JSON_KEYS} keys`);
}

/** The edit for a comment, a word or an unusual space that starts here. */
function editAt(text: string, at: number): Edit | undefined {
  const word = matchAt(WORD, text, at), known = WORDS.get(word.toLowerCase());
  if (known) return [at, at + word.length, known];
  const blank = /\s/.test(text[at]) ? text[at] : matchAt(COMMENT, text, at);
  if (blank) return [at, at + blank.length, blank.replace(/[^\n]/g, " ")];
  const fault = "'‘’“”„".includes(text[at])
    ? `${text[at]} in place of "`
    : text.startsWith("/*", at) && "an open comment";
  if (fault) throw new FormatError(`it is not valid JSON: line ${lineAt(text, at)} has ${fault}`);
}

/** The parser's message on one line. Where it only quotes the text near the fault, the line number is added. */
function explain(text: string, message: string): string {
  const excerpt = /, (?:\.\.\.)?"([^]*)"(?:\.\.\.)? is not valid JSON$/.exec(message);
  if (message.startsWith("Bad escaped character")) return `${message}; in a path, write / or \\\\ for each \\`;
  if (!excerpt) return message;
  const token = /^Unexpected token '(.)'/.exec(message)?.[1] ?? "";
  const at = text.indexOf(excerpt[1]) + Math.max(0, excerpt[1].indexOf(token, message.includes('..."') ? 10 : 0));
  return `${message.slice(0, excerpt.index)} near line ${lineAt(text, at)}`;
}

/** Parses JSON. Comments, trailing commas and Python's words are accepted too. A key that comes twice is refused. */
export function parseJson(text: string): unknown {
  if (text.trim() === "") throw new FormatError("it is empty");
  const edits = survey(text), hasNaN = edits.some(([, , word]) => word === WORDS.get("nan"));
  const strict = edits.map(([start, , word], i) => text.slice(edits[i - 1]?.[1], start) + word).join("") +
    text.slice(edits.at(-1)?.[1]);
  try {
    return JSON.parse(strict, hasNaN ? (_key, value) => value === NAN ? NaN : value : undefined);
  } catch (cause) {
    throw new FormatError(`it is not valid JSON (${explain(strict, messageOf(cause))})`, { cause });
  }
}

/** Reads a JSON file. `what` says what it should hold, for the error. */
export function readJson(path: PathLike, what: string): unknown {
  return reading(path, what, () => parseJson(readText(path, what)));
}
