/** A town's lines and pavements: as its bounds are tagged, or else by what lies beyond each bound. */
import type { Point } from "../../geometry/vector.ts";
import { type Lane, LineType } from "../lane.ts";
import { dashedPoints, type PaintedLine, type Scenery } from "../scenery.ts";
import type { Lanelet } from "./lanelet.ts";
import type { LaneletMap } from "./lanelet_map.ts";
import { distance, flatten, midpoint, simplified } from "./polylines.ts";
import { flagOf, type LaneletAttributes } from "./primitives.ts";
import type { Track } from "./tracks.ts";

/** From a bound to the kerb, and to the far side of the pavement, in metres. */
const KERB = 0.4, PAVEMENT = 2.4;

const BORDERS = ["curbstone", "road_border", "guard_rail", "wall", "fence"];

type Paint = "none" | "broken" | "white" | "yellow" | "edge";

function taggedPaint({ type = "", subtype, color }: LaneletAttributes): Paint | null {
  if (type === "") return null;
  if (BORDERS.includes(type)) return "edge";
  if (!type.startsWith("line_")) return "none";
  return subtype === "dashed" ? "broken" : color === "yellow" ? "yellow" : "white";
}

/** The same line with no segment over `longest` metres. */
function divided(points: readonly Point[], longest: number): Point[] {
  return points.flatMap((to, i) => {
    const from = points[i - 1] ?? to, count = Math.min(500, Math.ceil(distance(from, to) / longest));
    if (i === 0) return [to];
    return Array.from({ length: count }, (_, n) => (n + 1) / count)
      .map((t) => ({ x: from.x + t * (to.x - from.x), y: from.y + t * (to.y - from.y) }));
  });
}

/** `point`, moved to the right of the way from `from` to `to`. */
function shifted(point: Point, from: Point, to: Point, right: number): Point {
  const scale = right / (distance(from, to) || 1);
  return { x: point.x + scale * (to.y - from.y), y: point.y - scale * (to.x - from.x) };
}

/** A line cut into runs of segments that `classify` puts in one class. */
function runsOf<T>(points: readonly Point[], classify: (from: Point, to: Point) => T): [T, Point[]][] {
  const runs: [T, Point[]][] = [];
  for (let i = 1; i < points.length; i++) {
    const kind = classify(points[i - 1], points[i]);
    if (runs.at(-1)?.[0] !== kind) runs.push([kind, [points[i - 1]]]);
    runs.at(-1)![1].push(points[i]);
  }
  return runs;
}

/** Whether a lane is inside a junction, where no lines are painted between lanes. */
function isInJunction({ lane, lanelet: { attributes } }: Track): boolean {
  if (flagOf(attributes.is_intersection) || "turn_direction" in attributes) return true;
  return lane.predecessors.some((before) => before.successors.length > 1) ||
    lane.successors.some((after) => after.predecessors.length > 1);
}

/** Says what kind of line is on each side of each lane, as far as tags and neighbours tell. */
export function setLineTypes(tracks: readonly Track[]): void {
  const types = { none: LineType.NONE, broken: LineType.BROKEN, edge: LineType.EDGE };
  for (const track of tracks) {
    const { lane, bounds } = track,
      neighbour = (step: number): Lane | undefined => lane.road.lanes[lane.index[2] + step];
    const [left, right] = (["yellow", "edge"] as const).map((outermost, side): Paint =>
      taggedPaint(bounds[side].attributes) ??
        (isInJunction(track) ? "none" : neighbour(2 * side - 1) ? "broken" : outermost)
    );
    const typeOf = (paint: Paint): LineType => paint === "white" || paint === "yellow" ? LineType.SOLID : types[paint];
    lane.lineTypes = [typeOf(left), typeOf(right)];
    lane.yellowLeft = left === "yellow";
  }
}

/** The scenery of a town whose world has y negated, if `mirrored`. */
export function townScenery(map: LaneletMap, tracks: readonly Track[], mirrored: boolean): Scenery {
  const flip = ({ x, y }: Point): Point => ({ x, y: mirrored ? -y : y });
  const isFree = (point: Point): boolean => map.laneletsAt(point.x, flip(point).y, 0.05).length === 0;
  const lines: PaintedLine[] = [], pavements: number[][] = [], done = new Set<string>();

  const pave = (edge: readonly Point[], side: number): void => {
    const hasRoom = (from: Point, to: Point): boolean =>
      [from, to].every((end) => [KERB, PAVEMENT].every((far) => isFree(shifted(end, from, to, side * far))));
    for (const [room, run] of runsOf(edge, hasRoom)) {
      const rim = (far: number): Point[] =>
        simplified(run.map((p, i) => shifted(p, run[i - 1] ?? p, run[i + 1] ?? p, side * far)), 0.02);
      if (room) pavements.push(flatten([...rim(PAVEMENT), ...rim(KERB).reverse()]));
    }
  };

  for (const track of tracks) {
    track.edges.forEach((points, i) => {
      // Two lanes share the line between them, whether or not they share its way.
      const name = ({ x, y }: Point): string => `${Math.round(x * 10)},${Math.round(y * 10)}`;
      const edge = simplified(points, 0.01), tagged = taggedPaint(track.bounds[i].attributes), side = 2 * i - 1;
      const inner = track.lane.lineTypes[i] === LineType.NONE
        ? "none"
        : track.lane.road.lanes[track.lane.index[2] + side]
        ? "broken"
        : i === 0
        ? "yellow"
        : "white";
      const key = `${[points[0], points.at(-1)!].map(name).sort()}/${points.length}/${tagged ?? inner}`;
      if (done.has(key)) return;
      done.add(key);
      const classify = (from: Point, to: Point): Paint =>
        tagged ??
          ([0.1, KERB].every((far) => isFree(shifted(midpoint(from, to), from, to, side * far))) ? "edge" : inner);
      for (const [paint, run] of runsOf(divided(edge, 2), classify)) {
        if (paint === "none") continue;
        const flat = flatten(simplified(run, 0.005)), broken = paint === "broken";
        lines.push({
          points: broken ? dashedPoints(flat) : flat,
          style: broken ? "broken" : "solid",
          colour: paint === "yellow" ? "yellow" : "white",
          edge: paint === "edge",
        });
        if (paint === "edge") pave(run, side);
      }
    });
  }

  const ringOf = ({ leftBound, rightBound }: Lanelet): number[] =>
    flatten([...simplified(rightBound.points, 0.005), ...simplified(leftBound.points, 0.005).reverse()].map(flip));
  const kinds = Object.groupBy(
    map.lanelets.values(),
    ({ attributes: { subtype } }) =>
      subtype === "crosswalk" ? "crosswalks" : subtype === "walkway" || subtype === "stairs" ? "walks" : "surfaces",
  );
  const rings = (lanelets: Lanelet[] = []): number[][] => lanelets.map(ringOf).filter((ring) => ring.length >= 6);
  return {
    lines,
    pavements: [...pavements, ...rings(kinds.walks)],
    crosswalks: rings(kinds.crosswalks),
    surfaces: rings(kinds.surfaces),
  };
}
