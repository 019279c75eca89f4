/** Who steps a VectorEnv's envs: the calling thread, or Workers. */
import { setTimeout as sleep } from "node:timers/promises";
import { MessageChannel, type MessagePort, receiveMessageOnPort, SHARE_ENV, Worker } from "node:worker_threads";
import { ConfigError, messageOf, StateError } from "../core/errors.ts";
import { logLevel } from "../core/log.ts";
import type { ClassRef } from "../engine/classes.ts";
import { shared } from "./batch.ts";
import { pack, type Packed, refuse, unpack } from "./portable.ts";
import { type Board, type EnvClass, type Order, type Outcome, Shard } from "./shard.ts";
import { BARE_ORDERS, type Briefing, MAIL, ORDER, PENDING, ROUND } from "./signals.ts";

/** Outcomes come in the order of the envs. */
export interface Crew {
  build(type: ClassRef<EnvClass>, configs: readonly unknown[]): Promise<Outcome[]>;
  attach(board: Board): void;
  run(order: Order): Outcome[];
  /** Ends its threads at once. */
  dismiss(): void;
}

/** The calling thread, with all the envs. */
export function soloCrew(): Crew {
  const shard = new Shard(0);
  return {
    build: async (type, configs) => [await shard.build(type, configs)],
    attach: (board) => shard.attach(board),
    run: (order) => [shard.run(order)],
    dismiss: () => {},
  };
}

/** How long the caller waits before it looks whether a Worker has died, in milliseconds. */
const PATIENCE = 200;

/**
 * One Worker. A caller that blocks gets no events, so it learns of a death from a file that the Worker keeps locked:
 * the lock goes with the thread, however that ends.
 */
class Hand {
  readonly #worker: Worker;
  readonly #port: MessagePort;
  readonly #path = Deno.makeTempFileSync({ prefix: "roadbook-worker-" });
  readonly #lifeline = Deno.openSync(this.#path, { write: true });
  readonly #envs: string;
  #error: string | null = null;

  constructor(briefing: Omit<Briefing, "port" | "lifeline">, count: number) {
    const { port1, port2 } = new MessageChannel();
    this.#port = port1;
    this.#envs = count > 1 ? `envs ${briefing.first} to ${briefing.first + count - 1}` : `env ${briefing.first}`;
    this.#worker = new Worker(new URL(`./worker${import.meta.url.slice(-3)}`, import.meta.url), {
      workerData: { ...briefing, port: port2, lifeline: this.#path },
      transferList: [port2],
      env: SHARE_ENV, // A copy would need leave to read every variable.
    });
    this.#worker.on("error", (error) => this.#error = messageOf(error));
    this.#worker.unref(); // A script that forgets to close its envs still ends.
  }

  /** Waits for its envs to be made. */
  async built(): Promise<Outcome> {
    try {
      for (;; await sleep(5)) {
        const outcome = this.receive();
        if (outcome) return outcome;
        this.check();
      }
    } finally {
      Deno.removeSync(this.#path);
    }
  }

  /** Throws if it has died. The file is empty until the Worker has locked it. */
  check(): void {
    if (this.#error === null && !(this.#lifeline.statSync().size > 0 && this.#lifeline.tryLockSync(true))) return;
    throw new StateError(`Cannot go on: the worker of ${this.#envs} has died. ${this.#error ?? ""}`.trim());
  }

  attach(board: Board): void {
    this.#worker.postMessage(board);
  }

  send(order: Packed): void {
    this.#port.postMessage(order);
  }

  receive(): Outcome | undefined {
    const received = receiveMessageOnPort(this.#port);
    return received && unpack(received.message) as Outcome;
  }

  dismiss(): void {
    this.#worker.terminate();
    this.#port.close();
    this.#lifeline.close();
  }
}

/** Workers, each with an even share of the envs. */
export class WorkerCrew implements Crew {
  readonly #size: number;
  readonly #signals: Int32Array;
  #hands: Hand[] = [];

  constructor(size: number) {
    this.#size = size;
    this.#signals = shared("int32", MAIL + size);
  }

  async build(type: ClassRef<EnvClass>, configs: readonly unknown[]): Promise<Outcome[]> {
    pack(type, refuse("the env", ConfigError));
    const inConfig = refuse("the config", ConfigError),
      edge = (rank: number) => Math.ceil(rank * configs.length / this.#size);
    const recipes = Array.from(
      { length: this.#size },
      (_, rank) =>
        pack([type, configs.slice(edge(rank), edge(rank + 1))], (value, path) => inConfig(value, path.slice(2))),
    );
    recipes.forEach((recipe, rank) => {
      const briefing = { rank, first: edge(rank), recipe, logLevel: logLevel(), signals: this.#signals };
      this.#hands.push(new Hand(briefing, edge(rank + 1) - edge(rank)));
    });
    const built = this.#hands.map((hand) => hand.built());
    await Promise.allSettled(built);
    return Promise.all(built);
  }

  attach(board: Board): void {
    for (const hand of this.#hands) hand.attach(board);
  }

  run(order: Order): Outcome[] {
    const signals = this.#signals, bare = BARE_ORDERS.findIndex(({ kind }) => kind === order.kind);
    const message = bare < 0 ? pack(order, refuse("the call")) : null;
    // An interrupted cell may have left an order under way.
    if (Atomics.load(signals, PENDING) > 0) this.#wait();
    if (message) {
      for (const hand of this.#hands) hand.send(message);
    }
    signals[ORDER] = message ? BARE_ORDERS.length : bare;
    signals[PENDING] = this.#size;
    Atomics.add(signals, ROUND, 1);
    // The others wake the last, once this thread has left its core. Woken now, it would often queue behind one of them.
    Atomics.notify(signals, ROUND, Math.max(1, this.#size - 1));
    this.#wait();
    return this.#hands.flatMap((hand, rank) => this.#hasAnswered(rank) ? [latest(hand)] : []);
  }

  #hasAnswered(rank: number): boolean {
    return Atomics.load(this.#signals, MAIL + rank) === Atomics.load(this.#signals, ROUND);
  }

  #wait(): void {
    for (let pending; (pending = Atomics.load(this.#signals, PENDING)) > 0;) {
      if (Atomics.wait(this.#signals, PENDING, pending, PATIENCE) !== "timed-out") continue;
      // One that has answered is not waited for, and after "close" it ends by itself.
      this.#hands.forEach((hand, rank) => this.#hasAnswered(rank) || hand.check());
    }
  }

  dismiss(): void {
    for (const hand of this.#hands.splice(0)) hand.dismiss();
  }
}

/** A Worker's newest outcome. Any before it answered an order whose caller was interrupted. */
function latest(hand: Hand): Outcome {
  let outcome = hand.receive()!;
  for (let next; (next = hand.receive());) outcome = next;
  return outcome;
}
