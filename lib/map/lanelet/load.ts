/** From an OSM file to a {@linkcode LaneletMap}. */
import { describe } from "../../core/errors.ts";
import type { PathLike } from "../../core/files.ts";
import { checkByRules } from "../../core/options.ts";
import { ANYTHING, BOOLEAN } from "../../core/rules.ts";
import { parseNumber } from "../../formats/numbers.ts";
import { type OsmData, type OsmId, type OsmRelation, parseOsm } from "../../formats/osm.ts";
import { FormatError, reading, readText } from "../../formats/text.ts";
import { aligned, Lanelet, linkLanelets } from "./lanelet.ts";
import { LaneletMap } from "./lanelet_map.ts";
import { chainLines, endsMeet, lengthOf } from "./polylines.ts";
import { flagOf, type LaneletPoint, type LineString, type RegulatoryElement } from "./primitives.ts";
import { checkOrigin, type LatLon, type Placement, placeNodes } from "./projection.ts";

/** The most ways that one bound or outline may be made of. */
const MAX_WAYS = 2000;

/** The longest bound, in metres. */
const MAX_BOUND_LENGTH = 100_000;
/** The most points in all bounds and outlines together. A way counts each time that it is used. */
const MAX_BOUND_POINTS = 10_000_000;

/** How to read a Lanelet2 map. */
export interface LaneletLoadOptions {
  /** The latitude and longitude of (0, 0). With none, the loader chooses, and `map.originSource` tells how. */
  origin?: LatLon | null;
  /** Whether a fault is an error, as by default. Otherwise the element is mended or left out, and listed in `errors`. */
  strict?: boolean;
}

/** A fault of one element, which cannot be mended. It completes a sentence that starts with the element's name. */
class Fault extends Error {}

/** Fills a map layer by layer. Each layer refers only to those before it. */
class Builder {
  readonly map: LaneletMap;
  readonly #faults: [fault: string, outcome: string][];
  #pointsUsed = 0;

