import { inNotebook } from "../core/show.ts";
import { hookOf } from "./display.ts";
import { EMBEDDED_PLOTLY } from "./plotly.ts";

/**
 * One output of a cell that is drawn again and again, such as a learning curve. A terminal prints each state.
 *
 * ```ts
 * import { plot } from "@roadbook/sim";
 *
 * const curve = new LiveOutput(), returns = [];
 * for (const value of [1, 4, 9]) {
 *   returns.push(value);
 *   await curve.update(plot(returns));
 * }
 * ```
 */
export class LiveOutput {
  readonly #id = crypto.randomUUID();
  #shown = false;

  /** Shows a value in place of the last. Await it, or nothing appears until the cell ends. */
  async update(value: unknown): Promise<void> {
    if (!inNotebook()) return console.log(value);
    const bundle = {
      ...await hookOf(value)?.() ?? { "text/plain": typeof value === "string" ? value : Deno.inspect(value) },
    };
    const markup = String(bundle["text/html"] ?? ""), library = markup.match(EMBEDDED_PLOTLY)?.[0];
    if (library) {
      // The next state would take the notebook's only copy of Plotly with it.
      bundle["text/html"] = markup.replace(EMBEDDED_PLOTLY, "");
      await Deno.jupyter.display({ "text/html": library }, { raw: true });
    }
    await Deno.jupyter.display(bundle, { raw: true, display_id: this.#id, update: this.#shown });
    this.#shown = true;
  }
}
