import assert from "node:assert/strict";
import { compileKernel, KERNEL_FILE } from "../../lib/render/raster/kernel/build.ts";

Deno.test("the committed kernel.wasm is what its source compiles to (if not, run `deno task wasm`)", async () => {
  assert.equal((await compileKernel()).toBase64(), Deno.readFileSync(KERNEL_FILE).toBase64());
});
