/** What a notebook receives for one object: content by MIME type, with pictures in base64. */
export type MimeBundle = Record<string, string | object>;

/** How the instances of one class show themselves. */
export interface View<T> {
  /** The form for a terminal, which is also a notebook's fallback. */
  text(value: T): string;
  /** The forms for a notebook. */
  bundle?(value: T): MimeBundle | Promise<MimeBundle>;
}

/**
 * The one display hook. Gives every instance of `type`, and of its subclasses, a view in notebooks and in
 * `console.log`. Classes know nothing of their views: `display/` registers them here.
 */
export function registerView<T extends object>(type: { prototype: T }, view: View<T>): void {
  for (const [key, value] of hooksOf(view)) {
    Object.defineProperty(type.prototype, key, { value, configurable: true, writable: true });
  }
}

function hooksOf<T>(view: View<T>): [symbol, (this: T) => unknown][] {
  return [
    [Symbol.for("Deno.customInspect"), function () {
      return view.text(this);
    }],
    [Symbol.for("Jupyter.display"), async function () {
      return { "text/plain": view.text(this), ...await view.bundle?.(this) };
    }],
  ];
}

/** Whether this code runs in Deno's Jupyter kernel. */
export function inNotebook(): boolean {
  try {
    return Deno.jupyter !== undefined;
  } catch {
    return false; // Outside a kernel, reading the property throws.
  }
}
