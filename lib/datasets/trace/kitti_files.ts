/** The two layouts of KITTI: raw drives, and odometry sequences. */
import { existsSync, readdirSync, statSync } from "node:fs";
import { basename, dirname, join } from "node:path";
import { FileError } from "../../core/errors.ts";
import { quoteAll } from "../../core/suggest.ts";
import { parseDecimal } from "../../formats/numbers.ts";
import { FormatError, reading, readText } from "../../formats/text.ts";
import type { Affine } from "../../render/raster/mod.ts";
import { affineOf, chain, inverse } from "../../trace/utils/frames.ts";

/** A file of one moment. */
export interface Timed {
  path: string;
  time: number;
}

/** What `TraceWriter.addMotion` takes. */
export type Motion = [time: number, speed: number, rates: number[], accelerations?: number[]];

/** A drive in either layout. */
export interface KittiDrive {
  images: Timed[];
  sweeps: Timed[];
  motions: Motion[];
  /** The 3×4 projection from the rectified axes of camera 0 to the pictures. */
  projection: number[];
  /** From the lidar to those axes. */
  lidarToCamera(): Affine;
}

/** Parses each line of a text file. The entry of an empty line is `undefined`. */
function readLines<T>(path: string, what: string, parse: (line: string, number: number) => T): (T | undefined)[] {
  return reading(
    path,
    what,
    () =>
      readText(path, what).trimEnd().split("\n").map((line, i) => line.trim() ? parse(line.trim(), i + 1) : undefined),
  );
}

function numbersOn(line: string, count: number, where: string): number[] {
  const numbers = line.trim().split(/\s+/).map(parseDecimal);
  if (numbers.length >= count && numbers.slice(0, count).every(Number.isFinite)) return numbers.slice(0, count);
  throw new FormatError(`${where} is ${JSON.stringify(line.slice(0, 50))}, not ${count} number${count > 1 ? "s" : ""}`);
}

function readRows(path: string, what: string, count: number): number[][] {
  return readLines(path, what, (line, number) => numbersOn(line, count, `line ${number}`)).filter((row) =>
    row !== undefined
  );
}

/** An entry of a file of `name: numbers` lines. */
function readEntry(path: string, key: string, count: number): number[] {
  return reading(path, "a calibration", () => {
    const line = readText(path, "a calibration").split("\n").find((line) =>
      line.split(":")[0].trim().toLowerCase() === key.toLowerCase()
    );
    if (line === undefined) throw new FormatError(`it has no entry "${key}"`);
    return numbersOn(line.slice(line.indexOf(":") + 1), count, `"${key}"`);
  });
}

function readDates(path: string): (number | undefined)[] {
  return readLines(path, "timestamps", (line, number) => {
    const [, day, clock, fraction = "0"] = /^(\d{4}-\d\d-\d\d)[ T](\d\d:\d\d:\d\d)(\.\d+)?$/.exec(line) ?? [];
    const time = Date.parse(`${day}T${clock}Z`) / 1000 + Number(fraction);
    if (Number.isFinite(time)) return time;
    throw new FormatError(
      `line ${number} is ${JSON.stringify(line.slice(0, 50))}, not a time like 2011-09-26 13:08:24.967`,
    );
  });
}

/** The numbered files of a folder, each with the time on the line of its number. Some drives lack a few. */
function timedFiles(folder: string, extensions: string, times: (number | undefined)[]): Timed[] {
  const pattern = new RegExp(`^\\d+\\.(${extensions})$`),
    names = existsSync(folder) ? readdirSync(folder).filter((name) => pattern.test(name)) : [];
  if (names.length === 0) {
    throw new FileError(`Cannot import "${folder}": it has no numbered files that end in ${extensions}.`);
  }
  return names.sort((a, b) => parseInt(a) - parseInt(b)).map((name) => {
    const path = join(folder, name), time = times[parseInt(name)];
    if (time === undefined) {
      throw new FileError(`Cannot import "${path}": line ${parseInt(name) + 1} of its timestamps is missing.`);
    }
    return { path, time };
  });
}

function firstThatExists(paths: string[], what: string, advice: string): string {
  const found = paths.find(existsSync);
  if (found) return found;
  throw new FileError(`Cannot find ${what}: there is no ${paths.map((path) => `"${path}"`).join(" or ")}. ${advice}`);
}

