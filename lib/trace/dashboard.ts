import { ArgumentError, describe } from "../core/errors.ts";
import { NdArray } from "../core/ndarray.ts";
import { integer } from "../core/rules.ts";
import { type Color, MAX_IMAGE_SIDE, overheadView, Rasteriser } from "../render/raster/mod.ts";
import type { Car } from "./car.ts";
import { Events } from "./events/events.ts";
import { Pointcloud } from "./lidar/pointcloud.ts";
import { blank, drawEvents, drawPointcloud, NIGHT } from "./pictures.ts";
import { RecordedPath, type Station } from "./recorded_path.ts";
import { optionsOf } from "./settings.ts";
import { Footprint } from "./utils/footprint.ts";
import { offsetPose } from "./utils/frames.ts";
import { World } from "./world.ts";

/** The metres that the map shows from top to bottom, and how far ahead of the car its centre is. */
const MAP_LENGTH = 40;
const MAP_LEAD = 10;

let raster: Rasteriser | undefined;

/** Fills the strip between pairs of points. */
function drawStrip(points: number[][], color: Color): void {
  const indices = Uint32Array.from({ length: 3 * (points.length - 2) }, (_, i) => Math.floor(i / 3) + i % 3);
  raster!.draw({ positions: Float32Array.from(points.flatMap(([x, y]) => [x, y, 0])), indices }, {
    color,
    depthTest: false,
  });
}

/** The lane about a car from above, with the recorded path, the car in green and the others in orange. */
export function drawLane(car: Car, height: number): NdArray<"uint8"> {
  const path = new RecordedPath(car.trace, car.segmentIndex),
    stations: Station[] = [{ index: car.frameIndex, pose: [0, 0, 0], since: 0 }];
  const near = (station: Station | null) =>
    station && Math.hypot(station.pose[0], station.pose[1]) < MAP_LENGTH && stations.length < 2000;
  for (let next; near(next = path.beside(stations[0], -1));) stations.unshift(next!);
  for (let next; near(next = path.beside(stations.at(-1)!, 1));) stations.push(next!);
  const band = (half: number) =>
    stations.flatMap(({ pose }) => [-half, half].map((side) => offsetPose(pose, [side, 0, 0])));
  const scale = height / MAP_LENGTH,
    view = overheadView(Math.ceil(height / 2), height, 0, MAP_LEAD, Math.PI / 2, scale);
  (raster ??= new Rasteriser()).begin(view, { background: NIGHT, samples: 4 });
  drawStrip(band(car.trace.roadWidth / 2), [84, 88, 98]);
  drawStrip(band(0.5 / scale), [225, 225, 215]);
  for (const each of [...car.parent.agents.filter((other) => other !== car), car]) {
    const pose = car.poseOf(each), corners = pose && new Footprint(pose, each.length, each.width).exterior;
    if (corners) drawStrip([0, 1, 3, 2].map((i) => corners[i]), each === car ? [70, 200, 120] : [245, 150, 50]);
  }
  return raster.readColor();
}

/** What a sensor gave as a picture, or `null` if it is nothing that can be drawn. */
export function pictureOfOutput(output: unknown, cloudSize: number): NdArray<"uint8"> | null {
  if (output instanceof Pointcloud) return drawPointcloud(output, { size: cloudSize });
  if (output instanceof Events) return drawEvents(output);
  return output instanceof NdArray && output.dtype === "uint8" && output.shape.slice(2).join() === "3"
    ? output as NdArray<"uint8">
    : null;
}

function scaled(picture: NdArray<"uint8">, height: number): NdArray<"uint8"> {
  const [rows, columns] = picture.shape,
    width = Math.ceil(columns * height / rows),
    out = NdArray.zeros([height, width, 3], "uint8");
  for (let pixel = 0; pixel < height * width; pixel++) {
    const from = Math.floor(Math.floor(pixel / width) * rows / height) * columns +
      Math.floor(pixel % width * columns / width);
    for (let channel = 0; channel < 3; channel++) out.data[3 * pixel + channel] = picture.data[3 * from + channel];
  }
  return out;
}

/** One picture of a whole world, for GIFs: a row for each car, with its lane from above and what its sensors gave. */
export class Display {
  readonly #world: World;
  readonly #height: number;

  /** `height` is that of a row, 200 pixels by default. */
  constructor(world: World, options: { height?: number } = {}) {
    if (!(world instanceof World)) throw new ArgumentError(`Cannot display ${describe(world)}: expected a World.`);
    this.#world = world;
    this.#height = optionsOf("make a Display", { height: 200 }, { height: integer(8, MAX_IMAGE_SIDE) }, options).height;
  }

  /** An RGB picture. A car with no sensors has a row only if no car has any. */
  render(): NdArray<"uint8"> {
    const height = this.#height, { agents } = this.#world, sensing = agents.filter((car) => car.sensors.length > 0);
    const rows = (sensing.length > 0 ? sensing : agents).map((car) => {
      const pictures = Object.values(car.observations).flatMap((output) => pictureOfOutput(output, height) ?? []);
      return NdArray.concatenate([drawLane(car, height), ...pictures.map((picture) => scaled(picture, height))], 1);
    });
    if (rows.length === 0) return blank(height, height);
    const width = Math.max(...rows.map((row) => row.shape[1]));
    return NdArray.concatenate(
      rows.map((row) =>
        row.shape[1] < width ? NdArray.concatenate([row, blank(height, width - row.shape[1])], 1) : row
      ),
    );
  }
}
