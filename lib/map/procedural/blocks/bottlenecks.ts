/** Where a road loses or gains `lane_num` lanes each way, over `bottle_len` metres. */
import { LineType } from "../../lane.ts";
import type { Road } from "../../road.ts";
import { StraightLane } from "../../straight_lane.ts";
import { BARE, type Draft, EDGED, facing, type Socket } from "../draft.ts";
import { extend, LEFT, RIGHT, swerve } from "../shapes.ts";

/** The lanes that run straight through the change. */
function neck(draft: Draft, count: number, side: LineType): Socket {
  const lane = extend(draft.entry.lanes[count - 1], draft.parameters.bottle_len);
  return draft.twoWay(draft.start, draft.node(0, 0), lane, count, {
    centre: centreLine(draft),
    inner: LineType.NONE,
    side,
  });
}

function centreLine(draft: Draft): LineType {
  return draft.parameters.solid_center_line ? LineType.SOLID : LineType.BROKEN;
}

/** Lays the two bends that move `lane` over by `shift` lanes, beside the road `through`. Returns what follows them. */
function crossOver(
  draft: Draft,
  through: Road,
  lane: StraightLane,
  direction: 1 | -1,
  shift: number,
  outermost: boolean,
) {
  const { bottle_len, length } = draft.parameters, style = outermost ? EDGED : BARE;
  const [first, second] = swerve(lane, direction, shift * lane.width, bottle_len, length);
  const middle = through.oncoming ? facing(draft.node(1, shift)) : draft.node(1, shift);
  draft.road(through.from, middle, first, 1, style);
  draft.road(middle, through.to, second.arc, 1, style);
  return second.after;
}

function finish(draft: Draft, exit: Socket): void {
  draft.sockets.push(exit);
  draft.spawnRoads = (forward) => forward.filter((road) => road.lanes[0] instanceof StraightLane);
}

/** The outer lanes merge into the rest. At least one lane stays. */
export function merge(draft: Draft): void {
  const kept = Math.max(1, draft.laneCount - draft.parameters.lane_num), lost = draft.laneCount - kept;
  const { out, back, lanes } = neck(draft, kept, lost === 0 ? LineType.EDGE : LineType.NONE);
  const onward = extend(lanes[kept - 1], draft.parameters.length);
  const exit = draft.twoWay(out.to, draft.node(0, 1), onward, kept, { centre: centreLine(draft) });
  for (let shift = 1; shift <= lost; shift++) {
    crossOver(draft, out, draft.entry.lanes[kept - 1 + shift], LEFT, shift, shift === lost);
    crossOver(draft, back, exit.back.lanes[kept - 1] as StraightLane, RIGHT, shift, shift === lost);
  }
  finish(draft, exit);
}

/** New lanes open on the outside. */
export function split(draft: Draft): void {
  const kept = draft.laneCount, gained = draft.parameters.lane_num;
  const { out, back } = neck(draft, kept, gained === 0 ? LineType.EDGE : LineType.NONE);
  let outer = extend(out.lanes[kept - 1] as StraightLane, draft.parameters.length);
  for (let shift = 1; shift <= gained; shift++) {
    outer = crossOver(draft, out, draft.outerLane, RIGHT, shift, shift === gained);
  }
  const exit = draft.twoWay(out.to, draft.node(0, 1), outer, kept + gained);
  for (let shift = 1; shift <= gained; shift++) {
    crossOver(draft, back, exit.back.lanes[kept - 1 + shift] as StraightLane, LEFT, shift, shift === gained);
  }
  finish(draft, exit);
}
