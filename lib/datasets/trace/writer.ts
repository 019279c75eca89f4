import { existsSync, mkdirSync, readdirSync, renameSync, rmSync, statSync } from "node:fs";
import { basename, dirname, join } from "node:path";
import { FileError, messageOf, RoadbookError } from "../../core/errors.ts";
import { type PathLike, toPath, writeAtomically } from "../../core/files.ts";
import { Logger } from "../../core/log.ts";
import { NdArray } from "../../core/ndarray.ts";
import { Hdf5Writer, loadHdf5 } from "../../formats/hdf5.ts";
import { VideoWriter } from "../../formats/video/writer.ts";
import { type Calibration, CameraParams } from "../../trace/camera/camera_params.ts";
import { FLOW_DIRECTIONS, Footage } from "../../trace/camera/footage.ts";
import { estimateRecordedFlow } from "../../trace/events/motion_flow.ts";
import type { Pointcloud } from "../../trace/lidar/pointcloud.ts";
import { type RigProperties, rigXml } from "../../trace/rig.ts";
import { Trace, TRACE_DEFAULTS } from "../../trace/trace.ts";
import { encodeFlow, toBytes } from "../../trace/utils/flow.ts";

/** Options that every maker of traces takes. */
export interface TraceOutputOptions {
  /** Whether to replace a trace that is already there. Nothing else is ever replaced. */
  overwrite?: boolean;
  /** Whether to store optical flow, with which the camera interpolates between frames. False by default. */
  flow?: boolean;
}

/** The sensors of a trace to be written. */
export interface TraceLayout {
  camera: Calibration;
  frameRate: number;
  lidar?: RigProperties;
  /** Whether frames come with their depth. */
  depth?: boolean;
}

const CAMERA = "camera_front";
const LIDAR = "lidar_3d";

/** Takes a drive piece by piece. Pictures and sweeps go straight to disk. */
export class TraceWriter {
  readonly #folder: string;
  readonly #layout: TraceLayout;
  readonly #files = new DisposableStack();
  readonly #tables: Record<string, string[]> = {};
  #video?: VideoWriter;
  #sweeps?: Hdf5Writer;
  #depths?: Hdf5Writer;

  constructor(folder: string, layout: TraceLayout) {
    this.#folder = folder;
    this.#layout = layout;
  }

  #addRow(table: string, header: string, cells: (number | string)[]): void {
    (this.#tables[table] ??= [header]).push(cells.join(","));
  }

