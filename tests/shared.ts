/** Access to the reference material beside the checkout, which tests read in place. */
import { existsSync } from "node:fs";
import { fileURLToPath } from "node:url";

/** The path of a file in the shared folder. */
export function sharedPath(relative: string): string {
  return fileURLToPath(new URL(`../../shared/${relative}`, import.meta.url));
}

const skip = !existsSync(sharedPath("reference")) && Deno.env.get("CI") !== "true";

/** A test that reads the shared folder. It is skipped where that is absent, except in CI, where it then fails. */
export function sharedTest(name: string, fn: (context: Deno.TestContext) => void | Promise<void>): void {
  Deno.test({ name, ignore: skip, fn });
}
