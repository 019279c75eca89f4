import { ArgumentError, describe } from "../core/errors.ts";
import { checkByRules } from "../core/options.ts";
import { either, integer, STRING } from "../core/rules.ts";
import { Display } from "./display.ts";
import { Html, html } from "./html.ts";
import { heading, note } from "./layout.ts";
import { counted, formatValue } from "./text.ts";

/** Rows of cells. A cell is any value; in a page it may also be {@linkcode Html}. */
export type Cells = readonly (readonly unknown[])[];

function numericColumns(rows: Cells): boolean[] {
  return (rows[0] ?? []).map((_, column) => rows.every((row) => typeof (row[column] ?? 0) === "number"));
}

const cellText = (cell: unknown): string => cell === undefined ? "" : formatValue(cell);

/** A table for a page, with columns of numbers set right. */
export function tableHtml(rows: Cells, head: readonly string[] = []): Html {
  const numeric = numericColumns(rows);
  const style = (column: number): string => `text-align:${numeric[column] ? "right" : "left"};padding:2px 8px`;
  const cell = (value: unknown, column: number): Html =>
    html`<td style="${style(column)}">${value instanceof Html ? value : cellText(value)}</td>`;
  const names = head.map((name, column) => html`<th style="${style(column)}">${name}</th>`);
  const top = head.length > 0
    ? html`
      <thead>
        <tr>${names}</tr>
      </thead>
    `
    : null;
  const body = rows.map((row) => html`<tr>${row.map(cell)}</tr>`);
  return html`<table style="margin:4px 0;table-layout:auto;width:auto">${top}<tbody>${body}</tbody></table>`;
}

/** A table for a terminal, in aligned columns. */
export function tableText(rows: Cells, head: readonly string[] = []): string {
  const numeric = numericColumns(rows);
  const lines = [...(head.length > 0 ? [head] : []), ...rows].map((row) => row.map(cellText));
  const widths: number[] = [];
  for (const line of lines) line.forEach((cell, column) => widths[column] = Math.max(widths[column] ?? 0, cell.length));
  const pad = (cell: string, column: number): string =>
    numeric[column] ? cell.padStart(widths[column]) : cell.padEnd(widths[column]);
  return lines.map((line) => line.map(pad).join("  ").trimEnd()).join("\n");
}

/** Options of {@linkcode table}. */
export interface TableOptions {
  /** A line above the table. */
  title?: string;
  /** How many rows to show at most. 200 by default. */
  maxRows?: number;
}

const ROW_LIMIT = either(integer(0), { expected: "Infinity", test: (value) => value === Infinity });

/** Records as a table that shows itself. Make one with {@linkcode table}. */
export class Table extends Display {
  readonly #title: string | undefined;
  readonly #head: string[];
  readonly #rows: Cells;
  readonly #rest: string;

  /** See {@linkcode table}. */
  constructor(records: readonly object[], options: TableOptions = {}) {
    super();
    checkByRules("make a table", options, { title: STRING, maxRows: ROW_LIMIT });
    if (!Array.isArray(records) || !records.every((record) => typeof record === "object" && record !== null)) {
      throw new ArgumentError(`Cannot make a table of ${describe(records)}: expected a list of objects, one a row.`);
    }
    const shown = records.slice(0, options.maxRows ?? 200);
    this.#title = options.title;
    this.#head = [...new Set(shown.flatMap((record) => Object.keys(record)))];
    this.#rows = shown.map((record) => this.#head.map((key) => Reflect.get(record, key)));
    const hidden = records.length - shown.length;
    this.#rest = records.length === 0 ? "No rows." : hidden > 0 ? `And ${counted(hidden, "more row")}.` : "";
  }

  /** The table in aligned columns. */
  override toString(): string {
    return [this.#title, tableText(this.#rows, this.#head), this.#rest].filter(Boolean).join("\n");
  }

  /** The table for a page. */
  override toHtml(): Html {
    const title = this.#title && heading(this.#title);
    return html`${title}${tableHtml(this.#rows, this.#head)}${this.#rest && note(this.#rest)}`;
  }
}

/**
 * A table with a row for each record and a column for each key.
 *
 * ```ts
 * import assert from "node:assert/strict";
 *
 * assert.equal(`${table([{ seed: 3, outcome: "arrived" }])}`, "seed  outcome\n   3  arrived");
 * ```
 */
export function table(records: readonly object[], options: TableOptions = {}): Table {
  return new Table(records, options);
}
