import assert from "node:assert/strict";
import { fileURLToPath } from "node:url";

Deno.test("memory levels off over 50 lives of an env with a camera, and over 5,000 resets onto new maps", () => {
  const args = ["run", "-A", "--v8-flags=--expose-gc", fileURLToPath(new URL("../soak/churn.ts", import.meta.url))];
  const { success, stderr } = new Deno.Command(Deno.execPath(), { args }).outputSync();
  assert(success, new TextDecoder().decode(stderr));
});
