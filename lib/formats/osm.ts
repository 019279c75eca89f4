/** OpenStreetMap's XML, as Lanelet2, JOSM and other map editors write it. */
import { parseDecimal } from "./numbers.ts";
import { scanPlainOsm } from "./osm_scan.ts";
import { checkMarks, FormatError } from "./text.ts";
import { escapeXml, scanXml, type XmlAttributes, type XmlVisitor } from "./xml.ts";

/** An element's id: a number, or a bigint where a number would round it. */
export type OsmId = number | bigint;

/** An element's tags. */
export type OsmTags = Readonly<Record<string, string>>;

/** A place. Its `lat` and `lon` are in degrees, and NaN where the file gives no number. */
export interface OsmNode {
  id: OsmId;
  lat: number;
  lon: number;
  tags: OsmTags;
}

/** A line through nodes. */
export interface OsmWay {
  id: OsmId;
  nodes: OsmId[];
  tags: OsmTags;
}

/** Other elements, each in a role. */
export interface OsmRelation {
  id: OsmId;
  members: { type: string; ref: OsmId; role: string }[];
  tags: OsmTags;
}

/** A whole file. Each kind of element has ids of its own. */
export interface OsmData {
  nodes: OsmNode[];
  ways: OsmWay[];
  relations: OsmRelation[];
}

/** The most XML tags in one file. */
const MAX_OSM_TAGS = 10_000_000;

const NO_TAGS: OsmTags = Object.freeze({});

/** The id that a text spells, or `undefined` if it is no whole number of 64 bits. */
export function parseId(text: string | undefined): OsmId | undefined {
  const value = Number(text || NaN);
  if (Number.isSafeInteger(value) && (value !== 0 || text!.trim() !== "")) return value;
  return /^\s*-?\d{1,20}\s*$/.test(text ?? "") ? BigInt(text!) : undefined;
}

/** The tags whose values are words of Lanelet2's, and the others that Roadbook reads. */
const WORD_TAG = /^(type|subtype|location|color|sign_type|turn_direction)$/;
const KNOWN_TAG = /^(ele|local_[xy]|area|is_intersection|(speed_limit|one_way|participant|lane_change)(:.*)?)$/;

/** A tag, in lower case where it is one of Lanelet2's. Codes of signs, such as "usR1-1", keep their case. */
function setTag(tags: Record<string, string>, key: string, value: string): void {
  const lower = key.toLowerCase(), worded = WORD_TAG.test(lower);
  // A string cannot become a prototype, so even the key "__proto__" does no harm.
  tags[lower === key || worded || KNOWN_TAG.test(lower) ? lower : key] = worded && !/\d/.test(value)
    ? value.toLowerCase()
    : value;
}

/** Empty data, and the visitor that fills it. */
function collector(fault: (message: string) => void): { data: OsmData } & XmlVisitor {
  const data: OsmData = { nodes: [], ways: [], relations: [] };
  let current: OsmNode | OsmWay | OsmRelation | null = null;

  const start = (name: string, attributes: XmlAttributes, line: number): typeof current => {
    if (name !== "node" && name !== "way" && name !== "relation") return null;
    if (attributes.action?.toLowerCase() === "delete") return null;
    const id = parseId(attributes.id), tags = NO_TAGS;
    if (id === undefined) {
      fault(`the ${name} at line ${line} has no whole number as its id`);
      return null;
    }
    if (name === "way") return data.ways[data.ways.length] = { id, nodes: [], tags };
    if (name === "relation") return data.relations[data.relations.length] = { id, members: [], tags };
    const lat = parseDecimal(attributes.lat), lon = parseDecimal(attributes.lon);
    return data.nodes[data.nodes.length] = { id, lat, lon, tags };
  };

  return {
    data,
    open(written, attributes, depth, line) {
      const name = written.toLowerCase();
      if (depth === 0 && name !== "osm") {
        throw new FormatError(`it is not an OSM map: its root is <${written}>, not <osm>`);
      }
      if (depth === 1) current = start(name, attributes, line);
      if (depth !== 2 || current === null) return;
      if (name === "nd" && "nodes" in current) current.nodes.push(parseId(attributes.ref) ?? NaN);
      else if (name === "member" && "members" in current) {
        const { type = "", role = "", ref } = attributes;
        current.members.push({
          type: type.trim().toLowerCase(),
          ref: parseId(ref) ?? NaN,
          role: role.trim().toLowerCase(),
        });
      } else if (name === "tag" && attributes.k !== undefined) {
        if (current.tags === NO_TAGS) current.tags = {};
        setTag(current.tags, attributes.k.trim(), (attributes.v ?? "").trim());
      }
    },
  };
}

/** What {@linkcode parseOsm} gives, by way of the full XML parser. */
export function parseAnyOsm(text: string, fault: (message: string) => void): OsmData {
  const { data, open } = collector(fault);
  scanXml(text, {
    open(name, attributes, depth, line) {
      for (const key in attributes) attributes[key.toLowerCase()] ??= attributes[key];
      open(name, attributes, depth, line);
    },
  });
  return data;
}

/** Parses a file. Elements that an editor marked as deleted are left out, and those with a bad id go to `fault`. */
export function parseOsm(text: string, fault: (message: string) => void): OsmData {
  checkMarks(text, "<", MAX_OSM_TAGS, "XML tags");
  let faulty = false; // Only the full parser knows the line of a fault.
  const { data, open } = collector(() => faulty = true);
  const plain = scanPlainOsm(text, (name, attributes, depth) => open(name, attributes, depth, 0));
  return plain && !faulty ? data : parseAnyOsm(text, fault);
}

/** The text of a file that Lanelet2 and JOSM read. Eleven decimals of a degree are about a micrometre. */
export function formatOsm({ nodes, ways, relations }: OsmData): string {
  const lines = ['<?xml version="1.0" encoding="UTF-8"?>', '<osm version="0.6" generator="roadbook">'];
  const add = (name: string, { id, tags }: { id: OsmId; tags: OsmTags }, more: string, children: string[]): void => {
    for (const [k, v] of Object.entries(tags)) children.push(`<tag k="${escapeXml(k)}" v="${escapeXml(v)}"/>`);
    const head = `  <${name} id="${id}" version="1"${more}`;
    lines.push(children.length === 0 ? `${head}/>` : `${head}>\n    ${children.join("\n    ")}\n  </${name}>`);
  };
  for (const node of nodes) add("node", node, ` lat="${node.lat.toFixed(11)}" lon="${node.lon.toFixed(11)}"`, []);
  for (const way of ways) add("way", way, "", way.nodes.map((ref) => `<nd ref="${ref}"/>`));
  for (const relation of relations) {
    const members = relation.members.map(({ type, ref, role }) =>
      `<member type="${escapeXml(type)}" ref="${ref}" role="${escapeXml(role)}"/>`
    );
    add("relation", relation, "", members);
  }
  return `${lines.join("\n")}\n</osm>\n`;
}
