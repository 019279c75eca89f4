import { ConfigError } from "../core/errors.ts";
import { didYouMean } from "../core/suggest.ts";
import type { Tape } from "../core/tape.ts";
import { degrees, radians, wrapAngle } from "../geometry/angles.ts";
import { clamp, norm, type Vec2 } from "../geometry/vector.ts";
import { ArcLane } from "../map/arc_lane.ts";
import { type Lane, LanePoint } from "../map/lane.ts";
import { SOLID_LINES } from "../map/marks.ts";
import type { Road } from "../map/road.ts";
import { registerBuiltIns } from "./classes.ts";
import { BaseNavigation, type Entry, entry, type NavigationCommand } from "./navigation.ts";
import type { Vehicle } from "./vehicle.ts";

/** A checkpoint further than this is reported at this distance, in metres. */
const SIGHT = 50;
/** The route moves on when the car is in the first metres of a later road. */
const ENTRANCE = 5;
/** The command compares the heading here with that this many metres into the next road. */
const PREVIEW = 40;
/** The widest bend that the generator makes: its radius in metres, and its angle in degrees. */
const WIDEST = { radius: 60, angle: 135 };
/** A car arrives within this many metres of the end of its route. */
const FINISH = 5;

/** The node where the oncoming side of a generated map ends. */
const WAY_BACK = "->";

const scratch = new LanePoint();

function checkpointEntries(prefix: string, which: string): Entry[] {
  return [
    entry(`${prefix}.ahead`, `How far ahead the end of ${which} is`, -SIGHT, SIGHT, "m"),
    entry(`${prefix}.left`, `How far to the left the end of ${which} is`, -SIGHT, SIGHT, "m"),
    entry(`${prefix}.radius`, `The radius of ${which}, over 60 m plus the road's width; 0 if straight`, 0, 1),
    entry(`${prefix}.direction`, `Which way ${which} bends: -1 left, 0 straight, 1 right`, -1, 1),
    entry(`${prefix}.angle`, `How far ${which} turns`, -WIDEST.angle, WIDEST.angle, "°"),
  ];
}

/** The length of some roads along their leftmost lanes. */
function lengthOf(roads: readonly Road[]): number {
  return roads.reduce((sum, road) => sum + road.lanes[0].length, 0);
}

/** The roads from a vehicle's lane to its `destination`, or without one, to an exit of the map. */
function plan(vehicle: Vehicle): readonly Road[] {
  const { map } = vehicle.engine, { destination } = vehicle.config, road = vehicle.lane?.road;
  if (!road) throw new ConfigError("Cannot plan a route: the map has no lanes. Set navigation_module to null.");
  const route = map.route(road.from, destination ?? (road.oncoming ? WAY_BACK : vehicle.engine.exit ?? road.to));
  if (destination === null) return route.length > 1 ? route : [road];
  if (route.length > 0) return route;
  const nodes = new Set(map.roads.map((other) => other.to));
  const fault = nodes.has(destination)
    ? `no road leads there from "${road.from}".`
    : `the map has no such node.${didYouMean(destination, nodes)} Each lane's index names its nodes.`;
  throw new ConfigError(`Cannot plan a route to the destination ${JSON.stringify(destination)}: ${fault}`);
}

/** Follows a chain of roads. Its checkpoints are the ends of the road that the car is on, and of the next. */
export class NodeNetworkNavigation extends BaseNavigation {
  /** {@inheritDoc} */
  static override entries: readonly Entry[] = [
    ...checkpointEntries("checkpoint", "this road"),
    ...checkpointEntries("next_checkpoint", "the next road"),
  ];
  #roads!: readonly Road[];
  #index = 0;
  #road!: Road;
  // These follow from the roads and the index. Every step reads them, and a road is slow to reach in memory.
  #nextLanes: readonly Lane[] | null = null;
  #finalLane!: Lane;
  #totalLength = NaN;
  /** The heading that the command looks ahead to. */
  #headingAhead = NaN;
  /** The metres driven along the route are this, plus the car's `s` on the leftmost lane of its road. */
  #offset = 0;
  /** Where the car lies against that lane. It is worked out on demand. */
  readonly #left = new LanePoint();
  #leftKnown = false;
  /** The two checkpoints, and the lane width that they were placed with. */
  #targets: readonly [Vec2, Vec2] | null = null;
  #targetWidth = NaN;

  /** Plans a route to the vehicle's `destination`. */
  constructor(vehicle: Vehicle) {
    super(vehicle);
    this.setRoute(plan(vehicle));
  }

