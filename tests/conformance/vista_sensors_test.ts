import assert from "node:assert/strict";
import { NdArray, RoadbookError, trace } from "../../mod.ts";
import { fillLinear, fillNearest } from "../../lib/trace/lidar/interpolation.ts";
import { Panorama } from "../../lib/trace/lidar/panorama.ts";
import { RangeGrid, samplesFor } from "../../lib/trace/range_grid.ts";
import { sharedPath, sharedTest } from "../shared.ts";
import { assertLike, assertOutcome, type Recorded, recorded } from "./vista.ts";

const GETTERS: Record<string, (camera: trace.CameraParams) => unknown> = {
  height: (camera) => camera.getHeight(),
  width: (camera) => camera.getWidth(),
  K: (camera) => camera.getK(),
  K_inv: (camera) => camera.getKInv(),
  distortion: (camera) => camera.getDistortion(),
  position: (camera) => camera.getPosition(),
  quaternion: (camera) => camera.getQuaternion(),
  yaw: (camera) => camera.getYaw(),
  ground_plane: (camera) => camera.getGroundPlane(),
  roi: (camera) => camera.getRoi(),
  roi_xy: (camera) => camera.getRoi({ axis: "xy" }),
  roi_angle: (camera) => camera.getRoiAngle(),
  roi_points: (camera) => camera.getRoiPoints(),
  roi_dims: (camera) => camera.getRoiDims(),
};

