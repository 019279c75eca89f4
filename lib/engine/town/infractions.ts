/** The rules of the road that a vehicle broke in the last step, and the light that it comes to next. */
import type { TrafficLight } from "../lights.ts";
import { NodeNetworkNavigation } from "../node_navigation.ts";
import type { Vehicle } from "../vehicle.ts";
import { Layout } from "./layout.ts";

/** A light is reported up to this many metres ahead. */
const LIGHT_SIGHT = 100;

/** Whether its centre crossed the stop line of a red light, the way that the line faces. */
export function ranRedLight({ x, y, last, engine }: Vehicle): boolean {
  return engine.lights.some(({ state, position, heading, width }) => {
    const dx = x - position[0], dy = y - position[1], movedX = x - last.x, movedY = y - last.y;
    if (state !== "red" || Math.abs(dx) + Math.abs(dy) > width + 2 * (Math.abs(movedX) + Math.abs(movedY))) {
      return false;
    }
    const cos = Math.cos(heading),
      sin = Math.sin(heading),
      beyond = dx * cos + dy * sin,
      moved = movedX * cos + movedY * sin;
    const along = moved > Math.abs(movedY * cos - movedX * sin);
    return along && beyond >= 0 && beyond < moved && Math.abs(dy * cos - dx * sin) <= width / 2;
  });
}

/** Whether it is on the road, and faces over a right angle away from every lane under its centre. */
export function isWrongWay(vehicle: Vehicle): boolean {
  const { lane, at, cos, sin } = vehicle;
  if (!vehicle.onLane || (lane!.covers(at) && at.cos * cos + at.sin * sin > 0)) return false;
  return vehicle.engine.map.laneAt(vehicle, vehicle) === null;
}

/** Whether its centre is on no lane, or it is over a kerb. */
export function isOffRoad(vehicle: Vehicle): boolean {
  return !vehicle.onLane || vehicle.crashSidewalk;
}

/** The next light on its route, with the metres from its centre to the stop line. */
export function nextLight(vehicle: Vehicle): { light: TrafficLight; distance: number } | null {
  const { navigation, engine } = vehicle;
  if (!(navigation instanceof NodeNetworkNavigation) || engine.lights.length === 0) return null;
  const { hazards } = Layout.of(engine.map), { roads, currentRoad } = navigation;
  let lane = vehicle.lane!.road === currentRoad ? vehicle.lane! : currentRoad.lanes[0];
  let start = -(lane === vehicle.lane ? vehicle.at.s : lane.localCoordinates(vehicle.position)[0]);
  for (let i = navigation.roadIndex + 1;; i++) {
    const line = hazards[lane.id].find(({ stop, to }) => stop?.kind === "light" && start + to > 0);
    const light = line && engine.lights.find(({ id }) => id === line.stop!.id);
    if (light) return start + line.to > LIGHT_SIGHT ? null : { light, distance: start + line.to };
    start += lane.length;
    if (i === roads.length || start > LIGHT_SIGHT) return null;
    lane = lane.successors.find(({ road }) => road === roads[i]) ?? roads[i].lanes[0];
  }
}
