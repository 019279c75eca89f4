/** A plain cycle for lights that come with no timing. */
import { DisjointSets } from "../../geometry/disjoint_sets.ts";
import { Grid } from "../../geometry/grid.ts";
import { norm } from "../../geometry/vector.ts";
import type { StopPoint } from "../scenery.ts";
import type { TrafficLightGroupState, TrafficLightState } from "./light_controller.ts";

/** Each road's turn, in seconds. The red is for all roads, and lets the junction clear. */
const TURN: readonly [TrafficLightState, number][] = [["green", 12], ["yellow", 4], ["red", 2]];

/** How long a light with no crossing road stays red, in seconds. */
const LONE_RED = 10;

/** Lights belong to one junction if the places this far beyond them, in metres, are within twice that of each other. */
const REACH = 12;

/** The phases of each junction's lights. Lights that face along one road are green together, and roads take turns. */
export function planLights(lights: readonly StopPoint[]): TrafficLightGroupState[][] {
  const beyond = lights.map(({ x, y, cos, sin }) => ({ x: x + REACH * cos, y: y + REACH * sin }));
  const grid = Grid.ofPoints(beyond, 2 * REACH);
  const junctions = new DisjointSets<StopPoint>();
  beyond.forEach((place, i) => {
    for (const j of grid.found.subarray(0, grid.near(place, 2 * REACH))) {
      if (norm(beyond[j].x - place.x, beyond[j].y - place.y) < 2 * REACH) junctions.join(lights[i], lights[j]);
    }
  });
  return junctions.groups(lights).map((junction) => {
    const roads: StopPoint[][] = [];
    for (const light of junction) {
      const road = roads.find(([first]) => Math.abs(first.cos * light.cos + first.sin * light.sin) > 0.85);
      if (road) road.push(light);
      else roads.push([light]);
    }
    const phases = roads.flatMap((road) =>
      TURN.map(([colour, seconds]) => ({
        actorStates: Object.fromEntries(junction.map((light) => [light.id, road.includes(light) ? colour : "red"])),
        duration: colour === "red" && roads.length === 1 ? LONE_RED : seconds,
      }))
    );
    return phases.map((phase, i) => ({ ...phase, sequenceNumber: i, nextState: (i + 1) % phases.length }));
  });
}
