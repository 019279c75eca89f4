import type { Tape } from "../../core/tape.ts";
import type { Vec2 } from "../../geometry/vector.ts";
import type { Conflict } from "../../map/controls/conflicts.ts";
import type { Actor } from "../actor.ts";
import type { Director, Engine, TrafficRules } from "../engine.ts";
import { IDMPolicy } from "../idm_policy.ts";
import { Vehicle } from "../vehicle.ts";
import { Journey, type Leg } from "./journey.ts";
import { Layout } from "./layout.ts";
import { nextPassage, type Passage } from "./passage.ts";
import { changeLaneIfFree, townAction } from "./town_driver.ts";
import type { TownLights } from "./town_lights.ts";

/** The hardest that a driver brakes for a yellow light, and for a red one, in m/s². */
const FOR_YELLOW = 3, FOR_RED = 6;

/** A car gives way to one of a higher rank that is within this many seconds of the junction. */
const ACCEPTED_GAP = 5;

/** After this many seconds of giving way, a car is let in. */
const PATIENCE = 10;

/** The seconds for which a car stands at a stop sign. */
const FULL_STOP = 1;

/** Below this many m/s a car stands still, and below this many it is part of a queue. */
const STILL = 0.15, CRAWL = 2;

/** The metres between cars in a queue. */
const QUEUE_GAP = 2.5;

/**
 * The rules of a town's roads. A car needs leave to enter a junction, which it gets when its light or sign allows, there
 * is room beyond, no car with leave crosses its path, and none that outranks it is about to. Since leave is given for a
 * whole junction or not at all, cars never lock each other in. Vehicles that IDM does not drive are given way to.
 */
export class TownRules implements Director, TrafficRules {
  readonly #engine: Engine;
  readonly #layout: Layout;
  readonly #lights: TownLights;
  #journeys = new Map<Actor, Journey>();
  /** By lane id, the paths that pass through it in this step. */
  readonly #users = new Map<number, Leg[]>();
  /** The passage of each car that only other cars keep from it. */
  readonly #ready = new Map<Journey, Passage>();

  constructor(engine: Engine, lights: TownLights) {
    this.#engine = engine;
    this.#layout = Layout.of(engine.map);
    this.#lights = lights;
  }

  /** The journey of a vehicle that was there when this step began. */
  journeyOf(vehicle: Vehicle): Journey | undefined {
    return this.#journeys.get(vehicle);
  }

