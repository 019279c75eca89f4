/** A scene as flat arrays, which three.js draws here or in a page. This file must run in a browser too. */

/** Triangles with a colour and a normal for each vertex. */
export interface Solid {
  /** x, y and z of each vertex, in metres. */
  positions: Float32Array;
  /** The same of its normal. */
  normals: Float32Array;
  /** Red, green and blue of each vertex, and its place in {@linkcode FINISHES}. */
  colours: Uint8Array;
  /** Three vertices for each triangle. */
  indices: Uint32Array;
}

/** How a surface takes light and paint. */
export const FINISHES = ["plain", "paint", "glow", "headlight", "taillight"] as const;

/** A model in one piece. */
export interface Figure extends Solid {
  /** For each vertex: the x and y of the axis that it steers about, and 1; or zeros. */
  pivots: Float32Array;
  /** The model's length, in metres. */
  length: number;
}

/** What lies flat on the ground, each over the one before. */
export const LAYERS = ["road", "crosswalks", "bars", "white", "yellow"] as const;

/** All of a scene that stands still. */
export interface Land {
  /** The world's x and y that everything is measured from, so that 32 bits are enough on any map. */
  origin: readonly [x: number, y: number];
  /** How far the roads reach from there, in metres. */
  radius: number;
  /** The triangles of each layer. */
  layers: Record<typeof LAYERS[number], Pick<Solid, "positions" | "indices">>;
  /** The pavements and their kerbs. */
  pavements: Solid;
  /** The hills, if there are any. */
  hills: Solid | null;
  /** Whether there is grass beside the road. */
  grass: boolean;
  /** Whether there is a sky. */
  sky: boolean;
  /** How far from the camera things cast shadows, in metres. */
  shadowRange: number;
  /** The square texture of grass, asphalt and cloud, with four bytes a texel, and the metres that it covers. */
  grain: { data: Uint8Array; side: number; metres: number };
}

/** Where each field of a thing lies in its row of a table of things, and the length of a row. */
export const ROW = {
  /** 12 numbers: a 3×4 matrix by rows, from the land's origin. */
  transform: 0,
  /** 3 numbers from 0 to 255. */
  colour: 12,
  steer: 15,
  /** 1 where its lamps are on. */
  lamps: 16,
  /** Which {@linkcode Figure} it is. */
  figure: 17,
  /** Its place among the keys of `Semantics`. */
  label: 18,
  instance: 19,
  length: 20,
} as const;

/** Where a camera is and what it takes in. */
export interface Eye {
  /** From the land's origin, in metres. */
  position: number[];
  /** The unit vector along which it looks. */
  ahead: number[];
  /** The unit vector to the top of its picture. */
  up: number[];
  /** The field of view across the picture, in degrees. */
  fov: number;
}
