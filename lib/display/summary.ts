import { registerView } from "../core/show.ts";
import { htmlBundle } from "./display.ts";
import { type Html, html } from "./html.ts";
import { heading } from "./layout.ts";

/** Registers a view whose page form is its summary above `body`. */
export function registerSummary<T extends object>(
  type: { prototype: T },
  text: (value: T) => string,
  body: (value: T) => Html,
): void {
  registerView(type, { text, bundle: (value) => htmlBundle(html`${heading(text(value))}${body(value)}`) });
}
