import { norm, type Point, type Vec2 } from "../geometry/vector.ts";
import type { Road } from "./road.ts";

/** A lane's address: its road's first and last nodes, and its place in the road, from 0 on the left. */
export type LaneIndex = readonly [from: string, to: string, place: number];

/** The kinds of line beside a lane, by MetaDrive's names. */
export const LineType = {
  NONE: "UNKNOWN_LINE",
  BROKEN: "ROAD_LINE_BROKEN_SINGLE_WHITE",
  SOLID: "ROAD_LINE_SOLID_SINGLE_WHITE",
  /** A solid line with a pavement beyond it. */
  EDGE: "ROAD_EDGE_BOUNDARY",
} as const;

/** One of {@linkcode LineType}'s values. */
export type LineType = typeof LineType[keyof typeof LineType];

/** Where a point lies against a lane, and which way the lane runs there. It is filled in place, to spare allocation. */
export class LanePoint {
  /** Metres along the lane. It runs below 0 and past the length for points beyond the ends. */
  s: number = NaN;
  /** Metres to the right of the centre line. */
  lateral: number = NaN;
  /** The cosine of the lane's heading. */
  cos: number = NaN;
  /** The sine of the lane's heading. */
  sin: number = NaN;

  /** Takes another's values. */
  copy(other: LanePoint): void {
    this.s = other.s;
    this.lateral = other.lateral;
    this.cos = other.cos;
    this.sin = other.sin;
  }
}

/** How far past its edges a lane still holds a point, in metres. It closes the seams between lanes. */
export const SEAM = 0.04;

/** For speed limits in miles an hour. */
export const KM_PER_MILE = 1.609344;

/** One lane. `s` runs along it and `lateral` to its right, both in metres. */
export abstract class Lane {
  /** The length of its centre line. */
  readonly length: number;
  /** Its width, or its usual width where that varies. */
  readonly width: number;
  /** Its place in `map.lanes`. */
  id: number = -1;
  /** Its address. */
  index: LaneIndex = ["", "", 0];
  /** The road that it belongs to. */
  road!: Road;
  /** The lanes that start where it ends. */
  successors: Lane[] = [];
  /** The lanes that end where it starts. */
  predecessors: Lane[] = [];
  /** The lines on its left and right. */
  lineTypes: [left: LineType, right: LineType] = [LineType.NONE, LineType.NONE];
  /** Whether the line on its left is yellow. */
  yellowLeft: boolean = false;
  /** In km/h. */
  speedLimit: number = Infinity;

  /** A lane of this size. The map fills in how it is connected. */
  constructor(length: number, width: number) {
    this.length = length;
    this.width = width;
  }

  /** The world position of a place on the lane. */
  abstract position(s: number, lateral: number): Vec2;

  /** The direction of travel at `s`, in radians. It is not wrapped. */
  abstract headingThetaAt(s: number): number;

  /** Fills `out` with where a point lies against the lane. */
  abstract project(point: Point, out: LanePoint): void;

  /** Whether the lane's surface is under a projected point. */
  abstract covers(at: LanePoint): boolean;

  /**
   * Whether a car that follows a route through this lane still counts as in it. On a bend, it may cut the corner.
   * @internal
   */
  claims(at: LanePoint): boolean {
    return this.covers(at);
  }

  /** Where its centre line starts. */
  get start(): Vec2 {
    return this.position(0, 0);
  }

  /** Where its centre line ends. */
  get end(): Vec2 {
    return this.position(this.length, 0);
  }

  /** The `[s, lateral]` of a world position. */
  localCoordinates([x, y]: Readonly<Vec2>): [s: number, lateral: number] {
    const at = new LanePoint();
    this.project({ x, y }, at);
    return [at.s, at.lateral];
  }

  /** The `lateral` of its left (-1) or right (1) edge at `s`. */
  edgeAt(_s: number, side: -1 | 1): number {
    return side * this.width / 2;
  }

  /** Its width at `s`. */
  widthAt(s: number): number {
    return this.edgeAt(s, 1) - this.edgeAt(s, -1);
  }

  /** How far a projected point is from the centre line, sideways plus lengthways past an end. */
  distanceOf({ s, lateral }: LanePoint): number {
    return Math.abs(lateral) + Math.max(0, s - this.length, -s);
  }

  /** Whether `next` starts within 10 cm of this lane's end. */
  isPreviousLaneOf(next: Lane): boolean {
    const [x, y] = this.end, [nextX, nextY] = next.start;
    return norm(nextX - x, nextY - y) < 0.1;
  }

  /** Values of `s`, from end to end, close enough that straight pieces between them look like the lane. */
  abstract stations(): number[];

  /** Its left (-1) or right (1) edge, moved `outwards` by some metres, as x, y, x, y and so on. */
  edge(side: -1 | 1, stations: readonly number[] = this.stations(), outwards: number = 0): number[] {
    const points: number[] = [];
    for (const s of stations) {
      const point = this.position(s, this.edgeAt(s, side) + side * outwards);
      points.push(point[0], point[1]);
    }
    return points;
  }

  /** Its surface as a ring of x, y pairs: up the right edge and back down the left. */
  outline(): number[] {
    const stations = this.stations();
    return this.edge(1, stations).concat(this.edge(-1, stations.toReversed()));
  }
}

/** 0, `spacing`, twice that and so on below `length`, and then `length`. */
export function stationsEvery(spacing: number, length: number): number[] {
  const stations = [];
  for (let i = 0; i < length / spacing; i++) stations.push(i * spacing);
  stations.push(length);
  return stations;
}
