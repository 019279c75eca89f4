import { ArgumentError, FileError } from "../../core/errors.ts";
import { type PathLike, toPath } from "../../core/files.ts";
import { Logger } from "../../core/log.ts";
import { Progress } from "../../core/progress.ts";
import { integer, number, oneOf, optional, positive } from "../../core/rules.ts";
import { VideoReader } from "../../formats/video/reader.ts";
import { degrees, radians } from "../../geometry/angles.ts";
import { type Calibration, CameraParams } from "../../trace/camera/camera_params.ts";
import { optionsOf } from "../../trace/settings.ts";
import { UNITS } from "../../trace/units.ts";
import { euler2quat } from "../../trace/utils/transform.ts";
import { readMotionLog } from "./motion_log.ts";
import { type TraceOutputOptions, writeTrace } from "./writer.ts";

/** Options of {@linkcode importVideo}. Give `fov` or `rigPath`. */
export interface VideoImportOptions extends TraceOutputOptions {
  /** The camera's field of view across the picture, in **degrees**. */
  fov?: number | null;
  /** Its height above the road, in metres. 1.4 by default. */
  cameraHeight?: number;
  /** How far it looks up, in **degrees**. 0 by default. */
  cameraPitch?: number;
  /** A rig file whose first camera takes the place of those three. */
  rigPath?: PathLike | null;
  /** The width to store the pictures at. By default, the video's. */
  width?: number | null;
  /** The time of the first frame, in seconds on the CSV's clock. By default, the first row's. */
  start?: number | null;
  /** The unit of the times. By default, what the header says, or else seconds. */
  timeUnit?: "s" | "ms" | "us" | "ns" | null;
  /** The unit of the speeds. By default, what the header says, or else m/s. */
  speedUnit?: "m/s" | "km/h" | "mph" | null;
  /** The unit of the yaw rates, which are positive to the left. By default, what the header says, or else rad/s. */
  yawRateUnit?: "rad/s" | "deg/s" | null;
}

const DEFAULTS: Required<VideoImportOptions> = {
  ...{ fov: null, cameraHeight: 1.4, cameraPitch: 0, rigPath: null, width: null, start: null },
  ...{ timeUnit: null, speedUnit: null, yawRateUnit: null, flow: false, overwrite: false },
};

const unitRule = (units: object) => optional(oneOf(...Object.keys(units)));
const RULES = {
  ...{ fov: optional(number(5, 175)), cameraHeight: positive(10), cameraPitch: number(-60, 60) },
  ...{ width: optional(integer(16, 4096)), start: optional(number()) },
  ...{ timeUnit: unitRule(UNITS.time), speedUnit: unitRule(UNITS.speed), yawRateUnit: unitRule(UNITS["yaw rate"]) },
};

/** The seconds by which a video and its log may differ at either end. */
const SLACK = 0.5;

function calibrationOf(
  video: VideoReader,
  { fov, cameraHeight, cameraPitch, rigPath, width: wanted }: typeof DEFAULTS,
): Calibration {
  const width = wanted ?? Math.min(video.width, 4096), height = Math.round(video.height * width / video.width);
  if (!fov === !rigPath) {
    throw new ArgumentError(
      'Cannot import a video without its lens: give one of "fov", in degrees across the picture, and a rig file.',
    );
  }
  if (fov) {
    const focal = width / 2 / Math.tan(radians(fov) / 2), quaternion = euler2quat([radians(cameraPitch), 0, 0]);
    return {
      width,
      height,
      fx: focal,
      fy: focal,
      cx: (width - 1) / 2,
      cy: (height - 1) / 2,
      position: [0, cameraHeight, 0],
      quaternion,
    };
  }
  const camera = new CameraParams({ rigPath });
  if (Math.abs(camera.getWidth() / camera.getHeight() * height / width - 1) > 0.02) {
    new Logger("trace").warning(
      `The rig's camera is ${camera.getWidth()}×${camera.getHeight()}, and the video is ${video.width}×${video.height}. ` +
        "The video is taken to be the whole picture, stretched. If it was cropped, give a rig for the crop.",
    );
  }
  camera.resize(height, width);
  const { fx, fy, cx, cy } = camera.lens;
  return {
    width,
    height,
    fx,
    fy,
    cx: cx - 0.5,
    cy: cy - 0.5,
    position: camera.getPosition(),
    quaternion: camera.getQuaternion(),
    distortion: camera.getDistortion(),
    roi: camera.getRoi(),
    roi_angle: degrees(camera.getRoiAngle()),
  };
}

/** Writes a forward-facing video and a CSV of time, speed and yaw rate as a trace, and returns its folder. */
export async function importVideo(
  videoPath: PathLike,
  csvPath: PathLike,
  out: PathLike,
  options: VideoImportOptions = {},
): Promise<string> {
  const settings = optionsOf("import a video", DEFAULTS, RULES, options),
    { timeUnit, speedUnit, yawRateUnit } = settings;
  const log = readMotionLog(csvPath, {
    time: timeUnit,
    speed: speedUnit,
    "yaw rate": yawRateUnit,
  });
  using video = new VideoReader(videoPath);
  const camera = calibrationOf(video, settings),
    first = log.time[0],
    last = log.time.at(-1)!,
    start = settings.start ?? first;
  const refuse = (reason: string) =>
    new FileError(`Cannot import "${video.path}" with "${toPath(csvPath)}": ${reason}.`);
  return await writeTrace(out, { camera, frameRate: video.frameRate }, settings, (writer) => {
    log.time.forEach((time, row) => writer.addMotion(time, log.speed[row], [0, 0, log["yaw rate"][row]]));
    using progress = new Progress("Frames", video.frameCount);
    let frames = 0, kept = 0, length = 0;
    for (; video.moveTo(frames); frames++) {
      length = video.time;
      progress.advance();
      if (start + length < first - SLACK || start + length > last + SLACK) continue;
      writer.addFrame(start + length, video.read(frames, [camera.height, camera.width]));
      kept++;
    }
    if (kept === 0) throw refuse(`the video starts at ${start} s, and the CSV runs from ${first} to ${last} s`);
    if (settings.start === null && start + length < last - SLACK) {
      throw refuse(
        `the video is shorter than its CSV: ${length.toFixed(1)} s against ${
          (last - first).toFixed(1)
        } s. Give "start", ` +
          "the time of the first frame on the CSV's clock, or the unit of the times if they are not seconds",
      );
    }
    if (kept < frames) {
      new Logger("trace").warning(
        `${frames - kept} of ${frames} frames lie outside the CSV's times, and are left out.`,
      );
    }
  });
}