  /** Starts a new route, on the first of these roads. */
  setRoute(roads: readonly Road[]): void {
    this.#follow(roads);
    this.#offset = 0;
    this.#enter(0);
  }

  #follow(roads: readonly Road[]): void {
    this.#roads = roads;
    this.#finalLane = roads.at(-1)!.lanes.at(-1)!;
    this.#totalLength = lengthOf(roads);
  }

  #enter(index: number): void {
    this.#index = index;
    this.#road = this.#roads[index];
    this.#nextLanes = this.#roads.at(index + 1)?.lanes ?? null;
    const next = (this.#nextLanes ?? this.#road.lanes)[0];
    this.#headingAhead = next.headingThetaAt(Math.min(PREVIEW, next.length));
    this.#leftKnown = false;
    this.#targets = null;
  }

  /** The roads of the route. */
  get roads(): readonly Road[] {
    return this.#roads;
  }

  /** The place of `currentRoad` in `roads`. */
  get roadIndex(): number {
    return this.#index;
  }

  /** The road of the route that the car has reached. */
  get currentRoad(): Road {
    return this.#road;
  }

  /** The rightmost lane of the route's last road. */
  get finalLane(): Lane {
    return this.#finalLane;
  }

  /** {@inheritDoc} */
  get checkpoints(): readonly string[] {
    return [this.#roads[0].from, ...this.#roads.map((road) => road.to)];
  }

  /** {@inheritDoc} */
  get currentRefLanes(): readonly Lane[] {
    return this.#road.lanes;
  }

  /** {@inheritDoc} */
  get nextRefLanes(): readonly Lane[] | null {
    return this.#nextLanes;
  }

  /** {@inheritDoc} */
  get routeLanes(): readonly Lane[] {
    return this.#roads.flatMap((road) => road.lanes);
  }

  /** The length of the route along its leftmost lanes, in metres. */
  get totalLength(): number {
    return this.#totalLength;
  }

  /** {@inheritDoc} */
  get routeCompletion(): number {
    return (this.#offset + this.#onLeftLane().s) / this.totalLength;
  }

  #onLeftLane(): LanePoint {
    const { vehicle } = this, lane = this.#road.lanes[0];
    if (lane === vehicle.lane) return vehicle.at;
    if (!this.#leftKnown) lane.project(vehicle, this.#left);
    this.#leftKnown = true;
    return this.#left;
  }

  /** {@inheritDoc} */
  get distToLeftSide(): number {
    return this.#onLeftLane().lateral + this.vehicle.lane!.width / 2;
  }

  /** {@inheritDoc} */
  get distToRightSide(): number {
    const { lanes, blockId } = this.#road;
    if (blockId !== "y" && blockId !== "Y") return lanes.length * this.vehicle.lane!.width - this.distToLeftSide;
    // Where lanes merge or split, the road is as wide as the way from its left edge to the next solid line.
    const at = this.#onLeftLane(), [x, y] = lanes[0].position(at.s, -lanes[0].width / 2);
    return this.vehicle.engine.map.marks.cast({ x, y, cos: at.sin, sin: -at.cos }, SIGHT, SOLID_LINES) -
      this.distToLeftSide;
  }

  /** {@inheritDoc} */
  get command(): NavigationCommand {
    const turn = wrapAngle(this.#headingAhead - this.#road.lanes[0].headingThetaAt(this.#onLeftLane().s));
    return Math.abs(turn) < radians(10) ? "forward" : turn > 0 ? "left" : "right";
  }

  /** {@inheritDoc} */
  get arrived(): boolean {
    const { vehicle } = this, lane = this.finalLane, { width } = vehicle.lane!;
    lane.project(vehicle, scratch);
    return Math.abs(scratch.s - lane.length) < FINISH && scratch.lateral <= width / 2 &&
      scratch.lateral >= (0.5 - this.#road.lanes.length) * width;
  }

  /** {@inheritDoc} */
  get destination(): Vec2 {
    const lane = this.finalLane;
    return lane.position(lane.length, (1 - lane.road.lanes.length) * lane.width / 2);
  }

  #aims(): readonly [Vec2, Vec2] {
    const { width } = this.vehicle.lane!;
    if (this.#targets !== null && width === this.#targetWidth) return this.#targets;
    const { lanes } = this.#road, middle = (lanes.length - 1) * width / 2, next = this.nextRefLanes?.[0] ?? lanes[0];
    this.#targetWidth = width;
    return this.#targets = [lanes[0].position(lanes[0].length, middle), next.position(next.length, middle)];
  }

  /** {@inheritDoc} */
  getCheckpoints(): [Vec2, Vec2] {
    const [near, far] = this.#aims();
    return [[...near], [...far]];
  }

  /** {@inheritDoc} */
  writeInfo(out: Float32Array, offset: number): void {
    const aims = this.#aims(), lane = this.#road.lanes[0];
    this.#writeCheckpoint(out, offset, aims[0], lane);
    this.#writeCheckpoint(out, offset + 5, aims[1], this.nextRefLanes?.[0] ?? lane);
  }

  #writeCheckpoint(out: Float32Array, at: number, aim: Vec2, lane: Lane): void {
    const { vehicle } = this, dx = aim[0] - vehicle.x, dy = aim[1] - vehicle.y;
    const scale = 0.5 / Math.max(SIGHT, norm(dx, dy)), bend = this.bendOf(lane);
    out[at] = clamp(0.5 + (dx * vehicle.cos + dy * vehicle.sin) * scale, 0, 1);
    out[at + 1] = clamp(0.5 + (dy * vehicle.cos - dx * vehicle.sin) * scale, 0, 1);
    const widest = WIDEST.radius + this.#road.lanes.length * vehicle.lane!.width;
    out[at + 2] = bend ? clamp(bend.radius / widest, 0, 1) : 0;
    out[at + 3] = bend ? (1 - bend.direction) / 2 : 0.5;
    out[at + 4] = bend ? clamp((degrees(bend.angle) / WIDEST.angle + 1) / 2, 0, 1) : 0.5;
  }

  /** The arc that a lane is reported as, or null if it counts as straight. */
  protected bendOf(lane: Lane): { radius: number; angle: number; direction: 1 | -1 } | null {
    return lane instanceof ArcLane ? lane : null;
  }

  /** {@inheritDoc} */
  update(jumped: boolean): void {
    const { vehicle } = this, { at } = vehicle, lane = vehicle.lane!;
    this.#leftKnown = false;
    if (lane.road === this.#road && lane.road.parallel) {
      // Nearly always, the car is still well inside its lane, and no other can be nearer.
      lane.project(vehicle, at);
      const inside = at.s >= 0 && at.s <= lane.length && Math.abs(at.lateral) * 2 < lane.widthAt(at.s);
      if (inside && at.cos * vehicle.cos + at.sin * vehicle.sin > 0 && lane.covers(at)) {
        vehicle.onLane = true;
        return;
      }
    }
    const next = this.nextRefLanes;
    if (!this.#claim(this.#road.lanes) && !(next !== null && this.#claim(next))) vehicle.findLane();
    if (vehicle.lane!.road !== this.#road) this.#advance(jumped);
  }

  /** Puts the car in the nearest of these lanes that it is in and that runs its way. Returns whether there is one. */
  #claim(lanes: readonly Lane[]): boolean {
    const { vehicle } = this;
    let nearest = Infinity;
    for (let i = 0; i < lanes.length; i++) {
      const lane = lanes[i];
      lane.project(vehicle, scratch);
      const distance = lane.distanceOf(scratch);
      if (distance >= nearest || scratch.cos * vehicle.cos + scratch.sin * vehicle.sin <= 0) continue;
      if (!lane.claims(scratch)) continue;
      nearest = distance;
      vehicle.lane = lane;
      vehicle.at.copy(scratch);
    }
    if (nearest === Infinity) return false;
    vehicle.onLane = vehicle.lane!.covers(vehicle.at) || vehicle.engine.map.laneAt(vehicle) !== null;
    return true;
  }

  #advance(jumped: boolean): void {
    const { vehicle } = this, roads = this.#roads, { road } = vehicle.lane!;
    // A car that is put down on another road of its route, behind it or ahead, takes the route up from there.
    if (jumped && roads.includes(road)) {
      this.#enter(roads.indexOf(road));
      this.#offset = lengthOf(roads.slice(0, this.#index));
      return;
    }
    if (vehicle.at.s >= ENTRANCE) return;
    for (let index = this.#index + 1; index < roads.length; index++) {
      if (roads[index].from !== road.from) continue;
      const driven = this.#offset + this.#onLeftLane().s;
      this.#enter(index);
      this.#offset = driven - this.#onLeftLane().s;
      return;
    }
  }

  /** {@inheritDoc} */
  override exchange(tape: Tape): void {
    if (this.constructor !== NodeNetworkNavigation) super.exchange(tape);
    const roads = tape.value(this.#roads);
    if (roads !== this.#roads) this.#follow(roads);
    this.#offset = tape.number(this.#offset);
    const index = tape.value(this.#index);
    if (tape.restoring) this.#enter(index);
  }
}

registerBuiltIns(NodeNetworkNavigation);
