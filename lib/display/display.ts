import { type PathLike, writeAtomically } from "../core/files.ts";
import { inNotebook, type MimeBundle, registerView } from "../core/show.ts";
import { Html, html } from "./html.ts";
import { expectOutput } from "./kernel_pause.ts";
import { preformatted } from "./layout.ts";
import { withPlotly } from "./plotly.ts";

/** Something made to be looked at. Leave it as the last expression of a cell, or pass it to `show` or `console.log`. */
export abstract class Display {
  /** The form for a terminal. Its first line stands alone as a summary. */
  abstract toString(): string;

  /** The form for a page. */
  abstract toHtml(): Html;
}

/** Markup as a notebook output. The first to hold a chart carries the chart library too. */
export function htmlBundle(content: Html): MimeBundle {
  // The classes keep MathJax from reading users' dollar signs as formulas.
  const { markup } = withPlotly(html`<div class="roadbook tex2jax_ignore mathjax_ignore">${content}</div>`);
  expectOutput(markup.length);
  return { "text/html": markup };
}

registerView(Display, { text: (display) => display.toString(), bundle: (display) => htmlBundle(display.toHtml()) });

const DISPLAY_HOOK = Symbol.for("Jupyter.display");

/** The function that gives a value's notebook output, if it has one. */
export function hookOf(value: unknown): (() => MimeBundle | Promise<MimeBundle>) | undefined {
  return Reflect.get(Object(value), DISPLAY_HOOK)?.bind(value);
}

/**
 * Shows values from anywhere in a cell, where only the last expression shows by itself. In a terminal it prints them.
 *
 * ```ts
 * import { Box } from "@roadbook/sim";
 *
 * await show(new Box(0, 1, { shape: [3] }), "and some text");
 * ```
 */
export async function show(...values: unknown[]): Promise<void> {
  for (const value of values) {
    const hook = inNotebook() ? hookOf(value) : undefined;
    if (hook) await Deno.jupyter.display(await hook(), { raw: true });
    else console.log(value);
  }
}

async function pageFormOf(value: unknown): Promise<Html> {
  if (value instanceof Display) return value.toHtml();
  const bundle = await hookOf(value)?.() ?? {};
  if (bundle["text/html"]) return new Html(String(bundle["text/html"]));
  if (bundle["image/png"]) return html`<img src="data:image/png;base64,${bundle["image/png"]}">`;
  return preformatted(typeof value === "string" ? value : Deno.inspect(value));
}

/** Writes values to one HTML file that needs no network, as a notebook would show them. Returns its absolute path. */
export async function saveHtml(path: PathLike, ...values: unknown[]): Promise<string> {
  const parts: Html[] = [];
  for (const value of values) parts.push(html`<section style="margin:16px 0">${await pageFormOf(value)}</section>`);
  const head = new Html('<!DOCTYPE html><meta charset="utf-8"><title>Roadbook</title>');
  const body = withPlotly(html`<main style="font:14px sans-serif">${parts}</main>`, { ownPage: true });
  return writeAtomically(path, `${head}${body}\n`);
}
