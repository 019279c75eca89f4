/** Values as plain data, which survives JSON and a Worker's messages. An object with a `$` key stands for more. */
import { fileURLToPath } from "node:url";
import { ConfigMethods } from "../core/config.ts";
import type { DType, TypedArray } from "../core/dtype.ts";
import { ArgumentError, describe } from "../core/errors.ts";
import { NdArray } from "../core/ndarray.ts";
import { isPlainObject } from "../core/rules.ts";
import { Box, Dict, Discrete, MultiDiscrete, type Space } from "../core/spaces.ts";
import { type AnyClass, isBuiltIn } from "../engine/classes.ts";
import { Recording } from "../engine/recording.ts";

/** A value as a tree of plain data, and the elements of the arrays that the tree refers to by index. */
export interface Packed {
  tree: unknown;
  arrays: TypedArray[];
}

/** What stands for more than plain data: `$` tells what. */
export type Tagged = { $: string } & Record<string, unknown>;

/** Gives what stands for a value that is not data, or throws. `path` is the keys that lead to it. */
export type Fallback = (value: unknown, path: readonly string[]) => unknown;

/** A bound of a Box as one number, if all its elements are equal. */
function briefly(bound: NdArray): NdArray | number {
  return bound.min() === bound.max() ? bound.data[0] : bound;
}

function fieldsOf(value: unknown): Tagged | undefined {
  if (value instanceof Discrete) return { $: "Discrete", n: value.n };
  if (value instanceof MultiDiscrete) return { $: "MultiDiscrete", nvec: value.nvec };
  if (value instanceof Dict) return { $: "Dict", spaces: value.spaces };
  if (!(value instanceof Box)) return undefined;
  return { $: "Box", low: briefly(value.low), high: briefly(value.high), shape: value.shape, dtype: value.dtype };
}

/** Packs data, arrays, spaces and built-in classes. Anything else goes to `fallback`. */
export function pack(root: unknown, fallback: Fallback): Packed {
  const arrays: TypedArray[] = [], path: string[] = [], open: unknown[] = [];
  const child = (value: unknown, key: string): unknown => {
    if (typeof value === "string" || typeof value === "boolean" || Number.isFinite(value)) return value;
    path.push(key);
    const packed = open.includes(value) ? fallback(value, path) : (open.push(value), visit(value));
    open.length = path.length - 1;
    path.pop();
    return packed;
  };
  const record = (value: object): Record<string, unknown> => {
    const packed: Record<string, unknown> = {};
    for (const key of Object.keys(value)) {
      const item = (value as Record<string, unknown>)[key];
      if (item !== undefined && key !== "__proto__") packed[key] = child(item, key);
    }
    return packed;
  };
  const visit = (value: unknown): unknown => {
    if (value === null || value === undefined) return null;
    if (typeof value === "string" || typeof value === "boolean" || Number.isFinite(value)) return value;
    if (typeof value === "number") return { $: "number", text: String(value) };
    if (Array.isArray(value)) return value.map((item, i) => child(item, String(i)));
    if (value instanceof NdArray) {
      return { $: "array", index: arrays.push(value.data) - 1, shape: value.shape, dtype: value.dtype };
    }
    if (isPlainObject(value) || value instanceof ConfigMethods || value instanceof Recording) {
      return Object.hasOwn(value, "$") ? { $: "record", entries: visit(Object.entries(value)) } : record(value);
    }
    if (ArrayBuffer.isView(value) && !(value instanceof DataView)) return visit(Array.from(value as TypedArray));
    if (value instanceof URL) return value.protocol === "file:" ? fileURLToPath(value) : value.href;
    if (typeof value === "function" && isBuiltIn(value as AnyClass)) return value.name;
    const space = fieldsOf(value);
    return space ? record(space) : fallback(value, path);
  };
  return { tree: visit(root), arrays };
}

/** The value that was packed. `other` gives what a fallback's tag stands for. */
export function unpack({ tree, arrays }: Packed, other?: (tagged: Tagged) => unknown): unknown {
  const visit = (node: unknown): unknown => {
    if (typeof node !== "object" || node === null) return node;
    if (Array.isArray(node)) return node.map(visit);
    const fields = Object.fromEntries(Object.entries(node).map(([key, item]) => [key, visit(item)]));
    const shape = fields.shape as number[], dtype = fields.dtype as DType;
    switch (fields.$) {
      case undefined:
        return fields;
      case "number":
        return Number(fields.text);
      case "record":
        return Object.fromEntries(fields.entries as [string, unknown][]);
      case "array":
        return new NdArray(arrays[fields.index as number], shape, dtype);
      case "Box":
        return new Box(fields.low as NdArray | number, fields.high as NdArray | number, { shape, dtype });
      case "Discrete":
        return new Discrete(fields.n as number);
      case "MultiDiscrete":
        return new MultiDiscrete(fields.nvec as number[]);
      case "Dict":
        return new Dict(fields.spaces as Record<string, Space>);
      default:
        return other?.(fields as Tagged);
    }
  };
  return visit(tree);
}

/** The fallback that refuses whatever cannot leave its thread, and says what to do. `what` names the whole value. */
export function refuse(what: string, Refusal: new (message: string) => Error = ArgumentError): Fallback {
  return (value, path) => {
    const place = path.length > 0 ? `"${path.join(".")}" in ${what}` : what;
    const isClass = typeof value === "function" && /^class\b/.test(Function.prototype.toString.call(value));
    const reason = isClass
      ? `${describe(value)} is not a built-in class. Export it from a file and give { module, name }. ` +
        "A class defined in a cell needs"
      : `${describe(value)} is not plain data. It needs`;
    throw new Refusal(`Cannot pass ${place} between threads: ${reason} workers: 0, which runs in the calling thread.`);
  };
}
