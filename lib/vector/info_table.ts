/** The `info` fields that were asked for, with a column for each key and a row for each env. */
import { NdArray } from "../core/ndarray.ts";
import { shared } from "./batch.ts";

const MISSING = 0, NUMBER = 1, FLAG = 2, OTHER = 3;

/** Numbers and flags lie in shared memory, column after column. */
export interface InfoTable {
  keys: readonly string[];
  count: number;
  kinds: Uint8Array;
  values: Float64Array;
}

/** A value that is neither a number nor a flag, and its cell. These travel in a message. */
export type Loose = [cell: number, value: unknown];

/** Room for the fields of `count` envs. */
export function allocateInfo(keys: readonly string[], count: number): InfoTable {
  return { keys, count, kinds: shared("uint8", keys.length * count), values: shared("float64", keys.length * count) };
}

/** Writes one env's fields. */
export function writeInfo(table: InfoTable, row: number, info: Record<string, unknown>, loose: Loose[]): void {
  const { keys, count, kinds, values } = table;
  for (let k = 0, cell = row; k < keys.length; k++, cell += count) {
    const value = info[keys[k]], type = typeof value;
    kinds[cell] = type === "number" ? NUMBER : type === "boolean" ? FLAG : type === "undefined" ? MISSING : OTHER;
    values[cell] = type === "number" || type === "boolean" ? Number(value) : NaN;
    if (kinds[cell] === OTHER) loose.push([cell, value]);
  }
}

/** Each column: numbers as float64, with NaN where an env told none; flags as bool; and anything else as a list. */
export function readInfo({ keys, count, kinds, values }: InfoTable, loose: ReadonlyMap<number, unknown>): object {
  const columns: Record<string, unknown> = {};
  keys.forEach((key, k) => {
    const from = k * count, column = values.slice(from, from + count);
    let seen = 0;
    for (let cell = from; cell < from + count; cell++) seen |= 1 << kinds[cell];
    if (seen & (1 << OTHER)) {
      columns[key] = Array.from(column, (value, i) => [null, value, value === 1, loose.get(from + i)][kinds[from + i]]);
    } else if (seen & (1 << FLAG) && !(seen & (1 << NUMBER))) {
      columns[key] = new NdArray(new Uint8Array(column), [count], "bool");
    } else columns[key] = new NdArray(column);
  });
  return columns;
}
