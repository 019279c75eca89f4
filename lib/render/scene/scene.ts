/** The one description of what there is to see. The CPU rasteriser and three.js both draw it. */
import type { Color, RasterMesh } from "../raster/mod.ts";
import type { Ground } from "./ground.ts";
import type { Hills } from "./hills.ts";
import type { Label } from "./labels.ts";

/** Triangles of one material, with a colour for each. Only their fronts are drawn. */
export interface Part {
  /** In metres, with x forward, y to the left and z up from the ground. */
  readonly mesh: RasterMesh;
  /** `paint` and `glow` are multiplied by the thing's colour. `glow` and the two lamps are not lit by the sun. */
  readonly finish: "plain" | "paint" | "glow" | "headlight" | "taillight";
  /** For a wheel that steers: the x and y of its upright axis. Its mesh is measured from there. */
  readonly pivot?: readonly [x: number, y: number];
}

/** The shape of a kind of thing. Models are made once and shared, so they can be keys of a cache. */
export interface Model {
  /** The length, width and height of the box that it fills, which stands on the origin. */
  readonly size: readonly [length: number, width: number, height: number];
  /** What it is made of. */
  readonly parts: readonly Part[];
  /** The same with fewer triangles, for when it covers few pixels. */
  readonly rough: readonly Part[];
  /** x, y and z of the points whose hull casts its shadow. */
  readonly hull: readonly number[];
}

/** A model in its place. */
export interface Thing {
  /** Its shape. */
  model: Model;
  /** From the model to the world: a 3×4 matrix by rows, which may also stretch it. */
  transform: ArrayLike<number>;
  /** Its paint: red, green and blue, from 0 to 255. */
  colour: Color;
  /** Its class in a semantic picture. */
  label: Label;
  /** What `instanceColour` turns into its colour in an instance picture. With 0, it is background. */
  instance: number;
  /** The angle of the wheels that steer, in radians to the left. */
  steer: number;
  /** The actor, light or sign that it shows. */
  source: object | null;
}

/** A map and what is on it at one moment. Lengths are in metres, and z is up. */
export interface Scene {
  /** The roads, with their paint and pavements. It is the same object for as long as the map is. */
  ground: Ground;
  /** The hills. `null` where the land is flat or not shown. */
  hills: Hills | null;
  /** Whether there is grass at height 0 wherever there is no road. */
  grass: boolean;
  /** Whether there is a sky. Without one, the background is white. */
  sky: boolean;
  /** How far from a camera, along the ground, things cast the sun's shadow. */
  shadowRange: number;
  /** Actors, lights and signs. */
  things: Thing[];
}
