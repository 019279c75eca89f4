/** `deno task import-kitti` and `deno task import-video`: turn a recording into a trace. */
import { parseArgs } from "node:util";
import { ArgumentError, messageOf } from "../core/errors.ts";
import { importKitti, importVideo } from "../datasets/trace/mod.ts";
import { parseNumber } from "../formats/numbers.ts";
import { Trace } from "../trace/trace.ts";
import { reporting, userPath, wantsHelp } from "./task.ts";

const SHARED = `  --flow              Also store optical flow, with which the camera interpolates between frames
  --overwrite         Replace a trace that is at OUT`;

const KITTI = `Usage: deno task import-kitti DRIVE OUT [options]

Writes a KITTI raw drive (synced and rectified) or odometry sequence as a trace in the folder OUT.

  --camera N          The camera, 0 to 3 (default: 2, or else 0)
  --poses FILE        A sequence's poses (default: ../../poses/NN.txt)
  --no-crop           Keep the whole picture, and do not centre the principal point
  --no-lidar          Leave the lidar out
${SHARED}`;

const VIDEO = `Usage: deno task import-video VIDEO CSV OUT --fov DEGREES [options]

Writes a forward-facing video as a trace in the folder OUT. The CSV has the columns time, speed and yaw_rate
(positive to the left).

  --fov DEGREES       The field of view across the picture
  --camera-height M   The height above the road (default: 1.4)
  --camera-pitch DEG  How far it looks up (default: 0; write --camera-pitch=-3 for down)
  --rig-path FILE     A rig file, in place of those three
  --width PIXELS      The width to store (default: the video's)
  --start SECONDS     The time of the first frame on the CSV's clock (default: the first row's)
  --time-unit U       s, ms, us or ns (default: what the header says, or else s)
  --speed-unit U      m/s, km/h or mph (likewise)
  --yaw-rate-unit U   rad/s or deg/s (likewise)
${SHARED}`;

const COMMANDS = {
  kitti: { usage: KITTI, paths: 2, run: ([drive, out]: string[], options: object) => importKitti(drive, out, options) },
  video: {
    usage: VIDEO,
    paths: 3,
    run: ([video, csv, out]: string[], options: object) => importVideo(video, csv, out, options),
  },
};

/** The paths and the options of a command line. The usage text is the list of flags. */
function parse(args: string[], usage: string, count: number): [paths: string[], options: object] {
  const flags = [...usage.matchAll(/^ {2}--([a-z-]+)( [A-Z]+\b)?/gm)];
  const options = Object.fromEntries(
    flags.map(([, name, value]) => [name, { type: value ? "string" as const : "boolean" as const }]),
  );
  try {
    const { values, positionals } = parseArgs({ args, options, allowPositionals: true });
    if (positionals.length !== count) throw new ArgumentError(`Expected ${count} paths, got ${positionals.length}.`);
    const entries = Object.entries(values).map(([flag, value]) => {
      const name = flag.replace(/^no-/, "").replace(/-(.)/g, (_, letter) => letter.toUpperCase());
      if (typeof value !== "string") return [name, !flag.startsWith("no-")];
      if (usage.includes(`--${flag} FILE`)) return [name, userPath(value)];
      return [name, Number.isFinite(parseNumber(value)) ? parseNumber(value) : value];
    });
    return [positionals.map(userPath), Object.fromEntries(entries)];
  } catch (cause) {
    throw new ArgumentError(`${messageOf(cause)}\n\n${usage}`, { cause });
  }
}

async function main(): Promise<void> {
  const [kind, ...args] = Deno.args;
  if (kind !== "kitti" && kind !== "video") return console.log(`${KITTI}\n\n${VIDEO}`);
  const { usage, paths, run } = COMMANDS[kind];
  if (wantsHelp()) return console.log(usage);
  const folder = await run(...parse(args, usage, paths));
  const { tracePath, numOfFrames } = new Trace(folder, { max_timestamp_diff_across_frames: 60 });
  console.log(`Wrote ${tracePath}: ${numOfFrames} frames can be driven.`);
}

if (import.meta.main) await reporting(main);
