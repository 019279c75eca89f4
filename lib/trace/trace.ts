import { join } from "node:path";
import { ArgumentError, describe, FileError } from "../core/errors.ts";
import { type PathLike, toPath } from "../core/files.ts";
import { Random } from "../core/random.ts";
import { oneOf, positive, type Rule, tuple } from "../core/rules.ts";
import { checkOptions, didYouMean, quoteAll } from "../core/suggest.ts";
import { isRecording } from "./coverage.ts";
import { intervalAt, nearestAt } from "./series.ts";
import { settingsOf } from "./settings.ts";
import { labelledFrames, readMotion, readSensors, type RecordedSensor, traceFile, traceFiles } from "./trace_folder.ts";
import { finite, itemOf } from "./utils/arguments.ts";
import { alongArc, type LatLongYaw, offsetPose } from "./utils/frames.ts";

/** How a trace is read. */
export interface TraceConfig {
  /** Where episodes start: mostly at rare curvatures, anywhere, or at the start of a segment. */
  reset_mode: "default" | "uniform" | "segment_start";
  /** The sensor whose frames are the trace's clock. */
  master_sensor: string;
  /** Patterns for the time of day, weather, road type, manoeuvre, direction and tag in `video_labels.csv`. */
  labels: readonly string[];
  /** A gap of this many seconds between usable frames starts a new segment. */
  max_timestamp_diff_across_frames: number;
  /** The width of the lane, in metres. */
  road_width: number;
  /** Whether a camera's turn about z in `params.xml` is a pitch, as VISTA's ground plane reads it, and not a roll. */
  roll_as_pitch: boolean;
}

/** The defaults of {@linkcode TraceConfig}. */
export const TRACE_DEFAULTS: TraceConfig = {
  reset_mode: "default",
  master_sensor: "camera_front",
  labels: ["day|night", "dry|rain|snow", "local|residential|highway|unpaved|indoor", "stable", ".*", ".*"],
  max_timestamp_diff_across_frames: 0.2,
  road_width: 4,
  roll_as_pitch: false,
};

const PATTERN: Rule = {
  expected: "a regular expression",
  test(value) {
    try {
      return typeof value === "string" && Boolean(new RegExp(value));
    } catch {
      return false;
    }
  },
};

/** What the keys of {@linkcode TraceConfig} accept. */
export const TRACE_RULES: Record<string, Rule> = {
  reset_mode: oneOf("default", "uniform", "segment_start"),
  labels: tuple("six regular expressions, as strings", ...Array<Rule>(6).fill(PATTERN)),
  max_timestamp_diff_across_frames: positive(),
  road_width: positive(),
};

/** Frames at this speed or less, in m/s, are not driven. */
const MIN_SPEED = 2.5;
/** Nor are frames more than this many seconds before or after the logs of speed and yaw rate. */
const LOG_SLACK = 1;

/** One recorded drive: its clocks, its speed and curvature, and the segments of it that can be driven. */
export class Trace {
  /** Its folder. */
  readonly tracePath: string;
  /** How it was read. */
  readonly config: Readonly<TraceConfig>;
  /** The recorded speed at a time, in m/s. */
  readonly fSpeed: (time: number) => number;
  /** The recorded curvature at a time, in 1/m to the left. */
  readonly fCurvature: (time: number) => number;
  /** For each sensor and each segment, the frame numbers that are nearest to the master's. */
  readonly goodFrames: Record<string, number[][]> = {};
  /** The times of those frames. */
  readonly goodTimestamps: Record<string, number[][]> = {};
  readonly #sensors: Map<string, RecordedSensor>;
  #random = new Random(0);

  /** Reads the folder's tables. Its videos and sweeps are left to the sensors. */
  constructor(tracePath: PathLike, config: Partial<TraceConfig> = {}) {
    const folder = this.tracePath = toPath(tracePath);
    const { master_sensor: master } = this.config = settingsOf("a trace", TRACE_DEFAULTS, TRACE_RULES, config);
    this.#sensors = readSensors(folder, traceFiles(folder, master), master);
    const { speed, curvature, logged } = readMotion(folder);
    this.fSpeed = speed;
    this.fCurvature = curvature;
    const segments = this.#findSegments(logged), clock = this.timesOf(master);
    for (const [name, { times }] of this.#sensors) {
      const match = (frame: number) => name === master ? frame : nearestAt(times, clock[frame]);
      this.goodFrames[name] = segments.map((frames) => frames.map(match));
      this.goodTimestamps[name] = this.goodFrames[name].map((frames) => frames.map((frame) => times[frame]));
    }
  }

