import { ConfigError } from "../../../core/errors.ts";
import { LineType } from "../../lane.ts";
import type { Road } from "../../road.ts";
import type { StraightLane } from "../../straight_lane.ts";
import { BARE, type Draft, EDGED, type RoadStyle } from "../draft.ts";
import { type BlockLane, extend, LEFT, opposite, QUARTER, RIGHT, turn } from "../shapes.ts";

const EXIT_LENGTH = 4;

/** One end of the aisle, as seen from a bay: its two roads, and the metres of aisle before the turn into the bay. */
interface AisleEnd {
  arriving: Road;
  departing: Road;
  distance: number;
}

/**
 * One bay, with a way in from each end of the aisle and a way out to each. Cars from the `near` end have it on their
 * right. Nodes 1 to 2 are the bay going in, and 5 to 6 the bay going out.
 */
function bay(draft: Draft, number: number, near: AisleEnd, far: AisleEnd): void {
  const { radius, length } = draft.parameters, { width } = draft.outerLane;
  const node = (n: number): string => draft.node(number, n);
  const lay = (from: string, to: string, lane: BlockLane, style: RoadStyle = { ...BARE, unchecked: true }): Road =>
    draft.road(from, to, lane, 1, style);
  /** The road along the aisle up to where the turn starts. */
  const approach = ({ arriving, distance }: AisleEnd, to: string): [string, StraightLane] => {
    const lane = arriving.lanes[0] as StraightLane;
    return distance > 0
      ? [to, lay(arriving.to, to, extend(lane, distance)).lanes[0] as StraightLane]
      : [arriving.to, lane];
  };

  const [nearNode, nearLane] = approach(near, node(0)), inward = turn(nearLane, RIGHT, radius, QUARTER, length);
  lay(nearNode, node(1), inward.arc, near.distance > 0 ? undefined : EDGED);
  lay(node(1), node(2), inward.after, { ...(near.distance > 0 ? BARE : EDGED), centre: LineType.SOLID, white: true });

  const [farNode, farLane] = approach(far, node(3)), across = turn(farLane, LEFT, radius, QUARTER, width);
  lay(farNode, node(4), across.arc);
  lay(node(4), node(1), across.after);

  const outward = opposite(inward.after, 0);
  lay(node(5), node(6), outward, { ...(far.distance > 0 ? BARE : EDGED), unchecked: true });
  const toFar = turn(outward, RIGHT, radius, QUARTER, far.distance || 1);
  if (far.distance > 0) lay(lay(node(6), node(7), toFar.arc).to, far.departing.from, toFar.after, BARE);
  else lay(node(6), far.departing.from, toFar.arc, EDGED);

  const crossing = extend(outward, width), toNear = turn(crossing, LEFT, radius, QUARTER, near.distance || 1);
  lay(node(6), node(8), crossing);
  if (near.distance > 0) lay(lay(node(8), node(9), toNear.arc).to, near.departing.from, toNear.after);
  else lay(node(8), near.departing.from, toNear.arc);
}

/** An aisle with `one_side_vehicle_number` bays on each side, numbered from 1: first the left side, then the right. */
export function parkingLot(draft: Draft): void {
  if (draft.laneCount !== 1) {
    throw new ConfigError(
      `Cannot build the parking block "P": it needs one lane each way, and the road before it has ${draft.laneCount}. ` +
        `Set map_config.lane_num to 1.`,
    );
  }
  const { radius, one_side_vehicle_number: bays } = draft.parameters, { width } = draft.outerLane;
  const aisle = extend(draft.outerLane, 2 * radius + (bays - 1) * width);
  draft.twoWay(draft.start, draft.node(0, 0), aisle, 1, { centre: LineType.BROKEN, side: LineType.NONE, white: true });
  const exit = draft.twoWay(draft.node(0, 0), draft.node(0, 1), extend(aisle, EXIT_LENGTH), 1, {
    centre: LineType.BROKEN,
  });
  draft.sockets.push(exit);

  const ends = [{ arriving: exit.back, departing: exit.out }, {
    arriving: draft.entry.out,
    departing: draft.entry.back,
  }];
  for (const side of [0, 1]) {
    for (let i = 0; i < bays; i++) {
      const near = { ...ends[side], distance: i * width },
        far = { ...ends[1 - side], distance: (bays - 1 - i) * width };
      bay(draft, side * bays + i + 1, near, far);
    }
  }
}
