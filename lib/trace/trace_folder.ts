/** What a trace's folder holds, and the reading of its tables. */
import { existsSync, readdirSync, statSync } from "node:fs";
import { join } from "node:path";
import { FileError } from "../core/errors.ts";
import { locate } from "../core/files.ts";
import { quoteAll } from "../core/suggest.ts";
import { type CsvTable, numberColumn, readCsv, timeColumn } from "../formats/csv.ts";
import { Hdf5Reader } from "../formats/hdf5.ts";
import { FormatError, reading } from "../formats/text.ts";
import { interpolator, nearestAt } from "./series.ts";
import { type Quantity, unitIn, UNITS } from "./units.ts";

/** The extensions that a camera's video may have. */
export const VIDEO_EXTENSIONS = [".avi", ".mp4", ".mkv", ".mov"];

/** No car turns more tightly than this, in 1/m. A sample that says so is noise at a standstill. */
const MAX_CURVATURE = 1 / 3;

/** A camera or a lidar, and the time of each of its frames. */
export interface RecordedSensor {
  kind: "camera" | "lidar";
  times: Float64Array;
}

/** The path of a trace's file, in the letter case that it has on the disk. */
export function traceFile(path: string): string {
  return locate(path) ?? path;
}

function includes(files: string[], name: string): boolean {
  return files.some((file) => file.toLowerCase() === name.toLowerCase());
}

/** The names of the files in a trace's folder. */
export function traceFiles(folder: string, master: string): string[] {
  const refuse = (reason: string) => new FileError(`Cannot open the trace "${folder}": ${reason}.`);
  if (!existsSync(folder)) throw refuse("there is no such folder");
  if (!statSync(folder).isDirectory()) throw refuse("it is a file, and a trace is a folder");
  const files = readdirSync(folder).sort(), clock = includes(files, `${master}.h5`) ? [] : [`${master}.csv`];
  const missing = ["speed.csv", "imu.csv", ...clock].filter((file) => !includes(files, file));
  if (missing.length === 0) return files;
  const inner = files.find((file) => existsSync(join(folder, file, "speed.csv")));
  const hint = inner ? `. The folder "${inner}" inside it is a trace` : "";
  const other = missing.join() === clock.join() ? '. Set "master_sensor" if another sensor is its clock' : "";
  throw refuse(`${files.length === 0 ? "it is empty, so " : ""}it has no ${quoteAll(missing)}${hint}${other}`);
}

function readClock(path: string): Float64Array {
  return readCsv(path, "frame times", (table) => {
    const frames = numberColumn(table, 0, "frame number"), stray = frames.findIndex((frame, row) => frame !== row);
    if (stray < 0) return timeColumn(table, 1);
    throw new FormatError(`line ${table.rows[stray].line} is frame ${frames[stray]}, where frame ${stray} is due`);
  });
}

function readSweepTimes(path: string): Float64Array {
  using file = new Hdf5Reader(path, "lidar sweeps");
  const times = Float64Array.from(file.read("timestamp").data);
  return reading(path, "lidar sweeps", () => {
    if (times.length > 0 && times.every((time, i) => time >= (times[i - 1] ?? -Infinity))) return times;
    throw new FormatError("its timestamps are missing, or go back");
  });
}

/** The cameras and lidars of a trace, by name. */
export function readSensors(folder: string, files: string[], master: string): Map<string, RecordedSensor> {
  const sensors = new Map<string, RecordedSensor>();
  const stems = [...files.map((file) => file.replace(/\.\w+$/, "")), master];
  for (const name of new Map(stems.map((stem) => [stem.toLowerCase(), stem])).values()) {
    const has = (extension: string) => includes(files, name + extension), path = join(folder, name);
    if (name.startsWith(".")) continue;
    const filmed = VIDEO_EXTENSIONS.some(has),
      lidar = !filmed && (/^lidar/i.test(name) || (has(".h5") && has(".csv")));
    if (has(".csv") && (filmed || lidar || name === master)) {
      sensors.set(name, { kind: lidar ? "lidar" : "camera", times: readClock(traceFile(`${path}.csv`)) });
    } else if (has(".h5") && (lidar || name === master)) {
      sensors.set(name, { kind: "lidar", times: readSweepTimes(traceFile(`${path}.h5`)) });
    }
  }
  return sensors;
}

/** A column whose header names no unit other than a trace's own. */
function siColumn(table: CsvTable, column: number, quantity: Quantity): Float64Array {
  const header = table.header[column] ?? "", unit = unitIn(header, quantity);
  if (unit !== null && UNITS[quantity][unit] === 1) return numberColumn(table, column, quantity);
  throw new FormatError(
    `its header gives the ${quantity} in "${unit ?? header.slice(0, 40)}", and a trace holds m/s and rad/s`,
  );
}

/** The recorded speed and curvature, as functions of time, and the first and the last time that both logs reach. */
export function readMotion(
  folder: string,
): Record<"speed" | "curvature", (time: number) => number> & { logged: number[] } {
  const logged = [-Infinity, Infinity];
  const timesOf = (table: CsvTable) => {
    const times = timeColumn(table, 0);
    logged[0] = Math.max(logged[0], times[0]);
    logged[1] = Math.min(logged[1], times.at(-1)!);
    return times;
  };
  const speed = readCsv(
    traceFile(join(folder, "speed.csv")),
    "speeds",
    (table) => interpolator(timesOf(table), siColumn(table, 1, "speed")),
  );
  const curvature = readCsv(traceFile(join(folder, "imu.csv")), "turn rates", (table) => {
    const times = timesOf(table);
    const all = siColumn(table, 6, "yaw rate").map((rate, i) => rate / Math.max(speed(times[i]), 1e-10));
    const sound = (_: number, i: number) => Math.abs(all[i]) < MAX_CURVATURE;
    if (all.some(sound)) return interpolator(times.filter(sound), all.filter(sound));
    throw new FormatError("every yaw rate is a turn of under 3 m radius. They must be in rad/s, and speeds in m/s");
  });
  return { speed, curvature, logged };
}

/** The frames whose rows in the label file match every pattern, or all of them where there is no such file. */
export function labelledFrames(folder: string, times: Float64Array, patterns: readonly string[]): number[] {
  const path = traceFile(join(folder, "video_labels.csv")), tests = patterns.map((pattern) => new RegExp(pattern, "i"));
  if (!existsSync(path)) return [...times.keys()];
  return readCsv(path, "labels", (table) => {
    const [first] = table.header;
    if (table.header.length > 4 && !/time/i.test(first)) {
      throw new FormatError(`a row starts with ${JSON.stringify(first.slice(0, 40))}, not a time like 1234.5`);
    }
    const frames = Array.from(timeColumn(table, 0), (time) => nearestAt(times, time));
    return [
      ...new Set(frames.filter((_, row) => tests.every((test, i) => test.test(table.rows[row].cells[i + 1] ?? "")))),
    ];
  });
}
