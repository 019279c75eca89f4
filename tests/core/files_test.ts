import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { readdirSync } from "node:fs";
import { join } from "node:path";
import { readBytes, toPath, writeAtomically } from "../../lib/core/files.ts";
import { scratchFolder } from "../trace/fixtures.ts";

Deno.test("a write goes through a link, keeps the permissions, and leaves a pipe alone", {
  ignore: Deno.build.os === "windows",
}, () => {
  using folder = scratchFolder();
  const [file, link, pipe] = ["file", "link", "pipe"].map((name) => join(folder.path, name));
  Deno.writeTextFileSync(file, "old", { mode: 0o600 });
  Deno.symlinkSync(file, link);
  execFileSync("mkfifo", [pipe]);
  assert.equal(writeAtomically(link, "new"), link);
  assert.deepEqual([Deno.readTextFileSync(file), Deno.statSync(file).mode & 0o777], ["new", 0o600]);
  assert.throws(() => writeAtomically(pipe, "new"), /it is a pipe or a device/);
  assert.throws(() => writeAtomically(join(file, "inner"), "new"), /a part of its path is a file/);
  assert(Deno.lstatSync(link).isSymlink && Deno.lstatSync(pipe).isFifo);
  assert.deepEqual(readdirSync(folder.path).sort(), ["file", "link", "pipe"]);
});

Deno.test("an address is no path, and a Git LFS pointer is named as one", () => {
  for (const address of ["s3://maps/town.osm", new URL("data:,town")]) {
    assert.throws(() => toPath(address), /^ArgumentError.*town.*expected a local path/);
  }
  using folder = scratchFolder();
  const path = writeAtomically(join(folder.path, "town.osm"), "version https://git-lfs.github.com/spec/v1\nsize 9\n");
  assert.throws(() => readBytes(path, "a map"), /town.osm": it is only a Git LFS pointer/);
});
