/** A map's lines and lanes as small flat meshes, each measured from its own centre so that far ones stay exact. */
import { type Bounds, boundsOfPoints } from "../../geometry/box.ts";
import { Grid } from "../../geometry/grid.ts";
import { norm } from "../../geometry/vector.ts";
import type { Lane } from "../../map/lane.ts";
import type { RoadMap } from "../../map/road_map.ts";
import type { RasterMesh } from "../../render/raster/mod.ts";

/** Twice the painted width, as in MetaDrive, so that a line still shows at under two pixels a metre. */
const LINE_WIDTH = 0.3;
/** Lanes are drawn this much wider on each side, in metres, which closes the slivers between them on bends. */
const OVERLAP = 0.02;
const QUADS_PER_DECAL = 12, CELL = 20;

const INDICES = Uint32Array.from({ length: 6 * QUADS_PER_DECAL }, (_, i) => {
  return 4 * Math.floor(i / 6) + [0, 1, 2, 0, 2, 3][i % 6];
});

/** A few quadrilaterals on the ground. */
export class Decal {
  readonly bounds: Bounds;
  readonly x: number;
  readonly y: number;
  readonly #corners: readonly number[];
  #mesh: RasterMesh | undefined;

  /** `corners` has x and y of four corners for each quadrilateral. */
  constructor(corners: readonly number[]) {
    this.#corners = corners;
    this.bounds = boundsOfPoints(corners);
    this.x = (this.bounds.minX + this.bounds.maxX) / 2;
    this.y = (this.bounds.minY + this.bounds.maxY) / 2;
  }

  /** Its triangles, measured from (x, y). */
  get mesh(): RasterMesh {
    if (this.#mesh) return this.#mesh;
    const corners = this.#corners, count = corners.length / 2, positions = new Float32Array(3 * count);
    for (let i = 0; i < count; i++) {
      positions[3 * i] = corners[2 * i] - this.x;
      positions[3 * i + 1] = corners[2 * i + 1] - this.y;
    }
    return this.#mesh = { positions, indices: INDICES.subarray(0, count / 4 * 6) };
  }
}

function decalsOf(corners: readonly number[]): Decal[] {
  const size = 8 * QUADS_PER_DECAL;
  return Array.from(
    { length: Math.ceil(corners.length / size) },
    (_, i) => new Decal(corners.slice(i * size, (i + 1) * size)),
  );
}

function lineDecals(points: readonly number[], broken: boolean): Decal[] {
  const corners: number[] = [];
  for (let i = 0; i + 3 < points.length; i += broken ? 4 : 2) {
    const x = points[i], y = points[i + 1], nextX = points[i + 2], nextY = points[i + 3];
    const scale = LINE_WIDTH / 2 / (norm(nextX - x, nextY - y) || 1);
    const dx = (nextY - y) * scale, dy = (x - nextX) * scale;
    corners.push(x + dx, y + dy, nextX + dx, nextY + dy, nextX - dx, nextY - dy, x - dx, y - dy);
  }
  return decalsOf(corners);
}

const surfaces = new WeakMap<Lane, Decal[]>();

/** The surface of a lane. */
export function surfaceOf(lane: Lane): readonly Decal[] {
  const known = surfaces.get(lane);
  if (known) return known;
  const stations = lane.stations(), left = lane.edge(-1, stations, OVERLAP), right = lane.edge(1, stations, OVERLAP);
  const corners: number[] = [];
  for (let i = 0; i + 3 < left.length; i += 2) {
    corners.push(right[i], right[i + 1], right[i + 2], right[i + 3], left[i + 2], left[i + 3], left[i], left[i + 1]);
  }
  return surfaces.set(lane, decalsOf(corners)).get(lane)!;
}

/** All the lines of a map, and the index over them. */
export interface MapLines {
  readonly decals: readonly Decal[];
  readonly grid: Grid;
}

const linesByMap = new WeakMap<RoadMap, MapLines>();

/** A map's painted lines. Where it has no paint at all, the edges of its lanes stand in. */
export function linesOf(map: RoadMap): MapLines {
  const known = linesByMap.get(map);
  if (known) return known;
  const { lines } = map.scenery;
  const decals = lines.length > 0
    ? lines.flatMap(({ points, style }) => lineDecals(points, style === "broken"))
    : map.lanes.flatMap((lane) => [lane.edge(-1), lane.edge(1)]).flatMap((edge) => lineDecals(edge, false));
  return linesByMap.set(map, { decals, grid: new Grid(decals.map((decal) => decal.bounds), CELL) }).get(map)!;
}
