import { ArgumentError, describe } from "../core/errors.ts";
import type { Tape } from "../core/tape.ts";
import type { Car } from "./car.ts";
import type { ObjectMesh } from "./object_mesh.ts";
import type { Vec } from "./utils/arguments.ts";

/**
 * A sensor on a car. A subclass implements `capture`, and may override the rest. Add one with `car.attach`.
 *
 * ```ts
 * class Odometer extends BaseSensor<number> {
 *   capture(timestamp: number) {
 *     return this.parent.trace.fSpeed(timestamp);
 *   }
 * }
 * ```
 */
export abstract class BaseSensor<Output = unknown, Settings extends object = Record<string, unknown>> {
  /** The car that carries it. */
  readonly parent: Car;
  /** Its settings. */
  readonly config: Readonly<Settings>;
  /** Its key in the car's `observations`: `config.name`, or else the name of its class. */
  readonly name: string;
  /** A name that no other sensor in its world has. */
  readonly id: string;

  /** A sensor for a car. */
  constructor(attachTo: Car, config: Settings = {} as Settings) {
    if (!attachTo?.parent?.traces) {
      throw new ArgumentError(`Cannot attach a sensor to ${describe(attachTo)}: expected a Car.`);
    }
    this.parent = attachTo;
    this.config = config;
    this.name = (config as { name?: string }).name ?? new.target.name;
    this.id = `${attachTo.id}/${this.name}`;
  }

  /** What it senses at a time of the trace, with the car as far from the recorded path as it is now. */
  abstract capture(timestamp: number): Output;

  /** Called after its car is put at a new place. */
  reset(): void {}

  /** Adds or moves a virtual object, or removes it for `null`. The pose is measured as the car's `relativeState` is. */
  updateSceneObject(_name: string, _sceneObject: ObjectMesh | null, _pose: Vec): void {}

  /** Saves or restores what it remembers from one capture to the next, for a snapshot. */
  exchange(_tape: Tape): void {}

  /** Closes the files that it holds. */
  close(): void {}
}
