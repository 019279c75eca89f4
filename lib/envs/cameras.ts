/** Where an env meets its cameras. */
import { ConfigError } from "../core/errors.ts";
import type { BaseConfig } from "../engine/config.ts";
import type { Engine } from "../engine/engine.ts";
import type { BaseObservation } from "../observations/base_observation.ts";

/** Adds to `config.sensors` the cameras that other keys imply. It runs once, before the sensors are made. */
export function addImpliedCameras(_config: BaseConfig): void {}

/** The observation of `image_observation: true`. */
export function imageStateObservation(_engine: Engine): BaseObservation {
  throw new ConfigError('Cannot set "image_observation": it is not supported yet.');
}
