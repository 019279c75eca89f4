import { ArgumentError, describe } from "./errors.ts";
import { inNotebook } from "./show.ts";
import { quoteAll } from "./suggest.ts";

/** The log levels, with Python's numbers. */
export const LOG_LEVELS = { DEBUG: 10, INFO: 20, WARNING: 30, ERROR: 40, CRITICAL: 50 } as const;

/** The name of a log level. */
export type LogLevelName = keyof typeof LOG_LEVELS;

/** A log level, by number or by name. */
export type LogLevel = number | LogLevelName;

const ANSI: Record<LogLevelName, string> = { DEBUG: "36", INFO: "", WARNING: "33", ERROR: "1;31", CRITICAL: "4;1;31" };

let defaultLevel: number = LOG_LEVELS.INFO;

function levelNumber(level: LogLevel): number {
  if (typeof level === "number" && level >= 0) return level;
  const name = String(level).toUpperCase();
  if (Object.hasOwn(LOG_LEVELS, name)) return LOG_LEVELS[name as LogLevelName];
  const names = quoteAll(Object.keys(LOG_LEVELS));
  throw new ArgumentError(`Cannot use the log level: expected a number or one of ${names}, got ${describe(level)}.`);
}

/** Sets the level of every logger that has none of its own. An env's `log_level` wins for that env. */
export function setLogLevel(level: LogLevel): void {
  defaultLevel = levelNumber(level);
}

/** The level that {@linkcode setLogLevel} last set. */
export function logLevel(): number {
  return defaultLevel;
}

/** One line of the log, with or without its level's colour. */
export function formatLogLine(
  time: Date,
  level: LogLevelName,
  module: string,
  message: string,
  colour: boolean,
): string {
  const line = `${time.toTimeString().slice(0, 8)}::${level}::${module}::${message}`;
  return colour && ANSI[level] !== "" ? `\x1b[${ANSI[level]}m${line}\x1b[0m` : line;
}

/** Writes lines of the form `time::level::module::message` to standard error, or to the cell's output. */
export class Logger {
  readonly #module: string;
  readonly #level: number | null;

  /** Without a `level`, the logger follows {@linkcode setLogLevel}. */
  constructor(module: string, level: LogLevel | null = null) {
    this.#module = module;
    this.#level = level === null ? null : levelNumber(level);
  }

  /** Whether a message of this level would be written. */
  isEnabledFor(level: LogLevelName): boolean {
    return (LOG_LEVELS[level] ?? levelNumber(level)) >= (this.#level ?? defaultLevel);
  }

  /** Writes a message, if its level is high enough. */
  log(level: LogLevelName, message: string): void {
    if (!this.isEnabledFor(level)) return;
    const notebook = inNotebook();
    const coloured = !Deno.noColor && (notebook || Deno.stderr.isTerminal());
    // A notebook paints standard error red, which suits only warnings and worse.
    const write = notebook && LOG_LEVELS[level] < LOG_LEVELS.WARNING ? console.log : console.error;
    write("%s", formatLogLine(new Date(), level, this.#module, message, coloured));
  }

  /** Logs detail that helps to find a fault. */
  debug(message: string): void {
    this.log("DEBUG", message);
  }

  /** Logs the normal course of things. */
  info(message: string): void {
    this.log("INFO", message);
  }

  /** Logs something that the user should look at. */
  warning(message: string): void {
    this.log("WARNING", message);
  }
}
