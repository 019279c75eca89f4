import { join } from "node:path";
import type { Notebook } from "../../lib/cli/notebook_file.ts";

/** Saves a notebook in a folder of its own, whose kernel resolves imports as the project does, while `use` runs. */
export async function withNotebook<T>(notebook: Notebook, use: (path: string) => Promise<T>): Promise<T> {
  const folder = Deno.makeTempDirSync({ dir: import.meta.dirname, prefix: ".scratch-" });
  try {
    const path = join(folder, "scratch.ipynb");
    Deno.writeTextFileSync(path, JSON.stringify(notebook));
    return await use(path);
  } finally {
    Deno.removeSync(folder, { recursive: true });
  }
}
