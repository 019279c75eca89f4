import assert from "node:assert/strict";
import { dirname, join } from "node:path";
import { fileURLToPath } from "node:url";
import { importKitti, importVideo, NdArray, trace } from "../../mod.ts";
import { writeAtomically } from "../../lib/core/files.ts";
import { encodePng } from "../../lib/formats/png.ts";
import { assertClose } from "../close.ts";
import { scratchFolder, sharedStreet, streetSweep, streetView } from "./fixtures.ts";
import { psnr } from "./quality.ts";

const namesIn = (folder: string) => [...Deno.readDirSync(folder)].map(({ name }) => name).sort();

/** An odometry sequence of six frames at 10 m/s on a left bend of 50 m. */
function writeSequence(root: string): string {
  const folder = join(root, "sequences", "03"), frames = [0, 1, 2, 3, 4, 5], { xyz } = streetSweep(0);
  const sweep = NdArray.concatenate([xyz, NdArray.full([xyz.shape[0], 1], 0.2)], 1);
  for (const frame of frames) {
    writeAtomically(join(folder, "image_2", `00000${frame}.png`), encodePng(streetView([0, frame, 0])[0]));
    writeAtomically(join(folder, "velodyne", `00000${frame}.bin`), new Uint8Array(sweep.data.buffer));
  }
  const pose = (turn: number, cos = Math.cos(turn), sin = Math.sin(turn)) =>
    [cos, 0, -sin, 50 * (cos - 1), 0, 1, 0, 0, sin, 0, cos, 50 * sin].join(" ");
  writeAtomically(join(folder, "times.txt"), frames.map((frame) => (frame / 10).toExponential(6)).join("\n"));
  writeAtomically(
    join(folder, "calib.txt"),
    "P2: 60 0 45.5 3 0 60 31.5 0 0 0 1 0\nTr: 0 -1 0 0 0 0 -1 -0.1 1 0 0 -0.3\n",
  );
  writeAtomically(join(root, "poses", "03.txt"), frames.map((frame) => pose(frame / 50)).join("\n"));
  return folder;
}

Deno.test("an odometry sequence gets its speed and curvature from its poses, and its lidar's place from its calibration", async () => {
  using folder = scratchFolder();
  writeSequence(folder.path);
  using world = await trace.World.open([await importKitti(folder.path, join(folder.path, "out"))]);
  const [drive] = world.traces,
    car = world.spawnAgent(),
    camera = car.spawnCamera(),
    lidar = car.spawnLidar({ use_synthesizer: false });
  car.reset(0, 0, 2);
  assertClose([drive.fSpeed(0.2), drive.fCurvature(0.2)], [10, 0.02], 1e-3);
  assert(psnr(camera.capture(0.2), streetView([0, 2, 0])[0].slice("1:64", "1:91")) > 35);
  assert.equal(lidar.capture(0.2).intensity.mean(), 51);
  assert.match(Deno.readTextFileSync(drive.paramFile), /"position" Value="0.05, 1.75, 0.3"/);
});

Deno.test("a failed import leaves nothing behind, and replaces nothing", async () => {
  using folder = scratchFolder();
  const sequence = writeSequence(folder.path), out = join(folder.path, "traces", "out");
  await importKitti(sequence, out, { lidar: false });
  const before = namesIn(out);
  await assert.rejects(importKitti(sequence, out), /one already/);
  await assert.rejects(importKitti(sequence, out, { overwrite: "no" as never }), /true or false as overwrite/);
  await assert.rejects(importKitti(sequence, sequence, { overwrite: true }), /something other than a trace/);
  Deno.truncateSync(join(sequence, "velodyne", "000004.bin"), 1001);
  for (const target of [out, `${out}2`]) {
    await assert.rejects(importKitti(sequence, target, { overwrite: true }), /000004.bin.*cut short/);
  }
  assert.deepEqual([namesIn(dirname(out)), namesIn(out)], [["out"], before]);
  Deno.removeSync(join(folder.path, "poses"), { recursive: true });
  await assert.rejects(importKitti(sequence, `${out}2`), /the poses.*03.txt/);
  await assert.rejects(importKitti(dirname(out), `${out}2`), /"oxts".*"times.txt"/);
});

Deno.test("a video's CSV may have any order of columns, units in its header, and a spreadsheet's commas", async () => {
  using folder = scratchFolder();
  const video = join(await sharedStreet(), "camera_front.avi"),
    csv = join(folder.path, "log.csv"),
    out = join(folder.path, "out");
  const load = async (header: string, row: (tenths: number) => string, rows = 16, options = {}) => {
    writeAtomically(csv, [header, ...Array.from({ length: rows }, (_, i) => row(i))].join("\r\n"));
    const drive = new trace.Trace(await importVideo(video, csv, out, { fov: 90, overwrite: true, ...options }));
    return [drive.numOfFrames, drive.segments[0][0], drive.fSpeed(7.5), drive.fCurvature(7.5)];
  };
  const plain = (i: number) => `${7 + i / 10},10,0.2`;
  assertClose(await load("", plain), [15, 7, 10, 0.02]);
  assertClose(
    await load("\ufeffYawRate [deg/s];note;Speed (km/h);time_ms", (i) => `11,45916;a;36,0;${7000 + 100 * i}`),
    [15, 7, 10, 0.02],
    1e-6,
  );
  assertClose(await load("t,v,yaw_rate", plain, 60, { start: 8, speedUnit: "mph" }), [15, 8, 4.4704, 0.2 / 4.4704]);
  const inUnits = (i: number) => `${7000 + 100 * i},36,0.2`;
  assertClose(await load("time (msec),speed (km/hr),yaw_rate", inUnits), [15, 7, 10, 0.02]);
  assertClose(await load("seconds,speed (metres a second),yaw speed", plain), [15, 7, 10, 0.02]);
  await assert.rejects(load("time,speed (knots),yaw_rate", plain), /"speed \(knots\)".*"m\/s", "km\/h"/);
  await assert.rejects(load("time,speed,yaw_rate_mrad_s", plain), /"yaw_rate_mrad_s"/);
  await assert.rejects(load("", plain, 60), /video is shorter than its CSV: 1.5 s against 5.9 s/);
  await assert.rejects(load("time,speed,heading", plain), /one column of yaw rate.*"heading"/);
  await assert.rejects(load("", (i) => `${i / 10},10,12`), /yaw rate on line 2 is 12 rad\/s.*unit/);
  await assert.rejects(load("", plain, 16, { fov: null }), /"fov"/);
  await assert.rejects(load("", (i) => `${i / 10},1,0`), /"[^"]*\/out": the car is not faster/);
  assert.deepEqual(namesIn(folder.path), ["log.csv", "out"]);
});

Deno.test("the commands import from the user's folder, and report faults with no stack", () => {
  using folder = scratchFolder();
  writeSequence(folder.path);
  const run = (...args: string[]) => {
    const config = fileURLToPath(new URL("../../deno.json", import.meta.url));
    const { code, stdout, stderr } = new Deno.Command(Deno.execPath(), {
      args: ["task", "-q", "--config", config, ...args],
      cwd: folder.path,
      env: { INIT_CWD: folder.path },
    }).outputSync();
    return `${code} ${new TextDecoder().decode(code ? stderr : stdout)}`;
  };
  assert.match(run("import-kitti", "sequences/03", "out", "--no-lidar", "--camera", "2"), /^0 Wrote .*out: 5 frames/);
  assert.match(
    run("import-video", "out/camera_front.avi", "out/speed.csv", "again", "--fov", "80"),
    /^1 Cannot read speed and yaw rate.*yaw_rate\.\n$/,
  );
});