  constructor({ nodes, ways, relations }: OsmData, placement: Placement, faults: [string, string][]) {
    const map = this.map = new LaneletMap(placement.origin, placement.source);
    this.#faults = faults;
    this.#each("node", nodes, [map.points], ({ id, tags }, i) => {
      const x = placement.places[2 * i], y = placement.places[2 * i + 1];
      if (Number.isNaN(x)) {
        const lack = tags.local_x && tags.local_y
          ? `has ${describe([tags.local_x, tags.local_y])} as local_x and local_y, not numbers like 1234.5`
          : "has no local_x and local_y";
        throw new Fault(placement.origin ? "has no lat and lon near the origin" : lack);
      }
      const ele = tags.ele ? parseNumber(tags.ele.replace(/\s?m$/, "")) : 0, sound = Math.abs(ele) < 1e8;
      if (!sound) {
        faults.push([`node ${id} has the ele ${describe(tags.ele)}, not a number like 1234.5`, "0 was taken"]);
      }
      map.points.set(id, { id, x, y, z: sound ? ele : 0, attributes: tags });
    });
    this.#each("way", ways, [map.lineStrings, map.polygons], ({ id, nodes, tags }) => {
      if (nodes.length === 0) throw new Fault("has no points");
      const points = nodes.map((ref) => map.points.get(ref) ?? missing("node", ref));
      (flagOf(tags.area) ? map.polygons : map.lineStrings).set(id, { id, points, inverted: false, attributes: tags });
    });
    const ofType = (type: string): OsmRelation[] => relations.filter(({ tags }) => tags.type === type);
    this.#each("lanelet", ofType("lanelet"), [map.lanelets], (relation) => this.#addLanelet(relation));
    this.#each("area", ofType("multipolygon"), [map.areas], (relation) => this.#addArea(relation));
    const rules = ofType("regulatory_element");
    this.#each("regulatory element", rules, [map.regulatoryElements], (relation) => this.#addRule(relation));
    for (const relation of relations) this.#attachRules(relation);
    linkLanelets(map.lanelets.values());
  }

  /** Calls `add`, which fills the `layers`, for the first element with each id. */
  #each<T extends { id: OsmId }>(
    kind: string,
    elements: readonly T[],
    layers: readonly Map<OsmId, unknown>[],
    add: (element: T, i: number) => void,
  ): void {
    const refused = new Set<OsmId>(), known = [...layers, refused];
    const spell = (element: T): string => JSON.stringify(element, bigintAsText);
    // Few files repeat an id, and in a large one a second table of all ids costs as much as the layer itself.
    let firsts: Map<OsmId, T> | undefined;
    elements.forEach((element, i) => {
      const { id } = element;
      try {
        if (!known.some((ids) => ids.has(id))) return add(element, i);
        firsts ??= new Map(elements.toReversed().map((other) => [other.id, other]));
        if (spell(firsts.get(id)!) !== spell(element)) throw new Fault("is defined again, differently");
      } catch (fault) {
        if (!(fault instanceof Fault)) throw fault;
        refused.add(id);
        this.#faults.push([`${kind} ${id} ${fault.message}`, "it was left out"]);
      }
    });
  }

  /** The ways of one role, sorted into runs. */
  #chains({ members }: OsmRelation, role: string): LineString[][] {
    const refs = new Set(
      members.filter((member) => member.role === role && member.type === "way").map(({ ref }) => ref),
    );
    if (refs.size > MAX_WAYS) throw new Fault(`has over ${MAX_WAYS} ways as "${role}"`);
    const find = (ref: OsmId) =>
      this.map.lineStrings.get(ref) ?? this.map.polygons.get(ref) ?? missing(`${role} way`, ref);
    const lines = [...refs].map(find);
    for (const { id, points } of lines) {
      if ((this.#pointsUsed += points.length) > MAX_BOUND_POINTS) {
        throw new FormatError(`its bounds have over ${MAX_BOUND_POINTS} points in all`);
      }
      if (lengthOf(points) > MAX_BOUND_LENGTH) {
        throw new Fault(`has the way ${id}, which is over ${MAX_BOUND_LENGTH} m long`);
      }
    }
    return chainLines(lines);
  }

  #bound(relation: OsmRelation, role: string): LineString {
    const chains = this.#chains(relation, role), count = relation.members.filter((m) => m.role === role).length;
    if (chains.length === 0) throw new Fault(`has no way as its ${role} bound`);
    if (chains.length > 1) throw new Fault(`has ${count} ways as its ${role} bound, which do not join up`);
    const [chain] = chains;
    if (count === 1) return chain[0];
    this.#faults.push([`lanelet ${relation.id} has ${count} ways as its ${role} bound`, "they were joined"]);
    const points: LaneletPoint[] = chain.flatMap((line, i) => line.points.slice(i === 0 ? 0 : 1));
    return { ...chain[0], points };
  }

  #addLanelet(relation: OsmRelation): void {
    const { id, tags: attributes, members } = relation;
    const leftBound = this.#bound(relation, "left"), rightBound = this.#bound(relation, "right");
    const [shorter, longer] = [leftBound, rightBound].map(({ points }) => Math.round(lengthOf(points))).sort((a, b) =>
      a - b
    );
    if (longer > 2 * shorter + 500) {
      throw new Fault(`has bounds of ${shorter} m and ${longer} m, so a node lies far astray`);
    }
    let centerline: LineString | undefined;
    try {
      if (members.some(({ role }) => role === "centerline")) centerline = this.#bound(relation, "centerline");
    } catch (fault) {
      if (!(fault instanceof Fault)) throw fault;
      this.#faults.push([`lanelet ${id} ${fault.message}`, "its centre line was made from its bounds"]);
    }
    if (centerline?.points.length === 1) centerline = undefined;
    this.map.lanelets.set(id, new Lanelet(aligned({ id, leftBound, rightBound, centerline, attributes })));
  }

  #addArea(relation: OsmRelation): void {
    const { id, tags: attributes } = relation;
    const outer = this.#chains(relation, "outer"), innerBounds = this.#chains(relation, "inner");
    if (outer.length !== 1) throw new Fault(`has ${outer.length} outer rings, not one`);
    if (![...outer, ...innerBounds].every((ring) => endsMeet(ring[0].points[0], ring.at(-1)!.points.at(-1)!))) {
      this.#faults.push([`area ${id} has a ring that does not close`, "its ends are taken as joined"]);
    }
    this.map.areas.set(id, { id, outerBound: outer[0], innerBounds, regulatoryElements: [], attributes });
  }

  #addRule({ id, members, tags: attributes }: OsmRelation): void {
    if (!attributes.subtype) throw new Fault('has no "subtype" tag');
    const { points, lineStrings, polygons, lanelets, areas } = this.map;
    const parameters: Record<string, RegulatoryElement["parameters"][string][number][]> = Object.create(null);
    for (const { type, ref, role } of members) {
      const layers = type === "node" ? [points] : type === "way" ? [lineStrings, polygons] : [lanelets, areas];
      const member = layers.find((layer) => layer.has(ref))?.get(ref);
      const fault = `regulatory element ${id} ${absence(`${role} ${type}`, ref)}`;
      if (member) (parameters[role] ??= []).push(member);
      else this.#faults.push([fault, "that member was left out"]);
    }
    this.map.regulatoryElements.set(id, { id, parameters, attributes });
  }

  #attachRules({ id, members, tags }: OsmRelation): void {
    const [kind, layer] = tags.type === "lanelet" ? ["lanelet", this.map.lanelets] : ["area", this.map.areas];
    const rules = layer.get(id)?.regulatoryElements;
    for (const { ref, role } of members) {
      if (!rules || role !== "regulatory_element") continue;
      const rule = this.map.regulatoryElements.get(ref);
      if (!rule) this.#faults.push([`${kind} ${id} ${absence("regulatory element", ref)}`, "that member was left out"]);
      else if (!rules.includes(rule)) rules.push(rule);
    }
  }
}

