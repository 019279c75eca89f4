import type { Tape } from "../core/tape.ts";
import { wrapAngle } from "../geometry/angles.ts";
import type { Vec2 } from "../geometry/vector.ts";
import { type Lane, LanePoint } from "../map/lane.ts";
import { registerBuiltIns } from "./classes.ts";
import { Neighbour } from "./occupancy.ts";
import { BasePolicy } from "./policy.ts";
import type { Vehicle } from "./vehicle.ts";

// The constants are MetaDrive's, so that traffic behaves alike. Like its formula, they take speeds in km/h.
const CRUISE = 30, CREEP = 5, OPEN_ROAD = 100;
/** It sees this many metres along a lane, and wants this many free to change into one. */
const SIGHT = 30, SAFE_GAP = 15, SQUEEZE_GAP = 5;
/** The gap that it wants: at rest, for each km/h of its speed, and for the product of that and its closing speed. */
const REST_GAP = 10, HEADWAY = 1.5, CLOSING = 1 / (2 * Math.sqrt(5));
/** It overtakes only after this many steps in a lane, and for this gain in speed. */
const PATIENCE = 50, WORTHWHILE = 10;

const front = new Neighbour(), sideFront = new Neighbour(), sideBack = new Neighbour(), projected = new LanePoint();

/** A proportional, integral and derivative controller, run once a step. */
class Pid {
  readonly #p: number;
  readonly #i: number;
  readonly #d: number;
  #sum = NaN;
  #last = NaN;

  constructor(p: number, i: number, d: number) {
    this.#p = p;
    this.#i = i;
    this.#d = d;
    this.#sum = this.#last = 0;
  }

  correct(error: number): number {
    const change = error - this.#last;
    this.#sum += error;
    this.#last = error;
    return this.#p * error + this.#i * this.#sum + this.#d * change;
  }

  exchange(tape: Tape): void {
    this.#sum = tape.number(this.#sum);
    this.#last = tape.number(this.#last);
  }
}

/** The intelligent driver model: it follows its route, keeps its distance, and changes lane to merge or overtake. */
export class IDMPolicy extends BasePolicy {
  readonly #heading = new Pid(1.7, 0.01, 3.5);
  readonly #lateral = new Pid(0.3, 0.002, 0.05);
  /** The lane that it means to be in. */
  #lane: Lane | null = null;
  /** Steps spent in that lane, from a random start. */
  #waited = 0;
  #cruise = CRUISE;
  #creeping = false;

  /** The speed that it holds on an open road, in km/h. 30 by default. */
  get normalSpeed(): number {
    return this.#cruise;
  }

  set normalSpeed(kmH: number) {
    this.#cruise = kmH;
  }

