import type { PathLike } from "../../core/files.ts";
import { integer, number, STRING } from "../../core/rules.ts";
import { checkFields, eachRecord, fieldsFromFile, fieldsToFile, readRecords } from "./records.ts";

const RULES = {
  actorId: integer(),
  agentType: STRING,
  x: number(),
  y: number(),
  length: number(0),
  width: number(0),
  orientation: number(),
};

const SPELLINGS = new Map([
  ["traffic-light", "traffic_light"],
  ["stop-sign", "stop_sign"],
  ["yield-sign", "yield_sign"],
  ["yield", "yield_sign"],
]);

/** A rectangle across a lane, where a light or a sign applies. */
export class Stopline {
  /** Its id. A light has the same one in its controller. */
  actorId!: number;
  /** `"traffic_light"`, `"stop_sign"` or `"yield_sign"`. Other spellings of these are mended. */
  agentType!: string;
  /** The x of its centre, in metres. */
  x!: number;
  /** The y of its centre, in metres. */
  y!: number;
  /** Its size along the traffic, in metres. */
  length!: number;
  /** Its size across the traffic, in metres. */
  width!: number;
  /** The heading of the traffic, in radians. */
  orientation!: number;

  /** Checks the fields. */
  constructor(fields: Readonly<Stopline>) {
    Object.assign(this, checkFields("a Stopline", fields, RULES));
    this.agentType = SPELLINGS.get(this.agentType) ?? this.agentType;
  }
}

/** The stop lines in a file's list of records. */
export function parseStoplines(records: unknown): Stopline[] {
  const numeric = ["actor_id", "x", "y", "length", "width", "orientation"];
  return eachRecord(records, "stop line", (record) => new Stopline(fieldsFromFile(record, numeric)));
}

/** Reads a file of stop lines. */
export function readStoplines(path: PathLike): Stopline[] {
  return readRecords(path, "stop lines", parseStoplines);
}

/** The text of a file of stop lines. */
export function formatStoplines(stoplines: readonly Stopline[]): string {
  return `${JSON.stringify(stoplines.map(fieldsToFile), null, 2)}\n`;
}
