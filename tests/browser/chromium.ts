/** Starts a headless Chromium for tests, and opens pages in it that can reach this machine only. */
import { existsSync } from "node:fs";
import { delimiter, join } from "node:path";
import { pathToFileURL } from "node:url";
import { type Browser, chromium, type Locator, type Page } from "playwright-core";
import type { NdArray } from "../../lib/core/ndarray.ts";
import { decodePng } from "../../lib/formats/png.ts";

const NAMES = ["chromium", "chromium-browser", "google-chrome", "google-chrome-stable"];
const PLACES = [
  "/Applications/Chromium.app/Contents/MacOS/Chromium",
  "/Applications/Google Chrome.app/Contents/MacOS/Google Chrome",
  "C:\\Program Files\\Google\\Chrome\\Application\\chrome.exe",
];
const FLAGS = [
  "--disable-background-networking",
  "--disable-component-update",
  "--disable-sync",
  "--disable-quic",
  "--no-first-run",
  "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE localhost, EXCLUDE 127.0.0.1",
  "--use-angle=swiftshader", // WebGL with no GPU.
  "--enable-unsafe-swiftshader",
];

function onPath(name: string) {
  return (Deno.env.get("PATH") ?? "").split(delimiter).map((folder) => join(folder, name)).find(existsSync);
}

/** The browser that `CHROMIUM` names, or an installed one. As root on Debian, as in CI, a missing one is installed. */
export function chromiumPath(): string {
  const find = () => Deno.env.get("CHROMIUM") || NAMES.map(onPath).find(Boolean) || PLACES.find(existsSync);
  if (!find() && Deno.uid() === 0 && onPath("apt-get")) {
    console.error("Installing Chromium with apt-get.");
    for (const args of [["update"], ["install", "-y", "--no-install-recommends", "chromium", "fonts-dejavu-core"]]) {
      const env = { DEBIAN_FRONTEND: "noninteractive" };
      new Deno.Command("apt-get", { args: ["-qq", ...args], env, stderr: "inherit" }).outputSync();
    }
  }
  const path = find();
  if (path) return path;
  throw new Error(
    "These tests need Chromium or Chrome. Install one (on Debian: sudo apt-get install chromium), or set CHROMIUM to its path.",
  );
}

/** Starts the browser. Close it, or hold it with `await using`. */
export function launchChromium(): Promise<Browser> {
  return chromium.launch({ executablePath: chromiumPath(), args: FLAGS });
}

/** A test that gets a browser of its own. */
export function browserTest(name: string, fn: (browser: Browser, context: Deno.TestContext) => Promise<void>): void {
  Deno.test({ name, sanitizeOps: false, sanitizeResources: false }, async (context) => {
    await using browser = await launchChromium();
    await fn(browser, context);
  });
}

/** Opens a file or a loopback URL. `errors` gathers uncaught errors, and `blocked` the outside URLs that were refused. */
export async function openPage(browser: Browser, target: string, { scripts = true, width = 1200, height = 900 } = {}) {
  const page: Page = await browser.newPage({ javaScriptEnabled: scripts, viewport: { width, height } });
  const errors: string[] = [], blocked: string[] = [];
  page.on("pageerror", (error) => errors.push(error.message));
  const outside = (url: URL) => /^https?:$/.test(url.protocol) && !["127.0.0.1", "localhost"].includes(url.hostname);
  await page.route(outside, (route) => {
    blocked.push(route.request().url());
    return route.abort();
  });
  await page.goto(/^(https?|file):/.test(target) ? target : pathToFileURL(target).href);
  return { page, errors, blocked };
}

/** What an element or a page looks like now, as an (H, W, C) array. */
export async function screenshot(target: Locator | Page): Promise<NdArray<"uint8">> {
  return decodePng(await target.screenshot());
}

export { countColour } from "../observations/colours.ts";
