/** Reads the forms in which a value shows itself. */
import type { MimeBundle } from "../../mod.ts";

/** What a notebook would get. */
export function bundleOf(value: object): Promise<MimeBundle> {
  return Reflect.get(value, Symbol.for("Jupyter.display")).call(value);
}

/** The markup that a notebook would get. */
export async function markupOf(value: object): Promise<string> {
  return String((await bundleOf(value))["text/html"]);
}

/** Text that would break out of an element, an attribute or a script. */
export const HOSTILE = `"'></script><img src=x onerror=alert(1)>`;
