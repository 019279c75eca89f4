import assert from "node:assert/strict";
import { join } from "node:path";
import { decodePng } from "../../lib/formats/png.ts";

async function task(...args: string[]) {
  const options = { args: ["task", "-q", ...args], env: { BROWSER: "none", NO_COLOR: "1" } };
  const { code, stdout, stderr } = await new Deno.Command(Deno.execPath(), options).output();
  return { code, text: new TextDecoder().decode(stdout) + new TextDecoder().decode(stderr) };
}

async function withFile(name: string, use: (path: string) => Promise<void>): Promise<void> {
  const folder = Deno.makeTempDirSync();
  await use(join(folder, name)).finally(() => Deno.removeSync(folder, { recursive: true }));
}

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

Deno.test("verify-image saves a frame of its camera", () =>
  withFile("frame.png", async (path) => {
    const { code, text } = await task("verify-image", "--camera", "semantic", "--steps=2", "--out", path);
    assert.equal(code, 0, text);
    assert.deepEqual(decodePng(Deno.readFileSync(path)).slice(599, 400).toList(), [128, 64, 128]);
  }));

Deno.test("top-down writes a page with the drive and the channels", () =>
  withFile("page.html", async (path) => {
    const { code, text } = await task("top-down", "--map=S", "--steps=3", "--out", path);
    assert.equal(code, 0, text);
    assert.match(Deno.readTextFileSync(path), /image\/gif[^]*The observation at step 3[^]*image\/png/);
  }));
