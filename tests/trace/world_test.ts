import assert from "node:assert/strict";
import { join } from "node:path";
import { Random, trace } from "../../mod.ts";
import { assertClose } from "../close.ts";
import { rewrite, scratchFolder, sharedStreet, streetCopy, writeTables } from "./fixtures.ts";

const clock = (frames: number) => Array.from({ length: frames }, (_, frame) => frame / 10);

Deno.test("no path, an empty folder and a wrong path each name what is missing", async () => {
  using folder = scratchFolder();
  await assert.rejects(trace.World.open([]), /no trace path/);
  await assert.rejects(trace.World.open([folder.path]), /empty.*"speed.csv", "imu.csv", "camera_front.csv"/);
  await assert.rejects(trace.World.open([join(folder.path, "nowhere")]), /nowhere.*no such folder/);
  Deno.mkdirSync(join(folder.path, "drive"));
  writeTables(join(folder.path, "drive"), clock(5), 1);
  await assert.rejects(trace.World.open(folder.path), /"drive" inside it is a trace/);
  await assert.rejects(trace.World.open(join(folder.path, "drive")), /not faster than 2.5/);
});

Deno.test("a trace with no label file drives, and a display with no sensors shows the lane and the car", async () => {
  using folder = scratchFolder();
  using world = await trace.World.open([writeTables(folder.path, clock(40))]);
  const car = world.spawnAgent();
  assert.throws(() => car.stepDynamics([0, 10]), /reset\(\) first/);
  assert.match(Deno.inspect(car), /no sensors, not yet reset/);
  car.reset(0, 0, 5);
  const picture = new trace.Display(world).render();
  assert.deepEqual(picture.shape, [200, 100, 3]);
  assert.deepEqual([picture.slice(150, 50).toList(), picture.slice(50, 44).toList()], [[70, 200, 120], [84, 88, 98]]);
});

Deno.test("labels pick the frames, and every gap starts a segment", () => {
  using folder = scratchFolder();
  const rows = clock(20).map((time, frame) =>
    `${time},${frame >= 6 && frame < 10 ? "night" : "day"},dry,local,stable,north,`
  );
  Deno.writeTextFileSync(join(writeTables(folder.path, clock(20)), "video_labels.csv"), rows.join("\n"));
  const open = (light: string) =>
    new trace.Trace(folder.path, { labels: [light, ...Array(5).fill(".*")] }).goodFrames.camera_front;
  assert.deepEqual(open("day").map((run) => [run[0], run.at(-1)]), [[0, 5], [10, 18]]);
  assert.throws(() => open("dusk"), /no row of video_labels.csv matches/);
  assert.throws(() => open("("), /regular expressions/);
  rewrite(folder.path, "video_labels.csv", (text) => text.replace(/^0/, "n/a"));
  assert.throws(() => open("day"), /starts with "n\/a", not a time/);
});

Deno.test("a car turns at the curvature asked for with any wheel base, at any speed, and its time follows its place", async () => {
  using folder = scratchFolder();
  using world = await trace.World.open([writeTables(folder.path, clock(200), 25, 0.25)]);
  const car = world.spawnAgent({ wheel_base: 3.6 }), random = new Random(0);
  car.reset(0, 0, 0);
  for (let driven = 0; driven < 400;) {
    const speed = random.uniform(0, 40);
    car.stepDynamics([0.01, speed], { dt: 0.05 });
    driven += speed * 0.05;
    assertClose(car.timestamp, driven / 25, 1e-4);
    const [x, y] = car.egoDynamics.numpy();
    assertClose(Math.hypot(x + 100, y), 100, 1e-6);
  }
  assert.throws(() => car.stepDynamics([NaN, 1]), /\[curvature, speed\]/);
  assert.throws(() => car.stepDynamics([0, 1], { dt: -0.1 }), /at least 0 as dt/);
  assert.throws(() => car.reset(0, 0, 199), /frame 199.*0 to 198/);
});

Deno.test("a seed fixes the starting places, and the default mode favours bends", async () => {
  using folder = scratchFolder();
  writeTables(folder.path, clock(100));
  rewrite(folder.path, "imu.csv", (text) => text.replace(/^(5(\.\d)?,.*),0$/gm, "$1,0.5"));
  const inBend = async (reset_mode: "default" | "uniform", seed: number) => {
    using world = await trace.World.open([folder.path], { reset_mode });
    world.setSeed(seed);
    return Array.from({ length: 100 }, () => world.sampleNewLocation()[2]).filter((frame) => frame >= 50 && frame < 60);
  };
  assert.deepEqual(await inBend("default", 1), await inBend("default", 1));
  assert.notDeepEqual(await inBend("default", 1), await inBend("default", 2));
  assert((await inBend("default", 1)).length > 70 && (await inBend("uniform", 1)).length < 25);
});

