/**
 * Recorded drives and the sensors synthesised from them, under VISTA's names.
 *
 * @module
 */
export { BaseSensor } from "./base_sensor.ts";
export { Camera, type CameraConfig } from "./camera/camera.ts";
export { type Calibration, CameraParams, type CameraParamsOptions } from "./camera/camera_params.ts";
export {
  type DepthMode,
  DepthModes,
  type SynthesisOptions,
  type ViewConfig,
  ViewSynthesis,
} from "./camera/view_synthesis.ts";
export { Car, type InitialDynamics } from "./car.ts";
export type { CarConfig } from "./car_config.ts";
export * from "./dynamics.ts";
export { EventCamera } from "./events/event_camera.ts";
export type { EventCameraConfig } from "./events/event_config.ts";
export { Events } from "./events/events.ts";
export { estimateFlow } from "./events/optical_flow.ts";
export { Lidar, type LidarConfig } from "./lidar/lidar.ts";
export { type Densifier, LidarSynthesis, type LidarSynthesisOptions } from "./lidar/lidar_synthesis.ts";
export { Point, Pointcloud } from "./lidar/pointcloud.ts";
export { type LibraryMesh, MeshLib } from "./mesh_lib.ts";
export type { ObjectMesh, ObjectNode, ObjectPart } from "./object_mesh.ts";
export { Trace, type TraceConfig } from "./trace.ts";
export type { Matrix, Quaternion, Vec, Vec3 } from "./utils/arguments.ts";
export { Footprint } from "./utils/footprint.ts";
export type { LatLongYaw } from "./utils/frames.ts";
/** The log, which is the one that all of Roadbook uses. */
export * as logging from "./utils/logging.ts";
export { CustomFormatter, setLevel } from "./utils/logging.ts";
/** Helpers for cars, configs and optical flow. */
export * as misc from "./utils/misc.ts";
export * from "./utils/misc.ts";
/** Rigid motions. */
export * as transform from "./utils/transform.ts";
export * from "./utils/transform.ts";
export { World, type WorldOptions } from "./world.ts";
export { Display } from "./dashboard.ts";
export { drawEvents, drawFlow, drawPointcloud, drawRangeImage } from "./pictures.ts";
export type { Hdf5Reader } from "../formats/hdf5.ts";
export type { VideoReader } from "../formats/video/reader.ts";
export type { Color, RasterMesh, RasterTexture } from "../render/raster/mesh.ts";
export type { LogRecord } from "./utils/logging.ts";