sharedTest("every camera of every rig loads as it stands, with VISTA's values", () => {
  for (const { file, default_camera, cameras } of recorded("sensors").camera_params) {
    const rigPath = sharedPath(file), first = new trace.CameraParams({ rigPath });
    assert.equal(first.name, default_camera);
    assert.throws(() => new trace.CameraParams({ rigPath, name: "camera_rear" }), /"camera_rear".*only "/);
    assert.throws(() => first.getRoi({ axis: "uv" as "xy" }), RoadbookError);
    for (const { name, stages } of cameras) {
      for (const { operations, upstream_bug = "", ...values } of stages) {
        const camera = new trace.CameraParams({ rigPath, name }), bugs: string[] = upstream_bug.split(", ");
        for (const [operation, ...sizes] of operations) camera[operation as "crop"](...sizes as [0, 0, 0, 0]);
        if (bugs.includes("crop")) {
          bugs.push("roi", "roi_points", "roi_dims");
          for (const matrix of [values.K, values.K_inv]) delete matrix[1][2];
        }
        for (const key in values) {
          if (!bugs.includes(key)) {
            assertOutcome(() => GETTERS[key](camera), values[key], `${name} ${operations} ${key}`, 1e-4);
          }
        }
        const pitched = new trace.CameraParams({ rigPath, name, rollAsPitch: true });
        assertLike(
          pitched.getGroundPlane().slice(0, 3),
          values.ground_plane.slice(0, 3),
          `${name}'s ground with rollAsPitch`,
          1e-4,
        );
      }
    }
  }
});

const plain = ({ numPoints, xyz, intensity, x, y, z, dist, yaw, pitch }: trace.Pointcloud) => ({
  num_points: numPoints,
  xyz,
  intensity,
  x,
  y,
  z,
  dist,
  yaw,
  pitch,
});

sharedTest("Pointcloud gives VISTA's values", () => {
  const cases = recorded("sensors").pointcloud, cloud = new trace.Pointcloud(cases.cloud.xyz, cases.cloud.intensity);
  assertLike(plain(cloud), cases.properties, "properties");
  assertLike(plain(cloud.numpy()), cases.numpy_of_tensor_cloud, "numpy");
  assert.deepEqual(trace.Point, cases.Point);
  for (const key in cases.get) assertOutcome(() => cloud.get(key as "x"), cases.get[key], key);
  for (const { xyz, intensity, output } of cases.construct) {
    assertOutcome(() => plain(new trace.Pointcloud(xyz, intensity)), output, `${xyz}`);
  }
  for (const { output, ...motion } of cases.transform.cases) {
    assertOutcome(() => plain(cloud.transform(motion)), output, `${motion.R}`);
  }
  const where = ({ data }: NdArray, test: (value: number) => boolean) => Array.from(data, test);
  const masks: Record<string, boolean[]> = {
    "dist > 2.5": where(cloud.dist, (dist) => dist > 2.5),
    "dist > 100": where(cloud.dist, (dist) => dist > 100),
    "-1 < yaw < 1": where(cloud.yaw, (yaw) => Math.abs(yaw) < 1),
    "pitch > 0": where(cloud.pitch, (pitch) => pitch > 0),
  };
  for (const { select, output } of cases.index) {
    const which = select.index ?? select.indices ?? select.mask ?? masks[select.where] ??
      [select.start, select.stop, select.step].join(":");
    assertOutcome(() => plain(cloud.select(which)), output, JSON.stringify(select));
  }
});

const panoramaOf = (config: Recorded) =>
  new Panorama(config.input_yaw_fov, config.input_pitch_fov, config.yaw_res ?? 0.1, config.pitch_res ?? 0.1);

/** What a grid holds, laid out as VISTA does by its marked bug: one row lower, with the lowest on top. */
function asVista(grid: RangeGrid, { width, height }: Panorama, channel: number): number[][] {
  const image = NdArray.full([height, width], NaN);
  grid.eachCell((column, row, ...values) => image.set([(row + 1) % height, column], values[channel]));
  return image.toList() as number[][];
}

/** The filled pixels of a recorded image. */
function filled(image: (number | null)[][]) {
  return image.flatMap((cells, row) =>
    cells.flatMap((depth, column) => depth === null ? [] : [{ row, column, depth }])
  );
}

function culled(image: (number | null)[][], radius: number, slack: number): number[][] {
  const cells = filled(image), samples = samplesFor(cells.length), kept = new Set<string>();
  const grid = new RangeGrid({ width: image[0].length, height: image.length, wraps: false, riseAt: () => 0 });
  cells.forEach(({ row, column, depth }, i) => [samples.x[i], samples.y[i], samples.depth[i]] = [column, row, depth]);
  grid.scatter(samples);
  grid.cull(radius, slack, Infinity);
  grid.eachCell((column, row) => kept.add(`${row},${column}`));
  return cells.map(({ row, column }) => [row, column]).filter((cell) => !kept.has(`${cell}`));
}

sharedTest("the lidar's projection and culling give VISTA's values", () => {
  const { image_size, pcd2sparse, cull_occlusions, chain } = recorded("sensors").lidar_synthesis;
  for (const { config, width_height } of image_size) {
    const synthesis = new trace.LidarSynthesis(config.input_yaw_fov, config.input_pitch_fov, {
      yawRes: config.yaw_res,
      pitchRes: config.pitch_res,
    });
    assert.deepEqual(synthesis.imageSize.toReversed(), width_height);
  }
  const project = (config: Recorded, cloud: trace.Pointcloud, channel: number) => {
    const panorama = panoramaOf(config), grid = new RangeGrid(panorama);
    grid.scatter({ ...panorama.locate(cloud.xyz.data), value: cloud.intensity.data });
    return asVista(grid, panorama, channel);
  };
  for (const { what, xyz, intensity, depth, intensity_image, upstream_bug } of pcd2sparse.cases) {
    const images = [0, 1].map((channel) => project(pcd2sparse.config, new trace.Pointcloud(xyz, intensity), channel));
    if (!upstream_bug) assertLike(images, [depth, intensity_image], what, 1e-5);
    else if (what.includes("outside")) {
      assert(images.flat(2).every(Number.isNaN), "points outside the view are dropped");
    }
  }
  for (const { culling_r, depth_slack, occluded } of cull_occlusions.cases) {
    assert.deepEqual(culled(cull_occlusions.depth, culling_r, depth_slack), occluded);
  }
  const moved = new trace.Pointcloud(chain.xyz, chain.intensity).transform({
    R: trace.rot2mat(chain.rot),
    trans: chain.trans,
  });
  assertLike(project(chain.config, moved, 0), chain.sparse_depth, "the chain's sparse image", 1e-5);
  assert.deepEqual(culled(chain.sparse_depth, 1, 0.1), chain.occluded);
});

sharedTest("the lidar's plain densifiers and its rays give VISTA's values", () => {
  const { sparse2dense, dense2pcd, chain } = recorded("sensors").lidar_synthesis;
  for (const { what, sparse, method, dense, tied_pixels = [] } of sparse2dense.cases) {
    const cells = filled(sparse), fill = method === "linear" ? fillLinear : fillNearest;
    const image = fill({
      width: 8,
      height: 6,
      cells: Float64Array.from(cells.flatMap(({ row, column }) => [column, row])),
      values: Float32Array.from(cells.flatMap(({ depth }) => [depth, 0])),
    });
    for (const [row, column] of tied_pixels) delete dense[row][column];
    if (dense.raises) assert(image.every((depth) => depth === 0), what);
    else assertLike(new NdArray(image, [6, 8, 2]).slice("...", 0), dense, what, 1e-5);
  }
  const panorama = panoramaOf(dense2pcd.config);
  assertLike(dense2pcd.row_pitch.map((_: number, row: number) => panorama.pitchAt(row)), dense2pcd.row_pitch, "pitch");
  assertLike(
    dense2pcd.column_yaw.map((_: number, column: number) => panorama.yawAt(column)),
    dense2pcd.column_yaw,
    "yaw",
  );
  const back = panorama.locate(NdArray.from(dense2pcd.output.xyz).data),
    rays = filled(dense2pcd.mask).filter(({ depth }) => depth === 1);
  assertLike([...back.depth], rays.map(({ row, column }) => dense2pcd.depth[row][column]), "range", 1e-5);
  assertLike([...back.y], rays.map(({ row }) => row), "row", 1e-4);

  const { input_yaw_fov, input_pitch_fov, yaw_res: yawRes, pitch_res: pitchRes } = chain.config;
  const synthesis = new trace.LidarSynthesis(input_yaw_fov, input_pitch_fov, { yawRes, pitchRes, densifier: "linear" });
  const [, dense] = synthesis.synthesize(chain.trans, chain.rot, new trace.Pointcloud(chain.xyz, chain.intensity));
  const kept = filled(chain.sparse_depth).filter(({ row, column }) =>
    !chain.occluded.some(([r, c]: number[]) => r === row && c === column)
  );
  assertLike(
    kept.map(({ row, column }) => dense.get(row - 1, column, 0)),
    kept.map(({ row, column }) => chain.dense_depth[row][column]),
    "the chain's samples",
    1e-5,
  );
});
