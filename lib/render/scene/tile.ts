import { type Bounds, boundsOfPoints, unionOfBounds } from "../../geometry/box.ts";
import { type Path, simplify } from "../../geometry/path.ts";
import { KERB_HEIGHT, LINE_WIDTH, type PaintedLine } from "../../map/scenery.ts";
import type { RasterMesh, Rings } from "../raster/mod.ts";
import { COLOURS } from "./looks.ts";
import { offset, packRings, stroke, tidyRing, triangulate, zebra } from "./outlines.ts";

/** How far the shapes of each level of detail may stray from the map's, in metres. */
export const TOLERANCES: readonly number[] = [0.003, 0.04, 0.2];

/** The asphalt reaches this far past the lanes, in metres. It fills gutters, and the slivers between lanes. */
export const SHOULDER = 0.45;

/** What a map has in one place, in the world's coordinates. */
export interface TileContents {
  /** Rings of road. */
  surfaces: Path[];
  /** Rings of pavement. */
  pavements: Path[];
  /** Rings of crosswalk. */
  crosswalks: Path[];
  /** Rings of white paint across the road. */
  stopLines: Path[];
  /** Short runs of painted line. */
  lines: PaintedLine[];
}

/** A tile's shapes, measured from its `x` and `y`. All but the pavements lie at height 0, each over the one before. */
export interface TileShapes {
  /** Asphalt. */
  readonly road: Rings;
  /** The areas of crosswalks, which only a semantic picture shows. */
  readonly crosswalks: Rings;
  /** Their white bars, which a semantic picture does not show. */
  readonly bars: Rings;
  /** White lines. */
  readonly white: Rings;
  /** Yellow lines. */
  readonly yellow: Rings;
  /** Raised pavements with their kerbs, with a colour for each triangle. */
  readonly pavements: RasterMesh;
}

/** One part of a map's ground. Its shapes are made on first use. */
export class Tile {
  /** The middle of its bounds. */
  readonly x: number;
  /** The middle of its bounds. */
  readonly y: number;
  /** A rectangle around all its shapes. */
  readonly bounds: Bounds;
  readonly #contents: TileContents;
  readonly #levels: TileShapes[] = [];

  /** A tile with these contents. */
  constructor(contents: TileContents) {
    const { surfaces, pavements, crosswalks, stopLines, lines } = this.#contents = contents;
    const paths = [...surfaces, ...pavements, ...crosswalks, ...stopLines, ...lines.map((line) => line.points)];
    this.bounds = unionOfBounds(paths.map((path) => boundsOfPoints(path, 2 * SHOULDER)));
    this.x = (this.bounds.minX + this.bounds.maxX) / 2;
    this.y = (this.bounds.minY + this.bounds.maxY) / 2;
  }

  /** Its shapes, at a level of detail from 0, the finest, to 2. */
  shapes(level: number = 0): TileShapes {
    return this.#levels[level] ??= this.#make(TOLERANCES[level], level === TOLERANCES.length - 1);
  }

  #make(tolerance: number, distant: boolean): TileShapes {
    const { surfaces, pavements, stopLines, lines } = this.#contents;
    const pack = (rings: readonly Path[]): Rings => packRings(rings, this.x, this.y);
    const tidy = (ring: Path): number[] => tidyRing(ring, tolerance);
    const paint = (colour: PaintedLine["colour"]): Path[] =>
      lines.filter((line) => line.colour === colour).flatMap((line) => paintOf(line, tolerance, distant));
    const crosswalks = this.#contents.crosswalks.map((ring) => tidyRing(ring, TOLERANCES[1]));
    return {
      road: pack(surfaces.map((ring) => offset(tidy(ring), SHOULDER, true)).concat(crosswalks)),
      crosswalks: pack(crosswalks),
      bars: pack(crosswalks.flatMap(zebra)),
      white: pack(paint("white").concat(stopLines)),
      yellow: pack(paint("yellow")),
      pavements: raise(pack(pavements.map(tidy)), !distant),
    };
  }
}

/** From far away, dashes look like a solid line of half the width. */
function paintOf({ points, style }: PaintedLine, tolerance: number, distant: boolean): number[][] {
  if (style === "solid" || distant) {
    return [stroke(simplify(points, tolerance), style === "solid" ? LINE_WIDTH : LINE_WIDTH / 2)];
  }
  const dashes = [];
  for (let i = 0; i + 3 < points.length; i += 4) dashes.push(stroke(points.slice(i, i + 4), LINE_WIDTH));
  return dashes;
}

/** Slabs of the height of a kerb. Their sides are two thirds of the triangles, and from far away too thin to see. */
function raise(rings: Rings, sides: boolean): RasterMesh {
  const top = triangulate(rings, KERB_HEIGHT), count = sides ? top.positions.length / 3 : 0;
  const positions = new Float32Array(top.positions.length + 3 * count),
    indices = new Uint32Array(top.indices.length + 6 * count);
  positions.set(top.positions);
  positions.set(top.positions, 3 * count);
  indices.set(top.indices);
  let start = 0, at = top.indices.length;
  for (const end of sides ? rings.ends : []) {
    for (let i = start; i < end; i++, at += 6) {
      const next = i + 1 < end ? i + 1 : start;
      positions[3 * (count + i) + 2] = 0;
      indices.set([i, count + i, count + next, i, count + next, next], at);
    }
    start = end;
  }
  const faceColors = new Uint8Array(indices.length / 3 * 4).fill(255);
  for (let face = 0; face < indices.length / 3; face++) {
    const colour = 3 * face < top.indices.length ? COLOURS.pavement : COLOURS.kerb;
    for (let channel = 0; channel < 3; channel++) faceColors[4 * face + channel] = colour[channel];
  }
  return { positions, indices, faceColors };
}
