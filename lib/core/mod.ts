export {
  Config,
  type ConfigLeaf,
  ConfigMethods,
  type ConfigType,
  type Overrides,
  type OverridesOrLeaf,
  type UpdateOptions,
} from "./config.ts";
export type { DataOf, DType, TypedArray } from "./dtype.ts";
export { ArgumentError, ConfigError, FileError, RoadbookError, StateError } from "./errors.ts";
export type { PathLike } from "./files.ts";
export type { Slice } from "./indexing.ts";
export { LOG_LEVELS, Logger, type LogLevel, type LogLevelName, setLogLevel } from "./log.ts";
export { type ArrayInput, NdArray, type Nested } from "./ndarray.ts";
export { Random } from "./random.ts";
export type { Rule } from "./rules.ts";
export { type MimeBundle, registerView, type View } from "./show.ts";
export { Box, Dict, type DictMember, Discrete, MultiDiscrete, Space } from "./spaces.ts";
export type { Part, Tape } from "./tape.ts";
