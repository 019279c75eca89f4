import type { BodySpec } from "../physics/body.ts";
import type { ActorKind, Colour } from "./actor.ts";

/** Every kind of actor but a vehicle. */
export type ObjectKind = Exclude<ActorKind, "vehicle">;

/** Their sizes and masses, which are MetaDrive's, and their paint. Objects that are hit slide to a halt. */
export const OBJECT_MODELS: Readonly<Record<ObjectKind, BodySpec & { colour: Colour }>> = {
  pedestrian: { length: 0.7, width: 0.7, height: 1.75, mass: 70, colour: [204, 70, 140] },
  cyclist: { length: 1.75, width: 0.4, height: 1.75, mass: 80, colour: [130, 90, 200] },
  cone: { length: 0.4, width: 0.4, height: 0.75, mass: 2, drag: 2, colour: [240, 100, 30] },
  warning: { length: 1, width: 1, height: 1.2, mass: 1, drag: 2, colour: [220, 45, 40] },
  barrier: { length: 0.3, width: 2, height: 2, mass: 10, drag: 2, colour: [240, 180, 20] },
  booth: { length: 10, width: 3.5, height: 5, mass: 1e4, colour: [150, 155, 165] },
};
