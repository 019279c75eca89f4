/** Cameras. They draw on the CPU, synchronously, with the same bits every time. */
export { type Label, Semantics } from "../../render/scene/labels.ts";
export { BaseCamera, type CameraOptions, type PerceiveOptions, type Viewpoint } from "./base_camera.ts";
export { InstanceCamera, RGBCamera, SemanticCamera } from "./colour_cameras.ts";
export { DepthCamera, DepthPoints, type PointCloudOptions } from "./depth_camera.ts";
export { GpuImage } from "./gpu_image.ts";
export { MainCamera } from "./main_camera.ts";
export type { Seat, Triple } from "./seat.ts";