  #tick(sensor: string, time: number): void {
    this.#addRow(sensor, "#frame,time", [(this.#tables[sensor]?.length ?? 1) - 1, time.toFixed(6)]);
  }

  /** Adds an RGB picture, and its depth in metres if the layout has that. */
  addFrame(time: number, image: NdArray<"uint8">, depth?: NdArray<"float32">): void {
    const { camera: { width, height }, frameRate } = this.#layout;
    (this.#video ??= this.#files.use(
      new VideoWriter(join(this.#folder, `${CAMERA}.avi`), { width, height, frameRate }),
    )).write(image);
    if (depth) {
      (this.#depths ??= this.#files.use(new Hdf5Writer(join(this.#folder, `${CAMERA}_depth.h5`)))).append(
        "depth",
        depth,
      );
    }
    this.#tick(CAMERA, time);
  }

  addSweep(time: number, { xyz, intensity }: Pointcloud): void {
    const file = this.#sweeps ??= this.#files.use(new Hdf5Writer(join(this.#folder, `${LIDAR}.h5`)));
    file.append("timestamp", new NdArray<"float64">(Float64Array.of(time)));
    file.append("xyz", xyz);
    file.append("intensity", toBytes(intensity).reshape([intensity.size, 1]));
    this.#tick(LIDAR, time);
  }

  /** Adds the forward speed, the turn rates, and the accelerations if known, each forward, left and up. */
  addMotion(time: number, speed: number, rates: readonly number[], accelerations: readonly number[] = [0, 0, 0]): void {
    const header = "#time,accel_forward,accel_left,accel_up,rate_forward,rate_left,rate_up";
    this.#addRow("speed", "#time,speed", [time.toFixed(6), speed]);
    this.#addRow("imu", header, [time.toFixed(6), ...accelerations, ...rates]);
  }

  /** Closes the files, with or without the tables that make them a trace. */
  close(complete: boolean): void {
    this.#files.dispose();
    if (!complete) return;
    const { camera, lidar } = this.#layout,
      defaults = { distortion: [0, 0, 0, 0, 0], quaternion: [0, 0, 0, 1], yaw: 0 };
    const properties = { ...defaults, roi: [0, 0, camera.height, camera.width], roi_angle: 0, ...camera };
    const lidars = this.#sweeps ? [{ kind: "lidar" as const, name: LIDAR, properties: lidar! }] : [];
    writeAtomically(
      join(this.#folder, "params.xml"),
      rigXml([{ kind: "camera", name: CAMERA, properties }, ...lidars]),
    );
    for (const [name, rows] of Object.entries(this.#tables)) {
      writeAtomically(join(this.#folder, `${name}.csv`), `${rows.join("\n")}\n`);
    }
  }
}

/** Estimates the flow between a trace's frames, and stores it as two videos and the range of each frame. */
function addFlow(trace: Trace, { camera: params, frameRate }: TraceLayout): void {
  using files = new DisposableStack();
  const footage = files.adopt(new Footage(trace, new CameraParams({ params })), (each) => each.close());
  const stem = join(trace.tracePath, `${CAMERA}_flow`), ranges = files.use(new Hdf5Writer(`${stem}_meta.h5`));
  const options = { width: params.width, height: params.height, frameRate, crf: 6 };
  const videos = FLOW_DIRECTIONS.map((way) => files.use(new VideoWriter(`${stem}_${way}.mp4`, options)));
  for (let frame = 0; frame + 1 < footage.times.length; frame++) {
    estimateRecordedFlow(footage, frame).forEach((flow, way) => {
      const { image, longest } = encodeFlow(flow);
      videos[way].write(image);
      ranges.append(FLOW_DIRECTIONS[way], NdArray.from([0, longest], "float32"));
    });
  }
}

/** Whether there is a trace to replace. */
function checkTarget(folder: string, overwrite: boolean): boolean {
  if (!existsSync(folder)) return false;
  const files = statSync(folder).isDirectory() ? readdirSync(folder) : null;
  const isTrace = ["speed.csv", "imu.csv", "params.xml"].every((file) => files?.includes(file));
  if (files?.length === 0 || (isTrace && overwrite)) return true;
  const reason = isTrace
    ? "there is one already. Use `overwrite` to replace it"
    : "something other than a trace is there";
  throw new FileError(`Cannot write a trace to "${folder}": ${reason}.`);
}

/** Writes a trace whole or not at all: it is made under a hidden name, opened as a check, and then renamed. */
export async function writeTrace(
  out: PathLike,
  layout: TraceLayout,
  options: TraceOutputOptions,
  fill: (writer: TraceWriter) => void,
): Promise<string> {
  const folder = toPath(out),
    draft = join(dirname(folder), `.${basename(folder).slice(0, 60)}.${crypto.randomUUID()}.tmp`);
  checkTarget(folder, options.overwrite ?? false);
  new CameraParams({ params: layout.camera });
  if (layout.lidar || layout.depth || options.flow) await loadHdf5();
  const writer = new TraceWriter(draft, layout), old = `${draft}.old`;
  try {
    mkdirSync(draft, { recursive: true });
    fill(writer);
    writer.close(true);
    const trace = new Trace(draft, { max_timestamp_diff_across_frames: Math.max(0.2, 2 / layout.frameRate) });
    if (options.flow) addFlow(trace, layout);
    if (checkTarget(folder, options.overwrite ?? false)) renameSync(folder, old);
    renameSync(draft, folder);
  } catch (cause) {
    if (existsSync(old)) renameSync(old, folder);
    try {
      writer.close(false);
    } catch { /* The first fault is the one to report. */ }
    if (existsSync(draft)) rmSync(draft, { recursive: true });
    if (cause instanceof RoadbookError && cause.message.includes(draft)) {
      throw new FileError(cause.message.replaceAll(draft, folder), { cause });
    }
    throw cause instanceof Error && "code" in cause
      ? new FileError(`Cannot write a trace to "${folder}": ${messageOf(cause)}.`, { cause })
      : cause;
  }
  if (1 / layout.frameRate >= TRACE_DEFAULTS.max_timestamp_diff_across_frames) {
    const gap = (1 / layout.frameRate).toFixed(2);
    new Logger("trace").warning(
      `Frames are ${gap} s apart: open this trace with a greater "max_timestamp_diff_across_frames".`,
    );
  }
  rmSync(old, { recursive: true, force: true });
  return folder;
}
