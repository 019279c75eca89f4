/** A logger's table of time, speed and yaw rate. */
import type { PathLike } from "../../core/files.ts";
import { quoteAll } from "../../core/suggest.ts";
import { type CsvTable, numberColumn, readCsv, timeColumn } from "../../formats/csv.ts";
import { FormatError } from "../../formats/text.ts";

/** Each unit that a column may be in: its value in seconds, m/s or rad/s, and how a header says it. */
export const UNITS = {
  time: {
    "s": [1, /$^/],
    "ms": [1e-3, /\b(ms|millis\w*)\b/],
    "us": [1e-6, /\b(us|micros\w*)\b|[µμ]s/],
    "ns": [1e-9, /\b(ns|nanos\w*)\b/],
  },
  speed: { "m/s": [1, /$^/], "km/h": [1 / 3.6, /\b(km ?h|kph|kmph)\b/], "mph": [0.44704, /\bmph\b/] },
  "yaw rate": { "rad/s": [1, /$^/], "deg/s": [Math.PI / 180, /\b(deg\w*|dps)\b|°/] },
} as const satisfies Record<string, Record<string, [number, RegExp]>>;

type Quantity = keyof typeof UNITS;

const NAMES: Record<Quantity, RegExp> = {
  time: /\b(t|time|timestamp|seconds?)\b/,
  speed: /\b(v|speed|velocity|vel)\b/,
  "yaw rate": /\b(yaw ?(rate|velocity|speed)|turn ?rate|gyro ?z|omega|wz|rate up)\b/,
};

/** No car is faster than this, in m/s, or turns faster, in rad/s. More means another unit. */
const MOST = { speed: 90, "yaw rate": 3 };

function columnOf({ header, rows }: CsvTable, quantity: Quantity): { column: number; words: string } {
  const names = header.map((name) =>
    name.replace(/([a-z])([A-Z])/g, "$1 $2").toLowerCase().replace(/[_/().[\]-]+/g, " ")
  );
  const fits = (name: string) =>
    NAMES[quantity].test(name) && (quantity === "yaw rate" || !NAMES["yaw rate"].test(name));
  const matches = names.filter(fits), place = Object.keys(UNITS).indexOf(quantity);
  if (matches.length === 1) return { column: names.indexOf(matches[0]), words: matches[0] };
  if (names.length === 0 && rows[0].cells.filter(Boolean).length === 3) return { column: place, words: "" };
  const found = names.length > 0 ? `its header is ${quoteAll(header)}` : "it has no header, and not just three columns";
  throw new FormatError(`it needs one column of ${quantity}, and ${found}. Name the columns time, speed and yaw_rate`);
}

/** The three columns, in seconds, m/s and rad/s. A unit that is not given is taken from the header, or is SI. */
export function readMotionLog(
  path: PathLike,
  units: Partial<Record<Quantity, string>>,
): Record<Quantity, Float64Array> {
  return readCsv(path, "speed and yaw rate", (table) => {
    const read = (quantity: Quantity) => {
      const { column, words } = columnOf(table, quantity),
        known = Object.entries<readonly [number, RegExp]>(UNITS[quantity]);
      const [unit, [scale]] = known.find(([name, [, spelling]]) =>
        units[quantity] ? name === units[quantity] : spelling.test(words)
      ) ?? known[0];
      const values = (quantity === "time" ? timeColumn(table, column) : numberColumn(table, column, quantity)).map((
        value,
      ) => value * scale);
      const wild = quantity === "time" ? -1 : values.findIndex((value) => Math.abs(value) > MOST[quantity]);
      if (wild < 0) return values;
      const { line, cells } = table.rows[wild];
      throw new FormatError(
        `the ${quantity} on line ${line} is ${cells[column]} ${unit}, which no car reaches. Give its unit`,
      );
    };
    return { time: read("time"), speed: read("speed"), "yaw rate": read("yaw rate") };
  });
}
