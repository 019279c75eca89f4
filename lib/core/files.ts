import { mkdirSync } from "node:fs";
import { basename, dirname, join, resolve } from "node:path";
import { fileURLToPath } from "node:url";
import { ArgumentError, describe, FileError, messageOf } from "./errors.ts";

/** A file's path, or its `file:` URL. */
export type PathLike = string | URL;

/** The absolute path that `path` names. */
export function toPath(path: PathLike): string {
  if (path instanceof URL || (typeof path === "string" && path.startsWith("file://"))) return fileURLToPath(path);
  if (typeof path === "string" && path !== "") return resolve(path);
  throw new ArgumentError(`Cannot use ${describe(path)} as a path: expected a string or a file URL.`);
}

function reason(error: unknown): string {
  if (error instanceof Deno.errors.NotFound) return "there is no such file";
  if (error instanceof Deno.errors.IsADirectory) return "it is a folder";
  return messageOf(error);
}

/** Reads a whole file. `what` says what it should hold, for the error. */
export function readBytes(path: PathLike, what: string): Uint8Array {
  const file = toPath(path);
  try {
    return Deno.readFileSync(file);
  } catch (cause) {
    throw new FileError(`Cannot read ${what} from "${file}": ${reason(cause)}.`, { cause });
  }
}

/** Writes a file whole or not at all, makes its folder if need be, and returns its absolute path. */
export function writeAtomically(path: PathLike, content: Uint8Array | string): string {
  const file = toPath(path);
  const draft = join(dirname(file), `.${basename(file).slice(0, 60)}.${crypto.randomUUID()}.tmp`);
  try {
    mkdirSync(dirname(file), { recursive: true });
    Deno.writeFileSync(draft, typeof content === "string" ? new TextEncoder().encode(content) : content);
    Deno.renameSync(draft, file);
    return file;
  } catch (cause) {
    try {
      Deno.removeSync(draft);
    } catch { /* The draft was never made. */ }
    throw new FileError(`Cannot write "${file}": ${reason(cause)}.`, { cause });
  }
}
