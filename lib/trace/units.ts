/** The units that the header of a logger's table may name. */

/** What a column holds. */
export type Quantity = "time" | "speed" | "yaw rate";

/** Each unit that can be read, in seconds, m/s or rad/s. */
export const UNITS: Record<Quantity, Record<string, number>> = {
  time: { "s": 1, "ms": 1e-3, "us": 1e-6, "ns": 1e-9 },
  speed: { "m/s": 1, "km/h": 1 / 3.6, "mph": 0.44704 },
  "yaw rate": { "rad/s": 1, "deg/s": Math.PI / 180 },
};

/** How headers say each unit but SI's. `null` stands for those that cannot be read. The first that fits counts. */
const SPELLINGS: Record<Quantity, [unit: string | null, spelling: RegExp][]> = {
  time: [
    [null, /\b(min(ute)?s?|h(ou)?rs?|h|days?)\b/],
    ["ms", /\b(ms|msecs?|millis\w*)\b/],
    ["us", /\b(us|usecs?|micros\w*)\b|[µμ]s/],
    ["ns", /\b(ns|nsecs?|nanos\w*)\b/],
  ],
  speed: [
    ["km/h", /(km ?(p|per )?h|kph)(rs?|our)?\b|\bkilomet\w+ (per )?h/],
    ["mph", /mph\b|\bmi(les?)? (per )?h(rs?|our)?\b/],
    [null, /\b(kn|kts?|knots?|ft|feet|fps|[ckm]m(ps)?|rpm)\b/],
  ],
  "yaw rate": [[null, /\b(rpm|revs?|m(illi)?(rad|deg|dps)\w*|min|h)\b/], ["deg/s", /deg|dps\b|°/]],
};

/** A column's name as words in lower case. */
export function wordsIn(header: string): string {
  return header.replace(/([a-z])([A-Z])/g, "$1 $2").toLowerCase().replace(/[_/().[\]-]+/g, " ");
}

/** The unit that a column's name gives, which is SI's if it gives none, or `null` for one that cannot be read. */
export function unitIn(header: string, quantity: Quantity): string | null {
  const found = SPELLINGS[quantity].find(([, spelling]) => spelling.test(wordsIn(header)));
  return found ? found[0] : Object.keys(UNITS[quantity])[0];
}
