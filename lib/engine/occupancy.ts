import type { Lane } from "../map/lane.ts";
import type { Actor } from "./actor.ts";

/** The nearest actor in some direction along a lane. It is filled in place, to spare allocation. */
export class Neighbour {
  /** Null if none is within the limit. */
  actor: Actor | null = null;
  /** Metres between the centres, along the lane. It is the limit where there is no actor. */
  distance: number = NaN;
}

const NOBODY: readonly Actor[] = [];

function isBefore(a: Actor, b: Actor): boolean {
  return a.at.s < b.at.s || (a.at.s === b.at.s && a.serial < b.serial);
}

/** The place of the first actor whose `s` is above the given one. */
function firstPast(queue: readonly Actor[], s: number): number {
  let low = 0, high = queue.length;
  while (low < high) {
    const middle = (low + high) >> 1;
    if (queue[middle].at.s > s) high = middle;
    else low = middle + 1;
  }
  return low;
}

/** Who is in each lane, in order along it. Finding the car in front then costs the same in any traffic. */
export class Occupancy {
  readonly #queues: (Actor[] | null)[];

  constructor(laneCount: number) {
    this.#queues = new Array(laneCount).fill(null);
  }

  /** The actors in a lane, from its start. */
  in(lane: Lane): readonly Actor[] {
    return this.#queues[lane.id] ?? NOBODY;
  }

  /** Lists an actor where it now is. Call it each time that one has been located. */
  update(actor: Actor): void {
    const { lane } = actor;
    if (lane !== actor.listedIn) {
      this.remove(actor);
      if (lane !== null) actor.slot = (this.#queues[lane.id] ??= []).push(actor) - 1;
      actor.listedIn = lane;
    }
    if (lane === null) return;
    const queue = this.#queues[lane.id]!;
    let slot = actor.slot;
    for (; slot > 0 && isBefore(actor, queue[slot - 1]); slot--) (queue[slot] = queue[slot - 1]).slot = slot;
    for (; slot + 1 < queue.length && isBefore(queue[slot + 1], actor); slot++) {
      (queue[slot] = queue[slot + 1]).slot = slot;
    }
    if (slot !== actor.slot) (queue[slot] = actor).slot = slot;
  }

  /** Takes an actor off the lists. */
  remove(actor: Actor): void {
    if (actor.listedIn === null) return;
    const queue = this.#queues[actor.listedIn.id]!;
    for (let slot = actor.slot; slot + 1 < queue.length; slot++) (queue[slot] = queue[slot + 1]).slot = slot;
    queue.pop();
    actor.listedIn = null;
  }

  /** Finds the nearest actor past `s`, in a lane or in those that follow it, other than `self`. */
  ahead(lane: Lane, s: number, limit: number, self: Actor, out: Neighbour): void {
    out.actor = null;
    out.distance = limit;
    this.#scanAhead(lane, s, self, out);
    if (out.actor !== null || lane.length - s >= limit) return;
    const { successors } = lane;
    for (let i = 0; i < successors.length; i++) this.#scanAhead(successors[i], s - lane.length, self, out);
  }

  /** Finds the nearest actor short of `s`, in a lane or in those that lead to it, other than `self`. */
  behind(lane: Lane, s: number, limit: number, self: Actor, out: Neighbour): void {
    out.actor = null;
    out.distance = limit;
    this.#scanBehind(lane, s, self, out);
    if (out.actor !== null || s >= limit) return;
    for (const before of lane.predecessors) this.#scanBehind(before, s + before.length, self, out);
  }

  #scanAhead(lane: Lane, s: number, self: Actor, out: Neighbour): void {
    const queue = this.#queues[lane.id];
    if (queue === null) return;
    let slot = firstPast(queue, s);
    if (slot < queue.length && queue[slot] === self) slot++;
    if (slot === queue.length || queue[slot].at.s - s >= out.distance) return;
    out.actor = queue[slot];
    out.distance = queue[slot].at.s - s;
  }

  #scanBehind(lane: Lane, s: number, self: Actor, out: Neighbour): void {
    const queue = this.#queues[lane.id];
    if (queue === null) return;
    let slot = firstPast(queue, s) - 1;
    if (slot >= 0 && queue[slot] === self) slot--;
    if (slot < 0 || s - queue[slot].at.s >= out.distance) return;
    out.actor = queue[slot];
    out.distance = s - queue[slot].at.s;
  }
}
