/** The marks that the `show_*` keys and `debug_static_world` add to the main camera's picture. */
import type { Actor } from "../../engine/actor.ts";
import type { Engine } from "../../engine/engine.ts";
import type { Vehicle } from "../../engine/vehicle.ts";
import { TAU } from "../../geometry/angles.ts";
import type { Vec2 } from "../../geometry/vector.ts";
import { Mark } from "../../map/marks.ts";
import type { Color } from "../../render/raster/mod.ts";
import { barBetween, type Frustum, instanceColour, modelOf, placement, type Thing } from "../../render/scene/mod.ts";
import type { DistanceDetector } from "../distance_detector.ts";

const ROUTE: Color = [70, 220, 255], DESTINATION: Color = [255, 90, 200], HIT: Color = [255, 70, 50];
const AXES: Color[] = [[255, 0, 0], [0, 255, 0], [0, 0, 255]];

/** Each detector's key, the angle of its first beam, and the height and the colour that its beams are drawn with. */
const DETECTORS = [
  ["lidar", 0, 0.7, [150, 200, 255]],
  ["side_detector", TAU / 4, 0.3, [255, 170, 60]],
  ["lane_line_detector", TAU / 4, 0.2, [190, 130, 255]],
] as const;

/** Collects glowing boxes, which grow so as to stay in sight from afar. */
class Guides {
  readonly things: Thing[] = [];
  readonly #frustum: Frustum;

  constructor(frustum: Frustum) {
    this.#frustum = frustum;
  }

  #metresPerPixel([x, y, z]: readonly number[]): number {
    return this.#frustum.distanceTo(x, y, z) / this.#frustum.focal;
  }

  box(transform: number[], colour: Color, name: "guide" | "box" = "guide"): void {
    this.things.push({
      model: modelOf(name),
      transform,
      colour,
      label: "UNLABELED",
      instance: 0,
      steer: 0,
      source: null,
    });
  }

  line(from: readonly number[], to: readonly number[], colour: Color, thickness: number): void {
    this.box(barBetween(from, to, thickness * Math.max(1, 20 * this.#metresPerPixel(from))), colour);
  }

  /** A cube that stands on a corner. */
  gem([x, y]: Readonly<Vec2>, z: number, colour: Color, side: number): void {
    const size = Math.max(side, 1.5 * this.#metresPerPixel([x, y, z]));
    const m = placement(
      { x, y, z, headingTheta: 0.4, pitch: Math.atan(Math.SQRT1_2), roll: TAU / 8 },
      size,
      size,
      size,
    );
    for (let row = 0; row < 12; row += 4) m[row + 3] -= m[row + 2] / 2;
    this.box(m, colour, "box");
  }

  route({ navigation, config, x, y }: Vehicle): void {
    if (!navigation) return;
    const ground = (point: Readonly<Vec2>): number[] => [point[0], point[1], 0.6];
    if (config.show_dest_mark) this.gem(navigation.destination, 1.8, DESTINATION, 1);
    if (config.show_line_to_dest) this.line(ground([x, y]), ground(navigation.destination), DESTINATION, 0.12);
    if (!config.show_navi_mark && !config.show_line_to_navi_mark) return;
    const [next, afterNext] = navigation.getCheckpoints();
    if (config.show_line_to_navi_mark) this.line(ground([x, y]), ground(next), ROUTE, 0.12);
    if (config.show_navi_mark) { for (const point of [next, afterNext]) this.gem(point, 1.2, ROUTE, 0.6); }
  }

  beams(vehicle: Vehicle): void {
    const { config, engine, x, y } = vehicle;
    for (const [key, first, height, colour] of DETECTORS) {
      if (!config[`show_${key}`]) continue;
      // Noise would spend the episode's random numbers on a picture.
      const { data } = engine.getSensor<DistanceDetector>(key).perceive({
        from: vehicle,
        gaussianNoise: 0,
        dropoutProb: 0,
      });
      data.forEach((share, beam) => {
        const angle = vehicle.headingTheta + first + TAU * beam / data.length, reach = share * config[key].distance;
        const z = vehicle.z + height, end = [x + reach * Math.cos(angle), y + reach * Math.sin(angle), z];
        this.line([x, y, z], end, share < 1 ? HIT : colour, share < 1 ? 0.02 : 0.005);
      });
    }
  }

  axes(m: readonly number[], length: number): void {
    const from = [m[3], m[7], m[11] + 0.1];
    AXES.forEach((colour, axis) => this.line(from, from.map((at, i) => at + length * m[4 * i + axis]), colour, 0.1));
  }

  policy({ policy, position, z, height }: Actor): void {
    if (!policy) return;
    const hash = [...policy.name].reduce((sum, letter) => Math.imul(sum, 31) + letter.charCodeAt(0) | 0, 7);
    this.gem(position, z + height + 0.8, instanceColour(hash).map((part) => 64 + (part * 3 >> 2)), 0.5);
  }

  marks({ map: { marks } }: Engine): void {
    const frustum = this.#frustum;
    for (let n = marks.grid.near(frustum, 80 + frustum.z) - 1; n >= 0; n--) {
      const index = marks.grid.found[n], { x, y, cos, sin, halfLength, halfWidth } = marks.box(index);
      const stance = { x, y, z: 0, headingTheta: Math.atan2(sin, cos), pitch: 0, roll: 0 };
      this.box(placement(stance, 2 * halfLength, 2 * halfWidth, 0.25), marks.kind(index) === Mark.KERB ? HIT : ROUTE);
    }
  }
}

/** The marks that an engine's config and those of its agents ask for. */
export function guidesOf(engine: Engine, frustum: Frustum): Thing[] {
  const guides = new Guides(frustum), { show_coordinates, show_policy_mark, debug_static_world } = engine.config;
  for (const agent of engine.agents.values()) {
    guides.route(agent);
    guides.beams(agent);
  }
  if (show_coordinates) {
    guides.axes(placement(engine.origin), 50);
    for (const actor of engine.actors) guides.axes(placement(actor), Math.max(actor.length, actor.height + 1));
  }
  if (show_policy_mark) { for (const actor of engine.actors) guides.policy(actor); }
  if (debug_static_world) guides.marks(engine);
  return guides.things;
}
