/** Crossroads. Arms 0, 1 and 2 lie to the right, ahead and to the left of arm 3, by which the map comes in. */
import { LineType } from "../../lane.ts";
import type { Road } from "../../road.ts";
import type { StraightLane } from "../../straight_lane.ts";
import { type Draft, EDGED } from "../draft.ts";
import { beside, type BlockLane, extend, LEFT, QUARTER, RIGHT, turn } from "../shapes.ts";

/** The length of a junction's arms, in metres, unless the parameter `arm_length` says otherwise. */
export const ARM_LENGTH = 35;

/** `count` lanes from the leftmost one. */
function fanOut(inner: BlockLane, count: number): BlockLane[] {
  const lanes = [inner];
  while (lanes.length < count) lanes.push(beside(lanes.at(-1)!, 1));
  return lanes;
}

/** Four arms, each joined to the other three, and with `uTurns` to itself. */
export function intersection(draft: Draft, uTurns = draft.parameters.u_turns === 1): void {
  draft.parameters.change_lane_num = 0;
  const { radius, arm_length = ARM_LENGTH } = draft.parameters, count = draft.laneCount, { width } = draft.outerLane;
  const exitNode = (arm: number): string => arm % 4 === 3 ? draft.entry.back.from : draft.node(arm % 4, 0);
  let incoming = draft.entry.out;
  for (let arm = 0; arm < 4; arm++) {
    const lanes = incoming.lanes as StraightLane[], from = incoming.to;
    draft.lay(from, exitNode(arm + 2), fanOut(turn(lanes[0], LEFT, radius + count * width, QUARTER, 1).arc, count));
    if (uTurns) {
      const [inner] = arm === 0 ? draft.entry.lanes : lanes;
      draft.lay(from, exitNode(arm + 3), fanOut(turn(inner, LEFT, width / 2, Math.PI, 1).arc, count));
    }
    draft.lay(from, exitNode(arm + 1), lanes.map((lane) => extend(lane, 2 * radius + (2 * count - 1) * width)));
    const right = turn(lanes.at(-1)!, RIGHT, radius, QUARTER, arm_length);
    draft.check(right.arc, width / 2);
    draft.road(from, exitNode(arm), right.arc, count, { ...EDGED, unchecked: true });
    if (arm === 3) break;
    const socket = draft.twoWay(exitNode(arm), draft.node(arm, 1), right.after, count);
    draft.sockets.push(socket);
    draft.respawnRoads.push(incoming = socket.back);
  }
  draft.spawnRoads = (_forward, open) => open;
}

/** A crossroads at which cars may turn back. */
export function withUTurns(draft: Draft): void {
  intersection(draft, true);
}

/** A crossroads without the arm `t_type`. */
export function tIntersection(draft: Draft): void {
  intersection(draft);
  const closed = draft.parameters.t_type;
  const arms = [...draft.sockets, { out: draft.entry.back, back: draft.entry.out }];
  const { out, back } = arms[closed];
  const usesArm = (road: Road): boolean =>
    road === out || road === back || road.to === out.from || road.from === back.to;
  draft.roads = draft.roads.filter((road) => !usesArm(road));
  draft.sockets.splice(closed, 1);
  draft.respawnRoads.splice(closed, 1);

  const from = arms[(closed + 3) % 4].back.to, to = arms[(closed + 1) % 4].out.from;
  draft.roads.find((road) => road.from === from && road.to === to)!.lanes.at(-1)!.lineTypes[1] = LineType.EDGE;
}
