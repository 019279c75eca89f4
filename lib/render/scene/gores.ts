import type { RoadMap } from "../../map/road_map.ts";
import type { Path } from "./outlines.ts";

/**
 * At each arm of a generated roundabout, the ring, the way out and the way in enclose a scrap that no lane covers. It
 * would look like a hole in the road. These rings pave it.
 */
export function goresOf(map: RoadMap): Path[] {
  return map.blocks.filter((block) => block.id === "O").flatMap(({ roads }) =>
    roads.flatMap((link) => {
      const joining = roads.find((road) => road !== link && road.to === link.to);
      if (!joining || map.roadsFrom(link.from).length < 2) return [];
      const inner = joining.lanes[0], outer = link.lanes.at(-1)!;
      return [[...inner.position(0, inner.edgeAt(0, -1)), ...outer.stations().flatMap((s) => outer.position(s, 0))]];
    })
  );
}
