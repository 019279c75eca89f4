import { ArgumentError, describe } from "../../core/errors.ts";
import { checkByRules } from "../../core/options.ts";
import { ANYTHING, listOf, optional, STRING } from "../../core/rules.ts";
import { type Bounds, boundsOfPoints, boundsOverlap } from "../../geometry/box.ts";
import { Grid } from "../../geometry/grid.ts";
import type { Lanelet } from "./lanelet.ts";
import { flatten } from "./polylines.ts";
import {
  type LaneletArea,
  LaneletLayer,
  type LaneletPoint,
  type LineString,
  type RegulatoryElement,
} from "./primitives.ts";
import type { LatLon, OriginSource } from "./projection.ts";

interface LaneletIndex {
  grid: Grid;
  boxes: Bounds[];
  lanelets: Lanelet[];
}

/** A Lanelet2 map, as `loadLaneletMap` reads it. Each layer has ids of its own. */
export class LaneletMap {
  /** Its points. */
  readonly points: LaneletLayer<LaneletPoint> = new LaneletLayer();
  /** Its lines. */
  readonly lineStrings: LaneletLayer<LineString> = new LaneletLayer();
  /** The ways that are tagged `area=yes`. */
  readonly polygons: LaneletLayer<LineString> = new LaneletLayer();
  /** Its lanelets. */
  readonly lanelets: LaneletLayer<Lanelet> = new LaneletLayer();
  /** Its areas. */
  readonly areas: LaneletLayer<LaneletArea> = new LaneletLayer();
  /** Its traffic rules. */
  readonly regulatoryElements: LaneletLayer<RegulatoryElement> = new LaneletLayer();
  /** Each fault that lenient loading met, and whether the element was mended or left out. */
  readonly errors: string[] = [];
  /** The latitude and longitude of (0, 0), or `null` where the `local_x` and `local_y` tags were used. */
  readonly origin: LatLon | null;
  /** How that origin was chosen. */
  readonly originSource: OriginSource;
  #index: LaneletIndex | undefined;

  /** An empty map, for the loader to fill. */
  constructor(origin: LatLon | null, originSource: OriginSource) {
    this.origin = origin;
    this.originSource = originSource;
  }

  /** The rectangle around its points. */
  get bounds(): Bounds {
    return boundsOfPoints(flatten([...this.points.values()]));
  }

  /** The lanelets that are at most `tolerance` metres from a point, nearest first. */
  laneletsAt(x: number, y: number, tolerance: number = 0): Lanelet[] {
    if (!(Number.isFinite(x) && Number.isFinite(y) && tolerance >= 0)) {
      throw new ArgumentError(
        `Cannot look within ${describe(tolerance)} m of ${
          describe([x, y])
        }: expected numbers, and a distance of 0 or more.`,
      );
    }
    if (this.lanelets.size === 0) return [];
    const { grid, boxes, lanelets } = this.#index ??= this.#makeIndex();
    return [...grid.found.subarray(0, grid.near({ x, y }, tolerance))]
      .filter((i) =>
        boundsOverlap(boxes[i], { minX: x - tolerance, minY: y - tolerance, maxX: x + tolerance, maxY: y + tolerance })
      )
      .map((i) => ({ i, gap: lanelets[i].distanceTo(x, y) }))
      .filter(({ gap }) => gap <= tolerance)
      .sort((a, b) => a.gap - b.gap || a.i - b.i)
      .map(({ i }) => lanelets[i]);
  }

  #makeIndex(): LaneletIndex {
    const lanelets = [...this.lanelets.values()],
      boxes = lanelets.map(({ polygon }) => boundsOfPoints(flatten(polygon)));
    // Cells about as large as the lanelets keep the index in proportion to their number.
    const area = boxes.reduce((sum, { minX, minY, maxX, maxY }) => sum + (maxX - minX) * (maxY - minY), 0);
    return { grid: new Grid(boxes, Math.max(10, Math.sqrt(area / boxes.length))), boxes, lanelets };
  }
}

/** Refuses an argument that is not a loaded map. */
export function checkLaneletMap(map: unknown): asserts map is LaneletMap {
  if (map instanceof LaneletMap) return;
  throw new ArgumentError(`Cannot use ${describe(map)} as a lanelet map: expected the result of loadLaneletMap.`);
}

const DIRECTION_RULES = { tagsToExclude: optional(listOf(STRING)), laneletDistTolerance: ANYTHING };

/**
 * The heading, in radians, of each lanelet within `laneletDistTolerance` of a point (1 m by default), nearest first.
 * A lanelet that has one of `tagsToExclude` is left out.
 */
export function findLaneletDirections(
  laneletMap: LaneletMap,
  x: number,
  y: number,
  options: { tagsToExclude?: readonly string[] | null; laneletDistTolerance?: number } = {},
): number[] {
  checkLaneletMap(laneletMap);
  checkByRules("find lanelet directions", options, DIRECTION_RULES);
  const tags = options.tagsToExclude ?? [];
  return laneletMap.laneletsAt(x, y, options.laneletDistTolerance ?? 1)
    .filter(({ attributes }) => !tags.some((tag) => Object.hasOwn(attributes, tag)))
    .flatMap((lanelet) => lanelet.directionAt(x, y) ?? []);
}
