/** Damaged copies of a file. Most keep its syntax, so that they reach the code behind the parser. */
import { unzipSync, zipSync } from "fflate";
import { NdArray, type Random } from "../../mod.ts";
import { decodePickle, encodePickle } from "../../lib/formats/pickle.ts";
import { mutate } from "../mutate.ts";

const NUMBERS = [0, -1, 1, 2, 0.5, 1e-9, 1e-300, 89, 4096, 99_999, -99_999, 9e7, 2 ** 31, 2 ** 53, 1e300, -1e300];
const VALUES = [...NUMBERS, NaN, Infinity, null, true, "", "x", "__proto__", "constructor", [], {}, [[]], [null], [
  0,
  0,
]];
const TOKEN = /-?\d+(?:\.\d+)?|[a-z_]+|[^\s\w]/gi;

/** Replaces a few words, numbers or marks, or drops, repeats or moves a line. */
function editText(text: string, random: Random): string {
  for (let edits = random.randint(1, 4); edits > 0; edits--) {
    if (random.randint(0, 4) === 0) {
      const lines = text.split("\n"), at = () => random.randint(0, lines.length);
      text = lines.toSpliced(at(), random.randint(0, 2), ...random.randint(0, 2) ? [lines[at()]] : []).join("\n");
      continue;
    }
    const tokens = [...text.matchAll(TOKEN)], isNumber = ([token]: string[]) => /\d/.test(token);
    const numbers = tokens.filter(isNumber), pool = numbers.length > 0 && random.randint(0, 3) ? numbers : tokens;
    if (pool.length === 0) break;
    const { 0: token, index } = random.choice(pool);
    const nudged = Number(token) + random.uniform(-1, 1) * 10 ** random.randint(-6, 2);
    const fresh = [random.choice(pool)[0], random.choice(VALUES), nudged][random.randint(0, pool === numbers ? 3 : 2)];
    text = text.slice(0, index) + String(fresh) + text.slice(index + token.length);
  }
  return text;
}

/** Drops or replaces one value somewhere in a tree, in place. */
function editTree(root, random: Random): void {
  for (let owner = root;;) {
    const keys = Object.keys(owner);
    if (keys.length === 0) return;
    const key = random.choice(keys), value = owner[key];
    if (value instanceof NdArray && value.size > 0 && random.randint(0, 4) > 0) {
      const kind = random.randint(0, 4), number = random.choice([...NUMBERS, NaN]);
      if (kind === 0) owner[key] = value.slice(`:${random.randint(0, 3)}`);
      else if (kind === 1) value.data.fill(number);
      else value.data[random.randint(0, value.size)] = number;
    } else if (Object(value) === value && !(value instanceof NdArray) && random.randint(0, 6) > 0) {
      owner = value;
      continue;
    } else if (random.randint(0, 6) > 0) owner[key] = structuredClone(random.choice(VALUES));
    else if (Array.isArray(owner)) owner.splice(Number(key), 1);
    else delete owner[key];
    return;
  }
}

/** A damaged copy of a file, whose name tells its format. */
export function damage(name: string, bytes: Uint8Array, random: Random): Uint8Array {
  if (random.randint(0, 4) === 0 || name.endsWith(".png")) return mutate(bytes, random);
  if (name.endsWith(".npz")) {
    const files = unzipSync(bytes), part = random.choice(Object.keys(files));
    return zipSync({ ...files, [part]: mutate(files[part], random) });
  }
  if (name.endsWith(".pkl")) {
    if (random.randint(0, 3) === 0) return mutate(bytes, random);
    const tree = decodePickle(bytes, { classes: ["torchdrivesim.mesh.BirdviewMesh"] });
    editTree(tree.state ?? tree, random);
    return encodePickle(tree);
  }
  const text = new TextDecoder().decode(bytes), encode = (text: string) => new TextEncoder().encode(text);
  if (!name.endsWith(".json") || random.randint(0, 2) === 0) return encode(editText(text, random));
  const tree = JSON.parse(text);
  editTree(tree, random);
  return encode(JSON.stringify(tree));
}
