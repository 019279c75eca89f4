/** The scene description, and what a renderer needs to draw it. */
export type { ShownActor } from "./actors.ts";
export { drawScene, type Pass } from "./draw.ts";
export { Frustum } from "./frustum.ts";
export { grainTexture } from "./grain.ts";
export { Ground } from "./ground.ts";
export { Hills } from "./hills.ts";
export { instanceColour, type Label, Semantics } from "./labels.ts";
export { COLOURS, hazeFrom, SUN } from "./looks.ts";
export { MODEL_NAMES, type ModelName, modelOf } from "./models/mod.ts";
export { triangulate } from "./outlines.ts";
export { barBetween, placement, type Stance, viewFrom } from "./placement.ts";
export type { Model, Part, Scene, Thing } from "./scene.ts";
export { type SceneConfig, sceneOf, type SceneOptions, type Stage } from "./scene_of.ts";
export type { ShownLight } from "./signals.ts";
export type { Tile, TileShapes } from "./tile.ts";