  /** {@inheritDoc} */
  act(): Vec2 {
    const { vehicle } = this, { rules } = vehicle.engine;
    if (vehicle.lane === null) return [0, -1];
    if (rules?.drive) return rules.drive(vehicle, this.#cruise);
    const onRoute = this.#keepUp(vehicle), lane = this.#lane!;
    let at = this.#place(lane);
    vehicle.engine.occupancy.ahead(lane, at.s, SIGHT, vehicle, front);
    const target = onRoute ? this.#pickLane(lane) : lane;
    if (target !== lane) {
      at = this.#place(target);
      vehicle.engine.occupancy.ahead(target, at.s, SIGHT, vehicle, front);
    } else if (at === projected && onRoute) at = this.#place(lane);
    const throttle = this.acceleration(front, this.#creeping ? CREEP : this.#cruise);
    return [this.steeringControl(target, at), rules?.limit?.(vehicle, throttle) ?? throttle];
  }

  /** The steering that brings it to the centre of `lane`, against which it lies `at`. */
  protected steeringControl(lane: Lane, at: LanePoint): number {
    return this.#heading.correct(wrapAngle(lane.headingThetaAt(at.s + 1) - this.vehicle.headingTheta)) +
      this.#lateral.correct(at.lateral);
  }

  /** The throttle that tends to `target` km/h, and stays behind the actor `ahead`. */
  protected acceleration(ahead: Neighbour, target: number): number {
    const { vehicle } = this, speed = vehicle.speedKmH, other = ahead.actor;
    const share = speed / Math.max(target, 1e-3), square = share * share, fourth = square * square;
    const free = target > 0 ? 1 - fourth * fourth * square : -1;
    if (other === null) return free;
    const closing = 3.6 * ((vehicle.vx - other.vx) * vehicle.cos + (vehicle.vy - other.vy) * vehicle.sin);
    const crowding = (REST_GAP + speed * (HEADWAY + closing * CLOSING)) / Math.max(ahead.distance, 0.01);
    return free - crowding * crowding;
  }

  #place(lane: Lane): LanePoint {
    if (lane === this.vehicle.lane) return this.vehicle.at;
    lane.project(this.vehicle, projected);
    return projected;
  }

  /** Moves the lane that it means to be in along with the car. Returns whether that lane is on its route. */
  #keepUp(vehicle: Vehicle): boolean {
    const own = vehicle.lane!, meant = this.#lane, road = vehicle.navigation?.currentRefLanes[0].road ?? own.road;
    if (meant === null) {
      this.#lane = own;
      this.#waited = this.random.randint(0, PATIENCE);
    } else if (own !== meant && own.road === road) {
      this.#lane = own;
      this.#waited = this.random.randint(0, PATIENCE / 2);
    } else if (meant.road !== road) {
      const onward = meant.successors.find((next) => next.road === road);
      this.#lane = onward ?? (meant.road.to === road.from ? road.lanes[0] : meant);
    }
    return this.#lane!.road === road;
  }

  /** The lane to steer for: its own, or one beside it. `front` holds the actor ahead in its own. */
  #pickLane(lane: Lane): Lane {
    const { lanes } = lane.road, next = this.vehicle.navigation?.nextRefLanes ?? null, place = lane.index[2];
    // Where the next road is narrower, only the lanes on one side lead on to it.
    const lost = next === null ? 0 : Math.max(0, lanes.length - next.length);
    const first = lost > 0 && !lanes[0].successors.includes(next![0]) ? lost : 0,
      last = first + lanes.length - lost - 1;
    if (place < first || place > last) {
      const side = lanes[place < first ? place + 1 : place - 1];
      this.#look(side);
      this.#creeping = sideBack.distance < SAFE_GAP || sideFront.distance < SQUEEZE_GAP;
      return this.#creeping ? lane : side;
    }
    if (front.actor !== null && this.#waited > PATIENCE) {
      const pace = front.actor.speedKmH;
      if (Math.abs(this.vehicle.speedKmH - this.#cruise) > 3 && Math.abs(pace - this.#cruise) > 3) {
        if (place > first && this.#paceIn(lanes[place - 1]) > pace + WORTHWHILE) return lanes[place - 1];
        if (place < last && this.#paceIn(lanes[place + 1]) > pace + WORTHWHILE) return lanes[place + 1];
      }
    }
    this.#creeping = false;
    this.#waited++;
    return lane;
  }

  #look(lane: Lane): void {
    const { vehicle } = this, { occupancy } = vehicle.engine, { s } = this.#place(lane);
    occupancy.ahead(lane, s, SIGHT, vehicle, sideFront);
    occupancy.behind(lane, s, SIGHT, vehicle, sideBack);
  }

  /** How fast it could go in a lane beside its own, in km/h. */
  #paceIn(lane: Lane): number {
    this.#look(lane);
    return sideFront.actor?.speedKmH ?? (sideBack.distance > SAFE_GAP ? OPEN_ROAD : -Infinity);
  }

  /** {@inheritDoc} */
  override exchange(tape: Tape): void {
    super.exchange(tape);
    this.#heading.exchange(tape);
    this.#lateral.exchange(tape);
    this.#lane = tape.value(this.#lane);
    this.#waited = tape.value(this.#waited);
    this.#cruise = tape.value(this.#cruise);
    this.#creeping = tape.value(this.#creeping);
  }
}

registerBuiltIns(IDMPolicy);
