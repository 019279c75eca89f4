/** The keys of a pickled dict, read without making its values. A data set's summary may run to gigabytes. */
import { Buffer } from "node:buffer";
import { Op } from "./opcodes.ts";

const CHUNK = 1 << 20, LONGEST_KEY = 4096;
const UNKNOWN = -1;
/** A value that is being made takes up fewer places on the stack than this. */
const UNFINISHED = 16;

/** For each instruction: the bytes of its argument, the bytes that give a further length, and its change to the stack. */
const FIXED = new Int8Array(256).fill(UNKNOWN), COUNTED = new Int8Array(256), GROWTH = new Int8Array(256);

function define(fixed: number, counted: number, growth: number, ...ops: Op[]): void {
  for (const op of ops) [FIXED[op], COUNTED[op], GROWTH[op]] = [fixed, counted, growth];
}

define(0, 0, 1, Op.NONE, Op.NEWTRUE, Op.NEWFALSE, Op.EMPTY_LIST, Op.EMPTY_TUPLE, Op.EMPTY_DICT, Op.EMPTY_SET);
define(1, 0, 1, Op.BININT1, Op.BINGET);
define(2, 0, 1, Op.BININT2);
define(4, 0, 1, Op.BININT, Op.LONG_BINGET);
define(8, 0, 1, Op.BINFLOAT);
define(1, 1, 1, Op.SHORT_BINUNICODE, Op.SHORT_BINBYTES, Op.LONG1);
define(4, 4, 1, Op.BINUNICODE, Op.BINBYTES);
define(8, 4, 1, Op.BYTEARRAY8);
define(0, 0, 0, Op.MEMOIZE, Op.TUPLE1);
define(1, 0, 0, Op.BINPUT, Op.PROTO);
define(4, 0, 0, Op.LONG_BINPUT);
define(8, 0, 0, Op.FRAME);
define(0, 0, -1, Op.APPEND, Op.BUILD, Op.REDUCE, Op.NEWOBJ, Op.TUPLE2, Op.STACK_GLOBAL);
define(0, 0, -2, Op.TUPLE3);

/**
 * The keys of the dict that a file holds, in order. It gives null for a file that is damaged, or is anything but a plain
 * dict with text for keys: the full reader then reads it, or names the fault. It may stop once it has `enough`.
 */
export function skimPickleKeys(path: string, enough = Infinity): string[] | null {
  using file = Deno.openSync(path);
  const bytes = Buffer.alloc(CHUNK), keys: string[] = [], marks: number[] = [];
  // The dict lies at the foot of the stack, with keys and values in turn above it. `texts` has the strings among those.
  const texts: (string | null)[] = [];
  let start = 0, at = 0, end = 0, height = 0, last = false;
  const take = (from: number): boolean => {
    for (let place = from; place < height; place += 2) {
      if (typeof texts[place] !== "string") return false;
      keys.push(texts[place]!);
    }
    texts.length = 0;
    return true;
  };
  while (true) {
    if (!last && at + LONGEST_KEY + 16 > end) {
      file.seekSync(start += at, Deno.SeekMode.Start);
      for (at = end = 0; end < CHUNK && !last;) {
        const count = file.readSync(bytes.subarray(end));
        if (count === null) last = true;
        else end += count;
      }
    }
    if (at >= end) return null;
    const op: Op = bytes[at++], fixed = FIXED[op];
    if (height === 0 && op !== Op.PROTO && op !== Op.FRAME && op !== Op.EMPTY_DICT) return null;
    if (fixed !== UNKNOWN) {
      const counted = COUNTED[op], size = counted === 0 ? 0 : counted === 1 ? bytes[at] : bytes.readUInt32LE(at);
      at += fixed;
      if (marks.length <= 1 && GROWTH[op] > 0 && (marks.length === 0 || marks[0] === 1)) {
        const text = (op === Op.SHORT_BINUNICODE || op === Op.BINUNICODE) && size <= LONGEST_KEY;
        texts[height] = text ? bytes.toString("utf8", at, at + size) : null;
      }
      at += size;
      height += GROWTH[op];
      if (marks.length === 1 && marks[0] === 1 && height > 2 * enough + UNFINISHED) {
        height = 2 * enough + 1;
        return take(1) ? keys : null;
      }
    } else if (op === Op.MARK) marks.push(height);
    else if (op === Op.SETITEM) {
      if (height === 3 && marks.length === 0 && !take(1)) return null;
      height -= 2;
    } else if (op === Op.SETITEMS || op === Op.APPENDS || op === Op.ADDITEMS || op === Op.TUPLE) {
      const mark = marks.pop();
      if (mark === undefined || (mark === 1 && (op !== Op.SETITEMS || !take(1)))) return null;
      height = op === Op.TUPLE ? mark + 1 : mark;
    } else if (op === Op.GLOBAL) {
      const close = bytes.indexOf(10, bytes.indexOf(10, at) + 1);
      if (close < at) return null;
      at = close + 1;
      texts[height++] = null;
    } else return op === Op.STOP && height === 1 ? keys : null;
  }
}
