/** The next run of hazards on a car's path. It takes them all in one go, since it has no room to wait between them. */
import { wrapAngle } from "../../geometry/angles.ts";
import type { Conflict } from "../../map/controls/conflicts.ts";
import type { StopPoint } from "../../map/scenery.ts";
import type { Journey } from "./journey.ts";
import type { Layout } from "./layout.ts";

/** A car waits this many metres short of a stop line, and this many short of a crossing lane, for the sweep of turning cars. */
const LINE_MARGIN = 0.5, CROSSING_MARGIN = 2.5;

/** Stop lines this close together, in metres, are obeyed as one. */
const ONE_LINE = 4;

/** A stop line guards the junction that starts within this many metres of it. */
const GUARDED = 20;

/** A passage through a junction. Its distances are on the scale of the journey's `travelled`. */
export interface Passage {
  /** Where the car's nose waits. */
  gate: number;
  /** Where the last hazard starts. */
  last: number;
  /** Where they have all ended. */
  end: number;
  readonly stops: StopPoint[];
  readonly conflicts: Conflict[];
  /** Of two cars that want to cross, the one with the higher rank goes first. */
  rank: number;
}

/** The first passage that a car has no leave for yet, if it starts within `reach` metres of its nose. */
export function nextPassage(journey: Journey, layout: Layout, reach: number): Passage | null {
  const { legs, cleared, nose } = journey, room = journey.vehicle.length + 2 * CROSSING_MARGIN;
  let passage: Passage | null = null, lineAt = NaN, turn = 0;
  scan: for (let i = journey.place; i < legs.length; i++) {
    const { lane, start } = legs[i], hazards = layout.hazards[lane.id], before: number = passage?.conflicts.length ?? 0;
    for (let n = 0; n < hazards.length; n++) {
      const { from, to, stop, conflict } = hazards[n], at = start + from;
      if (at <= cleared) continue;
      if (passage === null && at > nose + reach) return null;
      passage ??= { gate: Infinity, last: at, end: at, stops: [], conflicts: [], rank: 0 };
      if (at > passage.end + (passage.conflicts.length > 0 ? room : GUARDED)) break scan;
      if (stop && at > lineAt + ONE_LINE) break scan;
      if (stop && passage.stops.push(stop) === 1) lineAt = at;
      if (conflict) passage.conflicts.push(conflict);
      passage.gate = Math.min(passage.gate, at - (stop ? LINE_MARGIN : CROSSING_MARGIN));
      passage.last = Math.max(passage.last, at);
      passage.end = Math.max(passage.end, start + to);
    }
    if ((passage?.conflicts.length ?? 0) > before) turn += lane.headingThetaAt(lane.length) - lane.headingThetaAt(0);
  }
  if (passage === null) return null;
  // Straight on beats a turn, and a turn beats one that crosses more lanes. Both beat a road with a sign.
  const signed = passage.stops.length > 0 && passage.stops.every(({ kind }) => kind !== "light");
  const manoeuvre = Math.abs(wrapAngle(turn)) < 0.6 ? 1 : 1 / (1 + passage.conflicts.length);
  passage.rank = (signed ? 0 : 2) + manoeuvre;
  return passage;
}
