import assert from "node:assert/strict";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { decodePng } from "../../lib/formats/png.ts";
import { loadExpert, MetaDriveEnv } from "../../mod.ts";
import { scratchFolder } from "../trace/fixtures.ts";

const PROJECT = fileURLToPath(new URL("../../deno.json", import.meta.url));

/** Runs a task from the folder `cwd`. */
async function taskIn(cwd: string, ...args: string[]) {
  const env = { BROWSER: "none", NO_COLOR: "1", INIT_CWD: cwd };
  const options = { args: ["task", "-q", "--config", PROJECT, ...args], cwd, env };
  const { code, stdout, stderr } = await new Deno.Command(Deno.execPath(), options).output();
  return { code, text: new TextDecoder().decode(stdout) + new TextDecoder().decode(stderr) };
}

const task = (...args: string[]) => taskIn(Deno.cwd(), ...args);

Deno.test("a command has --help, and names a wrong option or value", async () => {
  const help = await task("drive", "--help"), value = await task("verify-image", "--camera", "dept");
  const option = await task("top-down", "--sede=1");
  assert.deepEqual([help.code, value.code, option.code], [0, 2, 2]);
  assert.match(help.text, /^Usage: deno task drive[^]*--observation lidar\|rgb_camera/);
  assert.match(value.text, /--camera "dept".*Did you mean "depth"/);
  assert.match(option.text, /--sede[^]*Usage: deno task top-down/);
});

Deno.test("drive prints its address and the observation's shapes", async () => {
  const { code, text } = await task("drive", "--observation", "rgb_camera", "--map=town", "--steps=2");
  assert.equal(code, 0, text);
  assert.match(text, /image \(300, 400, 3, 3\) and state \(19,\)[^]*http:\/\/127\.0\.0\.1:\d+\/\?token=/);
});

Deno.test("verify-image saves a frame of its camera, in the user's folder", async () => {
  using folder = scratchFolder();
  const { code, text } = await taskIn(folder.path, "verify-image", "--camera", "semantic", "--steps=2", "--out=a.png");
  assert.equal(code, 0, text);
  assert.deepEqual(decodePng(Deno.readFileSync(join(folder.path, "a.png"))).slice(599, 400).toList(), [128, 64, 128]);
});

Deno.test("top-down writes a page with the drive and the channels, in the user's folder", async () => {
  using folder = scratchFolder();
  const { code, text } = await taskIn(folder.path, "top-down", "--map=S", "--steps=3");
  assert.equal(code, 0, text);
  const page = Deno.readTextFileSync(join(folder.path, "top_down.html"));
  assert.match(page, /image\/gif[^]*The observation at step 3[^]*image\/png/);
});

Deno.test("train writes a driver that loads, in the user's folder", async () => {
  using folder = scratchFolder();
  const { code, text } = await taskIn(folder.path, "train", "--steps=1", "driver.npz");
  assert.equal(code, 0, text);
  using env = new MetaDriveEnv({ physics: "planar", log_level: "ERROR" });
  env.reset();
  assert(env.actionSpace.contains(loadExpert(join(folder.path, "driver.npz"))(env.agent)));
});
