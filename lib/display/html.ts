import { Buffer } from "node:buffer";

/** Markup that is safe to put in a page. Make it with {@linkcode html}. */
export class Html {
  /** The markup. */
  readonly markup: string;

  /** Takes `markup` on trust, so it must hold no text of a user's. */
  constructor(markup: string) {
    this.markup = markup;
  }

  /** The markup. */
  toString(): string {
    return this.markup;
  }
}

const ENTITIES: Record<string, string> = { "&": "&amp;", "<": "&lt;", ">": "&gt;", '"': "&#34;", "'": "&#39;" };

/** Text in a form that stays text in an element or a quoted attribute. */
export function escapeHtml(text: string): string {
  return text.replace(/[&<>"']/g, (character) => ENTITIES[character]);
}

function markupOf(value: unknown): string {
  if (value instanceof Html) return value.markup;
  if (Array.isArray(value)) return value.map(markupOf).join("");
  return value === null || value === undefined ? "" : escapeHtml(String(value));
}

/**
 * A template that escapes every value but {@linkcode Html}. Lists are joined, and `null` leaves nothing.
 *
 * ```ts
 * import assert from "node:assert/strict";
 *
 * assert.equal(`${html`<b>${"a < b"}</b>`}`, "<b>a &lt; b</b>");
 * ```
 */
export function html(parts: TemplateStringsArray, ...values: unknown[]): Html {
  // The formatter breaks long templates over lines. That white space means nothing, and would swell every notebook.
  const tight = (part: string): string => part.replace(/(?<=^|>)\s*\n\s*|\s*\n\s*(?=<|$)/g, "");
  return new Html(parts.map((part, i) => tight(part) + markupOf(values[i])).join(""));
}

/** Bytes in base64. */
export function base64(bytes: Uint8Array): string {
  return Buffer.from(bytes.buffer, bytes.byteOffset, bytes.byteLength).toString("base64");
}

/** An `<img>` that holds its file, and so shows in an untrusted notebook and with no network. */
export function embeddedImage(bytes: Uint8Array, mimeType: string, alt: string, enlargedWidth?: number): Html {
  const style = `max-width:100%;margin:0${enlargedWidth ? `;width:${enlargedWidth}px;image-rendering:pixelated` : ""}`;
  return html`<img src="data:${mimeType};base64,${base64(bytes)}" alt="${alt}" style="${style}">`;
}

/** A script. `code` must be the project's own: pass users' values with {@linkcode scriptData}. */
export function script(code: string): Html {
  return new Html(`<script>${code}</script>`);
}

/** A value as JSON in an inert script element, for a {@linkcode script} to read. */
export function scriptData(value: unknown): Html {
  return new Html(`<script type="application/json">${JSON.stringify(value).replaceAll("<", "\\u003c")}</script>`);
}
