/** The blocks that are one road from end to end. */
import { radians } from "../../../geometry/angles.ts";
import type { Vec2 } from "../../../geometry/vector.ts";
import { LineType } from "../../lane.ts";
import { Road } from "../../road.ts";
import { StraightLane } from "../../straight_lane.ts";
import { Draft, facing } from "../draft.ts";
import { extend, LEFT, opposite, RIGHT, stretch, turn } from "../shapes.ts";

/** The length of the first block's first road, in metres. */
export const ENTRANCE_LENGTH = 10;

/** In km/h. */
const TOLL_SPEED_LIMIT = 3;

/** The block that every map starts with: an entrance, and a straight up to `length` metres from the start. */
export function firstBlock(start: Readonly<Vec2>, count: number, width: number, length: number): Draft {
  const nowhere = new Road("", "", []);
  const draft = new Draft("I", 0, { out: nowhere, back: nowhere, lanes: [] }, {}, null);
  const entrance = new StraightLane(start, [start[0] + ENTRANCE_LENGTH, start[1]], width);
  draft.twoWay(">", ">>", entrance, count);
  draft.sockets.push(draft.twoWay(">>", ">>>", extend(entrance, length - ENTRANCE_LENGTH), count));
  draft.respawnRoads.push(draft.sockets[0].out);
  return draft;
}

/** A straight. */
export function straight(draft: Draft): void {
  const lane = extend(draft.outerLane, draft.parameters.length);
  draft.sockets.push(draft.twoWay(draft.start, draft.node(0, 0), lane, draft.laneCount));
}

/** A bend, and a straight after it. */
export function curve(draft: Draft): void {
  const { dir, radius, angle, length } = draft.parameters;
  const { arc, after } = turn(draft.outerLane, dir ? RIGHT : LEFT, radius, radians(angle), length);
  draft.twoWay(draft.start, draft.node(0, 0), arc, draft.laneCount);
  draft.sockets.push(draft.twoWay(draft.node(0, 0), draft.node(0, 1), after, draft.laneCount));
}

/** A straight between solid lines, with a booth in every second lane. */
export function tollGate(draft: Draft): void {
  const lane = extend(draft.outerLane, draft.parameters.length);
  const socket = draft.twoWay(draft.start, draft.node(0, 0), lane, draft.laneCount, { inner: LineType.SOLID });
  draft.sockets.push(socket);
  for (const gate of [...socket.out.lanes, ...socket.back.lanes]) {
    gate.speedLimit = TOLL_SPEED_LIMIT;
    if (gate.index[2] % 2 === 1) draft.addBooth(gate);
  }
}

/** One lane on the centre line, shared by both directions. */
export function bidirectional(draft: Draft): void {
  const inner = draft.entry.lanes[0], { length } = draft.parameters, end = draft.node(0, 0);
  const shared = stretch(inner, inner.length, inner.length + length, -inner.width / 2);
  const out = draft.road(draft.start, end, shared, 1, { white: true });
  const back = draft.road(facing(end), facing(draft.start), opposite(shared, 0), 1);
  draft.sockets.push({ out, back, lanes: [extend(inner, length)] });
}