Deno.test("a user's sensor is reset, captured and shown the other cars", async () => {
  class Radar extends trace.BaseSensor<string> {
    log: string[] = [];
    override reset() {
      this.log = ["reset"];
    }
    override updateSceneObject(name: string, mesh: trace.ObjectMesh | null, pose: trace.Vec) {
      this.log.push(`${name} ${mesh && (pose as number[]).map(Math.round)}`);
    }
    capture(timestamp: number) {
      return `${this.log.join("; ")} at ${timestamp}`;
    }
  }
  using world = await trace.World.open([await sharedStreet()]);
  const [car, other] = [world.spawnAgent(), world.spawnAgent()];
  car.attach(new Radar(car));
  assert.throws(() => car.attach(new Radar(car)), /second sensor named "Radar"/);
  other.mesh = new trace.MeshLib().tmeshes[0];
  other.reset(0, 0, 9, { initialDynamicsFn: (_x, ...rest) => [2, ...rest] });
  car.reset(0, 0, 5);
  other.mesh = null;
  car.stepSensors();
  assert.deepEqual(car.observations, { Radar: "reset; car1 2,4,0; car1 null at 100.5" });
});

Deno.test("a short video, a time outside the trace, an unknown camera and a bad rig each name the cause", async () => {
  using folder = await streetCopy();
  const carIn = async () => (await trace.World.open([folder.path])).spawnAgent();
  const car = await carIn(), sensors = [car.spawnCamera(), car.spawnLidar(), car.spawnEventCamera({ size: [8, 8] })];
  car.reset(0, 0, 0, { stepSensors: false });
  for (const sensor of sensors) {
    for (const time of [99, 102, NaN]) assert.throws(() => sensor.capture(time), /outside the trace.*100 to 101.5/);
  }
  car.parent.close();
  assert.throws(() => car.spawnCamera({ name: "camera_frnt" }), /"camera_frnt".*Did you mean "camera_front"/);
  assert.throws(() => car.spawnLidar({ name: "velodyne" }), /lidar "velodyne".*"lidar_3d"/);
  assert.throws(() => car.spawnEventCamera({ name: "dvs" }), /"dvs".*only "camera_front"/);
  assert.throws(() => car.spawnEventCamera({ use_synthesizer: false }), /Prophesee \.raw.*out of Roadbook's scope/);
  assert.throws(() => car.spawnCamera({ depht_mode: "FAR" } as object), /Did you mean "depth_mode"/);

  rewrite(folder.path, "camera_front.csv", (text) => `${text}16,101.6\n17,101.7\n`);
  const long = await carIn();
  long.spawnCamera();
  assert.throws(() => long.reset(0, 0, 0), /shorter than its CSV. It has 16 frames, and camera_front.csv lists 18/);
  rewrite(folder.path, "params.xml", (text) => text.replace('"fx" Value="60"', '"fx" Value="60,500"'));
  assert.throws(() => long.spawnCamera(), /params.xml.*"fx" is "60,500"/);
  rewrite(folder.path, "camera_front.csv", (text) => text.replace(/^3,.*\n/m, ""));
  await assert.rejects(carIn(), /line 5 is frame 4, where frame 3 is due/);
});

Deno.test("only frames that the logs of speed and yaw rate reach are driven", () => {
  using folder = scratchFolder();
  writeTables(folder.path, clock(100));
  rewrite(folder.path, "speed.csv", (text) => text.split("\n").slice(0, 32).join("\n"));
  assert.deepEqual(new trace.Trace(folder.path).segments.map((times) => [times[0], times.at(-1)]), [[0, 4]]);
  rewrite(folder.path, "camera_front.csv", (text) => text.replace(/,(?=\d)/g, ",170000000"));
  assert.throws(() => new trace.Trace(folder.path), /frames run from 1700000000 .* from 0 to 3. .*one clock/);
});

Deno.test("a sensor that stops early gets a warning when it is spawned, and a second camera just drops out", async () => {
  using folder = await streetCopy();
  const shorten = (name: string) => rewrite(folder.path, name, (text) => text.split("\n").slice(0, 7).join("\n"));
  for (const end of ["avi", "csv"]) {
    Deno.copyFileSync(join(folder.path, `camera_front.${end}`), join(folder.path, `camera_left.${end}`));
  }
  rewrite(
    folder.path,
    "params.xml",
    (text) => text.replace(/<CAMERA[^]*<\/CAMERA>/, (one) => one + one.replace("front", "left")),
  );
  ["camera_left.csv", "lidar_3d.csv"].forEach(shorten);
  using world = await trace.World.open([folder.path]);
  const warnings: string[] = [], car = world.spawnAgent();
  world.logger.warning = (message) => void warnings.push(message);
  const camera = car.spawnCamera();
  car.reset(0, 0, 12);
  assert.deepEqual([Object.keys(camera.streams), warnings], [["camera_front", "camera_left"], []]);
  car.spawnLidar();
  assert.match(warnings.join(), /"lidar_3d" runs from 100 to 100.5 s.*100 to 101.4.*master_sensor/);
});
