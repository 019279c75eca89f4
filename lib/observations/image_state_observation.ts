import type { NdArray } from "../core/ndarray.ts";
import { type Box, Dict } from "../core/spaces.ts";
import { registerBuiltIns } from "../engine/classes.ts";
import type { Vehicle } from "../engine/vehicle.ts";
import { BaseObservation } from "./base_observation.ts";
import { ImageObservation } from "./image_observation.ts";
import { StateObservation } from "./state_observation.ts";
import type { StateVector } from "./state_vector.ts";

/** A camera's frames beside the car's state. */
export class ImageStateObservation extends BaseObservation {
  /** The part that gives `image`. */
  readonly imgObs: ImageObservation = new ImageObservation(this.engine);
  /** The part that gives `state`. */
  readonly stateObs: StateObservation = new StateObservation(this.engine);

  /** A box for each part. */
  get observationSpace(): Dict<{ image: Box; state: Box }> {
    return new Dict({ image: this.imgObs.observationSpace, state: this.stateObs.observationSpace });
  }

  /** What the agent sees now. */
  observe(vehicle: Vehicle): { image: NdArray; state: StateVector } {
    return { image: this.imgObs.observe(vehicle), state: this.stateObs.observe(vehicle) };
  }
}

registerBuiltIns(ImageStateObservation);