function bigintAsText(_key: string, value: unknown): unknown {
  return typeof value === "bigint" ? String(value) : value;
}

function absence(kind: string, ref: OsmId): string {
  return Number.isNaN(ref) ? `has a ${kind} with no id` : `needs the ${kind} ${ref}, which is missing or faulty`;
}

function missing(kind: string, ref: OsmId): never {
  throw new Fault(absence(kind, ref));
}

/** A map from the text of an OSM file. Whatever is wrong with it is a `FormatError`. */
export function parseLaneletMap(text: string, { origin = null, strict = true }: LaneletLoadOptions = {}): LaneletMap {
  const faults: [fault: string, outcome: string][] = [];
  const data = parseOsm(text, (fault) => faults.push([fault, "it was left out"]));
  const { map } = new Builder(data, placeNodes(data.nodes, origin), faults);
  if (strict && faults.length > 0) {
    const more = faults.length > 5 ? `; and ${faults.length - 5} more` : "";
    const first = faults.slice(0, 5).map(([fault]) => fault).join("; ");
    throw new FormatError(`${first}${more}. With { strict: false } the rest loads, and map.errors lists each fault`);
  }
  for (const [fault, outcome] of faults) map.errors.push(`${fault[0].toUpperCase()}${fault.slice(1)}: ${outcome}.`);
  return map;
}

/**
 * Reads a Lanelet2 map from an OSM file.
 *
 * ```ts
 * import assert from "node:assert/strict";
 * import { findLaneletDirections, findMapConfig } from "@roadbook/sim";
 *
 * const map = loadLaneletMap(findMapConfig("roadbook_town")!.laneletPath!, { strict: false });
 * const [lanelet] = map.lanelets.values(), { x, y } = lanelet.centerline.points[1];
 * assert(lanelet.successors.length > 0 && findLaneletDirections(map, x, y).length > 0);
 * ```
 */
export function loadLaneletMap(mapPath: PathLike, options: LaneletLoadOptions = {}): LaneletMap {
  checkByRules("load a lanelet map", options, { origin: ANYTHING, strict: BOOLEAN });
  if (options.origin !== undefined && options.origin !== null) checkOrigin(options.origin);
  return reading(mapPath, "a lanelet map", () => parseLaneletMap(readText(mapPath, "a lanelet map"), options));
}
