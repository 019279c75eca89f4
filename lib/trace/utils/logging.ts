/** VISTA's names for Roadbook's one log. */
import { formatLogLine, LOG_LEVELS, Logger, type LogLevel, type LogLevelName, setLogLevel } from "../../core/log.ts";

/** The level of detail that helps to find a fault. */
export const DEBUG: number = LOG_LEVELS.DEBUG;
/** The level of the normal course of things. */
export const INFO: number = LOG_LEVELS.INFO;
/** The level of what the user should look at. */
export const WARNING: number = LOG_LEVELS.WARNING;
/** The level of a failure. */
export const ERROR: number = LOG_LEVELS.ERROR;
/** The level of a failure that ends the run. */
export const CRITICAL: number = LOG_LEVELS.CRITICAL;

/** One message of the log. */
export interface LogRecord {
  /** How much it matters. */
  level: LogLevelName;
  /** What it says. */
  msg: string;
  /** Who wrote it. `"trace"` by default. */
  module?: string;
  /** Now, by default. */
  time?: Date;
}

/** The log's format: `time::level::module::message`, coloured by level. */
export class CustomFormatter {
  /** The line that a colour terminal gets for this record. */
  format({ level, msg, module = "trace", time = new Date() }: LogRecord): string {
    return formatLogLine(time, level, module, msg, true);
  }
}

/** Sets the default level of all of Roadbook. An env's own `log_level` wins for that env. */
export function setLevel(level: LogLevel): void {
  setLogLevel(level);
}

const logger = new Logger("trace");
const writer = (level: LogLevelName) => (message: string) => logger.log(level, message);

/** Logs at the level `DEBUG`. */
export const debug: (message: string) => void = writer("DEBUG");
/** Logs at the level `INFO`. */
export const info: (message: string) => void = writer("INFO");
/** Logs at the level `WARNING`. */
export const warning: (message: string) => void = writer("WARNING");
/** Logs at the level `ERROR`. */
export const error: (message: string) => void = writer("ERROR");
/** Logs at the level `CRITICAL`. */
export const critical: (message: string) => void = writer("CRITICAL");
