export { ScenarioDataset, type ScenarioDatasetOptions } from "./dataset.ts";
export { loadScenario } from "./read.ts";
export { type MapFeature, Scenario, type ScenarioLight, type ScenarioTrack } from "./scenario.ts";
export { ScenarioMap, type ScenarioMapOptions } from "./scenario_map.ts";
