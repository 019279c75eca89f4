/** The five cars. Each fills the box of its namesake in physics. */
import { VEHICLE_MODELS, type VehicleModel } from "../../../engine/vehicle_models.ts";
import type { Color } from "../../raster/mod.ts";
import type { Model, Part } from "../scene.ts";
import { circle, MeshBuilder, PAINT, rectangle, type Span, type Vec3 } from "./builder.ts";

const GLASS: Color = [44, 62, 82], TYRE: Color = [34, 34, 36], HUB: Color = [190, 192, 198], TRIM: Color = [52, 54, 58];
const HEADLIGHT: Color = [255, 250, 222], TAILLIGHT: Color = [222, 30, 28], PLATE: Color = [235, 235, 225];
const CARGO: Color = [236, 236, 232], ARCH: Color = [16, 16, 18];

/** Places along a car run from -1 at its tail to 1 at its nose, and heights from 0 to 1. */
interface Style {
  /** The height of the body at its tail, under the windows and at its nose. */
  body: readonly [tail: number, belt: number, nose: number];
  /** Where the cabin meets the body. */
  cabin: Span;
  /** Where its roof is. */
  roof: Span;
  /** The width of the roof, as a share of the car's. */
  roofWidth: number;
  /** The side windows, as shares of the way along the cabin. */
  windows: readonly Span[];
  /** What is behind the cabin. */
  load?: "bed" | "box";
}

const STYLES: Record<VehicleModel["name"], Style> = {
  default: {
    body: [0.63, 0.66, 0.5],
    cabin: [-0.74, 0.42],
    roof: [-0.38, 0.06],
    roofWidth: 0.68,
    windows: [[0.1, 0.4], [0.44, 0.95]],
  },
  m: {
    body: [0.62, 0.65, 0.52],
    cabin: [-0.68, 0.46],
    roof: [-0.42, 0.14],
    roofWidth: 0.72,
    windows: [[0.08, 0.48], [0.52, 0.95]],
  },
  s: {
    body: [0.56, 0.58, 0.5],
    cabin: [-0.96, 0.52],
    roof: [-0.82, 0.22],
    roofWidth: 0.78,
    windows: [[0.05, 0.26], [0.3, 0.6], [0.64, 0.96]],
  },
  l: {
    body: [0.58, 0.6, 0.55],
    cabin: [-0.3, 0.52],
    roof: [-0.25, 0.28],
    roofWidth: 0.78,
    windows: [[0.08, 0.45], [0.5, 0.95]],
    load: "bed",
  },
  xl: {
    body: [0.34, 0.46, 0.42],
    cabin: [0.38, 0.93],
    roof: [0.38, 0.78],
    roofWidth: 0.84,
    windows: [[0.25, 0.92]],
    load: "box",
  },
};

/** The meshes of one car, at one level of detail. */
class CarShop {
  readonly paint = new MeshBuilder();
  readonly plain = new MeshBuilder();
  readonly #style: Style;
  readonly #halfLength: number;
  /** The wheels stand a little proud of this. */
  readonly #halfWidth: number;
  readonly #height: number;
  readonly #floor: number;
  readonly #wheelRadius: number;

  constructor({ name, length, width, height, wheelRadius }: VehicleModel) {
    this.#style = STYLES[name];
    this.#halfLength = length / 2 - 0.01;
    this.#halfWidth = width / 2 - 0.03;
    this.#height = height;
    this.#wheelRadius = name === "xl" ? 0.46 : Math.min(wheelRadius, 0.25 * height);
    this.#floor = 0.65 * this.#wheelRadius;
  }

