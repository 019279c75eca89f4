/** The megabytes that the process holds once garbage is collected: its heap, its buffers, and Wasm's memory. */
export function heldMegabytes(): number {
  const collect = Reflect.get(globalThis, "gc");
  if (!collect) throw new Error("Cannot measure memory: run Deno with --v8-flags=--expose-gc.");
  collect();
  collect();
  const { heapUsed, external } = Deno.memoryUsage();
  return (heapUsed + external) / 1e6;
}
