import type { Vec2 } from "../geometry/vector.ts";
import type { StopPoint } from "../map/scenery.ts";

/** What a traffic light shows. */
export type LightState = "red" | "yellow" | "green" | "unknown";

/** A traffic light. Whoever runs it sets `state`, and saves it in snapshots. */
export interface TrafficLight {
  /** Its name in the map's source. */
  readonly id: string;
  /** The middle of its stop line. */
  readonly position: Readonly<Vec2>;
  /** The direction of the traffic that it controls, in radians. */
  readonly heading: number;
  /** The length of its stop line, in metres. */
  readonly width: number;
  /** What it shows now. */
  state: LightState;
}

/** The light of a stop point, which shows nothing yet. */
export function lightAt({ id, x, y, cos, sin, halfWidth }: StopPoint): TrafficLight {
  return { id, position: [x, y], heading: Math.atan2(sin, cos), width: 2 * halfWidth, state: "unknown" };
}
