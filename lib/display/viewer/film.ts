import type { Figure, Land } from "../../render/gpu/set.ts";
import type { Moment } from "./moment.ts";

/** What the page of a 3D view is given. */
export interface Film {
  land: Land;
  /** By number. Those that no moment has are null. */
  figures: (Figure | null)[];
  daytime: string | null;
  /** One for a scene, and more for a rollout. */
  moments: (Moment & { step: number })[];
  /** The time between two moments. */
  seconds: number;
  /** Where the view starts, and the point that it turns about, from the land's origin. */
  position: number[];
  target: number[];
  /** Whether that point starts out following the agent. */
  follows: boolean;
  /** Degrees across the picture. */
  fov: number;
}
