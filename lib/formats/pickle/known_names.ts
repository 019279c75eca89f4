/** The fixed list of Python names that the reader understands. */
import { NUMPY_NAMES } from "./numpy.ts";
import { TORCH_NAMES } from "./torch.ts";
import { type Context, expectWellFormed, type Rebuilder, toBytes } from "./values.ts";

function itemsOf(items: unknown, context: Context): unknown[] {
  expectWellFormed(Array.isArray(items), "a collection");
  context.spend(items.length);
  return [...items];
}

const list: Rebuilder = ([items = []], context) => itemsOf(items, context);
const set: Rebuilder = ([items = []], context) => new Set(itemsOf(items, context));
const dict: Rebuilder = ([pairs], context) => context.dict(pairs);
const bytes: Rebuilder = ([content = ""], context) => toBytes(content, context);

/** What each known name makes. `null` marks a name that is only ever passed along, such as a dict's default type. */
export const KNOWN_NAMES: ReadonlyMap<string, Rebuilder | null> = new Map(Object.entries({
  ...NUMPY_NAMES,
  ...TORCH_NAMES,
  "builtins.bool": null,
  "builtins.int": null,
  "builtins.float": null,
  "builtins.str": null,
  "builtins.list": list,
  "builtins.tuple": list,
  "builtins.set": set,
  "builtins.frozenset": set,
  "builtins.dict": dict,
  "builtins.bytes": bytes,
  "builtins.bytearray": bytes,
  "_codecs.encode": bytes,
  "collections.deque": list,
  "collections.OrderedDict": dict,
  "collections.Counter": dict,
  "collections.defaultdict": (_args: unknown[], context: Context) => context.dict(),
}));

/** A name as Python 3 spells it. Protocol 2 writes Python 2's names. */
export function modernName(module: string, name: string): string {
  if (module !== "__builtin__") return `${module}.${name}`;
  return `builtins.${name === "long" ? "int" : name === "unicode" ? "str" : name}`;
}
