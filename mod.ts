/**
 * Roadbook: a driving simulator for research, for Deno and its Jupyter kernel.
 *
 * @module
 */
export * from "./lib/core/mod.ts";
export { exportScenario, type ExportScenarioOptions } from "./lib/datasets/scenario_export.ts";
export { saveScenarioDataset } from "./lib/datasets/scenario_files.ts";
export * from "./lib/datasets/trace/mod.ts";
export * from "./lib/display/mod.ts";
export * from "./lib/engine/mod.ts";
export * from "./lib/envs/mod.ts";
export * from "./lib/geometry/mod.ts";
export * from "./lib/map/lanelet/mod.ts";
export * from "./lib/map/mod.ts";
export * from "./lib/map/scenario/mod.ts";
export * from "./lib/mesh/mod.ts";
export * from "./lib/observations/mod.ts";
export * from "./lib/policies/mod.ts";
export * from "./lib/render/birdview/mod.ts";
export * from "./lib/render/top_down/mod.ts";
export * from "./lib/sensors/cameras/mod.ts";
export * from "./lib/sensors/mod.ts";
export * as trace from "./lib/trace/mod.ts";
export * from "./lib/vector/mod.ts";
