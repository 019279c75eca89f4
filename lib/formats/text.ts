/** The one place where a user's text file becomes a string. */
import { FileError } from "../core/errors.ts";
import { type PathLike, readBytes, toPath } from "../core/files.ts";
import { Logger } from "../core/log.ts";

/** A fault in a file's content. Its message completes "Cannot read ... from ...:", and {@linkcode reading} adds that. */
export class FormatError extends FileError {}

/** Runs a reader, and puts the file's name and purpose in front of any {@linkcode FormatError}. */
export function reading<T>(path: PathLike, what: string, read: () => T): T {
  try {
    return read();
  } catch (cause) {
    if (!(cause instanceof FormatError)) throw cause;
    throw new FileError(`Cannot read ${what} from "${toPath(path)}": ${cause.message}.`, { cause });
  }
}

const MARKS: [encoding: string, ...bytes: number[]][] = [
  ["utf-32le", 0xff, 0xfe, 0, 0],
  ["utf-32be", 0, 0, 0xfe, 0xff],
  ["utf-8", 0xef, 0xbb, 0xbf],
  ["utf-16le", 0xff, 0xfe],
  ["utf-16be", 0xfe, 0xff],
];

/** The encoding that a byte-order mark names, or that the zero bytes of unmarked UTF-16 and UTF-32 give away. */
function evidentEncoding(bytes: Uint8Array): string | undefined {
  const marked = MARKS.find(([, ...mark]) => mark.every((byte, i) => bytes[i] === byte));
  if (marked) return marked[0];
  const head = bytes.subarray(0, 512), zeros = [0, 0, 0, 0], quarter = head.length / 4;
  head.forEach((byte, i) => zeros[i % 4] += byte === 0 ? 1 : 0);
  const pattern = zeros.map((count) => count > quarter * 0.7 ? "0" : count < quarter * 0.1 ? "x" : "?").join("");
  return { x0x0: "utf-16le", "0x0x": "utf-16be", x000: "utf-32le", "000x": "utf-32be" }[pattern];
}

/** The encoding in an XML declaration. One that was readable as single bytes cannot truly be UTF-16. */
function declaredEncoding(bytes: Uint8Array): string | undefined {
  const head = String.fromCharCode(...bytes.subarray(0, 200));
  const name = /^\s*<\?xml[^>]*?encoding\s*=\s*["']([^"']+)["']/i.exec(head)?.[1].toLowerCase();
  if (name === undefined || /^(utf-?(8|16|32)|(us-)?ascii)/.test(name)) return undefined;
  return name.replace(/^latin[-_]/, "latin").replace(/^cp-?(125\d)$/, "windows-$1").replace(/^cp932$/, "shift_jis");
}

function decodeUtf32(bytes: Uint8Array, littleEndian: boolean): string {
  const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
  const pieces: string[] = [];
  for (let start = 0; start < bytes.length; start += 4096) {
    const length = Math.ceil(Math.min(4096, bytes.length - start) / 4);
    pieces.push(String.fromCodePoint(...Array.from({ length }, (_, i) => view.getUint32(start + 4 * i, littleEndian))));
  }
  return pieces.join("");
}

/** Files that people take for text, by their first bytes. */
const CONTAINERS = {
  "PK\x03\x04": "a zip archive or a spreadsheet's workbook; unpack it, or save it as text",
  "\xd0\xcf\x11\xe0": "an Office document; save it as text",
  "\x1f\x8b": "compressed with gzip; unpack it",
  "{\\rtf": "rich text; save it as plain text",
};

/** The text, or `undefined` if the bytes are not valid in that encoding. */
function tryDecode(bytes: Uint8Array, encoding: string): string | undefined {
  const wide = encoding.startsWith("utf-32");
  let decoder: TextDecoder | undefined;
  try {
    if (!wide) decoder = new TextDecoder(encoding, { fatal: true });
  } catch {
    throw new FormatError(`the encoding "${encoding}" is not known; save the file as UTF-8`);
  }
  try {
    return decoder ? decoder.decode(bytes) : decodeUtf32(bytes, encoding.endsWith("le"));
  } catch {
    return undefined;
  }
}

/** The line of `text`, counted from 1, that holds the character at `offset`. */
export function lineAt(text: string, offset: number): number {
  let line = 1;
  for (let at = text.indexOf("\n"); at >= 0 && at < offset; at = text.indexOf("\n", at + 1)) line++;
  return line;
}

/** Refuses a text that has more than `limit` of the `marks`, before it is split at them. `parts` names what they part. */
export function checkMarks(text: string, marks: string, limit: number, parts: string): void {
  if (text.length <= limit) return;
  let count = 0;
  for (const mark of marks) {
    for (let at = text.indexOf(mark); at >= 0; at = text.indexOf(mark, at + 1)) {
      if (++count > limit) throw new FormatError(`it has over ${limit} ${parts}`);
    }
  }
}

/** How to decode a text. */
export interface TextOptions {
  /** The encoding of a file that has no byte-order mark, such as `"shift_jis"`. */
  encoding?: string;
  /** What to call the text in a warning. */
  name?: string;
}

/**
 * Decodes a text as people save it. Every line of the result ends in `\n`, and marks at either end are gone.
 *
 * The encoding is, in this order: what a byte-order mark or the zero bytes of UTF-16 and UTF-32 show, `encoding`,
 * UTF-8 if the bytes are valid in it, what an XML declaration names, and last Windows-1252, with a warning.
 */
export function decodeText(bytes: Uint8Array, options: TextOptions = {}): string {
  const head = String.fromCharCode(...bytes.subarray(0, 5));
  for (const [mark, kind] of Object.entries(CONTAINERS)) {
    if (head.startsWith(mark)) throw new FormatError(`it is ${kind}`);
  }
  const known = evidentEncoding(bytes) ?? options.encoding?.toLowerCase();
  let text = tryDecode(bytes, known ?? "utf-8"), guessed = false;
  if (text === undefined) {
    const named = known ?? declaredEncoding(bytes);
    guessed = named === undefined;
    text = tryDecode(bytes, named ?? "windows-1252");
    if (text === undefined) throw new FormatError(`it is not valid ${named} text, though it is marked as such`);
  }
  // Some tools pad the end with zeros, or close it with the DOS end-of-file mark.
  let start = 0, end = text.length;
  while (text[start] === "\ufeff") start++;
  while (end > start && (text[end - 1] === "\0" || text[end - 1] === "\x1a")) end--;
  text = text.slice(start, end);
  if (text.includes("\0")) throw new FormatError("it holds binary data, not text");
  if (text.includes("\r")) text = text.replace(/\r{0,2}\n|\r/g, "\n");
  if (guessed) {
    const line = lineAt(text, text.search(/[^\s -~]|\xa0/));
    new Logger("text").warning(
      `Line ${line} of ${options.name ?? "the text"} is not UTF-8, and no encoding is declared, so it was read as ` +
        "Windows-1252. If its letters look wrong, save it as UTF-8.",
    );
  }
  return text;
}

/** Reads a text file with {@linkcode decodeText}. `what` says what it should hold, for the error. */
export function readText(path: PathLike, what: string, options: TextOptions = {}): string {
  const bytes = readBytes(path, what);
  return reading(path, what, () => decodeText(bytes, { name: `"${toPath(path)}"`, ...options }));
}