  drive(vehicle: Vehicle, cruiseKmH: number): Vec2 {
    const journey = this.#journeys.get(vehicle);
    return journey ? townAction(journey, this.#layout, cruiseKmH / 3.6) : [0, -1];
  }

  beforeStep(): void {
    const journeys = this.#journeys, seconds = this.#engine.stepSeconds;
    for (const actor of journeys.keys()) if (actor.cell < 0) journeys.delete(actor);
    for (const actor of this.#engine.actors) {
      if (actor instanceof Vehicle && actor.lane !== null && !journeys.has(actor)) {
        journeys.set(actor, new Journey(actor));
      }
    }
    this.#users.clear();
    this.#ready.clear();
    for (const journey of journeys.values()) {
      const { vehicle } = journey, obeys = vehicle.policy instanceof IDMPolicy;
      journey.locate(obeys);
      if (obeys) changeLaneIfFree(journey);
      journey.look();
      journey.stood = vehicle.speed < STILL ? journey.stood + seconds : 0;
      // Nobody knows what another policy will do, so it is given the road that it needs to stop in.
      if (!obeys) journey.cleared = journey.nose + vehicle.speed * (1 + vehicle.speed / (2 * FOR_RED));
      for (const leg of journey.legs) {
        (this.#users.get(leg.lane.id) ?? this.#users.set(leg.lane.id, []).get(leg.lane.id)!).push(leg);
      }
    }
    for (const journey of journeys.values()) this.#approach(journey);
    for (const [journey, passage] of this.#ready) {
      const { speed } = journey.vehicle, due = passage.gate - journey.nose < 6 + speed * speed / 3;
      if (!due || !(journey.vehicle.policy instanceof IDMPolicy)) continue;
      if (passage.conflicts.some((conflict) => this.#mustWait(journey, passage, conflict))) {
        journey.waited += seconds;
        continue;
      }
      [journey.cleared, journey.gate, journey.hold, journey.waited] = [passage.last, passage.gate, Infinity, 0];
      this.#ready.delete(journey);
    }
  }

  /** Settles all about a car's next junction that does not depend on crossing traffic. */
  #approach(journey: Journey): void {
    const { speed, policy } = journey.vehicle, obeys = policy instanceof IDMPolicy;
    if (obeys && this.#mustGiveUp(journey)) journey.cleared = journey.gate;
    const passage = nextPassage(journey, this.#layout, 15 + speed * Math.max(ACCEPTED_GAP, speed / 3));
    journey.hold = passage?.gate ?? Infinity;
    if (passage === null) return;
    const { stops, gate } = passage, lit = stops.filter((stop) => this.#lights.stateOf(stop) !== "unknown");
    if (journey.stood >= FULL_STOP && gate - journey.nose < 2) journey.served = gate + 1;
    const mayGo = lit.length > 0
      ? lit.every((stop) => this.#lights.stateOf(stop) === "green")
      : journey.served >= gate || stops.every(({ kind }) => kind !== "stop");
    if (mayGo && (obeys ? this.#hasRoom(journey, passage) : speed > CRAWL)) this.#ready.set(journey, passage);
  }

  /** Whether a car with leave should stop after all: its light has changed in time, or a queue has formed. */
  #mustGiveUp(journey: Journey): boolean {
    const { legs, nose, gate, vehicle: { speed, halfLength } } = journey;
    if (journey.cleared <= gate || nose > gate + halfLength) return false;
    if (nose < gate && speed < CRAWL && journey.gap < 2 * QUEUE_GAP && journey.leaderSpeed < STILL) return true;
    for (let i = journey.place; i < legs.length && legs[i].start <= journey.cleared + 1; i++) {
      for (const { stop, from } of this.#layout.hazards[legs[i].lane.id]) {
        const at = legs[i].start + from;
        if (stop === null || at < gate || at > journey.cleared) continue;
        const state = this.#lights.stateOf(stop);
        if (state === "yellow" && speed * speed <= 2 * FOR_YELLOW * (gate + 0.5 - nose)) return true;
        if (state === "red" && speed * speed <= 2 * FOR_RED * (at - journey.travelled)) return true;
      }
    }
    return false;
  }

  /** Whether the cars ahead have leave themselves, and will leave this one room beyond the junction. */
  #hasRoom(journey: Journey, { end, gate, conflicts }: Passage): boolean {
    let needed = (conflicts.length > 0 ? end : gate + 1) + journey.vehicle.length + QUEUE_GAP - journey.nose;
    for (let behind = journey, count = 0; behind.leader !== null && count < 12; count++) {
      needed -= behind.gap;
      if (needed <= 0) return true;
      const ahead = this.#journeys.get(behind.leader);
      if (!ahead || behind.leaderSpeed < CRAWL) return false;
      if (ahead.vehicle.policy instanceof IDMPolicy && ahead.hold - ahead.nose < needed + QUEUE_GAP) return false;
      needed += QUEUE_GAP;
      behind = ahead;
    }
    return true;
  }

  /** Whether another car has this conflict, or a better right to it. */
  #mustWait(journey: Journey, passage: Passage, { other, otherFrom, otherTo }: Conflict): boolean {
    const rankOf = ({ waited }: Journey, { rank }: Passage): number => waited > PATIENCE ? waited : rank;
    for (const { journey: rival, start } of this.#users.get(other.id) ?? []) {
      const { speed, halfLength } = rival.vehicle;
      if (rival === journey || rival.travelled - halfLength > start + otherTo + 0.5) continue;
      if (start + otherFrom <= rival.cleared) return true;
      const wanted = this.#ready.get(rival);
      if (!wanted || start + otherFrom > wanted.last || rankOf(rival, wanted) <= rankOf(journey, passage)) continue;
      if (wanted.gate - rival.nose < ACCEPTED_GAP * Math.max(1, speed)) return true;
    }
    return false;
  }

  exchange(tape: Tape): void {
    this.#journeys = new Map(tape.value([...this.#journeys]));
    for (const journey of this.#journeys.values()) journey.exchange(tape);
  }
}
