import type { Tape } from "../../core/tape.ts";
import type { Vec2 } from "../../geometry/vector.ts";
import { type Lane, LanePoint } from "../../map/lane.ts";
import type { Road } from "../../map/road.ts";
import type { Actor } from "../actor.ts";
import { NodeNetworkNavigation } from "../node_navigation.ts";
import type { Vehicle } from "../vehicle.ts";
import { bestExit, changesAfter } from "./routes.ts";

/** How far a driver plans ahead, and how far it watches for what is in its way, at rest. Both are in metres. */
const HORIZON = 90, SIGHT = 30;

/** The room that a driver wants to either side of its car, in metres. */
const ELBOW_ROOM = 0.25;

const seen = new LanePoint();

/** A lane of a car's path. */
export interface Leg {
  readonly journey: Journey;
  readonly lane: Lane;
  /** The `travelled` at which the car's centre reaches its start. */
  readonly start: number;
}

/** One vehicle's way through a town: the lanes before it, what is in its way, and how far it has leave to go. */
export class Journey {
  readonly vehicle: Vehicle;
  /** Its path: perhaps some lanes that its tail is still in, then its own, then those to come. */
  legs: readonly Leg[] = [];
  /** The place of its own lane in `legs`. */
  place = 0;
  /** Metres along its path, from an arbitrary start. The other distances here are on the same scale. */
  travelled = 0;
  /** It has leave to pass every hazard that starts up to here. */
  cleared = -Infinity;
  /** Where it waited, or would have waited, for that leave. */
  gate = -Infinity;
  /** The stop sign up to which it has stood still for long enough. */
  served = -Infinity;
  /** The seconds for which it has stood still. */
  stood = 0;
  /** The seconds for which only other cars have kept it at a junction. */
  waited = 0;
  /** Where its nose must stop in this step. */
  hold = Infinity;
  /** The nearest actor in its path. */
  leader: Actor | null = null;
  /** The metres from its nose to that actor. */
  gap = Infinity;
  /** That actor's speed along its path, in m/s. */
  leaderSpeed = 0;
  #roads: readonly Road[] = [];
  #changes: readonly number[][] = [];
  /** The place of its own lane's road in `#roads`. */
  #index = 0;

  constructor(vehicle: Vehicle) {
    this.vehicle = vehicle;
  }

  /** The lane that it follows. */
  get lane(): Lane {
    return this.legs[this.place].lane;
  }

  /** Where its nose is. */
  get nose(): number {
    return this.travelled + this.vehicle.halfLength;
  }

  /** Where its known path ends. */
  get end(): number {
    const { start, lane } = this.legs[this.legs.length - 1];
    return start + lane.length;
  }

  /** Whether its path runs to the end of its route. */
  get seesEnd(): boolean {
    return this.#index + this.legs.length - this.place >= this.#roads.length;
  }

  /** The lane beside its own that it must move into to keep to its route, if there is one. */
  get wantedLane(): Lane | null {
    const { lane } = this, row = this.#changes[this.#index];
    if (lane.road.lanes.length === 1 || row[lane.index[2]] === 0) return null;
    const { exit } = bestExit(lane, row);
    return exit === lane ? null : lane.road.lanes[lane.index[2] + Math.sign(exit.index[2] - lane.index[2])];
  }

