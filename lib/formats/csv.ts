/** Tables as loggers and spreadsheets save them. */
import type { PathLike } from "../core/files.ts";
import { loadNow } from "../core/lazy.ts";
import { FormatError, reading, readText } from "./text.ts";

/** The most rows that a table may have. */
export const MAX_CSV_ROWS = 5_000_000;

/** One row, with its cells trimmed. */
export interface CsvRow {
  cells: string[];
  /** Counted from 1. */
  line: number;
}

/** The rows that start with a number, and what stands above them. */
export interface CsvTable {
  /** The names of the columns, without a leading `#`. Empty if there is no header. */
  header: string[];
  rows: CsvRow[];
  /** Whether commas part the cells. If not, a comma in a number is its decimal mark. */
  commas: boolean;
}

interface Papa {
  parse(text: string, options: { delimiter: string }): { data: string[][]; errors: { code: string; row?: number }[] };
}

const NUMBER = /^[+-]?(\d+[.,]?\d*|[.,]\d+)(e[+-]?\d+)?$/i;

/** What a spreadsheet leaves where a formula failed. It is no comment. */
const ERROR_CELL = /^#([A-Z/0]+[!?]|N\/A)$/;
const UNIT = /^[[(]?(-|[mµun]?s|mph|kph|[a-z°]+\/[a-z^²\d]+)?[\])]?$/;

/** The header after another row above the numbers. A row of units joins the names, and a title loses to them. */
function headerWith(header: string[], cells: string[]): string[] {
  if (cells.length === header.length && cells.every((cell) => UNIT.test(cell))) {
    return header.map((name, column) => `${name} ${cells[column]}`.trim());
  }
  return cells.filter(Boolean).length >= header.filter(Boolean).length ? cells : header;
}

/** The delimiter that a `sep=` line names, or else the one in the last lines that hold a digit. */
function delimiterOf(text: string): string {
  const named = /^"?sep=(.)"?\n/i.exec(text)?.[1];
  const sample = text.slice(-4000).split("\n").filter((line) => /^[\s"]*[-+.\d]/.test(line)).slice(-5);
  const everywhere = (mark: string) => sample.length > 0 && sample.every((line) => line.trim().includes(mark));
  return named ?? ["\t", ";", "|", ",", " "].find(everywhere) ?? ",";
}

/** Parses a table that commas, semicolons, tabs, bars or spaces divide. Titles, comments and empty rows are left out. */
export function parseCsv(text: string): CsvTable {
  const delimiter = delimiterOf(text), papa = loadNow<Papa>(import.meta.resolve("papaparse"));
  const { data, errors } = papa.parse(text, { delimiter });
  const unclosed = errors.find(({ code }) => code === "MissingQuotes");
  if (unclosed) throw new FormatError(`a quote on line ${(unclosed.row ?? 0) + 1} is never closed`);
  if (data.length > MAX_CSV_ROWS) throw new FormatError(`it has over ${MAX_CSV_ROWS} rows`);
  const table: CsvTable = { header: [], rows: [], commas: delimiter === "," };
  data.forEach((raw, index) => {
    const cells = raw.map((cell) => cell.trim()).filter((cell) => delimiter !== " " || cell !== "");
    if (cells.every((cell) => cell === "")) return;
    const started = table.rows.length > 0, comment = cells[0].startsWith("#") && !ERROR_CELL.test(cells[0]);
    if (!comment && (started || cells.slice(0, 2).some((cell) => NUMBER.test(cell)))) {
      if (cells.join() !== table.header.join()) table.rows.push({ cells, line: index + 1 });
    } else if (!started) table.header = headerWith(table.header, cells.with(0, cells[0].replace(/^#\s*/, "")));
  });
  if (table.rows.length === 0) throw new FormatError("it has no rows of numbers");
  return table;
}

/** One column as finite numbers. `name` says what it holds, for errors. */
export function numberColumn(table: CsvTable, column: number, name: string): Float64Array {
  return Float64Array.from(table.rows, ({ cells, line }) => {
    const cell = cells[column]?.replace("\u2212", "-");
    if (cell === undefined) throw new FormatError(`line ${line} has no column ${column + 1}, which holds the ${name}`);
    const value = NUMBER.test(cell) ? Number(cell.replace(",", ".")) : NaN;
    // Between commas, "1,234" may be a decimal or a thousand.
    const ambiguous = table.commas && /^[+-]?[1-9]\d{0,2},\d{3}$/.test(cell);
    if (Number.isFinite(value) && !ambiguous) return value;
    throw new FormatError(
      `the ${name} on line ${line} is ${JSON.stringify(cell.slice(0, 40))}, not a number like 1234.5`,
    );
  });
}

/** A column of times, which must never go back. */
export function timeColumn(table: CsvTable, column: number): Float64Array {
  const times = numberColumn(table, column, "time"), back = times.findIndex((time, i) => time < times[i - 1]);
  if (back < 0) return times;
  throw new FormatError(
    `the time goes back on line ${table.rows[back].line}, from ${times[back - 1]} to ${times[back]}`,
  );
}

/** Reads a table and hands it to `use`, whose complaints also get the file's name. */
export function readCsv<T>(path: PathLike, what: string, use: (table: CsvTable) => T): T {
  return reading(path, what, () => use(parseCsv(readText(path, what))));
}
