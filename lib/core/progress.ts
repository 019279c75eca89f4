import { ArgumentError, describe } from "./errors.ts";
import { inNotebook } from "./show.ts";

/** Where a progress line goes. */
export interface ProgressOutput {
  /** Whether a carriage return redraws the line. A log file gets a line now and then instead. */
  readonly redraws: boolean;
  /** Writes text at once, adding no line end. */
  write(text: string): void;
}

/** Options of {@linkcode Progress}. */
export interface ProgressOptions {
  /** The cell's output in a notebook, and standard error elsewhere, by default. */
  output?: ProgressOutput;
  /** The clock, in milliseconds. */
  now?: () => number;
}

const QUIET_MS = 1000, REDRAW_MS = 200, LOG_MS = 10_000, BAR_CELLS = 20;

/**
 * A progress line for a notebook or a terminal. It stays silent for the first second, and works in synchronous loops.
 *
 * ```ts
 * using progress = new Progress("Reading frames", 200);
 * for (let frame = 0; frame < 200; frame++) progress.advance();
 * ```
 */
export class Progress {
  readonly #label: string;
  readonly #total: number | null;
  readonly #output: ProgressOutput;
  readonly #now: () => number;
  readonly #start: number;
  #nextDraw: number;
  #done = 0;
  #note = "";
  /** The length of the longest line drawn, which the next must cover. */
  #drawn = 0;

  /** `total` is the amount of work, or `null` where that is not known. */
  constructor(label: string, total: number | null = null, options: ProgressOptions = {}) {
    if (total !== null && !(total >= 0)) {
      throw new ArgumentError(`Cannot show progress towards ${describe(total)}: expected a number from 0, or null.`);
    }
    this.#label = label;
    this.#total = total;
    this.#output = options.output ?? standardOutput();
    this.#now = options.now ?? (() => performance.now());
    this.#start = this.#now();
    this.#nextDraw = this.#start + QUIET_MS;
  }

  /** Counts more work as done. `note` is shown after the count. */
  advance(amount = 1, note?: string): void {
    this.update(this.#done + amount, note);
  }

  /** Sets how much work is done. `note` is shown after the count. */
  update(done: number, note: string = this.#note): void {
    this.#done = done;
    this.#note = note;
    const now = this.#now();
    if (now < this.#nextDraw) return;
    this.#nextDraw = now + (this.#output.redraws ? REDRAW_MS : LOG_MS);
    this.#draw(now, !this.#output.redraws);
  }

  /** Ends the line, if one was drawn. */
  finish(): void {
    if (this.#drawn > 0) this.#draw(this.#now(), true);
    this.#drawn = 0;
    this.#nextDraw = Infinity;
  }

  /** Calls `finish`, for `using`. */
  [Symbol.dispose](): void {
    this.finish();
  }

  #draw(now: number, endLine: boolean): void {
    const seconds = (now - this.#start) / 1000, done = Math.floor(this.#done), total = this.#total;
    const share = total ? Math.min(1, Math.max(0, this.#done / total)) : 0, cells = Math.round(share * BAR_CELLS);
    const parts = [
      total ? `${"█".repeat(cells)}${"░".repeat(BAR_CELLS - cells)} ${done}/${total}` : `${done}`,
      this.#note,
      `${seconds.toFixed(1)} s`,
      share > 0 && share < 1 ? `about ${Math.ceil(seconds / share - seconds)} s left` : "",
    ];
    const line = `${this.#label} ${parts.filter((part) => part !== "").join(", ")}`;
    this.#drawn = Math.max(this.#drawn, line.length);
    this.#output.write((this.#output.redraws ? `\r${line.padEnd(this.#drawn)}` : line) + (endLine ? "\n" : ""));
  }
}

/**
 * Yields the items, and shows progress if going through them takes over a second.
 *
 * ```ts
 * for (const seed of withProgress([3, 4, 5], "Scenarios")) Math.sqrt(seed);
 * ```
 */
export function* withProgress<T>(items: Iterable<T>, label = "Working"): Generator<T> {
  const sized = items as { length?: number; size?: number };
  const progress = new Progress(label, sized.length ?? sized.size ?? null);
  try {
    for (const item of items) {
      yield item;
      progress.advance();
    }
  } finally {
    progress.finish();
  }
}

function standardOutput(): ProgressOutput {
  if (!inNotebook()) {
    return {
      redraws: Deno.stderr.isTerminal(),
      write: (text) => Deno.stderr.writeSync(new TextEncoder().encode(text)),
    };
  }
  // In the kernel, display updates wait for the event loop and Deno.stdout misses the cell. Only the function behind
  // console.log reaches the cell at once without ending the line, and it is not a public one.
  const runtime = Reflect.get(Deno, Reflect.get(Deno, "internal")) as { core?: { print?(text: string): void } };
  const print = runtime?.core?.print;
  return { redraws: print !== undefined, write: print ?? ((text) => console.log("%s", text.trimEnd())) };
}
