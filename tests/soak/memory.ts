import assert from "node:assert/strict";

/** The memories of the Wasm modules that start after this one is imported, as Rapier's does. */
const memories: WeakRef<WebAssembly.Memory>[] = [];

WebAssembly.Instance = new Proxy(WebAssembly.Instance, {
  construct(Instance, args) {
    const instance = Reflect.construct(Instance, args), { memory } = instance.exports;
    if (memory instanceof WebAssembly.Memory) memories.push(new WeakRef(memory));
    return instance;
  },
});

/** Megabytes held. `resident` covers native memory too, and swings by 100 MB as V8 resizes its heap. */
export interface Held {
  heap: number;
  wasm: number;
  resident: number;
}

/** What the process holds once garbage is collected. */
export function held(): Held {
  const collect = Reflect.get(globalThis, "gc");
  if (!collect) throw new Error("Cannot measure memory: run Deno with --v8-flags=--expose-gc.");
  collect();
  collect();
  const { heapUsed, external, rss } = Deno.memoryUsage();
  const wasm = memories.reduce((sum, memory) => sum + (memory.deref()?.buffer.byteLength ?? 0), 0);
  return { heap: (heapUsed + external) / 1e6, wasm: wasm / 1e6, resident: rss / 1e6 };
}

/** Asserts that memory has grown by no more than caches and the allocator explain. Returns the growth, as text. */
export function assertFlat(before: Held, after: Held, label: string): string {
  const [heap, wasm, resident] = (["heap", "wasm", "resident"] as const).map((kind) => after[kind] - before[kind]);
  const growth = `heap ${heap.toFixed(1)} MB, Wasm ${wasm.toFixed(1)} of ${after.wasm.toFixed(1)} MB, resident ${
    resident.toFixed(0)
  } MB`;
  assert(heap < 8 && wasm < 8 && resident < 250, `${label} holds more and more memory: ${growth}`);
  return growth;
}
