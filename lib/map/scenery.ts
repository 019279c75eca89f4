import type { OrientedBox } from "../geometry/box.ts";
import { pairsOf } from "../geometry/path.ts";
import { type Lane, stationsEvery } from "./lane.ts";
import { PolylineLane } from "./polyline_lane.ts";

/** The width of a painted line, in metres. */
export const LINE_WIDTH = 0.15;

/** The length of a dash, and of the gap after it, in metres. */
export const DASH_LENGTH = 2;

/** The height of a pavement above the road, in metres. */
export const KERB_HEIGHT = 0.15;

/** A line painted on the road. */
export interface PaintedLine {
  /** x, y, x, y and so on. */
  readonly points: readonly number[];
  /** A broken line is painted on its first segment, its third, and so on. */
  readonly style: "solid" | "broken";
  /** Its paint. */
  readonly colour: "white" | "yellow";
  /** Whether it is the edge of the road. */
  readonly edge: boolean;
}

/** What lies on and beside the lanes. An area is a ring of x, y pairs, whose last point joins its first. */
export interface Scenery {
  /** The painted lines. */
  readonly lines: readonly PaintedLine[];
  /** The pavements, which are raised. */
  readonly pavements: readonly (readonly number[])[];
  /** The crosswalks. */
  readonly crosswalks: readonly (readonly number[])[];
  /** The road surface: the lanes' outlines, unless the source knows better. Areas may overlap. */
  readonly surfaces: readonly (readonly number[])[];
}

/** A place where traffic must stop or give way. The box's heading is that of the traffic. */
export interface StopPoint extends OrientedBox {
  /** Its name in the map's source. */
  readonly id: string;
  /** What controls it. A light's colour is in `engine.lights`. */
  readonly kind: "light" | "stop" | "yield";
  /** The lanes that it controls. */
  readonly lanes: readonly Lane[];
}

/** A toll booth, which stands in a lane. */
export interface Booth extends OrientedBox {
  /** The lane that it blocks. */
  readonly lane: Lane;
}

/** The points of a broken line along any polyline: evenly spaced, so that every other segment is a dash. */
export function dashedPoints(points: readonly number[]): number[] {
  const pairs = pairsOf(points);
  if (pairs.every(([x, y]) => Math.abs(x - points[0]) + Math.abs(y - points[1]) < 1e-3)) return [];
  const path = new PolylineLane(pairs, 0);
  return stationsEvery(DASH_LENGTH, path.length).flatMap((s) => path.position(s, 0));
}
