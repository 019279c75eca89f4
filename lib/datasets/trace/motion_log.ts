/** A logger's table of time, speed and yaw rate. */
import type { PathLike } from "../../core/files.ts";
import { quoteAll } from "../../core/suggest.ts";
import { type CsvTable, numberColumn, readCsv, timeColumn } from "../../formats/csv.ts";
import { FormatError } from "../../formats/text.ts";
import { type Quantity, unitIn, UNITS, wordsIn } from "../../trace/units.ts";

const QUANTITIES: Quantity[] = ["time", "speed", "yaw rate"];

const NAMES: Record<Quantity, RegExp> = {
  time: /\b(t|time|timestamp|seconds?)\b/,
  speed: /\b(v|speed|velocity|vel)\b/,
  "yaw rate": /\b(yaw ?(rate|velocity|speed)|turn ?rate|gyro ?z|omega|wz|rate up)\b/,
};

/** No car is faster than this, in m/s, or turns faster, in rad/s. More means another unit. */
const MOST = { speed: 90, "yaw rate": 3 };

function columnOf({ header, rows }: CsvTable, quantity: Quantity): number {
  // "yaw speed" is no speed, and "speed in metres a second" is no time.
  const names = header.map(wordsIn), rivals = QUANTITIES.slice(QUANTITIES.indexOf(quantity) + 1);
  const matches = names.filter((name) =>
    NAMES[quantity].test(name) && !rivals.some((rival) => NAMES[rival].test(name))
  );
  if (matches.length === 1) return names.indexOf(matches[0]);
  if (names.length === 0 && rows[0].cells.filter(Boolean).length === 3) return QUANTITIES.indexOf(quantity);
  const found = names.length > 0 ? `its header is ${quoteAll(header)}` : "it has no header, and not just three columns";
  throw new FormatError(`it needs one column of ${quantity}, and ${found}. Name the columns time, speed and yaw_rate`);
}

/** The three columns, in seconds, m/s and rad/s. A unit that is not given is taken from the header, or is SI. */
export function readMotionLog(
  path: PathLike,
  units: Partial<Record<Quantity, string | null>>,
): Record<Quantity, Float64Array> {
  return readCsv(path, "speed and yaw rate", (table) => {
    const read = (quantity: Quantity) => {
      const column = columnOf(table, quantity), unit = units[quantity] ?? unitIn(table.header[column] ?? "", quantity);
      if (unit === null) {
        throw new FormatError(
          `its header gives the ${quantity} as "${table.header[column].slice(0, 40)}". Convert it to one of ${
            quoteAll(Object.keys(UNITS[quantity]))
          }`,
        );
      }
      const written = quantity === "time" ? timeColumn(table, column) : numberColumn(table, column, quantity);
      const values = written.map((value) => value * UNITS[quantity][unit]);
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
