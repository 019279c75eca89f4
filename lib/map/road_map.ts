import { ArgumentError, describe } from "../core/errors.ts";
import { didYouMean } from "../core/suggest.ts";
import type { Bounds } from "../geometry/box.ts";
import { Grid } from "../geometry/grid.ts";
import { norm, type Point, type Pose } from "../geometry/vector.ts";
import { type Lane, type LaneIndex, LanePoint } from "./lane.ts";
import { MarkList, Marks } from "./marks.ts";
import type { Road } from "./road.ts";
import type { Booth, Scenery, StopPoint } from "./scenery.ts";

/** One piece of a generated map. */
export interface Block {
  /** Its letter. The first block's is `"I"`. */
  readonly id: string;
  /** Its sizes, by MetaDrive's names. */
  readonly parameters: Readonly<Record<string, number>>;
  /** All its roads. */
  readonly roads: readonly Road[];
  /** The road that leads into it, or `null` for the first block. */
  readonly entry: Road | null;
  /** The roads that lead out of it. */
  readonly exits: readonly Road[];
  /** Where traffic waits for the agent. */
  readonly spawnRoads: readonly Road[];
  /** Its open ends, where new traffic may enter. */
  readonly respawnRoads: readonly Road[];
}

/** What a map source gives to make a {@linkcode RoadMap}. */
export interface RoadMapParts {
  /** Every road. A road leads on to those that start at its last node. */
  roads: readonly Road[];
  /** Makes the scenery, on first use. `surfaces` may be left out. */
  scenery(): Omit<Scenery, "surfaces"> & Partial<Scenery>;
  /**
   * Makes the boxes that contacts and detectors feel, where they are not simply those of the scenery.
   * @internal
   */
  marks?(): MarkList;
  /** Set when the source has filled in each lane's successors and predecessors. Otherwise ends that meet are joined. */
  linked?: boolean;
  /** The blocks of a generated map. */
  blocks?: readonly Block[];
  /** Its toll booths. */
  booths?: readonly Booth[];
  /** Its traffic lights and signs. */
  stopPoints?: readonly StopPoint[];
}

/** A lane is indexed in pieces of about this many metres. */
const PIECE = 12;

/** Refuses lanes that cannot be indexed, or that numbering would take from another map. All of one map's may be shared. */
function checkLanes(lanes: readonly Lane[]): void {
  const shared = lanes[0]?.id >= 0;
  lanes.forEach((lane, id) => {
    const refuse = (reason: string): never => {
      throw new ArgumentError(`Cannot make a map with the lane ${describe(lane.index)}: ${reason}.`);
    };
    if (!(Number.isFinite(lane.length) && lane.length > 0 && Number.isFinite(lane.width) && lane.width >= 0)) {
      refuse(`expected a length and a width in metres, got ${describe(lane.length)} and ${describe(lane.width)}`);
    }
    if (shared ? lane.id !== id || lane.successors.some((next) => lanes[next.id] !== next) : lane.id >= 0) {
      refuse("it belongs to another map. Give all that map's roads in their order, or make new lanes");
    }
  });
}

/** The index over some lanes, whose items are their places in the list. */
function indexLanes(lanes: readonly Lane[]): Grid {
  const total = lanes.reduce((sum, { length }) => sum + Math.ceil(length / PIECE), 0);
  const sides = new Float64Array(4 * total), owners = new Int32Array(total);
  for (let id = 0, piece = 0; id < lanes.length; id++) {
    const lane = lanes[id], count = Math.ceil(lane.length / PIECE), step = lane.length / count;
    for (let i = 0, from = lane.start; i < count; i++, piece++) {
      const to = lane.position((i + 1) * step, 0), chord = norm(to[0] - from[0], to[1] - from[1]);
      // No curve of this length strays further from its chord. The 2 m allow for the surface's overhang.
      const bulge = Math.sqrt(Math.max(0, step * step - chord * chord)) / 2;
      const margin = bulge + Math.max(lane.width, lane.widthAt(i * step), lane.widthAt((i + 1) * step)) / 2 + 2;
      sides[4 * piece] = Math.min(from[0], to[0]) - margin;
      sides[4 * piece + 1] = Math.min(from[1], to[1]) - margin;
      sides[4 * piece + 2] = Math.max(from[0], to[0]) + margin;
      sides[4 * piece + 3] = Math.max(from[1], to[1]) + margin;
      owners[piece] = id;
      from = to;
    }
  }
  return new Grid(sides, PIECE, owners);
}

/** A road network with its scenery. Every map source yields one. It never changes, so envs share it. */
export class RoadMap {
  /** Open ground, with no road at all. */
  static readonly EMPTY: RoadMap = new RoadMap({
    roads: [],
    scenery: () => ({ lines: [], pavements: [], crosswalks: [] }),
  });
  /** Every road. */
  readonly roads: readonly Road[];
  /** Every lane, road by road. */
  readonly lanes: readonly Lane[];
  /** The blocks of a generated map, in order. Other maps have none. */
  readonly blocks: readonly Block[];
  /** Its toll booths. */
  readonly booths: readonly Booth[];
  /** Its traffic lights and signs. */
  readonly stopPoints: readonly StopPoint[];
  /** A rectangle around all its lanes, with a few metres to spare. */
  readonly bounds: Bounds;
  /**
   * The index over `lanes`.
   * @internal
   */
  readonly laneGrid: Grid;
  readonly #parts: RoadMapParts;
  readonly #leaving: Map<string, Road[]>;
  readonly #routes = new Map<string, Map<string, readonly Road[]>>();
  readonly #at = new LanePoint();
  #scenery: Scenery | undefined;
  #marks: Marks | undefined;

