/** Every reader of users' files, each with a sample from `tests/fixtures`. */
import { cpSync, mkdirSync } from "node:fs";
import { basename, dirname, join } from "node:path";
import { fileURLToPath } from "node:url";
import * as roadbook from "../../mod.ts";
import { readKitti } from "../../lib/datasets/trace/kitti_files.ts";
import { readMotionLog } from "../../lib/datasets/trace/motion_log.ts";
import { skimPickleKeys } from "../../lib/formats/pickle/keys.ts";
import { labelledFrames } from "../../lib/trace/trace_folder.ts";
import { FAST } from "../envs/play.ts";

export const FIXTURES = fileURLToPath(new URL("../fixtures", import.meta.url));

/** Reads a file, uses what it holds, and gives that as plain data. */
type Read = (path: string) => unknown;

/** What some steps of an env observe. */
function played(Env, config: object, action = [0, 1]) {
  using env = new Env({ ...FAST, ...config });
  const first = env.reset({ seed: 0 }).obs;
  const steps = [0, 1].map(() => env.step(action)).map(({ obs, reward }) => [obs, reward]);
  return [first, steps, env.engine.actors.map(({ x, y, headingTheta }) => [x, y, headingTheta])];
}

function town(path: string) {
  const cfg = roadbook.loadMapConfig(join(dirname(path), "metadata.json"));
  // A new map each time: the cache of towns goes by a file's size and time, which two quick writes may share.
  const lanelets = roadbook.loadLaneletMap(cfg.laneletPath ?? cfg.name, {
    origin: cfg.laneletMapOrigin,
    strict: false,
  });
  const { stoplines, trafficLightController: lights, leftHandedCoordinates: leftHanded } = cfg;
  const map = new roadbook.TownMap(lanelets, { stoplines, lights, leftHanded });
  return [
    [cfg.center, lanelets.errors, lights?.toJson(), map.stopPoints.map(({ id, kind, x, y }) => [id, kind, x, y])],
    map.scenery.lines.map(({ style, colour, points }) => [style, colour, points.length]),
    roadbook.roadMeshFromLaneletMap(lanelets).verts,
    played(roadbook.LaneletEnv, { map, agent_policy: "IDMPolicy" }),
  ];
}

function trace(path: string) {
  const trace = new roadbook.trace.Trace(dirname(path)), times = trace.timesOf("camera_front");
  return [trace.goodTimestamps, Array.from(times, (time) => [trace.fSpeed(time), trace.fCurvature(time)])];
}

function rig(rigPath: string) {
  const camera = new roadbook.trace.CameraParams({ rigPath, name: "camera_front" });
  return [camera.lens, camera.getRoi(), camera.getDistortion()];
}

/** A mesh keeps a vertex that its file gives as NaN, as TorchDriveSim does. */
const meshData = (mesh) => ({ ...mesh.serialize(), verts: mesh.verts.map((value) => value || 0) });

function kitti(path: string) {
  mkdirSync(join(dirname(path), "image_2"), { recursive: true });
  for (const frame of [0, 1, 2]) Deno.writeTextFileSync(join(dirname(path), "image_2", `${frame}.png`), "");
  const drive = readKitti(dirname(path), undefined, undefined);
  return [drive.images.map(({ time }) => time), drive.motions, drive.projection, drive.lidarToCamera()];
}

const car: Read = (path) => new roadbook.trace.MeshLib(dirname(path)).tmeshes;

export const READERS: Record<string, [sample: string, read: Read]> = {
  config: ["inputs/config.json", (path) => played(roadbook.MetaDriveEnv, roadbook.loadConfig(path))],
  osm: ["v1/town/town.osm", town],
  metadata: ["v1/town/metadata.json", town],
  stoplines: ["v1/town/town_stoplines.json", town],
  lights: ["v1/town/town_traffic_light_controller.json", town],
  recording: ["v1/recording.json", (path) => played(roadbook.MetaDriveEnv, { replay_episode: path })],
  driver: [
    "v1/driver.npz",
    (expert_driver) =>
      played(roadbook.MetaDriveEnv, { map: "S", traffic_density: 0, agent_policy: "ExpertPolicy", expert_driver }),
  ],
  mesh_json: ["v1/mesh.json", (path) => meshData(roadbook.BirdviewMesh.load(path))],
  mesh_pickle: ["v1/mesh.pkl", (path) => meshData(roadbook.BirdviewMesh.unpickle(path))],
  scenario: [
    "v1/scenarios/sd_roadbook_v1_junction.pkl",
    (path) => played(roadbook.ScenarioEnv, { data_directory: path, num_scenarios: 1 }),
  ],
  summary: ["v1/scenarios/dataset_summary.pkl", (path) => [
    new roadbook.ScenarioDataset(path).files.map((file) => basename(file)),
    skimPickleKeys(path),
  ]],
  rig: ["v1/trace/params.xml", rig],
  clock: ["v1/trace/camera_front.csv", trace],
  speed: ["v1/trace/speed.csv", trace],
  imu: ["v1/trace/imu.csv", trace],
  motion_log: ["inputs/motion.csv", (path) => readMotionLog(path, {})],
  labels: ["inputs/video_labels.csv", (path) => labelledFrames(dirname(path), Float64Array.of(0, 0.5, 1), ["day"])],
  kitti_calibration: ["inputs/kitti/calib.txt", kitti],
  kitti_poses: ["inputs/kitti/poses.txt", kitti],
  kitti_times: ["inputs/kitti/times.txt", kitti],
  obj: ["inputs/car.obj", car],
  mtl: ["inputs/car.mtl", car],
  texture: ["inputs/paint.png", car],
};

/** A copy of a reader's sample and of the files beside it, in a folder whose name has a space and an accent. */
export function copyOf(reader: string) {
  const [sample, read] = READERS[reader], folder = Deno.makeTempDirSync({ prefix: "données d'essai " });
  cpSync(join(FIXTURES, dirname(sample)), folder, { recursive: true });
  const path = join(folder, basename(sample)), bytes = Deno.readFileSync(path);
  return {
    folder,
    path,
    bytes,
    /** What the reader makes of this content in the sample's place. */
    read(content: Uint8Array | string = bytes): unknown {
      Deno.writeFileSync(path, typeof content === "string" ? new TextEncoder().encode(content) : content);
      return read(path);
    },
    [Symbol.dispose]: () => Deno.removeSync(folder, { recursive: true }),
  };
}
