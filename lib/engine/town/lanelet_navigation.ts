import { ConfigError } from "../../core/errors.ts";
import { radians } from "../../geometry/angles.ts";
import type { Lane } from "../../map/lane.ts";
import { registerBuiltIns } from "../classes.ts";
import { NodeNetworkNavigation } from "../node_navigation.ts";
import type { Vehicle } from "../vehicle.ts";
import { roadsOf, waysFrom } from "./routes.ts";

/** A lane that turns by less than this counts as straight. */
const LEAST_BEND = radians(10);

/** MetaDrive's navigation on lanes of any shape. Its routes are the shortest in metres that the lanes allow. */
export class LaneletNavigation extends NodeNetworkNavigation {
  /** Plans the way to the vehicle's `destination`, if it has one. */
  constructor(vehicle: Vehicle) {
    super(vehicle);
    const { destination } = vehicle.config, lane = vehicle.lane!;
    if (destination === null) return;
    for (const way of waysFrom(lane, vehicle.at.s)) {
      if (way.lane.road.to !== destination) continue;
      this.setRoute(roadsOf(way));
      return;
    }
    throw new ConfigError(
      `Cannot plan a route to the destination ${JSON.stringify(destination)}: no lanes lead there from ${
        JSON.stringify(lane.index)
      }.`,
    );
  }

  /** Whether the vehicle is at the end of the route, and has come there by it. */
  override get arrived(): boolean {
    return super.arrived && (1 - this.routeCompletion) * this.totalLength < 15;
  }

  /** The arc of the same length that turns as far as the lane does. */
  protected override bendOf(lane: Lane): { radius: number; angle: number; direction: 1 | -1 } | null {
    const turn = lane.headingThetaAt(lane.length) - lane.headingThetaAt(0), angle = Math.abs(turn);
    return angle < LEAST_BEND ? null : { radius: lane.length / angle, angle, direction: turn > 0 ? 1 : -1 };
  }
}

registerBuiltIns(LaneletNavigation);