function rawDrive(folder: string, camera: number): KittiDrive {
  const stream = (name: string, extensions: string) =>
    timedFiles(join(folder, name, "data"), extensions, readDates(join(folder, name, "timestamps.txt")));
  const calibration = (name: string) =>
    firstThatExists(
      [folder, dirname(folder)].map((each) => join(each, name)),
      "the calibration",
      "It is a separate download for each day.",
    );
  const cameras = calibration("calib_cam_to_cam.txt");
  return {
    images: stream(`image_0${camera}`, "png|jpg"),
    sweeps: existsSync(join(folder, "velodyne_points")) ? stream("velodyne_points", "bin") : [],
    motions: stream("oxts", "txt").map(({ path, time }) => {
      const row = reading(path, "an OXTS record", () => numbersOn(readText(path, "an OXTS record"), 23, "it"));
      return [time, row[8], row.slice(20, 23), row.slice(14, 17)];
    }),
    projection: readEntry(cameras, `P_rect_0${camera}`, 12),
    lidarToCamera() {
      const lidar = calibration("calib_velo_to_cam.txt");
      return chain(
        affineOf(readEntry(cameras, "R_rect_00", 9), [0, 0, 0]),
        affineOf(readEntry(lidar, "R", 9), readEntry(lidar, "T", 3)),
      );
    },
  };
}

function odometrySequence(folder: string, camera: number, posesPath: string | undefined): KittiDrive {
  const times = readRows(join(folder, "times.txt"), "timestamps", 1).flat(), calibration = join(folder, "calib.txt");
  const places = posesPath
    ? [posesPath]
    : [join(folder, "poses.txt"), join(folder, "..", "..", "poses", `${basename(folder)}.txt`)];
  const path = firstThatExists(
    places,
    "the poses, which give speed and yaw rate",
    "KITTI has them for sequences 00 to 10; `poses` names another file.",
  );
  const poses = readRows(path, "poses", 12);
  if (poses.length !== times.length) {
    throw new FileError(`Cannot use "${path}": it has ${poses.length} poses, for ${times.length} times.`);
  }
  const stuck = times.findIndex((time, i) => time <= times[i - 1]);
  if (stuck >= 0) {
    throw new FileError(`Cannot use "${join(folder, "times.txt")}": time ${stuck + 1} is not after the one before.`);
  }
  return {
    images: timedFiles(join(folder, `image_${camera}`), "png|jpg", times),
    sweeps: existsSync(join(folder, "velodyne")) ? timedFiles(join(folder, "velodyne"), "bin", times) : [],
    motions: poses.slice(1).map((pose, i) => {
      const step = chain(inverse(poses[i]), pose), dt = times[i + 1] - times[i];
      const speed = Math.sign(step[11]) * Math.hypot(step[3], step[11]) / dt;
      return [times[i] + dt / 2, speed, [0, 0, Math.atan2(-step[2], step[10]) / dt]];
    }),
    projection: readEntry(calibration, `P${camera}`, 12),
    lidarToCamera: () => readEntry(calibration, "Tr", 12),
  };
}

/** Reads the tables of a drive. `camera` is 0 to 3, or `undefined` for the left colour camera or else the left grey. */
export function readKitti(folder: string, camera: number | undefined, poses: string | undefined): KittiDrive {
  const refuse = (reason: string) => new FileError(`Cannot import "${folder}" as KITTI: ${reason}.`);
  if (!statSync(folder, { throwIfNoEntry: false })?.isDirectory()) throw refuse("there is no such folder");
  const has = (...names: string[]) => existsSync(join(folder, ...names));
  const number = camera ?? (has("image_02") || has("image_2") || !(has("image_00") || has("image_0")) ? 2 : 0);
  if (has("times.txt")) return odometrySequence(folder, number, poses);
  if (has("oxts") && folder.endsWith("_extract")) {
    throw refuse('its pictures are not rectified. Use the "synced+rectified" download');
  }
  if (has("oxts")) return rawDrive(folder, number);
  const below = (name: string) =>
    statSync(name, { throwIfNoEntry: false })?.isDirectory()
      ? readdirSync(name).sort().map((each) => join(name, each))
      : [];
  const drives = below(folder).flatMap((each) => [each, ...below(each)]).filter((each) =>
    ["oxts", "times.txt"].some((mark) => existsSync(join(each, mark)))
  );
  if (drives.length === 1) return readKitti(drives[0], camera, poses);
  if (drives.length === 0) throw refuse('a raw drive has a folder "oxts", and an odometry sequence has a "times.txt"');
  throw refuse(`it holds ${drives.length} drives. Name one, such as ${quoteAll(drives.slice(0, 2))}`);
}
