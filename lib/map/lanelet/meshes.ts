/** Meshes of a lanelet map's surface and lines, as TorchDriveSim makes them. */
import { NdArray } from "../../core/ndarray.ts";
import { checkByRules } from "../../core/options.ts";
import { ANYTHING, BOOLEAN, listOf, number, optional } from "../../core/rules.ts";
import { Grid } from "../../geometry/grid.ts";
import type { Point } from "../../geometry/vector.ts";
import { BaseMesh, BirdviewMesh, renderingMesh } from "../../mesh/mod.ts";
import type { Lanelet } from "./lanelet.ts";
import { checkLaneletMap, type LaneletMap } from "./lanelet_map.ts";
import { distance, flatten, midpoint } from "./polylines.ts";
import type { LaneletId, LaneletPoint } from "./primitives.ts";

type Segment = readonly [Point, Point];

const IDS = optional(listOf(ANYTHING));

/** A 2D mesh from flat lists of coordinates and of corners. */
export function flatMesh(verts: readonly number[], faces: readonly number[]): BaseMesh {
  return new BaseMesh({
    verts: new NdArray(new Float32Array(verts), [1, verts.length / 2, 2]),
    faces: new NdArray(new Int32Array(faces), [1, faces.length / 3, 3]),
  });
}

function chosen(map: LaneletMap, ids: readonly LaneletId[] | null = null): Lanelet[] {
  checkLaneletMap(map);
  if (ids === null) return [...map.lanelets.values()];
  const wanted = new Set(ids.map((id) => map.lanelets.get(id)));
  return [...map.lanelets.values()].filter((lanelet) => wanted.has(lanelet));
}

/** The surface of all lanelets, or of those with these ids. Every point of the map is a vertex. */
export function roadMeshFromLaneletMap(
  laneletMap: LaneletMap,
  options: { lanelets?: readonly LaneletId[] | null } = {},
): BaseMesh {
  checkByRules("make a road mesh", options, { lanelets: IDS });
  const lanelets = chosen(laneletMap, options.lanelets), points = [...laneletMap.points.values()];
  const places = new Map(points.map((point, i) => [point, i])), faces: number[] = [];
  for (const { leftBound, rightBound } of lanelets) {
    const [left, right] = [leftBound, rightBound].map((bound) => bound.points.map((point) => places.get(point)!));
    // The two sides take turns to step forward, and each step is a triangle.
    for (let step = 1; step < Math.max(left.length, right.length); step++) {
      if (step < left.length) faces.push(left[step - 1], right[Math.min(step, right.length) - 1], left[step]);
      if (step < right.length) faces.push(left[Math.min(step, left.length - 1)], right[step - 1], right[step]);
    }
  }
  return flatMesh(flatten(points), faces);
}

/** The segments of one side of some lanelets, each once, in the single precision of a mesh. */
function segmentsOf(lanelets: readonly Lanelet[], side: "leftBound" | "rightBound"): Segment[] {
  const segments = new Map<string, Segment>();
  const round = ({ x, y }: LaneletPoint): Point => ({ x: Math.fround(x), y: Math.fround(y) });
  for (const { [side]: { points } } of lanelets) {
    for (let i = 1; i < points.length; i++) {
      const [a, b] = points[i - 1].id < points[i].id ? [points[i - 1], points[i]] : [points[i], points[i - 1]];
      segments.set(`${a.id}/${b.id}`, [round(a), round(b)]);
    }
  }
  return [...segments.values()];
}

/** The segments of either list that have one in the other with both ends within `reach`. */
function twinsAmong(left: readonly Segment[], right: readonly Segment[], reach: number): Set<Segment> {
  const middles = right.map(([a, b]) => midpoint(a, b)), twins = new Set<Segment>();
  const grid = Grid.ofPoints(middles, 2);
  const near = (a: Point, b: Point): boolean => distance(a, b) < reach;
  for (const segment of left) {
    const [a, b] = segment;
    for (const i of grid.found.subarray(0, grid.near(midpoint(a, b), reach))) {
      const [c, d] = right[i];
      if ((near(a, c) && near(b, d)) || (near(a, d) && near(b, c))) twins.add(segment).add(right[i]);
    }
  }
  return twins;
}

/** A strip along each segment, `halfWidth` to either side of it. */
export function stripMesh(segments: readonly Segment[], halfWidth: number, category: string): BirdviewMesh {
  const verts: number[] = [], faces: number[] = [];
  for (const [a, b] of segments) {
    const first = verts.length / 2, scale = halfWidth / (distance(a, b) + 1e-6);
    for (const side of [scale, 0, -scale]) {
      for (const { x, y } of [a, b]) verts.push(x - side * (b.y - a.y), y + side * (b.x - a.x));
    }
    for (let i = first; i < first + 4; i++) faces.push(i, i + 1, i + 2);
  }
  return renderingMesh(flatMesh(verts, faces), category);
}

/** How to make a mesh of lane markings. */
export interface LaneMeshOptions {
  /** Swaps `left_lane` and `right_lane`. */
  leftHanded?: boolean;
  /** A left and a right bound this close together, in metres, become one `joint_lane`. It is 0.1 by default. */
  leftRightMarkingJoinThreshold?: number;
  /** How far a marking reaches to either side of its bound, in metres. It is 0.275 by default. */
  laneBoundaryWidth?: number;
  /** The ids of the lanelets to use, or all. */
  lanelets?: readonly LaneletId[] | null;
  /** Accepted for ported calls. It limited memory, which needs no limit here. */
  batchSize?: number;
}

/** The bounds of lanelets as strips, in the categories `left_lane`, `right_lane` and, where they meet, `joint_lane`. */
export function laneletMapToLaneMesh(laneletMap: LaneletMap, options: LaneMeshOptions = {}): BirdviewMesh {
  checkByRules("make a lane mesh", options, {
    leftHanded: BOOLEAN,
    leftRightMarkingJoinThreshold: number(0),
    laneBoundaryWidth: number(0),
    lanelets: IDS,
    batchSize: ANYTHING,
  });
  const { leftRightMarkingJoinThreshold: reach = 0.1, laneBoundaryWidth: width = 0.275 } = options;
  const lanelets = chosen(laneletMap, options.lanelets);
  const left = segmentsOf(lanelets, "leftBound"), right = segmentsOf(lanelets, "rightBound");
  const twins = twinsAmong(left, right, reach), joint = left.filter((segment) => twins.has(segment));
  const sides = [left, right].map((side) => side.filter((segment) => !twins.has(segment)));
  if (options.leftHanded) sides.reverse();
  return BirdviewMesh.concat([
    joint.length > 0 ? stripMesh(joint, width, "joint_lane") : BirdviewMesh.empty(),
    stripMesh(sides[0], width, "left_lane"),
    stripMesh(sides[1], width, "right_lane"),
  ]);
}

/** A map's lines and surface as one mesh, like those that come with TorchDriveSim's towns. */
export function birdviewOfLanelets(map: LaneletMap): BirdviewMesh {
  return laneletMapToLaneMesh(map).merge(renderingMesh(roadMeshFromLaneletMap(map), "road"));
}
