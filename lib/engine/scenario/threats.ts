/** Which replayed cars must react to a car that no longer keeps to the log. */
import { boxAt, boxGap } from "../../geometry/box.ts";
import type { ScenarioTrack } from "../../map/scenario/scenario.ts";
import type { Actor } from "../actor.ts";

/** As in MetaDrive, a car is behind another if it is this many metres back, and no further to its side than this. */
const BACK = 1, ASIDE = 15;
/** A track is followed for this many steps, and tested at every few. */
const FORESIGHT = 40, STRIDE = 2;

/** Whether an actor is behind another, and faces its way. */
export function isBehind(actor: Actor, { x, y, cos, sin }: Actor): boolean {
  const dx = actor.x - x, dy = actor.y - y;
  return dx * cos + dy * sin < -BACK && Math.abs(dy * cos - dx * sin) < ASIDE && actor.cos * cos + actor.sin * sin > 0;
}

/** Whether an actor that keeps to its track from `step` on soon meets another that keeps its velocity. */
export function runsInto(
  actor: Actor,
  { valid, position, heading }: ScenarioTrack,
  step: number,
  other: Actor,
): boolean {
  const { stepSeconds } = actor.engine, reach = actor.radius + other.radius;
  for (let then = step + STRIDE; then <= step + FORESIGHT && valid.data[then] === 1; then += STRIDE) {
    // The other's motion is taken off the actor's, so that its own box can be used where it stands.
    const time = (then - step) * stepSeconds;
    const x = position.data[2 * then] - other.vx * time, y = position.data[2 * then + 1] - other.vy * time;
    if (Math.abs(x - other.x) > reach || Math.abs(y - other.y) > reach) continue;
    if (boxGap(boxAt([x, y], heading.data[then], actor.length, actor.width), other) < 0) return true;
  }
  return false;
}
