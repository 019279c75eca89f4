export { importKitti, type KittiOptions } from "./kitti.ts";
export { importVideo, type VideoImportOptions } from "./video.ts";
export type { TraceOutputOptions } from "./writer.ts";
