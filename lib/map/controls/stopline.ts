import { describe } from "../../core/errors.ts";
import { type PathLike, toPath } from "../../core/files.ts";
import { Logger } from "../../core/log.ts";
import { integer, number, STRING } from "../../core/rules.ts";
import { bareName, checkFields, eachRecord, fieldsFromFile, fieldsToFile, readRecords } from "./records.ts";

const RULES = {
  actorId: integer(),
  agentType: STRING,
  x: number(-1e8, 1e8),
  y: number(-1e8, 1e8),
  length: number(0, 1000),
  width: number(0, 1000),
  orientation: number(),
};

const SPELLINGS = new Map([
  ["trafficlight", "traffic_light"],
  ["stopsign", "stop_sign"],
  ["yieldsign", "yield_sign"],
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
    this.agentType = SPELLINGS.get(bareName(this.agentType)) ?? this.agentType;
  }
}

/** The stop lines in a file's list of records. */
export function parseStoplines(records: unknown): Stopline[] {
  const known = Object.keys(RULES), numeric = known.filter((key) => key !== "agentType");
  return eachRecord(records, "stop line", (record) => new Stopline(fieldsFromFile(record, known, numeric)));
}

/** Reads a file of stop lines. */
export function readStoplines(path: PathLike): Stopline[] {
  const lines = readRecords(path, "stop lines", parseStoplines);
  const odd = lines.find(({ agentType }) => !SPELLINGS.has(bareName(agentType)));
  if (odd) {
    new Logger("maps").warning(
      `Stop line ${odd.actorId} of "${toPath(path)}" has the agent_type ${describe(odd.agentType)}, which stops ` +
        "no car. Those that do are traffic_light, stop_sign and yield_sign.",
    );
  }
  return lines;
}

/** The text of a file of stop lines. */
export function formatStoplines(stoplines: readonly Stopline[]): string {
  return `${JSON.stringify(stoplines.map(fieldsToFile), null, 2)}\n`;
}
