/** From a map's latitudes and longitudes to metres. */
import type proj4 from "proj4";
import { ArgumentError, describe } from "../../core/errors.ts";
import { loadNow } from "../../core/lazy.ts";
import { parseNumber } from "../../formats/numbers.ts";
import type { OsmNode } from "../../formats/osm.ts";
import { FormatError } from "../../formats/text.ts";
import type { Vec2 } from "../../geometry/vector.ts";

/** A latitude and a longitude, in degrees. */
export type LatLon = readonly [lat: number, lon: number];

/**
 * Where a map's coordinates come from: UTM about the `"given"` origin, about `"zero"` degrees, or about one `"found"`
 * in the map; or the `"local"` tags `local_x` and `local_y`.
 */
export type OriginSource = "given" | "zero" | "found" | "local";

/** Refuses an origin that is not a latitude and longitude within UTM's reach. */
export function checkOrigin(origin: LatLon): void {
  const pair = Array.isArray(origin) && origin.length === 2 && origin.every(Number.isFinite);
  if (pair && origin[0] >= -80 && origin[0] < 84 && Math.abs(origin[1]) <= 360) return;
  throw new ArgumentError(
    `Cannot use the origin ${describe(origin)}: expected [latitude, longitude] in degrees, from 80 S to 84 N.`,
  );
}

const wrapDegrees = (angle: number): number => angle - 360 * Math.floor((angle + 180) / 360);

function zoneOf([lat, longitude]: LatLon): number {
  const lon = wrapDegrees(longitude);
  if (lat >= 56 && lat < 64 && lon >= 3 && lon < 6) return 32; // South-west Norway.
  if (lat >= 72 && lon >= 0 && lon < 42) return 31 + 2 * Math.floor((lon + 3) / 12); // Svalbard.
  return Math.floor(lon / 6) + 31;
}

/** WGS 84 UTM in an origin's zone, less the origin's own coordinates. x runs east and y north. */
export class UtmProjector {
  readonly #converter: proj4.Converter;
  readonly #meridian: number;
  readonly #offset: number[];

  constructor(origin: LatLon) {
    const zone = zoneOf(origin), convert = loadNow<typeof proj4>(import.meta.resolve("proj4/dist/proj4.js"));
    this.#converter = convert(`+proj=utm +zone=${zone} +datum=WGS84`);
    this.#meridian = 6 * zone - 183;
    this.#offset = this.#converter.forward([wrapDegrees(origin[1]), origin[0]]);
  }

  /** The place in metres, or `null` where Lanelet2 refuses it: over 500 km from the zone's middle, or near a pole. */
  forward(lat: number, lon: number): Vec2 | null {
    if (!(Math.abs(lat) <= 85 && Math.abs(wrapDegrees(lon - this.#meridian)) <= 60)) return null;
    const { x, y } = this.#converter.forward({ x: wrapDegrees(lon), y: lat });
    return x >= 0 && x <= 1e6 ? [x - this.#offset[0], y - this.#offset[1]] : null;
  }

  /** The latitude and longitude of a place. */
  reverse(x: number, y: number): LatLon {
    const [lon, lat] = this.#converter.inverse([x + this.#offset[0], y + this.#offset[1]]);
    return [lat, lon];
  }
}

/** A map's nodes in metres, and how they were placed. */
export interface Placement {
  /** x, y, x, y and so on, with NaN for a node that cannot be placed. */
  places: Float64Array;
  /** How many nodes were placed. */
  placed: number;
  origin: LatLon | null;
  source: OriginSource;
}

function placeEach(nodes: readonly OsmNode[], place: (node: OsmNode) => Vec2 | null) {
  const places = new Float64Array(2 * nodes.length).fill(NaN);
  let placed = 0;
  for (let i = 0; i < nodes.length; i++) {
    const found = place(nodes[i]);
    if (found === null) continue;
    places[2 * i] = found[0];
    places[2 * i + 1] = found[1];
    placed++;
  }
  return { places, placed };
}

function localPlace({ tags }: OsmNode): Vec2 | null {
  if (tags.local_x === undefined) return null;
  const x = parseNumber(tags.local_x), y = parseNumber(tags.local_y);
  return Math.abs(x) < 1e8 && Math.abs(y) < 1e8 ? [x, y] : null;
}

/** The nodes that have a latitude and longitude. Editors that work in metres leave these blank, or all alike. */
function locatedNodes(nodes: readonly OsmNode[]): OsmNode[] {
  const located = nodes.filter(({ lat, lon }) => Math.abs(lat) <= 90 && Math.abs(lon) <= 360), [first] = located;
  const alike = located.length > 1 && located.every(({ lat, lon }) => lat === first.lat && lon === first.lon);
  return alike ? [] : located;
}

/** A round origin amid the nodes. Medians are not led astray by a stray node. */
function middleOf(nodes: readonly OsmNode[]): LatLon {
  const median = (key: "lat" | "lon"): number =>
    Float64Array.from(nodes, (node) => node[key]).sort()[nodes.length >> 1];
  return [Number(median("lat").toFixed(3)), Number(median("lon").toFixed(3))];
}

/** Places nodes about `origin`, or in the best way that the file allows. */
export function placeNodes(nodes: readonly OsmNode[], origin: LatLon | null): Placement {
  const located = locatedNodes(nodes);
  const about = (origin: LatLon, source: OriginSource): Placement => {
    const projector = new UtmProjector(origin);
    return { ...placeEach(nodes, ({ lat, lon }) => projector.forward(lat, lon)), origin, source };
  };
  const local: Placement = { ...placeEach(nodes, localPlace), origin: null, source: "local" };

  if (nodes.length > 0 && located.length === 0) {
    if (local.placed === 0) {
      throw new FormatError("its nodes have neither distinct lat and lon, nor local_x and local_y");
    }
    if (origin === null) return local;
    throw new FormatError(
      "its nodes have no lat and lon for the origin to apply to; leave it out to use local_x and local_y",
    );
  }
  if (origin !== null) {
    const given = about(origin, "given");
    if (given.placed >= located.length / 2) return given;
    throw new FormatError(
      `it lies near [${middleOf(located).join(", ")}], outside the UTM zone of the origin [${origin.join(", ")}]; ` +
        "give an origin near the map, or none",
    );
  }
  if (local.placed > located.length) return local;
  const zero = about([0, 0], "zero");
  if (zero.placed === located.length) return zero;
  return local.placed === located.length ? local : about(middleOf(located), "found");
}
