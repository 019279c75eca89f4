/**
 * Deno's kernel reports a cell as done while its outputs are still queued, and files each under whichever cell is
 * running when it leaves the queue. So "Run All" can put an output under the next cell, and headless runners drop it.
 * A short pause at the end of each cell lets the queue empty. The kernel has no public hook for that.
 */
import { inNotebook } from "../core/show.ts";

const PAUSE_MS = 40, MS_PER_BYTE = 2e-4;

let queuedBytes = 0;

/** Lengthens this cell's pause by the time that a large output takes to leave. */
export function expectOutput(bytes: number): void {
  queuedBytes += bytes;
}

interface Kernel {
  broadcastResult?(...args: unknown[]): Promise<void>;
}

if (inNotebook()) {
  const kernel: Kernel | undefined = Reflect.get(Deno, Reflect.get(Deno, "internal"))?.jupyter;
  const send = kernel?.broadcastResult;
  if (kernel && typeof send === "function") {
    kernel.broadcastResult = async (...args) => {
      await send(...args);
      await new Promise((resolve) => setTimeout(resolve, PAUSE_MS + queuedBytes * MS_PER_BYTE));
      queuedBytes = 0;
    };
  }
}
