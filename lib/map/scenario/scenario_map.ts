import { ArgumentError, describe } from "../../core/errors.ts";
import { checkByRules } from "../../core/options.ts";
import { BOOLEAN, positive } from "../../core/rules.ts";
import { type Bounds, boundsOfPoints, boundsOverlap, boxAt, unionOfBounds } from "../../geometry/box.ts";
import { clamp, type Vec2 } from "../../geometry/vector.ts";
import type { Lane } from "../lane.ts";
import { RoadMap } from "../road_map.ts";
import type { StopPoint } from "../scenery.ts";
import { lanesOf, roadsOf } from "./lanes.ts";
import { RecordedPath } from "./recorded_path.ts";
import { type MapFeature, Scenario, validPositions } from "./scenario.ts";
import { marksOf, sceneryOf } from "./scenery.ts";

/** What is within this many metres of the ego car's path is never left out. */
const AROUND_PATH = 50;

/** Options of a {@linkcode ScenarioMap}. */
export interface ScenarioMapOptions {
  /** Leaves out what lies beyond a square of this side about the start, in metres, and far from the ego car's path. */
  cullTo?: number;
  /** Whether cars and detectors feel the kerbs of pavements. True by default. */
  kerbs?: boolean;
  /** Leaves out everything but the ego car's path. */
  bare?: boolean;
}

function within(features: MapFeature[], side: number, path: readonly Vec2[]): MapFeature[] {
  const square: Bounds = { minX: -side / 2, minY: -side / 2, maxX: side / 2, maxY: side / 2 };
  const region = unionOfBounds([square, boundsOfPoints(path.flat(), AROUND_PATH)]);
  return features.filter(({ polyline, polygon }) =>
    boundsOverlap(region, boundsOfPoints(polyline.length > 0 ? polyline : polygon))
  );
}

function stopPoint(id: string, kind: StopPoint["kind"], lane: Lane, place: Readonly<Vec2>): StopPoint {
  const s = clamp(lane.localCoordinates(place)[0], 0, lane.length);
  // A light's place is its stop line, and a sign's is beside the road.
  const box = boxAt(kind === "light" ? place : lane.position(s, 0), lane.headingThetaAt(s), 0.5, lane.width);
  return { ...box, id, kind, lanes: [lane] };
}

/** A scenario's map as the common lane network, with the path that its ego car drove. */
export class ScenarioMap extends RoadMap {
  /** Where the ego car drove. It is not among `lanes`. */
  readonly egoPath: Lane;
  /** The lanes, by their ids in the log. */
  readonly lanesById: ReadonlyMap<string, Lane>;

  /** Builds the lanes at once, and the lines and areas on first use. */
  constructor(scenario: Scenario, options: ScenarioMapOptions = {}) {
    if (!(scenario instanceof Scenario)) {
      throw new ArgumentError(`Cannot make a map of ${describe(scenario)}: expected a scenario.`);
    }
    checkByRules("make a scenario's map", options, { cullTo: positive(), kerbs: BOOLEAN, bare: BOOLEAN });
    const { cullTo, kerbs = true, bare = false } = options, { ego } = scenario, path = validPositions(ego);
    const all = bare ? [] : [...scenario.mapFeatures.values()];
    const features = cullTo === undefined ? all : within(all, cullTo, path), lanes = lanesOf(features);
    const lights = scenario.lights.filter(({ lane }) => lanes.has(lane))
      .map(({ lane, position }) => stopPoint(lane, "light", lanes.get(lane)!, position));
    const signs = features.filter(({ type, polyline }) => type === "STOP_SIGN" && polyline.length === 2)
      .flatMap(({ id, lanes: controlled, polyline: [x, y] }) => {
        const stopping = (controlled ?? []).flatMap((lane) => lanes.get(lane) ?? []);
        return stopping.length > 0 ? [{ ...stopPoint(id, "stop", stopping[0], [x, y]), lanes: stopping }] : [];
      });
    super({
      roads: roadsOf(lanes),
      linked: true,
      stopPoints: [...lights, ...signs],
      ...looksOf(features, lanes, kerbs),
    });
    this.lanesById = lanes;
    this.egoPath = new RecordedPath(path, ego.heading.data[ego.valid.data.indexOf(1)]);
  }
}

/** The closures live as long as the map, so they are made where they cannot hold on to the scenario's tracks. */
function looksOf(features: readonly MapFeature[], lanes: ReadonlyMap<string, Lane>, kerbs: boolean) {
  return { scenery: () => sceneryOf(features, lanes), marks: () => marksOf(features, kerbs) };
}
