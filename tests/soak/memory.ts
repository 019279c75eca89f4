import assert from "node:assert/strict";

/** Megabytes held. Only `resident` covers Wasm and native memory, and it is far noisier. */
export interface Held {
  heap: number;
  resident: number;
}

/** What the process holds once garbage is collected. */
export function held(): Held {
  const collect = Reflect.get(globalThis, "gc");
  if (!collect) throw new Error("Cannot measure memory: run Deno with --v8-flags=--expose-gc.");
  collect();
  collect();
  const { heapUsed, external, rss } = Deno.memoryUsage();
  return { heap: (heapUsed + external) / 1e6, resident: rss / 1e6 };
}

/** Asserts that memory has grown by no more than caches and the allocator explain. Returns the growth, as text. */
export function assertFlat(before: Held, after: Held, label: string): string {
  const heap = after.heap - before.heap, resident = after.resident - before.resident;
  const growth = `heap ${heap.toFixed(1)} MB, resident ${resident.toFixed(0)} MB`;
  assert(heap < 8 && resident < 60, `${label} holds more and more memory: ${growth}`);
  return growth;
}
