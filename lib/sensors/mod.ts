export { DistanceDetector, LaneLineDetector, Lidar, type ScanOptions, SideDetector } from "./distance_detector.ts";
