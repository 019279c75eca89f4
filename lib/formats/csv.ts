/** Tables as loggers and spreadsheets save them. */
import type { PathLike } from "../core/files.ts";
import { loadNow } from "../core/lazy.ts";
import { couldBeThousands } from "./numbers.ts";
import { checkMarks, FormatError, lineAt, reading, readText } from "./text.ts";

/** The most rows that a table may have. */
const MAX_CSV_ROWS = 5_000_000;
/** The most cells, in all rows together. */
const MAX_CSV_CELLS = 40_000_000;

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

const NUMBER = /^[+\u2212-]?(\d+([.,]\d*)?|[.,]\d+)(e[+-]?\d+)?$/i;
const NOT_FINITE = /^[+-]?(nan|inf(inity)?)$/i;

const TIME = /time|stamp|\b(t|secs?|seconds?)\b/i;

/** What a spreadsheet leaves where a formula failed. It is no comment. */
const ERROR_CELL = /^#([A-Z/0]+[!?]|N\/A)$/;
const UNIT = /^[[(]?(-|[mµun]?s|mph|kph|[a-z°]+\/[a-z^²\d]+)?[\])]?$/;

const filled = (cells: string[]): number => cells.filter(Boolean).length;
const isTime = (name: string): boolean => TIME.test(name.replaceAll("_", " "));
const isComment = ([first]: string[]): boolean => first.startsWith("#") && !ERROR_CELL.test(first);

/** Whether a cell has the place of a number, even if it holds none. */
const isValue = (cell: string): boolean => NUMBER.test(cell) || NOT_FINITE.test(cell) || ERROR_CELL.test(cell);

/** Whether the numbers start with this row, which comes under those `above`. So does a row that only lacks its time. */
function startsTable(cells: string[], above: string[][]): boolean {
  if (isComment(cells)) return false;
  if (cells.slice(0, 2).some(isValue)) return true;
  const names = above.at(-1) ?? [];
  return cells[0] === "" && filled(names) > 1 && isTime(names[0]) && !cells.every((cell) => UNIT.test(cell));
}

/** The names in the rows above a table of `width` columns. Units join them, and titles and notes lose to them. */
function headerOf(above: string[][], width: number): string[] {
  return above.reduce((header, row) => {
    const cells = row.with(0, row[0].replace(/^#\s*/, ""));
    if (cells.length === header.length && cells.every((cell) => UNIT.test(cell))) {
      return header.map((name, column) => `${name} ${cells[column]}`.trim());
    }
    const note = isComment(row) && filled(header) > 1 && header.some(isTime) && !cells.some(isTime);
    return !note && filled(cells) >= Math.min(filled(header), Math.max(2, width)) ? cells : header;
  }, []);
}

/** The delimiter that a `sep=` line names, or else the one in the last lines that hold a digit. */
function delimiterOf(text: string): string {
  const named = /^"?sep=(.)"?\n/i.exec(text)?.[1];
  const sample = text.slice(-4000).split("\n").filter((line) => /^[\s"]*[-+\u2212]?\.?\d/.test(line)).slice(-5);
  const everywhere = (mark: string) => sample.length > 0 && sample.every((line) => line.trim().includes(mark));
  return named ?? ["\t", ";", "|", ",", " "].find(everywhere) ?? ",";
}

/** Parses a table that commas, semicolons, tabs, bars or spaces divide. Titles, comments and empty rows are left out. */
export function parseCsv(text: string): CsvTable {
  const delimiter = delimiterOf(text), papa = loadNow<Papa>(import.meta.resolve("papaparse"));
  checkMarks(text, "\n", MAX_CSV_ROWS, "rows");
  checkMarks(text, `${delimiter}\n`, MAX_CSV_CELLS, "cells");
  const { data, errors } = papa.parse(text, { delimiter });
  // The parser goes on to the next quote that could close a cell, and takes the rows between for that cell's text.
  const stray = errors.find(({ code }) => code === "MissingQuotes" || code === "InvalidQuotes");
  const table: CsvTable = { header: [], rows: [], commas: delimiter === "," }, above: string[][] = [];
  let next = 1;
  data.forEach((raw, index) => {
    const line = next++;
    if (stray && index >= (stray.row ?? 0)) throw new FormatError(`a quote on line ${line} does not close its cell`);
    for (const cell of raw) if (cell.includes("\n")) next += lineAt(cell, cell.length) - 1;
    const cells = raw.map((cell) => cell.trim()).filter((cell) => delimiter !== " " || cell !== "");
    if (cells.every((cell) => cell === "")) return;
    if (table.rows.length === 0) {
      if (!startsTable(cells, above)) return void above.push(cells);
      table.header = headerOf(above, filled(cells));
    }
    if (!isComment(cells) && cells.join() !== table.header.join()) table.rows.push({ cells, line });
  });
  if (table.rows.length === 0) throw new FormatError("it has no rows of numbers");
  if (table.commas) checkNotSplit(table);
  return table;
}

/** Refuses rows whose decimal commas have split their numbers in two. */
function checkNotSplit({ header, rows }: CsvTable): void {
  if (filled(header) < 2 || rows.some(({ cells }) => cells.some((cell) => cell.includes(".")))) return;
  const long = rows.find(({ cells }) => /^\d+$/.test(cells[header.length] ?? ""));
  if (!long) return;
  throw new FormatError(
    `line ${long.line} has more cells than the header. With decimal commas, part the cells with semicolons`,
  );
}

/** One column as finite numbers. `name` says what it holds, for errors. */
export function numberColumn(table: CsvTable, column: number, name: string): Float64Array {
  const uses = (mark: string) => table.rows.some(({ cells }) => cells[column]?.includes(mark));
  // Between commas, or in a column that has both marks, "1,234" may be a decimal or a thousand.
  const mixed = uses(",") && uses(".");
  return Float64Array.from(table.rows, ({ cells, line }) => {
    const cell = cells[column]?.replace("\u2212", "-");
    if (cell === undefined) throw new FormatError(`line ${line} has no column ${column + 1}, which holds the ${name}`);
    const value = NUMBER.test(cell) ? Number(cell.replace(",", ".")) : NaN;
    const ambiguous = (mixed || (table.commas && cell.includes(","))) && couldBeThousands(cell);
    if (Number.isFinite(value) && !ambiguous) return value;
    throw new FormatError(
      `the ${name} on line ${line} is ${JSON.stringify(cell.slice(0, 40))}, not a number like 1234.5`,
    );
  });
}

/** A column of times, which must never go back, and which the header must not place elsewhere. */
export function timeColumn(table: CsvTable, column: number): Float64Array {
  const names = table.header.map(isTime), named = names.indexOf(true);
  if (named >= 0 && !names[column] && table.header[column] !== undefined && filled(table.header) > 1) {
    throw new FormatError(`its header has the time in column ${named + 1}, and it belongs in column ${column + 1}`);
  }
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
