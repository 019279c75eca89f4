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
  let file: string | undefined;
  if (path instanceof URL || (typeof path === "string" && /^[a-z][a-z\d]+:\/\//i.test(path))) {
    try {
      file = fileURLToPath(path);
    } catch { /* It names no file of this machine. */ }
  } else if (typeof path === "string" && path !== "") file = resolve(path);
  if (file !== undefined) return withAccentsOnDisk(file);
  throw new ArgumentError(
    `Cannot use ${describe(path instanceof URL ? path.href : path)} as a path: expected a local path or a file URL.`,
  );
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
  if (/^(EEXIST|ENOTDIR)$/.test(Object(error).code)) return "a part of its path is a file, not a folder";
  return messageOf(error);
}

function checkIsFile({ isFile, isDirectory }: Deno.FileInfo): void {
  if (!isFile) throw new Error(isDirectory ? "it is a folder" : "it is a pipe or a device, not a file");
}

/** How the stand-in starts that a clone has for a large file, until Git LFS fetches it. */
const LFS_POINTER = "version https://git-lfs";

/** Reads a whole file, and refuses one of over `limit` bytes unread. `what` says what it should hold, for the error. */
export function readBytes(path: PathLike, what: string, limit = MAX_FILE_BYTES): Uint8Array {
  const file = toPath(path);
  try {
    const info = Deno.statSync(file);
    checkIsFile(info); // A pipe or a device has no size to check, and may never end.
    if (info.size > limit) throw new Error(`it has ${info.size} bytes, and the limit is ${limit}`);
    const bytes = Deno.readFileSync(file);
    if (String.fromCharCode(...bytes.subarray(0, LFS_POINTER.length)) !== LFS_POINTER) return bytes;
    throw new Error('it is only a Git LFS pointer; fetch the file with "git lfs pull"');
  } catch (cause) {
    throw new FileError(`Cannot read ${what} from "${file}": ${reason(cause)}.`, { cause });
  }
}

/** The file that a write to `file` replaces, and its permissions. A rename would put a plain file in a link's place. */
function replaced(file: string): { target: string; mode?: number } {
  if (!isWithinReach(file)) return { target: file };
  const info = Deno.statSync(file);
  checkIsFile(info);
  const target = Deno.lstatSync(file).isSymlink ? Deno.realPathSync(file) : file;
  return { target, mode: info.mode === null ? undefined : info.mode & 0o777 };
}

/** Writes a file whole or not at all, makes its folder if need be, and returns its absolute path. */
export function writeAtomically(path: PathLike, content: Uint8Array | string): string {
  const file = toPath(path);
  let draft: string | undefined;
  try {
    const { target, mode } = replaced(file);
    draft = join(dirname(target), `.${basename(target).slice(0, 60)}.${crypto.randomUUID()}.tmp`);
    mkdirSync(dirname(target), { recursive: true });
    Deno.writeFileSync(draft, typeof content === "string" ? new TextEncoder().encode(content) : content, { mode });
    Deno.renameSync(draft, target);
    return file;
  } catch (cause) {
    try {
      if (draft) Deno.removeSync(draft);
    } catch { /* The draft was never made. */ }
    throw new FileError(`Cannot write "${file}": ${reason(cause)}.`, { cause });
  }
}
