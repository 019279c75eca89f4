export type { Bounds, OrientedBox } from "./box.ts";
export type { Point, Pose, Vec2 } from "./vector.ts";