  /** A slice across the body. A fine one has bevelled shoulders. */
  #slice(along: number, top: number, narrowing: number, fine: boolean): Vec3[] {
    const x = along * this.#halfLength, y = this.#halfWidth - narrowing, z = top * this.#height, floor = this.#floor;
    if (!fine) return [[x, -y, floor], [x, y, floor], [x, y, z], [x, -y, z]];
    return [[x, -y, floor], [x, y, floor], [x, y, z - 0.1], [x, y - 0.08, z], [x, 0.08 - y, z], [x, -y, z - 0.1]];
  }

  body(fine: boolean): void {
    const { body: [tail, belt, nose], cabin, load } = this.#style, back = load === "box" ? tail : belt;
    const slices = fine
      ? [[-1, tail - 0.03, 0.1], [-0.97, tail, 0.02], [Math.max(cabin[0] - 0.01, -0.96), back, 0], [cabin[0], belt, 0]]
      : [[-1, tail, 0], [cabin[0], belt, 0]];
    slices.push([cabin[1], belt, 0]);
    if (fine) slices.push([0.95, nose + 0.03, 0.03]);
    slices.push([1, nose - 0.02, fine ? 0.14 : 0]);
    this.paint.loft(slices.map(([along, top, narrowing]) => this.#slice(along, top, narrowing, fine)), PAINT);
  }

  /** The corners of the cabin's floor and of its roof. */
  cabinRings(): [Vec3[], Vec3[]] {
    const { body, cabin, roof, roofWidth, load } = this.#style;
    const ring = ([back, front]: Span, half: number, top: number): Vec3[] =>
      rectangle([back * this.#halfLength, front * this.#halfLength], [-half, half], top * this.#height);
    return [
      ring(cabin, this.#halfWidth - 0.08, body[1]),
      ring(roof, this.#halfWidth * roofWidth, load === "box" ? 0.8 : 1),
    ];
  }

  cabin(fine: boolean): void {
    const [floor, roof] = this.cabinRings(), inside: Vec3 = [(roof[0][0] + roof[1][0]) / 2, 0, floor[0][2]];
    const wall = (from: number, to: number): Vec3[] => [floor[from], floor[to], roof[to], roof[from]];
    this.paint.loft([floor, roof], PAINT);
    for (const end of [wall(1, 2), wall(0, 3)]) this.plain.patch(end, inside, [0.06, 0.94], [0.1, 0.9], GLASS);
    const { windows } = this.#style, panes: readonly Span[] = fine ? windows : [[windows[0][0], windows.at(-1)![1]]];
    for (const side of [wall(0, 1), wall(3, 2)]) {
      for (const pane of panes) this.plain.patch(side, inside, pane, [0.1, 0.86], GLASS);
    }
  }

  load(): void {
    const { load, cabin, body } = this.#style, half = this.#halfWidth, height = this.#height;
    const along: Span = [-this.#halfLength, cabin[0] * this.#halfLength - 0.08];
    if (load === "box") this.plain.box(along, [-half - 0.03, half + 0.03], [body[0] * height, height], CARGO);
    if (load !== "bed") return;
    const cover = rectangle([along[0] + 0.2, along[1]], [0.18 - half, half - 0.18], body[1] * height + 0.01);
    this.plain.face(cover, [0, 0, 0], TRIM);
  }

  /** Lamps, bumpers, plates and the grille. */
  ends(headlights: MeshBuilder, taillights: MeshBuilder, fine: boolean): void {
    const [tail, , nose] = this.#style.body, inside: Vec3 = [0, 0, 0.5];
    const back = this.#slice(-1, tail - 0.05, 0.1, false), front = this.#slice(1, nose - 0.04, 0.14, false);
    for (const across of [[0.03, 0.25], [0.75, 0.97]] as const) {
      taillights.patch(back, inside, across, [0.62, 0.9], TAILLIGHT);
      headlights.patch(front, inside, across, [0.6, 0.9], HEADLIGHT);
    }
    if (!fine) return;
    for (const end of [back, front]) this.plain.patch(end, inside, [0, 1], [0, 0.26], TRIM);
    this.plain.patch(back, inside, [0.37, 0.63], [0.38, 0.62], PLATE);
    this.plain.patch(front, inside, [0.3, 0.7], [0.5, 0.88], TRIM);
  }

  /** The y of the middle of a left wheel. */
  get track(): number {
    return this.#halfWidth + 0.03 - 0.125;
  }

  wheel(into: MeshBuilder, x: number, y: number, side: number, fine: boolean): void {
    const radius = this.#wheelRadius, at = (out: number): Vec3 => [x, y + side * out, radius];
    const disc = (out: number, size: number): Vec3[] => circle(at(out), [0, 1, 0], size * radius, fine ? 14 : 6);
    into.loft([disc(-0.125, 1), disc(0.118, 1)], TYRE);
    if (fine) into.face(disc(0.125, 0.58), at(0), HUB);
  }

  arch(x: number, side: number): void {
    const radius = this.#wheelRadius, centre: Vec3 = [x, side * (this.#halfWidth + 0.006), radius];
    const rim = circle(centre, [0, 1, 0], 1.14 * radius, 14);
    this.plain.face(rim.map(([x, y, z]) => [x, y, Math.max(z, this.#floor)]), [x, 0, radius], ARCH);
  }
}

function partsOf(spec: VehicleModel, fine: boolean): Part[] {
  const shop = new CarShop(spec), steered: Part[] = [];
  const [headlights, taillights] = fine ? [new MeshBuilder(), new MeshBuilder()] : [shop.plain, shop.plain];
  shop.body(fine);
  shop.cabin(fine);
  shop.load();
  shop.ends(headlights, taillights, fine);
  for (const side of [-1, 1]) {
    const y = side * shop.track, front = fine ? new MeshBuilder() : shop.plain;
    shop.wheel(shop.plain, -spec.rearAxle, y, side, fine);
    shop.wheel(front, fine ? 0 : spec.frontAxle, fine ? 0 : y, side, fine);
    if (!fine) continue;
    steered.push({ ...front.part("plain"), pivot: [spec.frontAxle, y] });
    for (const x of [-spec.rearAxle, spec.frontAxle]) shop.arch(x, side);
  }
  const parts = [shop.paint.part("paint"), shop.plain.part("plain"), ...steered];
  return fine ? [...parts, headlights.part("headlight"), taillights.part("taillight")] : parts;
}

/** The model of one of the five cars. */
export function vehicleModel(name: VehicleModel["name"]): Model {
  const spec = VEHICLE_MODELS[name], { length, width, height } = spec, { body, load } = STYLES[name];
  const level = (z: number, front = length / 2): Vec3[] => rectangle([-length / 2, front], [-width / 2, width / 2], z);
  const top = load === "box" ? level(height, length / 4) : new CarShop(spec).cabinRings()[1];
  return {
    size: [length, width, height],
    parts: partsOf(spec, true),
    rough: partsOf(spec, false),
    hull: [...level(0), ...level(body[2] * height), ...top].flat(),
  };
}
