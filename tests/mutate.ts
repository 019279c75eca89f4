import type { Random } from "../lib/core/random.ts";

/** A copy of `bytes` with a few bytes changed, a run dropped or repeated, or its end cut off. */
export function mutate(bytes: Uint8Array, random: Random): Uint8Array {
  const at = () => random.randint(0, bytes.length), start = at(), end = start + random.randint(1, 60);
  const join = (...parts: Uint8Array[]) => Uint8Array.from(parts.flatMap((part) => [...part]));
  const kind = random.randint(0, 8);
  if (kind === 0) return bytes.slice(0, start);
  if (kind === 1) return join(bytes.subarray(0, start), bytes.subarray(end));
  if (kind === 2) return join(bytes.subarray(0, end), bytes.subarray(start));
  const copy = bytes.slice();
  for (let n = random.randint(1, 4); n > 0; n--) copy[at()] = kind < 5 ? random.randint(0, 256) : bytes[at()];
  return copy;
}
