import assert from "node:assert/strict";
import { LIST, publicNames } from "./public_names.ts";

function namesIn(lines: string[]): Set<string> {
  return new Set(
    lines.map((line) => line.split(" ")).flatMap(([name, ...members]) => [
      name,
      ...members.map((member) => `${name}#${member}`),
    ]),
  );
}

Deno.test("the public names are those of the list", () => {
  const listed = namesIn(Deno.readTextFileSync(LIST).trim().split("\n")), now = namesIn(publicNames());
  assert(listed.has("MetaDriveEnv") && listed.has("BaseEnv#step") && listed.has("trace.World"));
  assert.deepEqual([...listed.difference(now)], [], "These are gone, and users' programs may need them.");
  assert.deepEqual([...now.difference(listed)], [], "These are new. To promise them, run tests/public_names.ts.");
});
