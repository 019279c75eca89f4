/** The live view and the 3D view, in Chromium. */
import assert from "node:assert/strict";
import { join } from "node:path";
import type { Browser, Locator, Page } from "playwright-core";
import { MetaDriveEnv, saveHtml, view3d } from "../../mod.ts";
import { until } from "../display/live/watch.ts";
import { browserTest, countColour, openPage, screenshot } from "./chromium.ts";

const ROAD = {
  log_level: "ERROR",
  physics: "planar",
  map: "SSSS",
  traffic_density: 0,
  height_scale: 0,
  random_spawn_lane_index: false,
  window_size: [480, 360],
} as const;
const AGENT = [20, 175, 105], GRASS = [104, 148, 74], DESTINATION = [245, 86, 192];

/** A user's script, whose loop never yields. It prints its address, and then how it ended. */
async function driveIn(browser: Browser, config: object) {
  const code = `
    import { MetaDriveEnv } from ${JSON.stringify(import.meta.resolve("../../mod.ts"))};
    using env = new MetaDriveEnv(${JSON.stringify({ ...ROAD, ...config })});
    env.reset();
    console.log(env.liveView.url);
    for (;;) {
      const { truncated, info } = env.step([0, 0]);
      env.liveView.text = { markup: "<i>text</i>", state: JSON.stringify([...info.action, env.agent.x, env.agent.y]) };
      if (truncated) env.reset();
    }`;
  const child = new Deno.Command(Deno.execPath(), { args: ["eval", code], stdout: "piped", stderr: "piped" }).spawn();
  const url = new TextDecoder().decode((await child.stdout.getReader().read()).value).trim();
  const stop = () => void Promise.try(() => child.kill()).catch(() => {});
  const opened = await openPage(browser, url, { width: 480, height: 360 }).catch((
    error,
  ) => (stop(), Promise.reject(error)));
  const { page } = opened;
  page.setDefaultTimeout(120_000);
  /** Waits until the env reports a state that passes the test. */
  const reaches = (what: string, test: (steering: number, throttle: number, x: number, y: number) => boolean) =>
    until(async () => {
      const state = (await page.locator("#text").textContent())!.split("state: ")[1];
      return state && test(...JSON.parse(state) as [number, number, number, number]);
    }, what);
  return { ...opened, child, reaches, [Symbol.dispose]: stop };
}

const shows = (target: Locator | Page, what: string, colour: number[], test: (count: number) => boolean) =>
  until(async () => test(countColour(await screenshot(target), colour, 14)), what);

browserTest("a person drives a synchronous loop by keyboard", async (browser) => {
  const vehicle_config = { show_line_to_dest: true };
  using run = await driveIn(browser, {
    map: "SC",
    manual_control: true,
    interface_panel: ["lidar", "dashboard"],
    vehicle_config,
  });
  const { page, reaches } = run, { keyboard } = page;
  await shows(page, "the car", AGENT, (count) => count > 500);
  await shows(page, "the line to the destination", DESTINATION, (count) => count > 20);
  for (const id of ["logo", "compass", "dashboard", "fps", "panels canvas"]) await page.locator(`#${id}`).waitFor();
  assert.match(await page.locator("#text").innerText(), /^markup: <i>text<\/i>/);

  await keyboard.down("w");
  await reaches("full throttle", (steering, throttle, x) => steering === 0 && throttle === 1 && x > 7);
  assert(Number(await page.locator("#speed").innerText()) > 5);
  await keyboard.down("ArrowRight");
  await reaches("a turn to the right", (steering) => steering < -0.2);
  await page.evaluate(`dispatchEvent(new Event("blur"))`);
  await reaches("the keys to be let go with the window", (steering, throttle) => steering === 0 && throttle === 0);
  await keyboard.press("r");
  await reaches("a new episode", (_steering, _throttle, x) => Math.abs(x - 5) < 0.1);

  await keyboard.press("p");
  await page.getByText("Paused").waitFor();
  const step = await page.locator("#episode").innerText();
  await keyboard.press("b");
  await shows(page, "the view from above", GRASS, (count) => count > 80_000);
  await keyboard.press("q");
  await shows(page, "the chase again", AGENT, (count) => count > 500);
  const [download] = await Promise.all([page.waitForEvent("download"), keyboard.press("c")]);
  assert.match(download.suggestedFilename(), /^roadbook_0_\d+\.png$/);
  assert.equal(await page.locator("#episode").innerText(), step);
  await keyboard.press("h");
  await page.getByText("Autopilot on or off").waitFor();

  await keyboard.press("Escape");
  await page.getByText("The env has closed.").waitFor();
  assert.match(await new Response(run.child.stderr).text(), /QuitError/);
  assert.deepEqual([run.errors, run.blocked], [[], []]);
});

