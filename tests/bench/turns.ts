/** Compares programs that each need every core, on a machine whose speed drifts: they take short turns. */
import { setTimeout as sleep } from "node:timers/promises";

const TURN_MS = 400;
/** Two processes of one program differ by up to a tenth, for as long as they live. */
const COPIES = 3;

/** A program that writes a byte for each unit of its work. Between turns it is stopped, with its children. */
class Runner {
  readonly #tally = Deno.makeTempFileSync();
  readonly #process: Deno.ChildProcess;
  #family: number[] = [];
  #ended = false;

  constructor(command: string[]) {
    this.#process = new Deno.Command("sh", { args: ["-c", 'exec "$@" > "$0"', this.#tally, ...command] }).spawn();
    this.#process.status.then(() => this.#ended = true);
  }

  get #done(): number {
    if (this.#ended) throw new Error("A program ended while it was being timed.");
    return Deno.statSync(this.#tally).size;
  }

  #signal(signal: Deno.Signal): void {
    for (const pid of this.#family) Deno.kill(pid, signal);
  }

  async start(): Promise<void> {
    while (this.#done === 0) await sleep(50);
    const { pid } = this.#process, { stdout } = await new Deno.Command("pgrep", { args: ["-P", `${pid}`] }).output();
    this.#family = [pid, ...new TextDecoder().decode(stdout).match(/\d+/g)?.map(Number) ?? []];
    this.#signal("SIGSTOP");
  }

  async turn(): Promise<{ units: number; seconds: number }> {
    const before = this.#done, start = performance.now();
    this.#signal("SIGCONT");
    await sleep(TURN_MS);
    this.#signal("SIGSTOP");
    return { units: this.#done - before, seconds: (performance.now() - start) / 1000 };
  }

  async end(): Promise<void> {
    if (!this.#ended) this.#signal("SIGKILL");
    await this.#process.status;
    Deno.removeSync(this.#tally);
  }
}

/** The units a second of each command. Each of its copies warms up for half of `seconds`, and is timed for the rest. */
export async function ratesInTurns(commands: string[][], seconds: number): Promise<number[]> {
  const runners: Runner[] = [], totals = commands.map(() => ({ units: 0, seconds: 0 }));
  const turns = Math.ceil(500 * seconds / TURN_MS);
  try {
    for (const command of Array(COPIES).fill(commands).flat()) {
      runners.push(new Runner(command));
      await runners.at(-1)!.start();
    }
    for (let turn = -turns; turn < turns; turn++) {
      for (const [i, runner] of runners.entries()) {
        const { units, seconds } = await runner.turn(), total = totals[i % commands.length];
        if (turn < 0) continue;
        total.units += units;
        total.seconds += seconds;
      }
    }
  } finally {
    for (const runner of runners) await runner.end();
  }
  return totals.map(({ units, seconds }) => units / seconds);
}

/**
 * The most that two threads which wait for each other can gain on one. A virtual machine's cores change speed apart,
 * and the slower sets the pace. `commands` do the same work, each on a core of its own, and never wait.
 */
export async function lockStepGain(commands: string[][], seconds: number): Promise<number> {
  const runners = commands.map((command) => new Runner(command)), turns = Math.ceil(1000 * seconds / TURN_MS);
  let slowest = 0, mean = 0;
  try {
    for (const runner of runners) await runner.start();
    for (let turn = -turns; turn < turns; turn++) {
      const units = (await Promise.all(runners.map((runner) => runner.turn()))).map(({ units }) => units);
      if (turn < 0) continue;
      slowest += Math.min(...units);
      mean += units.reduce((sum, value) => sum + value) / units.length;
    }
  } finally {
    for (const runner of runners) await runner.end();
  }
  return runners.length * slowest / mean;
}
