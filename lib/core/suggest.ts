import { ArgumentError, describe } from "./errors.ts";

/** The fewest insertions, deletions and replacements that turn `a` into `b`. */
function editDistance(a: string, b: string): number {
  let row = Array.from({ length: b.length + 1 }, (_, j) => j);
  for (let i = 1; i <= a.length; i++) {
    const next = [i];
    for (let j = 1; j <= b.length; j++) {
      next[j] = Math.min(row[j] + 1, next[j - 1] + 1, row[j - 1] + (a[i - 1] === b[j - 1] ? 0 : 1));
    }
    row = next;
  }
  return row[b.length];
}

const fold = (word: string): string => word.slice(0, 80).toLowerCase().replaceAll("_", "");

/** The candidate that `word` most likely stands for. Letter case and underscores count for nothing. */
export function nearest(word: string, candidates: Iterable<string>): string | undefined {
  const typed = fold(word);
  let best: string | undefined;
  let fewest = Math.max(2, Math.floor(typed.length / 3)) + 1;
  for (const candidate of candidates) {
    const known = fold(candidate);
    const part = typed.length >= 5 && known.includes(typed);
    const edits = Math.min(editDistance(typed, known), part ? 2 : Infinity);
    if (edits < fewest) [best, fewest] = [candidate, edits];
  }
  return best;
}

/** A sentence to append to an error, with its leading space, or nothing when no candidate is near. */
export function didYouMean(word: string, candidates: Iterable<string>): string {
  const match = nearest(word, candidates);
  return match === undefined ? "" : ` Did you mean "${match}"?`;
}

/** The words in double quotes, joined with commas. */
export function quoteAll(words: Iterable<string>): string {
  return [...words].map((word) => JSON.stringify(word)).join(", ");
}

/** Refuses an options object with a key outside `known`. Notebook cells are not type-checked, so this is. */
export function checkOptions(action: string, options: unknown, known: readonly string[]): void {
  if (typeof options !== "object" || options === null || Array.isArray(options)) {
    throw new ArgumentError(
      `Cannot ${action}: expected an options object (${quoteAll(known)}), got ${describe(options)}.`,
    );
  }
  for (const key in options) {
    if (known.includes(key)) continue;
    const hint = didYouMean(key, known) || ` The options are ${quoteAll(known)}.`;
    throw new ArgumentError(`Cannot ${action}: there is no option "${key}".${hint}`);
  }
}
