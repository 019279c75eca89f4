/** What the host may call. `../kernel.ts` has the types. */
export { BACKDROP, fillBackdrop } from "./backdrop.as";
export { addRings, clearShares } from "./coverage.as";
export { clear, setDepthRange, setFrame, setHaze } from "./frame.as";
export { setGrain } from "./grain.as";
export { bytesToUnit, readColor, readDepth, readIds, weave } from "./read.as";
export { setTexture } from "./texture.as";
export { drawTriangles, setAttributes } from "./triangles.as";
export { project, UNIFORMS } from "./vertices.as";
