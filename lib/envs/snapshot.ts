import { ArgumentError, describe } from "../core/errors.ts";
import type { Tape } from "../core/tape.ts";

/** The whole state of an env at one moment, from `env.snapshot()`. It lives in memory, and can be restored many times. */
export class Snapshot {
  /** The step that it was taken at. */
  readonly step: number;
  readonly #owner: object;
  readonly #tape: Tape;

  /**
   * Use `env.snapshot()`.
   * @internal
   */
  constructor(owner: object, step: number, tape: Tape) {
    this.step = step;
    this.#owner = owner;
    this.#tape = tape;
  }

  /**
   * The contents of a snapshot that `owner` took, ready to play back.
   * @internal
   */
  static open(snapshot: Snapshot, owner: object): Tape {
    if (!(snapshot instanceof Snapshot)) {
      throw new ArgumentError(`Cannot restore ${describe(snapshot)}: expected what env.snapshot() returned.`);
    }
    if (snapshot.#owner === owner) return snapshot.#tape.rewind();
    throw new ArgumentError("Cannot restore this snapshot: another env took it. Restore it there.");
  }
}
