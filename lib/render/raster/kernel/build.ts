/** Compiles the AssemblyScript in this folder to `../kernel.wasm`. */
import asc from "assemblyscript/asc";
import { RoadbookError } from "../../../core/errors.ts";
import { writeAtomically } from "../../../core/files.ts";

/** The committed module. */
export const KERNEL_FILE: URL = new URL("../kernel.wasm", import.meta.url);

/** The module that the source gives. */
export async function compileKernel(): Promise<Uint8Array> {
  let binary = new Uint8Array();
  const flags = "-O3 --enable simd --runtime stub --noAssert --initialMemory 1 --use abort=".split(" ");
  const { error, stderr } = await asc.main([
    "main.as.ts",
    "--baseDir",
    import.meta.dirname!,
    "-o",
    "out.wasm",
    ...flags,
  ], {
    writeFile(_name: string, content: Uint8Array | string): void {
      if (typeof content !== "string") binary = new Uint8Array(content);
    },
  });
  if (error) throw new RoadbookError(`Cannot compile the rasteriser's kernel:\n${stderr}`, { cause: error });
  return binary;
}

if (import.meta.main) console.log(`Wrote ${writeAtomically(KERNEL_FILE, await compileKernel())}`);
