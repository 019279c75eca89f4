/** A user's folders: a fresh clone of this working tree, and projects that install Roadbook from it. */
import assert from "node:assert/strict";
import { cpSync, existsSync, mkdirSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";

const ROOT = fileURLToPath(new URL("../..", import.meta.url));

/** A folder to run commands in, and the variables that they get. */
export interface Place {
  cwd: string;
  env?: Record<string, string>;
}

/** Runs a command, and gives whether it worked and all that it printed. */
export function attempt({ cwd, env }: Place, command: string, ...args: string[]) {
  const program = command === "deno" ? Deno.execPath() : command;
  const variables = { NO_COLOR: "1", DENO_NO_UPDATE_CHECK: "1", INIT_CWD: cwd, BROWSER: "none", ...env };
  const { success, stdout, stderr } = new Deno.Command(program, { args, cwd, env: variables }).outputSync();
  return { success, output: [stdout, stderr].map((bytes) => new TextDecoder().decode(bytes)).join("") };
}

/** Runs a command that must work. */
export function must(place: Place, command: string, ...args: string[]): string {
  const { success, output } = attempt(place, command, ...args);
  assert(success, `${command} ${args.join(" ")} failed:\n${output.slice(-3000)}`);
  return output;
}

/** A temporary folder with a space and an accent in its name, which holds a repository of the working tree. */
export function workspace() {
  const folder = Deno.realPathSync(Deno.makeTempDirSync({ prefix: "roadbook é " })), origin = join(folder, "origin");
  const files = must({ cwd: ROOT }, "git", "ls-files", "-z", "--cached", "--others", "--exclude-standard").split("\0");
  for (const file of files) {
    if (file !== "" && existsSync(join(ROOT, file))) cpSync(join(ROOT, file), join(origin, file));
  }
  const author = ["-c", "user.name=test", "-c", "user.email=test@example.invalid", "-c", "commit.gpgsign=false"];
  for (const args of [["init", "-q"], ["add", "."], [...author, "commit", "-qm", "Test"]]) {
    must({ cwd: origin }, "git", ...args);
  }
  return { folder, origin, [Symbol.dispose]: () => Deno.removeSync(folder, { recursive: true }) };
}

/** Makes a project's folder, with a copy of one of the scripts beside this file. */
export function project(parent: string, name: string, script: string): string {
  const folder = join(parent, name);
  mkdirSync(folder);
  cpSync(new URL(script, import.meta.url), join(folder, script));
  return folder;
}
