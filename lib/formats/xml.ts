/** XML without a DTD: only the five built-in entities and numeric references are expanded, and nothing is fetched. */
import type * as Saxes from "saxes";
import type { PathLike } from "../core/files.ts";
import { loadNow } from "../core/lazy.ts";
import { checkMarks, FormatError, lineAt, reading, readText } from "./text.ts";

/** How deep elements may nest. */
const MAX_XML_DEPTH = 200;

/** The most tags in a document that is built whole, such as a rig. */
const MAX_XML_TAGS = 1_000_000;

/** An element's attributes by name. The object has no prototype. */
export type XmlAttributes = Record<string, string | undefined>;

/** What {@linkcode scanXml} calls. `depth` is 0 for the root, and `line` counts from 1. */
export interface XmlVisitor {
  open(name: string, attributes: XmlAttributes, depth: number, line: number): void;
  close?(depth: number): void;
  text?(text: string): void;
}

/** One element of a parsed document. */
export interface XmlElement {
  name: string;
  attributes: XmlAttributes;
  children: XmlElement[];
  /** The text directly inside it, trimmed. */
  text: string;
  /** The line on which its start tag ends. */
  line: number;
}

let saxes: typeof Saxes | undefined;

/** Walks a document without building it. */
export function scanXml(text: string, visitor: XmlVisitor): void {
  const body = text.trimStart(), skipped = lineAt(text, text.length - body.length) - 1;
  if (body === "") throw new FormatError("it is empty");
  if (body[0] !== "<") throw new FormatError(`it is not XML: it starts with ${JSON.stringify(body.slice(0, 20))}`);
  saxes ??= loadNow<typeof Saxes>(import.meta.resolve("saxes"));
  const parser = new saxes.SaxesParser();
  let depth = 0;
  parser.on("error", (cause) => {
    const fault = cause.message.replace(/^\d+:\d+: |\.$/g, "");
    const note = fault.includes("entity") ? "; entities other than the five built into XML are never expanded" : "";
    throw new FormatError(`it is not valid XML at line ${parser.line + skipped}: ${fault}${note}`, { cause });
  });
  parser.on("opentag", (tag) => {
    if (depth >= MAX_XML_DEPTH) throw new FormatError(`its elements nest deeper than ${MAX_XML_DEPTH} levels`);
    visitor.open(tag.name, tag.attributes, depth++, parser.line + skipped);
  });
  parser.on("closetag", () => {
    depth--;
    visitor.close?.(depth);
  });
  if (visitor.text) {
    parser.on("text", visitor.text);
    parser.on("cdata", visitor.text);
  }
  parser.write(body).close();
}

/** Parses a document, and returns its root. */
export function parseXml(text: string): XmlElement {
  checkMarks(text, "<", MAX_XML_TAGS, "tags");
  const document: XmlElement = { name: "", attributes: {}, children: [], text: "", line: 0 }, open = [document];
  scanXml(text, {
    open(name, attributes, _depth, line) {
      const element: XmlElement = { name, attributes, children: [], text: "", line };
      open.at(-1)!.children.push(element);
      open.push(element);
    },
    close() {
      const element = open.pop()!;
      element.text = element.text.trim();
    },
    text: (piece) => open.at(-1)!.text += piece,
  });
  return document.children[0];
}

/** Reads an XML file, and returns its root. `what` says what it should hold, for the error. */
export function readXml(path: PathLike, what: string): XmlElement {
  return reading(path, what, () => parseXml(readText(path, what)));
}

/** Text made safe for an attribute value or an element's content. Characters that XML forbids become U+FFFD. */
export function escapeXml(text: string): string {
  // deno-lint-ignore no-control-regex
  const allowed = text.toWellFormed().replace(/[\0-\x08\x0b\x0c\x0e-\x1f\ufffe\uffff]/g, "\ufffd");
  return allowed.replace(/[&<>"'\t\n\r]/g, (character) => `&#${character.charCodeAt(0)};`);
}
