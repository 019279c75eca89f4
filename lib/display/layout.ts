/**
 * Pieces to lay a view out with. Styles are inline and plain, since an untrusted notebook drops all others, and they
 * leave the text colour alone, so that they suit a dark theme too.
 */
import { type Html, html } from "./html.ts";

/** A bold line above a view. */
export function heading(text: string | Html): Html {
  return html`<div style="font-weight:bold;margin:4px 0">${text}</div>`;
}

/** A small, quiet line. */
export function note(text: string | Html): Html {
  return html`<div style="color:#808080;font-size:90%;margin:2px 0">${text}</div>`;
}

/** Something with a title above it. */
export function titled(title: string | null | undefined, content: Html): Html {
  return title ? html`<div style="text-align:center">${title}</div>${content}` : content;
}

/** Items side by side. They wrap at the edge of the page, and after `columns` items. */
export function grid(items: readonly Html[], columns: number = Infinity): Html {
  const cell = (item: Html): Html =>
    html`<div style="display:inline-block;vertical-align:top;max-width:100%;margin:0 12px 8px 0">${item}</div>`;
  const rows: Html[] = [];
  for (let start = 0; start < items.length; start += columns) {
    rows.push(html`<div>${items.slice(start, start + columns).map(cell)}</div>`);
  }
  return html`${rows}`;
}

/** Content behind a line that the reader clicks to open. */
export function folded(summary: string | Html, content: Html): Html {
  return html`<details><summary style="cursor:pointer">${summary}</summary>${content}</details>`;
}

/** Text in a fixed-width font, with its line breaks. */
export function preformatted(text: string): Html {
  return html`<pre style="margin:0">${text}</pre>`;
}

/** Text picked out with a highlighter. */
export function marked(text: string | Html): Html {
  return html`<b style="background-color:#ffe9a8;color:#222222;padding:0 3px">${text}</b>`;
}