  /** Finds the car on its path. One that `keepsLane` is taken to be in the lane that it steers for. */
  locate(keepsLane: boolean): void {
    const { vehicle } = this, { navigation } = vehicle, own = vehicle.lane!;
    const routed = navigation instanceof NodeNetworkNavigation, roads = routed ? navigation.roads : this.#roads;
    if (this.legs.length > 0 && (keepsLane || this.legs.some(({ lane }) => lane === own))) {
      let { place } = this;
      for (; place < this.legs.length; place++) {
        this.legs[place].lane.project(vehicle, seen);
        if (seen.s < this.legs[place].lane.length || place + 1 === this.legs.length) break;
      }
      const travelled = this.legs[place].start + seen.s, index = this.#index + place - this.place;
      const near = Math.abs(seen.lateral) < 6 && Math.abs(travelled - this.travelled) < 6 + vehicle.speed;
      const { lane } = this.legs[place], found = roads === this.#roads ? index : roads.indexOf(lane.road);
      if (near && found >= 0) {
        this.travelled = travelled;
        if (place !== this.place || roads !== this.#roads) this.#lay(roads, found, place, lane);
        return;
      }
    }
    // It is new, or was put elsewhere, or has left its path.
    const onRoute = routed && navigation.currentRoad === own.road;
    own.project(vehicle, seen);
    this.legs = [{ journey: this, lane: own, start: 0 }];
    this.travelled = seen.s;
    this.cleared = this.nose;
    this.gate = this.served = -Infinity;
    this.#lay(onRoute ? roads : [own.road], onRoute ? navigation.roadIndex : 0, 0, own);
  }

  /** Follows a lane beside its own from now on. Its leave to pass does not carry over. */
  changeTo(lane: Lane): void {
    lane.project(this.vehicle, seen);
    this.legs = [{ journey: this, lane, start: this.travelled - seen.s }];
    this.cleared = this.nose;
    this.#lay(this.#roads, this.#index, 0, lane);
  }

  /** Lays the path on from `legs[place]`, which is `lane` of `roads[index]`. */
  #lay(roads: readonly Road[], index: number, place: number, lane: Lane): void {
    if (roads !== this.#roads) this.#changes = changesAfter(roads);
    const tail = this.travelled - this.vehicle.length;
    const legs = this.legs.slice(0, place + 1).filter((leg, i) => i === place || leg.start + leg.lane.length > tail);
    [this.#roads, this.#index, this.place] = [roads, index, legs.length - 1];
    const reach = legs[this.place].start + lane.length + HORIZON;
    for (let i = index + 1, last = legs[this.place]; i < roads.length && last.start + last.lane.length < reach; i++) {
      const changes = (next: Lane): number => bestExit(next, this.#changes[i]).changes;
      const [next] = last.lane.successors.filter(({ road }) => road === roads[i]).sort((a, b) =>
        changes(a) - changes(b)
      );
      if (!next) break;
      legs.push(last = { journey: this, lane: next, start: last.start + last.lane.length });
    }
    this.legs = legs;
  }

  /** The point of its path at some `travelled`. Beyond the end, the path runs straight on. */
  pointAt(travelled: number): Vec2 {
    const { lane, start } = this.legs.findLast((leg) => leg.start <= travelled) ?? this.legs[0];
    return lane.position(travelled - start, 0);
  }

  /** Finds the nearest actor whose box reaches into the strip that the car will sweep. */
  look(): void {
    const { vehicle, legs } = this, { world } = vehicle.engine, sight = SIGHT + 2 * vehicle.speed;
    this.leader = null;
    this.gap = Infinity;
    for (let n = world.near(vehicle, sight) - 1; n >= 0; n--) {
      const other = world.found[n], dx = other.x - vehicle.x, dy = other.y - vehicle.y;
      if (other === vehicle || dx * vehicle.cos + dy * vehicle.sin < 0 || dx * dx + dy * dy > sight * sight) continue;
      for (let i = this.place; i < legs.length && legs[i].start < this.travelled + sight; i++) {
        const { lane, start } = legs[i];
        lane.project(other, seen);
        if (seen.s < -1 || seen.s > lane.length + 1 || start + seen.s <= this.travelled) continue;
        const along = Math.abs(other.cos * seen.cos + other.sin * seen.sin),
          across = Math.sqrt(Math.max(0, 1 - along * along));
        const side = Math.abs(seen.lateral) - along * other.halfWidth - across * other.halfLength;
        if (side > vehicle.halfWidth + ELBOW_ROOM) continue;
        const gap = start + seen.s - along * other.halfLength - across * other.halfWidth - this.nose;
        if (gap < this.gap || (gap === this.gap && other.serial < this.leader!.serial)) {
          this.leader = other;
          this.gap = gap;
          this.leaderSpeed = other.vx * seen.cos + other.vy * seen.sin;
        }
        break;
      }
    }
  }

  /** Saves or restores what lasts from one step to the next. */
  exchange(tape: Tape): void {
    this.legs = tape.value(this.legs);
    this.place = tape.value(this.place);
    this.travelled = tape.number(this.travelled);
    this.cleared = tape.number(this.cleared);
    this.gate = tape.number(this.gate);
    this.served = tape.number(this.served);
    this.stood = tape.number(this.stood);
    this.waited = tape.number(this.waited);
    this.#roads = tape.value(this.#roads);
    this.#changes = tape.value(this.#changes);
    this.#index = tape.value(this.#index);
  }
}
