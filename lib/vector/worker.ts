/**
 * The script of a `VectorEnv`'s Workers. It is an export only so that packing transpiles it.
 *
 * @module
 */
import { parentPort, receiveMessageOnPort, workerData } from "node:worker_threads";
import { setLogLevel } from "../core/log.ts";
import type { ClassRef } from "../engine/classes.ts";
import "./built_ins.ts";
import { pack, refuse, unpack } from "./portable.ts";
import { type Board, type EnvClass, flatten, type Order, type Outcome, Shard } from "./shard.ts";
import { BARE_ORDERS, type Briefing, MAIL, ORDER, PENDING, ROUND } from "./signals.ts";

/** The last Worker to finish leaves its core to the caller for this many milliseconds. */
const CALLERS_TURN = 1;

/** Holds the locked file, which would be closed if it were collected. */
const held: Deno.FsFile[] = [];

function send({ port, first }: Briefing, { failure, loose, results }: Outcome): void {
  const message = (outcome: Outcome) => pack(outcome, (value) => refuse("what the env gave")(value, []));
  try {
    port.postMessage(message({ failure: failure && { ...failure, error: flatten(failure.error) }, loose, results }));
  } catch (error) {
    port.postMessage(message({ failure: { index: first, error: flatten(error) }, loose: [], results: [] }));
  }
}

function serve(briefing: Briefing, shard: Shard): void {
  const { signals, port, rank } = briefing;
  const receive = (): Order => unpack(receiveMessageOnPort(port)!.message) as Order;
  for (let round = 0;;) {
    while (Atomics.load(signals, ROUND) === round) Atomics.wait(signals, ROUND, round);
    round = Atomics.load(signals, ROUND);
    Atomics.notify(signals, ROUND);
    const order: Order = BARE_ORDERS[signals[ORDER]] ?? receive(), outcome = shard.run(order);
    if (order.kind === "close" || outcome.failure !== null || outcome.loose.length + outcome.results.length > 0) {
      send(briefing, outcome);
      signals[MAIL + rank] = round;
    }
    const last = Atomics.sub(signals, PENDING, 1) === 1;
    if (last) Atomics.notify(signals, PENDING);
    if (order.kind === "close") return;
    if (last) Atomics.wait(signals, ROUND, round, CALLERS_TURN);
    // Work done while others finish, or while the caller learns, is work that no round has to wait for.
    while (Atomics.load(signals, ROUND) === round && shard.prepareOne());
  }
}

const briefing: Briefing = workerData;
held.push(Deno.openSync(briefing.lifeline, { write: true }));
held[0].lockSync(true);
held[0].writeSync(Uint8Array.of(1));
setLogLevel(briefing.logLevel);
const shard = new Shard(briefing.first), [type, configs] = unpack(briefing.recipe) as [ClassRef<EnvClass>, unknown[]];
send(briefing, await shard.build(type, configs));
parentPort!.once("message", (board: Board) => {
  shard.attach(board);
  serve(briefing, shard);
});
