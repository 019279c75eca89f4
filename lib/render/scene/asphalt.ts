import { areaOf, type Path } from "../../geometry/path.ts";
import { norm } from "../../geometry/vector.ts";
import type { RoadMap } from "../../map/road_map.ts";

/** Edges this near to each other are one, in metres. */
const TOUCHING = 0.05;

/** The rings of a map's road surface. Lanes that lie side by side are joined, which leaves fewer edges to draw. */
export function asphaltOf(map: RoadMap): Path[] {
  // A lane's outline runs up its right edge and back down its left, and the lane to its right comes next.
  const bands: { right: Path; left: Path }[] = [];
  for (const ring of map.scenery.surfaces) {
    const middle = ring.length >> 2 << 1, right = ring.slice(0, middle), left = ring.slice(middle), last = bands.at(-1);
    if (last && retraces(last.right, left)) last.right = right;
    else bands.push({ right, left });
  }
  return [...bands.map(({ right, left }) => right.concat(left)), ...goresOf(map)];
}

/** Whether `back` returns along `out`. */
function retraces(out: Path, back: Path): boolean {
  const gap = (from: Path, to: Path): number => norm(from.at(-2)! - to[0], from.at(-1)! - to[1]);
  return gap(out, back) < TOUCHING && gap(back, out) < TOUCHING &&
    Math.abs(areaOf(out.concat(back))) < TOUCHING * gap(out, out);
}

/**
 * At each arm of a generated roundabout, the ring, the way out and the way in enclose a scrap that no lane covers. It
 * would look like a hole in the road. These rings pave it.
 */
function goresOf(map: RoadMap): Path[] {
  return map.blocks.filter((block) => block.id === "O").flatMap(({ roads }) =>
    roads.flatMap((link) => {
      const joining = roads.find((road) => road !== link && road.to === link.to);
      if (!joining || map.roadsFrom(link.from).length < 2) return [];
      const inner = joining.lanes[0], outer = link.lanes.at(-1)!;
      return [[...inner.position(0, inner.edgeAt(0, -1)), ...outer.stations().flatMap((s) => outer.position(s, 0))]];
    })
  );
}
