export { AbstractEnv } from "./abstract_env.ts";
export { BaseEnv } from "./base_env.ts";
export type { ByAgent } from "./by_agent.ts";
export { type CheckableEnv, checkEnv, type CheckOptions, ContractError } from "./check_env.ts";
export {
  type ActionInput,
  type Env,
  type EnvOptions,
  type ImageState,
  type Info,
  type Judged,
  type ObservationOf,
  type ResetOptions,
  ResetResult,
  StepResult,
} from "./env.ts";
export { LANELET_DEFAULT_CONFIG, LANELET_SHARED_KEYS, type LaneletConfig } from "./lanelet_config.ts";
export { LaneletEnv } from "./lanelet_env.ts";
export { type LiveView, QuitError } from "./live_view.ts";
export { type Configurable, loadConfig } from "./load_config.ts";
export { METADRIVE_DEFAULT_CONFIG, type MetaDriveConfig } from "./metadrive_config.ts";
export { MetaDriveEnv } from "./metadrive_env.ts";
export * from "./multi_agent/mod.ts";
export { SAFE_METADRIVE_DEFAULT_CONFIG, type SafeMetaDriveConfig, SafeMetaDriveEnv } from "./safe_metadrive_env.ts";
export { SCENARIO_ENV_CONFIG, type ScenarioConfig } from "./scenario/config.ts";
export { ScenarioEnv } from "./scenario/scenario_env.ts";
export { Snapshot } from "./snapshot.ts";
export { type Stage, StepStats } from "./stats.ts";
export {
  type DynamicsRange,
  VARYING_DYNAMICS_DEFAULT_CONFIG,
  type VaryingDynamicsConfig,
  VaryingDynamicsEnv,
} from "./varying_dynamics_env.ts";
export {
  TOP_DOWN_DEFAULT_CONFIG,
  type TopDownConfig,
  TopDownMetaDrive,
  TopDownSingleFrameMetaDriveEnv,
} from "./top_down_env.ts";
export type { TraceEnvConfig, TraceSensorConfig } from "./trace_config.ts";
export { TraceEnv, type TraceInfo, type TraceObservation } from "./trace_env.ts";