  /** Numbers, joins and indexes the lanes. */
  constructor(parts: RoadMapParts) {
    if (!Array.isArray(parts?.roads) || typeof parts.scenery !== "function") {
      throw new ArgumentError(`Cannot make a map of ${describe(parts)}: expected { roads, scenery: () => ... }.`);
    }
    this.#parts = parts;
    this.roads = parts.roads;
    this.lanes = parts.roads.flatMap((road) => road.lanes);
    this.blocks = parts.blocks ?? [];
    this.booths = parts.booths ?? [];
    this.stopPoints = parts.stopPoints ?? [];
    this.#leaving = Map.groupBy(this.roads, (road) => road.from);
    checkLanes(this.lanes);
    const linked = parts.linked || this.lanes[0]?.id >= 0;
    this.lanes.forEach((lane, id) => lane.id = id);
    this.laneGrid = indexLanes(this.lanes);
    this.bounds = this.laneGrid.bounds;
    if (!linked) this.#joinEnds();
  }

  #joinEnds(): void {
    const starts = this.lanes.map((lane) => lane.start);
    for (const lane of this.lanes) {
      const end = lane.end, x = end[0], y = end[1], count = this.laneGrid.near({ x, y }, 0);
      for (let n = 0; n < count; n++) {
        const next = this.lanes[this.laneGrid.found[n]], start = starts[next.id];
        if (norm(start[0] - x, start[1] - y) >= 0.1) continue;
        // Pushing would give each list room for 17, which comes to a third of a generated map's objects.
        lane.successors = lane.successors.toSpliced(Infinity, 0, next);
        next.predecessors = next.predecessors.toSpliced(Infinity, 0, lane);
      }
    }
  }

  /** Its lines, pavements, crosswalks and road surface, for drawing. */
  get scenery(): Scenery {
    if (this.#scenery) return this.#scenery;
    const made = this.#parts.scenery();
    return this.#scenery = { ...made, surfaces: made.surfaces ?? this.lanes.map((lane) => lane.outline()) };
  }

  /**
   * Its lines and kerbs, for contacts and detectors.
   * @internal
   */
  get marks(): Marks {
    return this.#marks ??= new Marks(this.#parts.marks?.() ?? MarkList.of(this.scenery));
  }

  /** The roads that start at a node. */
  roadsFrom(node: string): readonly Road[] {
    return this.#leaving.get(node) ?? [];
  }

  /** The road between two nodes. */
  getRoad(from: string, to: string): Road {
    const leaving = this.roadsFrom(from), road = leaving.find((candidate) => candidate.to === to);
    if (road) return road;
    const hint = leaving.length > 0
      ? ` From there, roads lead to ${leaving.map((other) => `"${other.to}"`).join(", ")}.`
      : didYouMean(String(from), this.#leaving.keys());
    throw new ArgumentError(`Cannot find a road from ${describe(from)} to ${describe(to)} on this map.${hint}`);
  }

  /** The lane at an address. */
  getLane(index: LaneIndex): Lane {
    if (!Array.isArray(index)) {
      throw new ArgumentError(`Cannot find the lane ${describe(index)}: expected [from, to, place].`);
    }
    const [from, to, place] = index, { lanes } = this.getRoad(from, to);
    if (lanes[place]) return lanes[place];
    throw new ArgumentError(
      `Cannot find lane ${place} from "${from}" to "${to}": that road has lanes 0 to ${lanes.length - 1}.`,
    );
  }

  /** The fewest roads that lead from one node to another, or none if there is no way. */
  route(from: string, to: string): readonly Road[] {
    const known = this.#routes.get(to) ?? this.#routes.set(to, new Map()).get(to)!;
    return known.get(from) ?? known.set(from, this.#search(from, to)).get(from)!;
  }

  #search(from: string, to: string): Road[] {
    // A Map iterates over entries added on the way, so it is the queue of the search too.
    const reachedBy = new Map<string, Road | null>([[from, null]]);
    for (const node of reachedBy.keys()) {
      if (node === to) break;
      for (const road of this.roadsFrom(node)) if (!reachedBy.has(road.to)) reachedBy.set(road.to, road);
    }
    const route = [];
    for (let road = reachedBy.get(to); road; road = reachedBy.get(road.from)) route.push(road);
    return route.reverse();
  }

  /** The lane under a point whose centre line is nearest. Given a `heading`, only lanes that run its way count. */
  laneAt(place: Point, heading?: Pose): Lane | null {
    const at = this.#at, count = this.laneGrid.near(place, 0);
    let best: Lane | null = null, nearest = Infinity;
    for (let n = 0; n < count; n++) {
      const lane = this.lanes[this.laneGrid.found[n]];
      lane.project(place, at);
      if (!lane.covers(at) || lane.distanceOf(at) >= nearest) continue;
      if (heading && at.cos * heading.cos + at.sin * heading.sin <= 0) continue;
      best = lane;
      nearest = lane.distanceOf(at);
    }
    return best;
  }

  /** The lane whose centre line is nearest to a point, however far that is. `null` only on a map with no lanes. */
  nearestLane(point: Point): Lane | null {
    let best: Lane | null = null, nearest = Infinity;
    for (const lane of this.lanes) {
      lane.project(point, this.#at);
      const distance = lane.distanceOf(this.#at);
      if (distance < nearest) [best, nearest] = [lane, distance];
    }
    return best;
  }
}
