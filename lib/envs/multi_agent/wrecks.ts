import type { Tape } from "../../core/tape.ts";
import type { Director, Engine } from "../../engine/engine.ts";
import type { Vehicle } from "../../engine/vehicle.ts";

/** The cars of agents that failed. Each stands as an obstacle for some steps, and is then taken away. */
export class Wrecks implements Director {
  readonly #engine: Engine;
  /** In the order that they go. */
  #queue: { car: Vehicle; until: number }[] = [];

  constructor(engine: Engine) {
    this.#engine = engine;
  }

  /** How many there are. */
  get count(): number {
    return this.#queue.length;
  }

  /** Leaves a car standing for `steps` steps. */
  add(car: Vehicle, steps: number): void {
    car.setStatic();
    this.#queue.push({ car, until: this.#engine.episodeStep + steps });
  }

  beforeStep(): void {
    while (this.#queue.length > 0 && this.#queue[0].until <= this.#engine.episodeStep) {
      const { car } = this.#queue.shift()!;
      if (car.cell >= 0) this.#engine.remove(car);
    }
  }

  exchange(tape: Tape): void {
    this.#queue = tape.list(this.#queue);
  }
}
