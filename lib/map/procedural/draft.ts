import { boxAt } from "../../geometry/box.ts";
import { type Lane, LineType } from "../lane.ts";
import { Road } from "../road.ts";
import type { Booth } from "../scenery.ts";
import type { StraightLane } from "../straight_lane.ts";
import type { Obstacles } from "./clearance.ts";
import { beside, type BlockLane, opposite } from "./shapes.ts";

/** Where one block plugs into the next: a road out, and the road back beside it. */
export interface Socket {
  readonly out: Road;
  readonly back: Road;
  /** The lanes that the next block carries on from. They are those of `out`, except after a shared lane. */
  readonly lanes: readonly StraightLane[];
}

/** How a road is painted and tested. */
export interface RoadStyle {
  /** The line on its left: solid by default. */
  centre?: LineType;
  /** The lines between its lanes: broken by default. */
  inner?: LineType;
  /** The line on its right: an edge with a pavement by default. */
  side?: LineType;
  /** Paints the centre line white, not yellow. */
  white?: boolean;
  /** Leaves out the test against earlier blocks. */
  unchecked?: boolean;
}

/** A road with no lines. */
export const BARE: RoadStyle = { centre: LineType.NONE, inner: LineType.NONE, side: LineType.NONE };

/** A road with only its outer edge. */
export const EDGED: RoadStyle = { ...BARE, side: LineType.EDGE };

/** The name that every taper's road starts at. No route uses one. */
export const DECORATION = "decoration";

/** The room that a pavement needs beside a road, in metres. */
const PAVEMENT_ROOM = 2.6;

/** The node on the other side of the road. */
export function facing(node: string): string {
  return node.startsWith("-") ? node.slice(1) : `-${node}`;
}

/** One attempt at a block. A block's recipe lays roads on it, and it notes whether they keep clear of earlier blocks. */
export class Draft {
  readonly id: string;
  readonly entry: Socket;
  readonly parameters: Record<string, number>;
  roads: Road[] = [];
  readonly tapers: Road[] = [];
  /** Tapers that point away from their road, and lead nowhere. They are listed as lanes, but neither drawn nor felt. */
  readonly strays: Lane[] = [];
  readonly sockets: Socket[] = [];
  readonly booths: Booth[] = [];
  /** The block's open ends. */
  readonly respawnRoads: Road[] = [];
  /** Picks where traffic waits, from the roads that run forwards and the ends that are still open. */
  spawnRoads: (forward: Road[], open: Road[]) => Road[] = (forward) => forward;
  /** False once a road has run over an earlier block. */
  clear = true;
  readonly #name: string;
  readonly #obstacles: Obstacles | null;

  constructor(
    id: string,
    place: number,
    entry: Socket,
    parameters: Record<string, number>,
    obstacles: Obstacles | null,
  ) {
    this.id = id;
    this.entry = entry;
    this.parameters = parameters;
    this.#name = `${place}${id}`;
    this.#obstacles = obstacles;
  }

  /** The node where the block starts. */
  get start(): string {
    return this.entry.out.to;
  }

  /** How many lanes come in. */
  get laneCount(): number {
    return this.entry.lanes.length;
  }

  /** The rightmost lane that comes in. */
  get outerLane(): StraightLane {
    return this.entry.lanes[this.laneCount - 1];
  }

  /** The name of node `n` in part `part` of the block. */
  node(part: number, n: number): string {
    return `${this.#name}${part}_${n}_`;
  }

  /** Notes a crossing if a line `lateral` metres right of the lane runs over an earlier block. */
  check(lane: Lane, lateral: number): void {
    this.clear &&= !this.#obstacles?.areUnder(lane, lateral);
  }

  /** Lays a road of lanes that are ready made and painted. */
  lay(from: string, to: string, lanes: readonly Lane[]): Road {
    const road = new Road(from, to, lanes);
    road.blockId = this.id;
    road.oncoming = to.startsWith("-");
    (from === DECORATION ? this.tapers : this.roads).push(road);
    return road;
  }

  /** Lays a road of `count` lanes, from its rightmost one. */
  road(from: string, to: string, outer: BlockLane, count: number, style: RoadStyle = {}): Road {
    const { centre = LineType.SOLID, inner = LineType.BROKEN, side = LineType.EDGE } = style;
    const lanes = [outer];
    while (lanes.length < count) lanes.unshift(beside(lanes[0], -1));
    lanes.forEach((lane, i) => lane.lineTypes = [i === 0 ? centre : inner, lane === outer ? side : inner]);
    lanes[0].yellowLeft = !style.white;
    if (!style.unchecked) this.check(outer, outer.width / 2 + PAVEMENT_ROOM);
    return this.lay(from, to, lanes);
  }

  /** Lays the road that runs the other way, on the left of `road`. */
  oncoming(road: Road, style: RoadStyle = {}): Road {
    const count = road.lanes.length, outer = opposite(road.lanes[count - 1] as BlockLane, 2 * count - 1);
    return this.road(facing(road.to), facing(road.from), outer, count, style);
  }

  /** Lays a road and its oncoming road. */
  twoWay(from: string, to: string, outer: BlockLane, count: number, style: RoadStyle = {}, backStyle = style): Socket {
    const out = this.road(from, to, outer, count, style);
    return { out, back: this.oncoming(out, backStyle), lanes: out.lanes as StraightLane[] };
  }

  /** Stands a toll booth in the middle of a lane. */
  addBooth(lane: Lane): void {
    this.booths.push({ ...boxAt(lane.position(lane.length / 2, 0), lane.headingThetaAt(0), 10, lane.width), lane });
  }
}
