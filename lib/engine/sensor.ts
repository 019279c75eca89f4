import type { NdArray } from "../core/ndarray.ts";
import type { Tape } from "../core/tape.ts";
import type { ClassRef } from "./classes.ts";
import type { Engine } from "./engine.ts";

/** Something that measures the world. An env makes one for each entry of `sensors`, and its agents share them. */
export abstract class Sensor {
  /** The world that it measures. */
  readonly engine: Engine;

  /** The rest of its entry in `sensors` follows `engine` as further arguments. */
  constructor(engine: Engine) {
    this.engine = engine;
  }

  /** Takes one measurement. */
  abstract perceive(options?: object): NdArray;

  /** Called at the start of each episode, once the actors are placed. */
  reset(): void {}

  /** Called at the end of each step, before observations are made. */
  afterStep(): void {}

  /** Saves or restores whatever state it keeps from step to step. */
  exchange(_tape: Tape): void {}

  /** Frees what it holds. It may be used again after the next `reset`. */
  close(): void {}
}

/** A class of sensors. */
export type SensorClass = new (engine: Engine, ...args: never[]) => Sensor;

/** An entry of `sensors`: a class, and its arguments. */
export type SensorSpec = readonly [type: ClassRef<SensorClass>, ...args: unknown[]];
