import assert from "node:assert/strict";

/** Starts a script that has two workers with an env each, and then does `rest`. */
function start(rest: string): Deno.ChildProcess {
  const code = `
    import { VectorEnv } from ${JSON.stringify(import.meta.resolve("../../mod.ts"))};
    const type = { module: ${JSON.stringify(import.meta.resolve("./own_classes.ts"))}, name: "Touchy" };
    const envs = await VectorEnv.create(type, { physics: "planar" }, { numEnvs: 4, workers: 2 });
    envs.reset();
    console.log("ready");
    ${rest}`;
  return new Deno.Command(Deno.execPath(), { args: ["eval", code], stdout: "piped", stderr: "piped" }).spawn();
}

Deno.test("a script that never closes its envs ends, and logs their set-up once", async () => {
  const { success, stderr } = await start("").output();
  assert(success);
  assert.equal(new TextDecoder().decode(stderr).match(/planar physics/g)?.length, 1);
});

Deno.test("Ctrl-C ends a script whose worker is stuck in a step", { ignore: Deno.build.os === "windows" }, async () => {
  const child = start("envs.step(new Float32Array(8).fill(-1));"), reader = child.stdout.getReader();
  await reader.read();
  child.kill("SIGINT");
  assert.equal((await child.status).signal, "SIGINT");
  await Promise.all([reader.cancel(), child.stderr.cancel()]);
});
