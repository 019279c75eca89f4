/** What every `deno task` command shares. */
import { resolve } from "node:path";
import { RoadbookError } from "../core/errors.ts";

/** Whether the command line asks for the usage. */
export function wantsHelp(): boolean {
  return Deno.args.includes("--help") || Deno.args.includes("-h");
}

/** A path from the command line. A task runs in the project's folder, and the path is meant from the user's. */
export function userPath(path: string): string {
  return resolve(Deno.env.get("INIT_CWD") ?? ".", path);
}

/** Runs `work`. An error of Roadbook's own is printed without its stack, and gives the status 1. */
export async function reporting(work: () => void | Promise<void>): Promise<void> {
  try {
    await work();
  } catch (error) {
    if (!(error instanceof RoadbookError)) throw error;
    console.error(error.message);
    Deno.exitCode = 1;
  }
}
