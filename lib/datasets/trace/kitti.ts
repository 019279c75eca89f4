import { FileError } from "../../core/errors.ts";
import { type PathLike, readBytes, toPath } from "../../core/files.ts";
import { NdArray } from "../../core/ndarray.ts";
import { checkByRules } from "../../core/options.ts";
import { withProgress } from "../../core/progress.ts";
import { ANYTHING, BOOLEAN, integer } from "../../core/rules.ts";
import { VideoReader } from "../../formats/video/reader.ts";
import { type Calibration, CameraParams } from "../../trace/camera/camera_params.ts";
import { Pointcloud } from "../../trace/lidar/pointcloud.ts";
import type { RigProperties } from "../../trace/rig.ts";
import { chain, inverse, LIDAR_AXES, linearPart } from "../../trace/utils/frames.ts";
import { quaternionOfMatrix } from "../../trace/utils/rotation.ts";
import { type KittiDrive, readKitti } from "./kitti_files.ts";
import { type TraceOutputOptions, writeTrace } from "./writer.ts";

/** Options of {@linkcode importKitti}. */
export interface KittiOptions extends TraceOutputOptions {
  /** Which camera, from 0 to 3. By default the left colour camera, 2, or else the left grey one. */
  camera?: number;
  /** Whether to cut the pictures so that the principal point is their centre, as VISTA assumes. True by default. */
  crop?: boolean;
  /** Whether to import the lidar, if there is one. True by default. */
  lidar?: boolean;
  /** The poses of an odometry sequence, if they are not at `../../poses/NN.txt`. */
  poses?: PathLike;
}

const RULES = {
  camera: integer(0, 3),
  crop: BOOLEAN,
  lidar: BOOLEAN,
  poses: ANYTHING,
  flow: BOOLEAN,
  overwrite: BOOLEAN,
};

/** How high KITTI's cameras are, in metres. */
const CAMERA_HEIGHT = 1.65;

function readPicture(path: string): NdArray<"uint8"> {
  using reader = new VideoReader(path);
  return reader.read(0);
}

function readSweep(path: string): Pointcloud {
  const bytes = readBytes(path, "a sweep");
  if (bytes.length % 16 !== 0) {
    throw new FileError(`Cannot read a sweep from "${path}": it is cut short, since each point has 16 bytes.`);
  }
  const points = new NdArray<"float32">(new Float32Array(bytes.slice().buffer)).reshape([bytes.length / 16, 4]);
  return new Pointcloud(points.slice(":", ":3"), points.slice(":", 3).mul(255));
}

/** The first pixel and the length of the longest run, of a multiple of `unit` pixels, whose centre is `centre`. */
function centred(centre: number, side: number, unit: number): [start: number, length: number] {
  const length = unit * Math.floor(2 * Math.min(centre, side - 1 - centre) / unit);
  return [Math.round(centre + 0.5 - length / 2), length];
}

function lidarRig({ projection: p, lidarToCamera }: KittiDrive, params: Calibration): RigProperties {
  // The projection's last column is the intrinsic matrix times the shift from camera 0 to this one.
  const shift = [1, 0, 0, (p[3] - p[2] * p[11]) / p[0], 0, 1, 0, (p[7] - p[6] * p[11]) / p[5], 0, 0, 1, p[11]];
  const m = chain(new CameraParams({ params }).lens.mount, shift, lidarToCamera(), inverse(LIDAR_AXES));
  const rounded = (values: number[]) => values.map((value) => Number(value.toFixed(7)));
  return {
    yaw_fov: [-180, 180],
    pitch_fov: [-25, 6],
    position: rounded([m[3], m[7], m[11]]),
    quaternion: rounded(quaternionOfMatrix(linearPart(m))),
  };
}

/** Writes a KITTI raw drive (synced and rectified) or odometry sequence as a trace, and returns its folder. */
export async function importKitti(source: PathLike, out: PathLike, options: KittiOptions = {}): Promise<string> {
  checkByRules("import a KITTI drive", options, RULES);
  const drive = readKitti(toPath(source), options.camera, options.poses ? toPath(options.poses) : undefined);
  const { images, motions, projection: [fx, , cx, , , fy, cy] } = drive,
    sweeps = options.lidar === false ? [] : drive.sweeps;
  const first = readPicture(images[0].path), [rows, columns] = first.shape;
  if (!(cx > 1 && cx < columns - 2 && cy > 1 && cy < rows - 2)) {
    throw new FileError(
      `Cannot import "${
        images[0].path
      }": it is ${columns}×${rows}, which does not fit the calibration's centre, (${cx}, ${cy}).`,
    );
  }
  const [[top, height], [left, width]] = options.crop === false
    ? [[0, rows], [0, columns]]
    : [centred(cy, rows, 1), centred(cx, columns, 2)];
  const camera = { width, height, fx, fy, cx: cx - left, cy: cy - top, position: [0, CAMERA_HEIGHT, 0] };
  const layout = { camera, frameRate: 10, lidar: sweeps.length > 0 ? lidarRig(drive, camera) : undefined };
  return await writeTrace(out, layout, options, (writer) => {
    for (const motion of motions) writer.addMotion(...motion);
    for (const { path, time } of withProgress(images, "Pictures")) {
      const picture = readPicture(path);
      if (`${picture}` !== `${first}`) {
        throw new FileError(`Cannot import "${path}": it is not ${columns}×${rows}, as the first picture is.`);
      }
      writer.addFrame(time, picture.slice(`${top}:${top + height}`, `${left}:${left + width}`));
    }
    for (const { path, time } of withProgress(sweeps, "Sweeps")) writer.addSweep(time, readSweep(path));
  });
}
