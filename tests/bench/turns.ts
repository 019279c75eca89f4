/** Compares programs that each need every core, on a machine whose speed drifts: they take short turns. */
import { setTimeout as sleep } from "node:timers/promises";

const TURN_MS = 400;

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

/** The units a second of each command, over `seconds` of its own turns. As many seconds before them warm it up. */
export async function ratesInTurns(commands: string[][], seconds: number): Promise<number[]> {
  const runners: Runner[] = [], totals = commands.map(() => ({ units: 0, seconds: 0 }));
  const turns = Math.ceil(1000 * seconds / TURN_MS);
  try {
    for (const command of commands) await runners[runners.push(new Runner(command)) - 1].start();
    for (let turn = -turns; turn < turns; turn++) {
      for (const [i, runner] of runners.entries()) {
        const { units, seconds } = await runner.turn();
        if (turn >= 0) totals[i] = { units: totals[i].units + units, seconds: totals[i].seconds + seconds };
      }
    }
  } finally {
    for (const runner of runners) await runner.end();
  }
  return totals.map(({ units, seconds }) => units / seconds);
}
