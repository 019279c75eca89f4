import { radians } from "../../../geometry/angles.ts";
import { LineType } from "../../lane.ts";
import type { Road } from "../../road.ts";
import type { StraightLane } from "../../straight_lane.ts";
import { type Draft, EDGED } from "../draft.ts";
import { LEFT, RIGHT, stretch, turn } from "../shapes.ts";
import { ARM_LENGTH } from "./intersections.ts";

/** Four quarters. Each has a bend in, a piece of the ring, a bend out, and a link past the arm to the next quarter. */
export function roundabout(draft: Draft): void {
  const { exit_radius, inner_radius, angle, arm_length = ARM_LENGTH } = draft.parameters;
  const count = draft.laneCount, across = (2 * count - 1) * draft.outerLane.width;
  const linkRadius = (across / 2 + exit_radius) / Math.cos(radians(angle)) - exit_radius;
  const linkStyle = { side: count > 1 ? LineType.BROKEN : LineType.NONE, unchecked: true };
  const ring: Road[] = [];
  let incoming = draft.entry.out;
  for (let quarter = 0; quarter < 4; quarter++) {
    const [joins, parts, leaves, ends] = [0, 1, 2, 3].map((n) => draft.node(quarter, n));
    const entering = turn(incoming.lanes.at(-1) as StraightLane, RIGHT, exit_radius, radians(angle), 10);
    const circling = turn(stretch(entering.after, -5, 0), LEFT, across + inner_radius, radians(2 * angle - 90), 10);
    const leaving = turn(stretch(circling.after, -5, 0), RIGHT, exit_radius, radians(angle), arm_length);
    const link = turn(stretch(circling.after, -6, 0), LEFT, linkRadius, radians(180 - 2 * angle), 5);

    draft.road(incoming.to, joins, entering.arc, count, EDGED);
    ring.push(draft.road(joins, parts, circling.arc, count));
    draft.road(parts, quarter < 3 ? leaves : draft.entry.back.from, leaving.arc, count, EDGED);
    draft.road(parts, draft.node((quarter + 1) % 4, 0), link.arc, count, linkStyle);
    if (quarter === 3) break;
    const socket = draft.twoWay(leaves, ends, leaving.after, count);
    draft.sockets.push(socket);
    draft.respawnRoads.push(incoming = socket.back);
  }
  draft.spawnRoads = (_forward, open) => [...open, ...ring];
}
