/** Small traces whose right answers can be worked out by hand. */
import { join } from "node:path";
import { NdArray, trace } from "../../mod.ts";
import { type TraceOutputOptions, writeTrace } from "../../lib/datasets/trace/writer.ts";

/** An empty folder that is removed with all in it. */
export function scratchFolder(): { path: string } & Disposable {
  const path = Deno.makeTempDirSync({ prefix: "roadbook-trace-" });
  return { path, [Symbol.dispose]: () => Deno.removeSync(path, { recursive: true }) };
}

/** Writes the tables of a drive at a steady speed and yaw rate, and returns the folder. */
export function writeTables(folder: string, times: number[], speed = 10, yawRate = 0): string {
  const write = (name: string, header: string, row: (time: number, frame: number) => unknown[]) =>
    Deno.writeTextFileSync(
      join(folder, name),
      [header, ...times.map((time, frame) => row(time, frame).join())].join("\n"),
    );
  write("camera_front.csv", "#frame,time", (time, frame) => [frame, time]);
  write("speed.csv", "#time,speed", (time) => [time, speed]);
  write("imu.csv", "#time,ax,ay,az,rx,ry,rz", (time) => [time, 0, 0, 0, 0, 0, yawRate]);
  return folder;
}

/** The street: the camera and the lidar are this high, and a wall stands this far to each side. */
export const HEIGHT = 1.5;
export const WALL = 6;
export const STREET_CAMERA = { width: 96, height: 64, fx: 60, fy: 60, cx: 47.5, cy: 31.5, position: [0, HEIGHT, 0] };

/** How many times a direction (right, up) goes from `lateral` to the ground or a wall. */
export function reach(lateral: number, right: number, up: number): number {
  return Math.min(
    up < 0 ? -HEIGHT / up : Infinity,
    right === 0 ? Infinity : (Math.sign(right) * WALL - lateral) / right,
  );
}

/** The true picture and depth from a pose in the street, whose surfaces have smooth waves of colour. */
export function streetView([lateral, along, yaw]: readonly number[], turn = 0): [NdArray<"uint8">, NdArray<"float32">] {
  const { width, height, fx, cx, cy } = STREET_CAMERA,
    image = NdArray.zeros([height, width, 3], "uint8"),
    depth = NdArray.zeros([height, width]);
  for (let pixel = 0; pixel < depth.size; pixel++) {
    const across = (pixel % width - cx) / fx,
      up = (cy - Math.floor(pixel / width)) / fx,
      cos = Math.cos(yaw + turn),
      sin = Math.sin(yaw + turn);
    const right = across * cos - sin, far = depth.data[pixel] = reach(lateral, right, up);
    const x = lateral + far * right + far * up,
      y = along + far * (across * sin + cos),
      contrast = 70 * Math.exp(-((far / 18) ** 2));
    image.data.set(
      [Math.sin(2 * x) + Math.sin(1.5 * y), Math.sin(1.5 * y) + Math.sin(x), Math.cos(x + y)].map((wave) =>
        130 + contrast * wave * 0.8
      ),
      3 * pixel,
    );
  }
  return [image, depth];
}

/** The true sweep of 24 beams from a place across the street. A ray returns from up to 60 m. */
export function streetSweep(lateral: number): trace.Pointcloud {
  const points = Array.from({ length: 24 * 360 }, (_, ray) => {
    const pitch = (4.25 - Math.floor(ray / 360)) * Math.PI / 180, yaw = (ray % 360 - 179.75) * Math.PI / 180;
    const direction = [Math.cos(pitch) * Math.cos(yaw), Math.cos(pitch) * Math.sin(yaw), Math.sin(pitch)];
    const range = reach(lateral, -direction[1], direction[2]);
    return range < 60 ? direction.map((part) => part * range) : [];
  });
  return new trace.Pointcloud(points.flat(), 40);
}

/** Writes a drive down the middle of the street at 10 m/s and 10 frames a second, from the time 100. */
export function writeStreet(
  folder: string,
  { frames = 16, ...options }: TraceOutputOptions & { frames?: number } = {},
): Promise<string> {
  const layout = {
      camera: STREET_CAMERA,
      frameRate: 10,
      depth: true,
      lidar: { yaw_fov: [-180, 180], pitch_fov: [-20, 5] },
    },
    sweep = streetSweep(0);
  return writeTrace(folder, layout, options, (writer) => {
    for (let frame = 0; frame < frames; frame++) {
      writer.addFrame(100 + frame / 10, ...streetView([0, frame, 0]));
      writer.addSweep(100 + frame / 10, sweep);
      writer.addMotion(100 + frame / 10, 10, [0, 0, 0]);
    }
  });
}

let street: Promise<string> | undefined;

/** The street with no flow, written once for each test file. Tests must not change it. */
export function sharedStreet(): Promise<string> {
  if (street) return street;
  const folder = scratchFolder();
  addEventListener("unload", () => folder[Symbol.dispose]());
  return street = writeStreet(folder.path);
}

/** A copy of the street to change. */
export async function streetCopy(): Promise<{ path: string } & Disposable> {
  const folder = scratchFolder(), from = await sharedStreet();
  for (const { name } of Deno.readDirSync(from)) Deno.copyFileSync(join(from, name), join(folder.path, name));
  return folder;
}

/** Changes a text file of a folder. */
export function rewrite(folder: string, name: string, change: (text: string) => string): void {
  Deno.writeTextFileSync(join(folder, name), change(Deno.readTextFileSync(join(folder, name))));
}

/** A red wall 2 m wide and 3 m high that stands on the origin, across the street. */
export const BOARD: trace.ObjectMesh = {
  parts: [{
    color: [200, 0, 0],
    mesh: {
      positions: Float32Array.of(-1, 0, 0, 1, 0, 0, 1, 3, 0, -1, 3, 0),
      indices: Uint32Array.of(0, 1, 2, 0, 2, 3),
    },
  }],
};
