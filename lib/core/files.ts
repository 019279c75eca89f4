import { existsSync, mkdirSync, readdirSync } from "node:fs";
import { basename, dirname, join, resolve } from "node:path";
import { fileURLToPath } from "node:url";
import { ArgumentError, describe, FileError, messageOf } from "./errors.ts";

/** A file's path, or its `file:` URL. */
export type PathLike = string | URL;

/** The largest file that is read whole, unless its reader says otherwise. */
const MAX_FILE_BYTES = 500_000_000;

/** Whether a guess at a path is there. One that Deno may not read is not, and nobody is asked for leave. */
export function isWithinReach(path: string): boolean {
  return Deno.permissions.querySync({ name: "read", path }).state === "granted" && existsSync(path);
}

/** The path with its accents as the disk has them. Archives from macOS store a letter and its accent apart. */
function withAccentsOnDisk(path: string): string {
  const forms = /^[ -~]*$/.test(path) ? [] : [path, path.normalize("NFD"), path.normalize("NFC")];
  return forms.find(isWithinReach) ?? path;
}

/** The absolute path that `path` names. */
export function toPath(path: PathLike): string {
  if (path instanceof URL || (typeof path === "string" && path.startsWith("file://"))) return fileURLToPath(path);
  if (typeof path === "string" && path !== "") return withAccentsOnDisk(resolve(path));
  throw new ArgumentError(`Cannot use ${describe(path)} as a path: expected a string or a file URL.`);
}

/**
 * Where a file is that another file, or custom, names. Windows and macOS overlook letter case and the form of accents,
 * so names that were written there may differ in those. Gives null if there is no such file.
 */
export function locate(path: string): string | null {
  if (existsSync(path)) return path;
  if (path.length > 4096) return null;
  const folder = dirname(path) === path ? null : locate(dirname(path));
  const fold = (name: string): string => name.normalize().toLowerCase(), wanted = fold(basename(path));
  let names: string[] = [];
  try {
    if (folder !== null) names = readdirSync(folder).filter((name) => fold(name) === wanted).sort();
  } catch { /* It is no folder, or may not be listed. */ }
  if (names.length < 2 || names.includes(basename(path))) {
    return names.length === 0 ? null : join(folder!, names.length === 1 ? names[0] : basename(path));
  }
  throw new FileError(`Cannot tell which file "${path}" means: there are "${names.join('" and "')}".`);
}

function reason(error: unknown): string {
  if (error instanceof Deno.errors.NotFound) return "there is no such file";
  if (error instanceof Deno.errors.IsADirectory) return "it is a folder";
  return messageOf(error);
}

/** Reads a whole file, and refuses one of over `limit` bytes unread. `what` says what it should hold, for the error. */
export function readBytes(path: PathLike, what: string, limit = MAX_FILE_BYTES): Uint8Array {
  const file = toPath(path);
  try {
    const { size, isFile, isDirectory } = Deno.statSync(file);
    // A pipe or a device has no size to check, and may never end.
    if (!isFile) throw new Error(isDirectory ? "it is a folder" : "it is a pipe or a device, not a file");
    if (size > limit) throw new Error(`it has ${size} bytes, and the limit is ${limit}`);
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
