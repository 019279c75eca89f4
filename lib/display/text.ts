/** Pieces for the text form of a view. */

/** A number with about four significant digits, and whole numbers in full. */
export function formatNumber(value: number): string {
  if (Number.isInteger(value) || !Number.isFinite(value)) return String(value);
  return String(Math.abs(value) >= 1000 ? Math.round(value) : Number(value.toPrecision(4)));
}

/** Any value on one line, as a table cell shows it. Strings stand bare. */
export function formatValue(value: unknown): string {
  return typeof value === "string" ? value : formatLiteral(value);
}

/** Any value on one line, much as it would be written in code. */
export function formatLiteral(value: unknown): string {
  if (typeof value === "number") return formatNumber(value);
  if (typeof value === "function") return value.name || "a function";
  if (Array.isArray(value) && value.length <= 12) return `[${value.map(formatLiteral).join(", ")}]`;
  const options = { depth: 1, iterableLimit: 8, breakLength: Infinity, compact: true, strAbbreviateSize: 200 };
  return Deno.inspect(value, options).split("\n")[0];
}

/** A count with its noun, such as "1 frame" or "2 frames". */
export function counted(count: number, noun: string): string {
  return `${count} ${noun}${count === 1 ? "" : "s"}`;
}

/** A size in bytes, in kB or MB. */
export function formatBytes(bytes: number): string {
  return bytes < 1e6 ? `${Math.ceil(bytes / 1e3)} kB` : `${(bytes / 1e6).toFixed(1)} MB`;
}

/** The least and greatest of the finite values, or zeros if there are none. */
export function finiteRange(values: ArrayLike<number>): [low: number, high: number] {
  let low = Infinity, high = -Infinity;
  for (let i = 0; i < values.length; i++) {
    if (!Number.isFinite(values[i])) continue;
    low = Math.min(low, values[i]);
    high = Math.max(high, values[i]);
  }
  return low <= high ? [low, high] : [0, 0];
}

const BARS = "▁▂▃▄▅▆▇█";

/** The course of some values as one line of bars, at most `width` long. */
export function sparkline(values: ArrayLike<number>, width = 60, [low, high] = finiteRange(values)): string {
  const all = Array.from(values), cells = Math.min(width, all.length);
  return Array.from({ length: cells }, (_, cell) => {
    const part = all.slice(Math.floor(cell * all.length / cells), Math.floor((cell + 1) * all.length / cells));
    const mean = part.reduce((sum, value) => sum + value, 0) / part.length;
    return BARS[Math.round((mean - low) / (high - low || 1) * (BARS.length - 1))] ?? " ";
  }).join("");
}
