/** Any Roadbook map, and any stop lines, as a bird's-eye mesh. */
import earcut from "earcut";
import { ArgumentError, describe } from "../../core/errors.ts";
import { checkByRules } from "../../core/options.ts";
import { positive } from "../../core/rules.ts";
import { boxAt, boxCorners, type OrientedBox } from "../../geometry/box.ts";
import type { Point } from "../../geometry/vector.ts";
import { BirdviewMesh, renderingMesh } from "../../mesh/mod.ts";
import { LIGHTS, type TrafficLightController } from "../controls/light_controller.ts";
import { eachRecord } from "../controls/records.ts";
import { Stopline } from "../controls/stopline.ts";
import { RoadMap } from "../road_map.ts";
import { LINE_WIDTH } from "../scenery.ts";
import { flatMesh, stripMesh } from "./meshes.ts";
import { pointsOf } from "./polylines.ts";

/** Refuses an argument that is not a lane network. */
export function checkRoadMap(map: unknown): asserts map is RoadMap {
  if (map instanceof RoadMap) return;
  throw new ArgumentError(`Cannot use ${describe(map)} as a map: expected env.currentMap, or one from generateMap.`);
}

/** Areas, each a ring of x, y pairs, as one category. */
export function areaMesh(rings: readonly (readonly number[])[], category: string): BirdviewMesh {
  const verts: number[] = [], faces: number[] = [];
  for (const ring of rings) {
    for (const corner of earcut(ring)) faces.push(verts.length / 2 + corner);
    for (const value of ring) verts.push(value);
  }
  return renderingMesh(flatMesh(verts, faces), category);
}

/** The parts that have faces, as one mesh. */
function joined(parts: readonly BirdviewMesh[]): BirdviewMesh {
  return BirdviewMesh.concat([BirdviewMesh.empty(), ...parts.filter((part) => part.facesCount > 0)]);
}

/** Boxes, each in the category that goes with it. */
export function boxMesh(boxes: readonly (readonly [OrientedBox, string])[]): BirdviewMesh {
  const kinds = [...Map.groupBy(boxes, ([, category]) => category)];
  return joined(kinds.map(([category, some]) => areaMesh(some.map(([box]) => boxCorners(box).flat()), category)));
}

/**
 * A map as a mesh, with those of the categories `road`, `pavement`, `crosswalk`, `white_line` and `yellow_line` that it
 * has. Lines are 0.15 m wide, unless `lineWidth` says otherwise.
 *
 * ```ts
 * import assert from "node:assert/strict";
 * import { generateMap } from "@roadbook/sim";
 *
 * const mesh = birdviewMeshFromMap(generateMap({ blocks: "S" }));
 * assert.deepEqual(mesh.categories, ["road", "pavement", "white_line", "yellow_line"]);
 * ```
 */
export function birdviewMeshFromMap(map: RoadMap, options: { lineWidth?: number } = {}): BirdviewMesh {
  checkRoadMap(map);
  checkByRules("make a map's mesh", options, { lineWidth: positive() });
  const { surfaces, pavements, crosswalks, lines } = map.scenery, { lineWidth = LINE_WIDTH } = options;
  const segments: Record<string, [Point, Point][]> = { white: [], yellow: [] };
  for (const { points: flat, style, colour } of lines) {
    const points = pointsOf(flat), stride = style === "broken" ? 2 : 1;
    for (let i = 1; i < points.length; i += stride) segments[colour].push([points[i - 1], points[i]]);
  }
  return joined([
    areaMesh(surfaces, "road"),
    areaMesh(pavements, "pavement"),
    areaMesh(crosswalks, "crosswalk"),
    ...Object.entries(segments).map(([colour, some]) => stripMesh(some, lineWidth / 2, `${colour}_line`)),
  ]).withDefaultStyles();
}

/**
 * Stop lines as a mesh, each in the category of its `agentType`. A light's is `traffic_light_red`, `_yellow` or `_green`
 * by what `lights` shows now, and else `traffic_light_none`.
 */
export function stoplineMesh(
  stoplines: readonly Stopline[],
  options: { lights?: TrafficLightController | null } = {},
): BirdviewMesh {
  checkByRules("make a mesh of stop lines", options, { lights: LIGHTS });
  const colours = options.lights?.currentState ?? {};
  return boxMesh(eachRecord(stoplines, "stop line", (line) => {
    const { actorId, agentType, x, y, length, width, orientation } = new Stopline(line as Stopline);
    const category = agentType === "traffic_light" ? `${agentType}_${colours[actorId] ?? "none"}` : agentType;
    return [boxAt([x, y], orientation, length, width), category];
  })).withDefaultStyles();
}
