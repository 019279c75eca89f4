/** The CPU rasteriser that cameras, top-down observations and synthesised views share. */
export { type Backdrop, GRAIN_SIZE, GRAIN_TEXELS, type Patch, type Rings } from "./backdrop.ts";
export type { Color, DrawOptions, RasterLight, RasterMesh, RasterTexture } from "./mesh.ts";
export { type FrameOptions, type Haze, MAX_IMAGE_SIDE, Rasteriser } from "./rasteriser.ts";
export { stackFrames } from "./stack.ts";
export { type Affine, compose, IDENTITY, overheadView, type RasterView } from "./view.ts";
