/** A straight with a slip road that joins it or leaves it. */
import { radians } from "../../../geometry/angles.ts";
import type { Vec2 } from "../../../geometry/vector.ts";
import { type Lane, LineType } from "../../lane.ts";
import type { Road } from "../../road.ts";
import { StraightLane } from "../../straight_lane.ts";
import { DECORATION, type Draft, type Socket } from "../draft.ts";
import { extend, LEFT, RIGHT, stretch, turn } from "../shapes.ts";

const RADIUS = 40;
const ANGLE = radians(10);
/** The straight between a slip road's two bends, and the one at its open end. */
const LINK = 20, STUB = 15;
/** How far a slip road runs along the main road, and how far it moves away. */
const SPAN = Math.sin(ANGLE) * RADIUS * 2 + Math.cos(ANGLE) * LINK + STUB;
const OFFSET = (1 - Math.cos(ANGLE)) * RADIUS * 2 + Math.sin(ANGLE) * LINK;

/** A piece of the main road with `side` as its right-hand line, and no pavement there. */
function mainRoad(draft: Draft, from: string, to: string, lane: StraightLane, side: LineType): Socket {
  return draft.twoWay(from, to, lane, draft.laneCount, { side }, {});
}

/** Where a one-lane main road passes the slip road, only one side paints the centre line. */
function shareCentreLine({ back }: Socket): void {
  if (back.lanes.length === 1) back.lanes[0].lineTypes[0] = LineType.NONE;
}

function slipLane(draft: Draft, lane: Lane, left: LineType): Lane {
  lane.lineTypes = [left, LineType.SOLID];
  draft.check(lane, 0.95 * lane.width / 2);
  return lane;
}

/** Lays lanes end to end through the nodes, and returns the first road. */
function slipRoad(draft: Draft, nodes: string[], lanes: Lane[]): Road {
  return lanes.map((lane, i) => draft.lay(nodes[i], nodes[i + 1], [slipLane(draft, lane, LineType.SOLID)]))[0];
}

/** The wedge that opens or closes the extra lane. As in MetaDrive it points along x, whichever way the road runs. */
function taper(draft: Draft, start: Vec2, kind: "opening" | "closing"): StraightLane {
  const end: Vec2 = [start[0] + draft.parameters.extension_length, start[1]];
  const lane = new StraightLane(start, end, draft.outerLane.width, { taper: kind });
  lane.lineTypes = [LineType.NONE, LineType.SOLID];
  draft.lay(DECORATION, `${DECORATION}_`, [lane]);
  return lane;
}

/** A slip road joins from the right, through an acceleration lane. */
export function inRamp(draft: Draft): void {
  const { length, extension_length } = draft.parameters, lead = 10, tail = 20;
  const approach = extend(draft.outerLane, SPAN + lead), merging = extend(approach, length + extension_length);
  shareCentreLine(mainRoad(draft, draft.start, draft.node(0, 0), approach, LineType.SOLID));
  const widened = mainRoad(draft, draft.node(0, 0), draft.node(0, 1), merging, LineType.BROKEN).out;
  const exit = mainRoad(draft, draft.node(0, 1), draft.node(0, 2), extend(merging, tail), LineType.SOLID);
  draft.sockets.push(exit);

  const stub = stretch(approach, lead, lead + STUB, OFFSET + approach.width);
  const towards = turn(stub, LEFT, RADIUS, ANGLE, LINK), alongside = turn(towards.after, RIGHT, RADIUS, ANGLE, length);
  const nodes = [...[0, 1, 2, 3].map((n) => draft.node(1, n)), widened.from];
  draft.respawnRoads.push(slipRoad(draft, nodes, [stub, towards.arc, towards.after, alongside.arc]));
  widened.addLane(slipLane(draft, alongside.after, LineType.BROKEN));
  const closing = taper(draft, alongside.after.end, "closing");
  if (merging.cos < 1 - 1e-6) draft.strays.push(closing);
  draft.spawnRoads = (forward) => forward.filter((road) => road !== exit.out);
}

/** A slip road leaves to the right, through a deceleration lane. */
export function outRamp(draft: Draft): void {
  const { length, extension_length } = draft.parameters, tail = 15;
  const parting = extend(draft.outerLane, length + extension_length), { width } = parting;
  const widened = mainRoad(draft, draft.start, draft.node(0, 0), parting, LineType.BROKEN).out;
  const exit = mainRoad(draft, widened.to, draft.node(0, 1), extend(parting, SPAN + tail), LineType.SOLID);
  shareCentreLine(exit);
  draft.sockets.push(exit);

  const opening = taper(draft, parting.position(0, width), "opening");
  const slowing = new StraightLane(opening.end, parting.position(parting.length, width), width);
  widened.addLane(slipLane(draft, slowing, LineType.BROKEN));
  const away = turn(slowing, RIGHT, RADIUS, ANGLE, LINK), level = turn(away.after, LEFT, RADIUS, ANGLE, STUB);
  slipRoad(draft, [widened.to, ...[0, 1, 2, 3].map((n) => draft.node(1, n))], [
    away.arc,
    away.after,
    level.arc,
    level.after,
  ]);
}
