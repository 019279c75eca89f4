/** Traffic lights and signs, with the posts that carry them. A map says where traffic stops, not where they stand. */
import type { RoadMap } from "../../map/road_map.ts";
import type { Color } from "../raster/mod.ts";
import type { Label } from "./labels.ts";
import { type ModelName, modelOf } from "./models/mod.ts";
import { barBetween, placement } from "./placement.ts";
import type { Thing } from "./scene.ts";

/** What the scene needs to know of a traffic light. */
export interface ShownLight {
  /** Where traffic stops for it. */
  readonly position: readonly [x: number, y: number];
  /** The heading of that traffic, in radians. */
  readonly heading: number;
  /** "red", "yellow" or "green". With anything else it is dark. */
  readonly state: string;
}

const LAMPS = new Map<string, Color>([["red", [255, 48, 36]], ["yellow", [255, 204, 40]], ["green", [48, 240, 110]]]);
const WHITE: Color = [255, 255, 255];

/** A light hangs this far past its line and this high, in metres, where a car that waits at the line still sees it. */
const PAST_LINE = 5, CLEARANCE = 4, ARM_HEIGHT = 5.6;

/** The widest road that a post is looked for beside, in metres. */
const WIDEST = 20;

/** Their instances lie above those of actors. */
const FIRST_LIGHT = 0x800000, FIRST_SIGN = 0xc00000;

function fixture(name: ModelName, transform: number[], label: Label, instance: number, source: object | null): Thing {
  return { model: modelOf(name), transform, colour: LAMPS.get(name) ?? WHITE, label, instance, steer: 0, source };
}

function standing(x: number, y: number, z: number, headingTheta: number): number[] {
  return placement({ x, y, z, headingTheta, pitch: 0, roll: 0 });
}

/** The nearest place beside the road, on the right if there is one. */
function roadside(map: RoadMap, x: number, y: number, heading: number): [x: number, y: number] | null {
  const rightX = Math.sin(heading), rightY = -Math.cos(heading);
  for (const side of [1, -1]) {
    const free = (out: number): boolean => !map.laneAt({ x: x + side * out * rightX, y: y + side * out * rightY });
    for (let out = 1.5; out < WIDEST; out += 0.5) {
      if (free(out) && free(out + 0.6) && free(out + 1.2)) {
        return [x + side * (out + 0.6) * rightX, y + side * (out + 0.6) * rightY];
      }
    }
  }
  return null;
}

const gantries = new WeakMap<ShownLight, { head: number[]; posts: Thing[] }>();

/** Adds a light to `things`. `index` is its place among the lights of the episode. */
export function addLight(things: Thing[], map: RoadMap, light: ShownLight, index: number): void {
  let gantry = gantries.get(light);
  if (!gantry) {
    const { position: [x, y], heading } = light, foot = roadside(map, x, y, heading);
    const headX = x + PAST_LINE * Math.cos(heading), headY = y + PAST_LINE * Math.sin(heading);
    const bars = foot
      ? [
        barBetween([...foot, 0], [...foot, ARM_HEIGHT + 0.2], 0.22),
        barBetween([...foot, ARM_HEIGHT], [headX, headY, ARM_HEIGHT - 0.05], 0.13),
      ]
      : [];
    const posts = bars.map((bar) => fixture("post", bar, "UNLABELED", 0, null));
    gantries.set(light, gantry = { head: standing(headX, headY, CLEARANCE, heading), posts });
  }
  const name = LAMPS.has(light.state) ? light.state as ModelName : "unlit";
  things.push(fixture(name, gantry.head, "TRAFFIC_LIGHT", FIRST_LIGHT + index, light), ...gantry.posts);
}

const signs = new WeakMap<RoadMap, Thing[]>();

/** A map's stop and give-way signs, made once. */
export function signsOf(map: RoadMap): readonly Thing[] {
  const make = (): Thing[] =>
    map.stopPoints.flatMap((point, index) => {
      if (point.kind === "light") return [];
      const heading = Math.atan2(point.sin, point.cos), foot = roadside(map, point.x, point.y, heading);
      return foot
        ? [fixture(point.kind, standing(...foot, 0, heading), "TRAFFIC_SIGN", FIRST_SIGN + index, point)]
        : [];
    });
  return signs.get(map) ?? signs.set(map, make()).get(map)!;
}
