/** Colours TypeScript with the escape codes that terminals and notebooks both read. */
import type { HLJSApi, LanguageFn } from "highlight.js";
import { loadNow } from "../../core/lazy.ts";

/** The ANSI colour code for each of highlight.js's scopes, such as `{ comment: "32" }`. `plain` is for the rest. */
export type ColorScheme = Readonly<Record<string, string>>;

/** The colours for code: keywords blue, comments green, names of classes and functions picked out. */
export const FUNC: ColorScheme = {
  keyword: "34",
  literal: "34",
  number: "34",
  comment: "32",
  string: "38;5;130",
  regexp: "38;5;130",
  built_in: "36",
  title: "35",
  subst: "39",
};

/** The colours for a config: its keys stand out in red, and its comments stand back. */
export const CONFIG: ColorScheme = { ...FUNC, attr: "31", comment: "38;5;244" };

let highlighter: HLJSApi | undefined;

function loadHighlighter(): HLJSApi {
  const load = <T>(url: string): T => loadNow<{ default: T }>(url).default;
  const own = load<HLJSApi>(import.meta.resolve("highlight.js/lib/core")).newInstance();
  own.registerLanguage("typescript", load<LanguageFn>(import.meta.resolve("highlight.js/lib/languages/typescript")));
  return own;
}

const ENTITIES: Record<string, string> = { "&amp;": "&", "&lt;": "<", "&gt;": ">", "&quot;": '"', "&#x27;": "'" };

/** The code with colours. Each line ends with none set, so that lines can be cut out. */
export function highlight(code: string, scheme: ColorScheme): string {
  const markup = (highlighter ??= loadHighlighter()).highlight(code, { language: "typescript" }).value;
  const open: (string | undefined)[] = [scheme.plain];
  return markup.replace(/<span class="(?:hljs-)?(\w*)[^>]*>|<\/span>|([^<]+)/g, (_, scope?: string, text?: string) => {
    const colour = open.at(-1);
    if (text === undefined) {
      if (scope === undefined) open.pop();
      // What is inside a comment, such as a JSDoc tag, stays a comment.
      else open.push(colour !== undefined && colour === scheme.comment ? colour : scheme[scope] ?? colour);
      return "";
    }
    const plain = text.replace(/&[^;]+;/g, (entity) => ENTITIES[entity]);
    return colour === undefined ? plain : plain.replace(/.+/g, (line) => `\x1b[${colour}m${line}\x1b[0m`);
  });
}
