import assert from "node:assert/strict";
import { basename, join } from "node:path";
import { setUpJupyter } from "../../lib/cli/jupyter.ts";
import { joined, readNotebook, tutorialPaths } from "../../lib/cli/notebook_file.ts";
import { browserTest, openPage, screenshot } from "./chromium.ts";

browserTest(
  "each saved tutorial, exported to HTML, draws its pictures and plays its animations",
  async (browser, test) => {
    const { python, env } = setUpJupyter(), folder = Deno.makeTempDirSync();
    try {
      const args = ["-m", "nbconvert", "--to=html", `--output-dir=${folder}`, ...tutorialPaths()];
      assert((await new Deno.Command(python, { args, env }).output()).success);
      for (const path of tutorialPaths()) {
        await test.step(basename(path), async () => {
          const outputs = readNotebook(path).cells.flatMap((cell) => cell.outputs ?? []);
          const markup = outputs.map(({ data }) => joined(data?.["text/html"])).join("");
          const { page, errors } = await openPage(browser, join(folder, `${basename(path, ".ipynb")}.html`));
          const players = markup.split('<div class="roadbook-player">').length - 1;
          assert.equal(await page.locator(".roadbook-player canvas").count(), players);
          const widths = await page.evaluate<number[]>("[...document.images].map((image) => image.naturalWidth)");
          assert(widths.length > 0 && widths.every((width) => width > 0), `${widths}`);

          for (const animation of await page.locator('.roadbook-player canvas, img[src^="data:image/gif"]').all()) {
            const first = await screenshot(animation), end = Date.now() + 30_000;
            while (first.equals(await screenshot(animation))) assert(Date.now() < end, "An animation stands still.");
          }
          assert.deepEqual(errors, []);
          await page.close();
        });
      }
    } finally {
      Deno.removeSync(folder, { recursive: true });
    }
  },
);
