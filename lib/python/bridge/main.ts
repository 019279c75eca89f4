/** The Deno end of the Python package. Its arguments are the files of its replies and its shelf, and Python's process id. */
import { didYouMean } from "../../core/suggest.ts";
import { pack, type Packed, unpack } from "../../vector/portable.ts";
import { EnvError } from "../../vector/results.ts";
import { flatten } from "../../vector/shard.ts";
import { Desk } from "./desk.ts";
import { Frames } from "./frames.ts";

/** What to do with which member of which object, and the handles that Python has dropped since the last request. */
type Request = [verb: "get" | "set" | "call", handle: number, name: string, args: unknown[], dropped: number[]];

/** The objects that Python holds by number. The desk is 0. */
const objects = new Map<number, object>([[0, new Desk()]]), identities = new WeakMap<object, number>();
let handles = 0;

function lend(value: unknown): unknown {
  if (Object(value) !== value) return String(value);
  const object = value as object;
  objects.set(++handles, object);
  if (!identities.has(object)) identities.set(object, handles);
  return { $: "remote", handle: handles, identity: identities.get(object), type: object.constructor?.name ?? "object" };
}

function membersOf(object: object | null): string[] {
  return object ? [...Object.getOwnPropertyNames(object), ...membersOf(Object.getPrototypeOf(object))] : [];
}

const snakeCase = (name: string): string => name.replace(/[A-Z]/g, (letter) => `_${letter.toLowerCase()}`);

function carryOut([verb, handle, name, args, dropped]: Request): unknown {
  const object = objects.get(handle)!;
  for (const old of dropped) objects.delete(old);
  const key = name in object ? name : name.replace(/_([a-z\d])/g, (_, letter) => letter.toUpperCase());
  if (!(key in object)) {
    const hint = didYouMean(name, membersOf(object).map(snakeCase));
    throw Object.assign(new Error(`${object.constructor.name} has no "${name}".${hint}`), { name: "AttributeError" });
  }
  const members = object as Record<string, unknown>;
  if (verb === "set") return void (members[key] = args[0]);
  const member = members[key];
  if (verb === "call") return (member as (...args: unknown[]) => unknown).apply(object, args);
  return typeof member === "function" ? METHOD : member;
}

/** Tells Python that a member must be called. */
const METHOD = Symbol();

function succeed(value: unknown): Packed {
  return pack([null, value], (value) => value === METHOD ? { $: "method" } : lend(value));
}

function fail(error: unknown): Packed {
  const { index, cause } = error instanceof EnvError ? error : { index: null, cause: error };
  return pack([{ ...flatten(error), stack: flatten(cause).stack, index }, null], lend);
}

const [replies, shelf, parent] = Deno.args;
new Worker(new URL(`./watchdog.ts?parent=${parent}`, import.meta.url), { type: "module" });
const frames = new Frames(replies, shelf);
for (let request; (request = frames.read());) {
  let reply: Packed;
  try {
    const result = carryOut(unpack(request, ({ handle }) => objects.get(handle as number)) as Request);
    reply = succeed(result instanceof Promise ? await result : result);
  } catch (error) {
    reply = fail(error);
  }
  frames.write(reply);
}
Deno.exit(0);
