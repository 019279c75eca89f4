/** How a config shows itself, with what differs from the defaults marked. */
import { ConfigMethods } from "../core/config.ts";
import { defaultsOf } from "../core/config_defaults.ts";
import { registerView } from "../core/show.ts";
import { htmlBundle } from "./display.ts";
import { type Html, html } from "./html.ts";
import { folded, heading, marked, note } from "./layout.ts";
import { tableHtml, tableText } from "./table.ts";
import { counted, formatLiteral } from "./text.ts";

/** One key of a config, by its dotted path. */
export interface Setting {
  path: string;
  value: string;
  /** The default, if the value differs from it. */
  was?: string;
}

function leavesOf(config: ConfigMethods, prefix = ""): [string, unknown][] {
  return Object.entries(config).flatMap(([key, value]): [string, unknown][] => {
    if (!(value instanceof ConfigMethods)) return [[prefix + key, value]];
    return value.keys().length > 0 ? leavesOf(value, `${prefix}${key}.`) : [[prefix + key, {}]];
  });
}

function same(a: unknown, b: unknown): boolean {
  if (typeof a !== "object" || typeof b !== "object" || a === null || b === null || a === b) return Object.is(a, b);
  const keys = Object.keys(a);
  return a.constructor === b.constructor && keys.length === Object.keys(b).length &&
    keys.every((key) => same(Reflect.get(a, key), Reflect.get(b, key)));
}

/** Every key of a config. Only an env's config, or a part of one, has defaults to differ from. */
export function settingsOf(config: ConfigMethods): Setting[] {
  const defaults = defaultsOf.get(config), before = defaults && new Map(leavesOf(defaults));
  return leavesOf(config).map(([path, value]) => {
    const setting = { path, value: literal(value) };
    if (!before || same(before.has(path) ? before.get(path) : {}, value)) return setting;
    return { ...setting, was: before.has(path) ? literal(before.get(path)) : "not set" };
  });
}

/** A setting must read exactly as it was given, so a number keeps all its digits. */
function literal(value: unknown): string {
  return typeof value === "number" ? String(value) : formatLiteral(value);
}

/** The keys that differ from the defaults, for a page. */
export function changesHtml(settings: readonly Setting[]): Html {
  const changed = settings.filter(({ was }) => was !== undefined);
  if (changed.length === 0) return note("Every key has its default.");
  return tableHtml(changed.map(({ path, value, was }) => [path, marked(value), was]), ["key", "value", "default"]);
}

/** The keys that differ from the defaults, for a terminal. */
export function changesText(settings: readonly Setting[]): string {
  const changed = settings.filter(({ was }) => was !== undefined);
  return tableText(changed.map(({ path, value, was }) => [`* ${path}`, value, `(default: ${was})`]));
}

function summaryOf(config: ConfigMethods, settings: readonly Setting[]): string {
  const changed = settings.filter(({ was }) => was !== undefined).length;
  return `Config: ${counted(settings.length, "key")}${defaultsOf.has(config) ? `, ${changed} changed` : ""}`;
}

/** More keys than this start folded. */
const LONGEST_OPEN = 24;

registerView(ConfigMethods, {
  text(config) {
    const settings = settingsOf(config), kept = settings.filter(({ was }) => was === undefined);
    const rest = tableText(kept.map(({ path, value }) => [`  ${path}`, value]));
    return [summaryOf(config, settings), changesText(settings), rest].filter(Boolean).join("\n");
  },
  bundle(config) {
    const settings = settingsOf(config), title = heading(summaryOf(config, settings));
    const rows = settings.map(({ path, value, was }) => [path, was === undefined ? value : marked(value)]);
    const changes = defaultsOf.has(config) ? changesHtml(settings) : null, all = tableHtml(rows, ["key", "value"]);
    return htmlBundle(html`${title}${changes}${settings.length > LONGEST_OPEN ? folded("All keys", all) : all}`);
  },
});
