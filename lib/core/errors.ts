/** The base of every error that Roadbook throws on purpose. */
export class RoadbookError extends Error {
  /** Takes the name of the subclass, so that a stack trace starts with it. */
  constructor(message: string, options?: ErrorOptions) {
    super(message, options);
    this.name = new.target.name;
  }
}

/** A config has an unknown key, a value of the wrong type or range, or keys that contradict each other. */
export class ConfigError extends RoadbookError {}

/** An argument has the wrong type, shape or value. */
export class ArgumentError extends RoadbookError {}

/** A call came at the wrong time, such as `step` before `reset`. */
export class StateError extends RoadbookError {}

/** A file cannot be read or written, or does not hold what its reader expects. */
export class FileError extends RoadbookError {}

/** A short rendering of any value, for an error message. */
export function describe(value: unknown): string {
  if (typeof value === "function") return value.name || "a function";
  const text = Deno.inspect(value, { depth: 1, iterableLimit: 6, breakLength: Infinity, strAbbreviateSize: 80 });
  return text.length > 120 ? `${text.slice(0, 117)}...` : text;
}

/** The message of whatever was thrown. */
export function messageOf(thrown: unknown): string {
  return thrown instanceof Error ? thrown.message : String(thrown);
}
