import { ArgumentError, describe } from "../core/errors.ts";
import type { Lane } from "./lane.ts";
import { StraightLane } from "./straight_lane.ts";

/** Lanes side by side, running one way between two nodes. They are listed from the left. */
export class Road {
  /** The node where it starts. */
  readonly from: string;
  /** The node where it ends. */
  readonly to: string;
  /** Its lanes, from the left. */
  readonly lanes: Lane[] = [];
  /** The letter of the block that it belongs to, on a generated map. */
  blockId: string = "";
  /** Whether it runs back towards the start of a generated map. */
  oncoming: boolean = false;
  /** False where its lanes cross, so that a point may lie in two of them. */
  parallel: boolean = true;

  /** A road of these lanes, which it takes as its own. */
  constructor(from: string, to: string, lanes: readonly Lane[]) {
    this.from = from;
    this.to = to;
    for (const lane of lanes) this.addLane(lane);
  }

  /** Adds a lane on the right, while the map is being made. */
  addLane(lane: Lane): void {
    if (lane.id >= 0) {
      throw new ArgumentError(`Cannot put the lane ${describe(lane.index)} in a new road: it belongs to a map.`);
    }
    const first = this.lanes[0];
    if (first instanceof StraightLane && lane instanceof StraightLane) {
      this.parallel &&= first.cos * lane.cos + first.sin * lane.sin > 1 - 1e-9;
    }
    lane.road = this;
    lane.index = [this.from, this.to, this.lanes.length];
    this.lanes.push(lane);
  }
}
