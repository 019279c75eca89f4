/** The lines and pavements that follow from the line types of a generated map's lanes. */
import { ArcLane } from "../arc_lane.ts";
import { type Lane, LineType, stationsEvery } from "../lane.ts";
import { Mark, MarkList } from "../marks.ts";
import { DASH_LENGTH, type PaintedLine, type Scenery } from "../scenery.ts";

/** From the edge of the lane to the kerb, and from the kerb to the far side of the pavement, in metres. */
const GUTTER = 0.2, PAVEMENT_WIDTH = 2;

/** Each lane paints its left line, and a road's last lane its right line too. `stations` samples the solid ones. */
function linesOf(lanes: readonly Lane[], stations: (lane: Lane) => number[]): PaintedLine[] {
  const lines: PaintedLine[] = [];
  for (const lane of lanes) {
    for (const side of lane === lane.road.lanes.at(-1) ? [-1, 1] as const : [-1] as const) {
      const type = lane.lineTypes[side < 0 ? 0 : 1], broken = type === LineType.BROKEN;
      if (type === LineType.NONE) continue;
      lines.push({
        points: lane.edge(side, broken ? stationsEvery(DASH_LENGTH, lane.length) : stations(lane)),
        style: broken ? "broken" : "solid",
        colour: side < 0 && lane.yellowLeft ? "yellow" : "white",
        edge: type === LineType.EDGE,
      });
    }
  }
  return lines;
}

/** Whether a lane has a pavement on its right. A very tight bend has no room for one. */
function isPaved(lane: Lane): boolean {
  const room = lane instanceof ArcLane ? lane.radius - lane.width / 2 : Infinity;
  return lane === lane.road.lanes.at(-1) && lane.lineTypes[1] === LineType.EDGE && room >= GUTTER + PAVEMENT_WIDTH;
}

/** Smooth lines and pavements, for drawing. */
export function sceneryOf(lanes: readonly Lane[]): Scenery {
  const pavements = lanes.filter(isPaved).map((lane) => {
    const stations = lane.stations();
    return lane.edge(1, stations, GUTTER + PAVEMENT_WIDTH).concat(lane.edge(1, stations.toReversed(), GUTTER));
  });
  const surfaces = lanes.map((lane) => lane.outline());
  return { lines: linesOf(lanes, (lane) => lane.stations()), pavements, crosswalks: [], surfaces };
}

/** The same for contacts. On bends they are MetaDrive's chords, of 4 m for lines and 3 m for kerbs. */
export function marksOf(lanes: readonly Lane[]): MarkList {
  const chords = (lane: Lane, length: number): number[] =>
    lane instanceof ArcLane ? stationsEvery(length, lane.length) : lane.stations();
  const list = new MarkList(), halfWidth = PAVEMENT_WIDTH / 2;
  for (const line of linesOf(lanes, (lane) => chords(lane, 4))) list.addLine(line);
  for (const lane of lanes.filter(isPaved)) {
    list.addPolyline(lane.edge(1, chords(lane, 3), GUTTER), Mark.KERB, { halfWidth, right: halfWidth });
  }
  return list;
}