browserTest("a pad and a wheel drive, and each part of the page can be turned off", async (browser) => {
  const hidden = { show_logo: false, show_fps: false, show_mouse: false, show_interface_navi_mark: false };
  for (
    const [controller, axes, action] of [["xbox", [-1, 0, 0, 0], [Math.SQRT2 - 1, 0.5]], ["steering_wheel", [
      0.5,
      0,
      1,
      -1,
    ], [-0.75, -1]]] as const
  ) {
    const bare = controller === "xbox";
    using run = await driveIn(browser, {
      manual_control: true,
      controller,
      ...bare ? { ...hidden, show_interface: false } : hidden,
    });
    const { page } = run;
    if (!bare) await page.getByText("Press a button on the controller").waitFor();
    const pad = { axes, buttons: Array.from({ length: 8 }, (_, i) => ({ value: i === 7 ? 0.5 : 0 })) };
    await page.evaluate(`navigator.getGamepads = () => [null, ${JSON.stringify(pad)}]`);
    await run.reaches(
      controller,
      (steering, throttle) => Math.hypot(steering - action[0], throttle - action[1]) < 1e-3,
    );
    for (const id of ["logo", "fps", "compass"]) assert(await page.locator(`#${id}`).isHidden(), id);
    assert.equal(await page.locator("#dashboard").isHidden(), bare);
    assert.equal(await page.evaluate(`getComputedStyle(document.querySelector("#view")).cursor`), "none");
    assert.deepEqual(run.errors, []);
    await page.close();
  }
});

browserTest("a 3D view turns and plays with no network, and is a still picture without scripts", async (browser) => {
  using env = new MetaDriveEnv(ROAD);
  env.reset();
  const view = view3d(env, { size: [480, 300] }), folder = Deno.makeTempDirSync();
  for (let step = 0; step < 60; step++) env.step([0, 1]), view.capture();
  const path = await saveHtml(join(folder, "view.html"), view);

  const still = await openPage(browser, path, { scripts: false });
  await shows(still.page.locator("img"), "the car in the still", AGENT, (count) => count > 100);
  assert.equal(await still.page.locator("iframe").count(), 0);

  const { page, errors, blocked } = await openPage(browser, path, { width: 520, height: 360 });
  const frame = page.frameLocator("iframe"), canvas = page.locator("iframe");
  page.setDefaultTimeout(120_000);
  await page.waitForFunction(`document.querySelector("iframe")?.style.opacity === "1"`);
  await page.evaluate(`document.querySelector("img").style.visibility = "hidden"`);
  await shows(canvas, "the car", AGENT, (count) => count > 100);
  const grass = countColour(await screenshot(canvas), GRASS, 14);
  await page.mouse.move(200, 60);
  await page.mouse.down();
  await page.mouse.move(275, 130);
  await page.mouse.up();
  await shows(canvas, "a turned view", GRASS, (count) => Math.abs(count - grass) > 5000);
  await frame.locator("#time").fill("55");
  await frame.getByText("step 55").waitFor();
  await shows(canvas, "the car, followed", AGENT, (count) => count > 100);
  await frame.locator("#mode").selectOption("free");
  await frame.locator("#time").fill("0");
  await shows(canvas, "the car to leave a free view", AGENT, (count) => count === 0);
  await frame.locator("#mode").selectOption("chase");
  await shows(canvas, "the car from close behind", AGENT, (count) => count > 1000);
  await frame.locator("#play").click();
  await frame.getByText("step 60").waitFor();
  assert.deepEqual([errors, blocked], [[], []]);
  Deno.removeSync(folder, { recursive: true });
});
