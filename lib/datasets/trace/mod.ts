export { importKitti, type KittiOptions } from "./kitti.ts";
export { importVideo, type VideoImportOptions } from "./video.ts";
export type { TraceOutputOptions } from "./writer.ts";
export { type GroundTruth, recordTrace, type RecordTraceOptions, type TraceRecording } from "./recorder.ts";
export { sampleTrace } from "./sample.ts";
