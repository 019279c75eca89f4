import assert from "node:assert/strict";
import { fileURLToPath } from "node:url";
import { inFolder } from "../map/lanelet/osm_text.ts";

function statedLimits(): Record<string, number> {
  const page = Deno.readTextFileSync(new URL("../../docs/limits.md", import.meta.url));
  const rows = [...page.matchAll(/^\| (.*?) +\| +([\d,]+) \|$/gm)];
  return Object.fromEntries(rows.map(([, name, figure]) => [name, Number(figure.replaceAll(",", ""))]));
}

Deno.test(
  "just past each stated limit comes an error that gives it, under a cap on memory and time",
  inFolder(async (folder) => {
    const limits = statedLimits(), script = fileURLToPath(new URL("past_limits.ts", import.meta.url));
    const { success, stdout, stderr } = await new Deno.Command(Deno.execPath(), {
      args: ["run", "-A", "--v8-flags=--max-old-space-size=512", script, folder, JSON.stringify(limits)],
      signal: AbortSignal.timeout(180_000),
    }).output();
    assert(success, new TextDecoder().decode(stderr));
    const { refusals, peakBytes } = JSON.parse(new TextDecoder().decode(stdout));
    assert.deepEqual(Object.keys(refusals), Object.keys(limits));
    const unclear = Object.entries(refusals).filter(([name, text]) => !new RegExp(`\\b${limits[name]}\\b`).test(text));
    assert.deepEqual(unclear, []);
    assert(peakBytes < 1.5e9, `It took ${peakBytes} bytes.`);
  }),
);
