import type { Space } from "../core/spaces.ts";
import { Part } from "../core/tape.ts";
import type { BaseConfig } from "../engine/config.ts";
import type { Engine } from "../engine/engine.ts";
import type { Vehicle } from "../engine/vehicle.ts";
import type { VehicleSpec } from "../engine/vehicle_config.ts";

/**
 * What one agent sees. Each agent has its own instance. A snapshot covers its public fields.
 *
 * ```ts
 * import { Box, MetaDriveEnv, NdArray, type Vehicle } from "@roadbook/sim";
 *
 * class Speedometer extends BaseObservation {
 *   get observationSpace() {
 *     return new Box(0, Infinity, { shape: [1] });
 *   }
 *   observe(vehicle: Vehicle) {
 *     return NdArray.from([vehicle.speed]);
 *   }
 * }
 * using env = new MetaDriveEnv({ agent_observation: Speedometer, log_level: "ERROR" });
 * env.reset().obs.get(0);
 * ```
 */
export abstract class BaseObservation extends Part {
  readonly #engine: Engine;
  readonly #vehicleConfig: VehicleSpec;

  /** The env makes it, before the first reset. */
  constructor(engine: Engine) {
    super();
    this.#engine = engine;
    this.#vehicleConfig = engine.observed;
  }

  /** The world. */
  get engine(): Engine {
    return this.#engine;
  }

  /** The env's config. */
  get config(): BaseConfig {
    return this.#engine.config;
  }

  /** Its agent's `vehicle_config`, with that agent's entry of `agent_configs` laid over it. */
  get vehicleConfig(): VehicleSpec {
    return this.#vehicleConfig;
  }

  /** The space that every observation lies in. */
  abstract get observationSpace(): Space;

  /** What the agent sees now. Later steps must leave the result alone. */
  abstract observe(vehicle: Vehicle): unknown;

  /** Called before an agent's first observation. By default it resets the observations in its fields. */
  reset(): void {
    for (const value of Object.values(this)) if (value instanceof BaseObservation) value.reset();
  }
}
