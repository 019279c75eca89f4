import { boundsOfPoints } from "../../geometry/box.ts";
import { Grid } from "../../geometry/grid.ts";
import type { Path } from "../../geometry/path.ts";
import { norm } from "../../geometry/vector.ts";
import type { RoadMap } from "../../map/road_map.ts";
import type { PaintedLine } from "../../map/scenery.ts";
import { asphaltOf } from "./asphalt.ts";
import { stroke } from "./outlines.ts";
import { Tile, type TileContents } from "./tile.ts";

/** The side of the squares that shapes are sorted into, in metres. */
const TILE = 48;

/** The width of the paint where traffic stops, in metres. */
const STOP_LINE = 0.35;

/** Which parts of the ground are there. */
export interface GroundOptions {
  /** Whether pavements are. */
  show_sidewalk: boolean;
  /** Whether crosswalks are. */
  show_crosswalk: boolean;
}

const made = new WeakMap<RoadMap, Ground[]>();

/** A map's roads, paint and pavements, in tiles with a spatial index. */
export class Ground {
  /** All its tiles. */
  readonly tiles: readonly Tile[];
  /** The index over `tiles`. */
  readonly grid: Grid;

  /** The ground of a map, made once. */
  static of(map: RoadMap, options: GroundOptions): Ground {
    const known = made.get(map) ?? made.set(map, []).get(map)!;
    return known[Number(options.show_sidewalk) + 2 * Number(options.show_crosswalk)] ??= new Ground(map, options);
  }

  private constructor(map: RoadMap, { show_sidewalk, show_crosswalk }: GroundOptions) {
    const { scenery, stopPoints } = map, squares = new Map<string, TileContents>();
    const squareOf = (path: Path): TileContents => {
      const { minX, minY, maxX, maxY } = boundsOfPoints(path);
      const key = `${Math.floor((minX + maxX) / 2 / TILE)} ${Math.floor((minY + maxY) / 2 / TILE)}`;
      if (!squares.has(key)) {
        squares.set(key, { surfaces: [], pavements: [], crosswalks: [], stopLines: [], lines: [] });
      }
      return squares.get(key)!;
    };
    const file = (kind: "surfaces" | "pavements" | "crosswalks", rings: readonly Path[]): void => {
      for (const ring of rings) if (isDrawable(ring, 3)) squareOf(ring)[kind].push(ring);
    };
    file("surfaces", asphaltOf(map));
    if (show_sidewalk) file("pavements", scenery.pavements);
    if (show_crosswalk) file("crosswalks", scenery.crosswalks);
    for (const { x, y, cos, sin, halfWidth } of stopPoints) {
      const ring = stroke(
        [x - sin * halfWidth, y + cos * halfWidth, x + sin * halfWidth, y - cos * halfWidth],
        STOP_LINE,
      );
      if (isDrawable(ring, 3)) squareOf(ring).stopLines.push(ring);
    }
    for (const line of scenery.lines) {
      if (isDrawable(line.points, 2)) { for (const run of runsOf(line)) squareOf(run.points).lines.push(run); }
    }
    this.tiles = Array.from(squares.values(), (contents) => new Tile(contents));
    this.grid = new Grid(this.tiles.map((tile) => tile.bounds), 2 * TILE);
  }
}

function isDrawable(path: Path, leastPoints: number): boolean {
  return path.length >= 2 * leastPoints && path.every(Number.isFinite);
}

/** A line in runs of about a tile's length. Each starts on an even point, where a dash does. */
function runsOf(line: PaintedLine): PaintedLine[] {
  const { points } = line, runs = [];
  for (let i = 2, start = 0, length = 0; i < points.length; i += 2) {
    length += norm(points[i] - points[i - 2], points[i + 1] - points[i - 1]);
    if (i + 2 < points.length && (length < TILE || i % 4 !== 0)) continue;
    runs.push({ ...line, points: points.slice(start, i + 2) });
    start = i;
    length = 0;
  }
  return runs;
}
