import { NdArray } from "./ndarray.ts";
import { Random } from "./random.ts";
import { isPlainObject } from "./rules.ts";

/**
 * The contents of a snapshot. An object saves and restores itself in one method, `exchange(tape)`, with lines of the
 * form `this.x = tape.number(this.x)`. A fresh tape records each value and hands it back. A rewound one ignores it and
 * hands back what it recorded, so the two directions cannot drift apart.
 */
export class Tape {
  /** Whether it is playing back. */
  restoring: boolean = false;
  readonly #numbers: number[] = [];
  readonly #values: unknown[] = [];
  #nextNumber = 0;
  #nextValue = 0;

  /** Goes back to the start, to play back. */
  rewind(): this {
    this.restoring = true;
    this.#nextNumber = this.#nextValue = 0;
    return this;
  }

  /** Exchanges a number. */
  number(value: number): number {
    if (this.restoring) return this.#numbers[this.#nextNumber++];
    this.#numbers.push(value);
    return value;
  }

  /** Exchanges a value that is never changed in place, or an object that saves its own state. */
  value<T>(value: T): T {
    if (this.restoring) return this.#values[this.#nextValue++] as T;
    this.#values.push(value);
    return value;
  }

  /** Exchanges a list whose items change, but not the items themselves. */
  list<T>(items: T[]): T[] {
    if (this.restoring) return this.value(items).slice();
    this.value(items.slice());
    return items;
  }

  /** Exchanges a deep copy of plain data, arrays and generators. Instances of other classes are kept by reference. */
  data<T>(value: T): T {
    if (this.restoring) return copyData(this.value(value));
    this.value(copyData(value));
    return value;
  }

  /** Exchanges an object's public fields as data. A field that has an `exchange` method saves itself. */
  fields(owner: object): void {
    const record = owner as Record<string, unknown>, keys = this.value(Object.keys(owner));
    if (this.restoring) { for (const key of Object.keys(owner)) if (!keys.includes(key)) delete record[key]; }
    for (const key of keys) {
      const value = this.data(record[key]);
      if (value !== record[key] || !(key in record)) record[key] = value;
      if (value instanceof Part && value !== owner) value.exchange(this);
    }
  }
}

/** Something that another object holds in a field, and that is saved with it, such as an observation in an observation. */
export abstract class Part {
  /** Saves or restores its state. Public fields are covered; override it to add private ones. */
  exchange(tape: Tape): void {
    tape.fields(this);
  }
}

function copyData<T>(value: T, copies?: Map<object, unknown>): T {
  if (typeof value !== "object" || value === null) return value;
  if (value instanceof Random) return value.clone() as T;
  if (value instanceof NdArray) return value.copy() as T;
  if (ArrayBuffer.isView(value)) return "slice" in value ? (value.slice as () => T)() : value;
  if (value instanceof Set) return new Set(value) as T;
  if (!(value instanceof Map || Array.isArray(value) || isPlainObject(value))) return value;
  const seen = copies ?? new Map<object, unknown>();
  if (seen.has(value)) return seen.get(value) as T;
  if (value instanceof Map) {
    const copy = new Map();
    seen.set(value, copy);
    for (const [key, item] of value) copy.set(key, copyData(item, seen));
    return copy as T;
  }
  const copy = (Array.isArray(value) ? [...value] : { ...value }) as Record<string, unknown>;
  seen.set(value, copy);
  for (const key in copy) copy[key] = copyData(copy[key], seen);
  return copy as T;
}
