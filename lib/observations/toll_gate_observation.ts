import { registerBuiltIns } from "../engine/classes.ts";
import type { Engine } from "../engine/engine.ts";
import { type Entry, entry } from "../engine/navigation.ts";
import type { Vehicle } from "../engine/vehicle.ts";
import { LidarStateObservation } from "./lidar_state_observation.ts";

/** Whether a car's route has reached a toll gate, and not yet left it. */
export function isInTollGate(car: Vehicle): boolean {
  return (car.navigation?.currentRefLanes[0] ?? car.lane)?.road.blockId === "$";
}

/** The steps that a car must spend in a toll gate. */
export function minPassSteps(car: Vehicle): number {
  return Reflect.get(car.config, "min_pass_steps") ?? 0;
}

/** The car's state and lidar with no navigation, and then whether it is in a toll gate, and whether it has paid. */
export class TollGateObservation extends LidarStateObservation {
  /** The steps that the car has spent in the gate. */
  stepsInGate: number = 0;

  /** The env makes it. */
  constructor(engine: Engine) {
    super(engine, { navigation_module: null });
  }

  /** {@inheritDoc} */
  override reset(): void {
    this.stepsInGate = 0;
  }

  /** {@inheritDoc} */
  protected override describe(): Entry[] {
    return [
      ...super.describe(),
      entry("in_toll_gate", "Whether the car is in the toll gate", 0, 1),
      entry("toll_paid", "Whether it is there, and has stayed long enough to leave", 0, 1),
    ];
  }

  /** {@inheritDoc} */
  override write(vehicle: Vehicle, out: Float32Array): number {
    const at = super.write(vehicle, out), inside = isInTollGate(vehicle);
    if (inside) this.stepsInGate++;
    out[at] = Number(inside);
    out[at + 1] = Number(inside && this.stepsInGate > minPassSteps(vehicle));
    return at + 2;
  }
}

registerBuiltIns(TollGateObservation);