  #findSegments([from, to]: number[]): number[][] {
    const { master_sensor, labels, max_timestamp_diff_across_frames: gap } = this.config;
    const times = this.timesOf(master_sensor), labelled = labelledFrames(this.tracePath, times, labels);
    const known = labelled.filter((frame) => times[frame] >= from - LOG_SLACK && times[frame] <= to + LOG_SLACK);
    // The recording's last frame has none after it to interpolate towards.
    const fast = known.filter((frame) => frame < times.length - 1 && this.fSpeed(times[frame]) > MIN_SPEED);
    const runs: number[][] = [];
    fast.forEach((frame, i) => {
      if (i > 0 && times[frame] - times[fast[i - 1]] < gap) runs.at(-1)!.push(frame);
      else runs.push([frame]);
    });
    const segments = runs.filter((run) => run.length > 1);
    if (segments.length > 0) return segments;
    const reason = times.length < 3
      ? `"${master_sensor}" has under three frames`
      : labelled.length === 0
      ? 'no row of video_labels.csv matches "labels"'
      : known.length === 0
      ? `its frames run from ${times[0]} to ${times.at(-1)}, and speed.csv and imu.csv ${
        from <= to ? `from ${from} to ${to}` : "share no time"
      }. All must be in seconds on one clock`
      : fast.length < 2
      ? `the car is not faster than ${MIN_SPEED} m/s at the times of the frames`
      : `all frames are ${gap} s or more apart. Times must be seconds, or raise "max_timestamp_diff_across_frames"`;
    throw new FileError(`Cannot drive the trace "${this.tracePath}": ${reason}.`);
  }

  /** The path of its rig file. */
  get paramFile(): string {
    return traceFile(join(this.tracePath, "params.xml"));
  }

  /** The width of the lane, in metres. */
  get roadWidth(): number {
    return this.config.road_width;
  }

  /** The times of the master sensor's frames in each segment. */
  get segments(): readonly (readonly number[])[] {
    return this.goodTimestamps[this.config.master_sensor];
  }

  /** The number of frames in all segments. */
  get numOfFrames(): number {
    return this.segments.reduce((sum, times) => sum + times.length, 0);
  }

  /** The names of its recorded sensors of one kind. */
  sensorNames(kind: "camera" | "lidar"): string[] {
    return [...this.#sensors].filter(([, sensor]) => sensor.kind === kind).map(([name]) => name);
  }

  /** The time of every frame of a sensor. With `kind`, the sensor must be of that kind. */
  timesOf(sensor: string, kind?: "camera" | "lidar"): Float64Array {
    const names = kind ? this.sensorNames(kind) : [...this.#sensors.keys()];
    const found = names.find((name) => name.toLowerCase() === String(sensor).toLowerCase());
    if (found !== undefined) return this.#sensors.get(found)!.times;
    const needs = kind === "lidar" ? ".h5" : ".csv and its video";
    throw new ArgumentError(
      `Cannot find the ${kind ?? "sensor"} ${describe(sensor)} in the trace "${this.tracePath}": it has ` +
        `${quoteAll(names) || "none"}, and this one needs ${sensor}${needs}.${didYouMean(String(sensor), names)}`,
    );
  }

  /** The number of a sensor's frame nearest to a time, or with `atOrBefore` the last one that is not later. */
  frameAt(sensor: string, time: number, options: { atOrBefore?: boolean } = {}): number {
    checkOptions("find a frame", options, ["atOrBefore"]);
    const times = this.timesOf(sensor);
    if (isRecording(this, sensor, time)) {
      return options.atOrBefore && time < times.at(-1)! ? intervalAt(times, time) : nearestAt(times, time);
    }
    throw new ArgumentError(
      `Cannot use the time ${describe(time)}: it is outside the trace "${this.tracePath}", ` +
        `where "${sensor}" runs from ${times[0]} to ${times.at(-1)}.`,
    );
  }

  /** Where the recorded car is at the time `to`, as seen from where it is at `from`. */
  motionBetween(from: number, to: number): LatLongYaw {
    const slices = Math.min(Math.ceil(Math.abs(finite(to, "a time") - finite(from, "a time")) / 0.1), 1e5),
      dt = (to - from) / slices;
    let pose: LatLongYaw = [0, 0, 0];
    for (let slice = 0; slice < slices; slice++) {
      const middle = from + (slice + 0.5) * dt;
      pose = offsetPose(pose, alongArc(this.fSpeed(middle) * dt, this.fCurvature(middle)));
    }
    return pose;
  }

  /** Restarts the draws of starting places. */
  setSeed(seed: number | Random): void {
    this.#random = seed instanceof Random ? seed : new Random(seed);
  }

  /** Draws a segment, by its length. */
  findSegmentReset(): number {
    return this.#random.choice([...this.segments.keys()], this.segments.map((times) => times.length));
  }

  /** Draws a frame of a segment by `reset_mode`. It is never one of the last two, where a drive ends at once. */
  findFrameReset(segmentIndex: number): number {
    const all = itemOf(this.segments, segmentIndex, "segment"),
      times = all.slice(0, Math.max(1, all.length - 2)),
      mode = this.config.reset_mode;
    if (mode === "segment_start") return 0;
    return this.#random.choice(
      [...times.keys()],
      mode === "uniform" ? undefined : rarities(times.map(this.fCurvature)),
    );
  }
}

/** Weights that favour the curvatures which are rare in a list, so that bends are not lost among straights. */
function rarities(curvatures: number[]): number[] {
  const sizes = curvatures.map(Math.abs),
    top = sizes.reduce((a, b) => Math.max(a, b), 1e-12),
    counts = new Uint32Array(101);
  const bins = sizes.map((size) => Math.floor(100 * size / top));
  for (const bin of bins) counts[bin]++;
  return bins.map((bin) => (counts[bin] / bins.length + 0.001) ** -2);
}
