import assert from "node:assert/strict";
import { basename, dirname } from "node:path";
import type { Locator, Page } from "playwright-core";
import { setUpJupyter } from "../../lib/cli/jupyter.ts";
import { runInKernel } from "../../lib/cli/notebook_file.ts";
import { withNotebook } from "../kernel/scratch.ts";
import { notebookOf } from "../notebooks/cells.ts";
import { browserTest, countColour, openPage, screenshot } from "./chromium.ts";
import { runAllCells, serveLab } from "./lab.ts";

const RED = [255, 0, 0], GREEN = [0, 255, 0], BLUE = [0, 0, 255], FIRST_SERIES = [0, 114, 178];
const MARKUP = `</script><i id="injected">$x$</i>`;

const CELLS = {
  setUp: `import * as sim from "@roadbook/sim";
    const filled = (colour) => sim.NdArray.zeros([40, 60, 3], "uint8").map((_, i) => colour[i % 3]);
    const frames = ${JSON.stringify([RED, GREEN, BLUE])}.map(filled), markup = ${JSON.stringify(MARKUP)};`,
  picture: `frames[0]`,
  grid: `sim.imshow({ [markup]: frames[1], blue: frames[2] })`,
  gif: `sim.generateGif(frames, { gifName: null, duration: 200 })`,
  player: `sim.player(frames, { labels: ["first", "second", markup], duration: 200 })`,
  chart: `sim.plot({ [markup]: [0, 3, 1] }, { title: markup })`,
  polar: `sim.polarPlot([10, 50, 50, 35, 50, 50], { range: 50 })`,
  config: `new sim.Config({ [markup]: markup })`,
  scene: `sim.view3d(sim.generateMap({ blocks: "S" }), { size: [240, 160] })`,
};

type Name = keyof typeof CELLS;

async function outputOf(page: Page, name: Name): Promise<Locator> {
  const output = page.locator(".jp-Notebook .jp-CodeCell").nth(Object.keys(CELLS).indexOf(name))
    .locator(".jp-OutputArea-output").last();
  await output.waitFor({ timeout: 60_000 });
  return output;
}

/** Waits until an element has shown each colour. */
async function assertShows(element: Locator, colours: number[][], { least = 1000, tolerance = 8 } = {}) {
  for (const end = Date.now() + 20_000; colours.length > 0;) {
    const picture = await screenshot(element);
    colours = colours.filter((colour) => countColour(picture, colour, tolerance) < least);
    assert(colours.length === 0 || Date.now() < end, `It never showed ${JSON.stringify(colours)}.`);
  }
}

/** What holds whether or not scripts run. */
async function checkPictures(page: Page) {
  await assertShows(await outputOf(page, "picture"), [RED]);
  await assertShows(await outputOf(page, "grid"), [GREEN, BLUE]);
  for (const name of ["gif", "player"] as const) await assertShows(await outputOf(page, name), [RED, GREEN, BLUE]);
  for (const name of ["chart", "polar"] as const) {
    await assertShows(await outputOf(page, name), [FIRST_SERIES], { least: 100, tolerance: 70 });
  }
  for (const name of ["grid", "config"] as const) {
    assert((await (await outputOf(page, name)).innerText()).includes(MARKUP), name);
  }
  await assertShows(await outputOf(page, "scene"), [[104, 148, 74]]);
  assert.equal(await page.locator("#injected").count(), 0);
}

async function checkInteraction(page: Page) {
  const player = await outputOf(page, "player"), chart = await outputOf(page, "chart");
  await player.locator("input[type=range]").fill("2");
  assert.equal(await player.locator("button").innerText(), "Play");
  assert((await player.innerText()).includes(MARKUP));
  assert(countColour(await screenshot(player), BLUE) >= 2000);
  await player.locator("button").click();
  await assertShows(player, [GREEN]);

  assert.equal(await chart.locator(".gtitle").textContent(), MARKUP);
  await chart.locator(".nsewdrag").hover({ force: true });
  await chart.locator(".nsewdrag").hover({ force: true, position: { x: 5, y: 230 } });
  await chart.locator(".hovertext").waitFor();
  assert(await chart.locator("img").isHidden());
  await (await outputOf(page, "polar")).locator(".polarlayer .js-line").waitFor({ state: "attached" });
  await (await outputOf(page, "scene")).scrollIntoViewIfNeeded();
  await page.waitForFunction(`document.querySelector(".roadbook-view iframe")?.style.opacity === "1"`, null, {
    timeout: 120_000,
  });
}

browserTest(
  "a notebook of every kind of display",
  (browser, test) =>
    withNotebook(notebookOf(...Object.values(CELLS)), async (path) => {
      Deno.writeTextFileSync(path, JSON.stringify(await runInKernel(path)));
      const { python, env } = setUpJupyter(), exported = path.replace(/ipynb$/, "html");
      const { success } = await new Deno.Command(python, { args: ["-m", "nbconvert", "--to=html", path], env })
        .output();
      assert(success);

      await test.step("draws and responds in an HTML export, with no network", async () => {
        const { page } = await openPage(browser, exported);
        await checkPictures(page);
        await checkInteraction(page);
        await page.close();
      });

      await test.step("draws in that export with scripts off", async () => {
        const { page } = await openPage(browser, exported, { scripts: false });
        await checkPictures(page);
        await page.close();
      });

      await using lab = await serveLab(dirname(path));
      const { page, blocked } = await openPage(browser, lab.urlOf(basename(path)), { height: 2400 });

      await test.step("draws in JupyterLab as saved and untrusted", async () => {
        await checkPictures(page);
        assert.equal(await page.locator(".jp-OutputArea-output script").count(), 0);
      });

      await test.step("draws and responds in JupyterLab once it has run", async () => {
        await runAllCells(page);
        await checkInteraction(page);
        await checkPictures(page);
        assert.deepEqual(blocked, []);
      });
    }),
);
