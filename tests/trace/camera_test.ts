import assert from "node:assert/strict";
import { join } from "node:path";
import { NdArray, Random, trace } from "../../mod.ts";
import { VideoWriter } from "../../lib/formats/video/writer.ts";
import { frameBetween, pairOf } from "../../lib/trace/camera/in_between.ts";
import { rigXml } from "../../lib/trace/rig.ts";
import { assertClose } from "../close.ts";
import {
  BOARD,
  HEIGHT,
  scratchFolder,
  sharedStreet,
  STREET_CAMERA,
  streetCopy,
  streetView,
  writeStreet,
} from "./fixtures.ts";
import { psnr } from "./quality.ts";

const MIDDLE = [8, 14, 56, 82];

async function viewFrom(
  folder: string,
  pose: trace.LatLongYaw,
  config: Partial<trace.CameraConfig> = {},
  time = 100.4,
) {
  using world = await trace.World.open([folder]);
  const car = world.spawnAgent(), camera = car.spawnCamera(config);
  car.reset(0, 0, 4);
  car.relativeState.update(...pose);
  return camera.capture(time);
}

Deno.test("flat ground is right on the road, and lidar and supplied depth are right on the walls too", async () => {
  const [truth] = streetView([0.7, 4.5, 0.06]), scores: Record<string, number[]> = {};
  for (const depth_mode of Object.values(trace.DepthModes)) {
    const view = await viewFrom(await sharedStreet(), [0.7, 0.5, 0.06], { depth_mode });
    scores[depth_mode] = [psnr(view, truth, [44, 30, 60, 66]), psnr(view, truth, MIDDLE)];
  }
  const { FAR, FIXED_PLANE, LIDAR, INPUT_DISP } = scores, report = JSON.stringify(scores);
  assert(FAR[0] < 20 && [FIXED_PLANE, LIDAR, INPUT_DISP].every(([road]) => road > 33), report);
  assert(FIXED_PLANE[1] < 27 && LIDAR[1] > 30 && INPUT_DISP[1] > 33, report);
});

Deno.test("the homographies of flat ground draw what a sheet at the same depths draws, for any mount", () => {
  const random = new Random(4),
    [camera_front] = streetView([0, 0, 0]),
    within = (most: number) => random.uniform(-most, most);
  for (let run = 0; run < 8; run++) {
    const quaternion = trace.euler2quat([within(0.2), within(0.3), within(0.2)]);
    const synthesis = new trace.ViewSynthesis(
      new trace.CameraParams({ params: { ...STREET_CAMERA, cx: 47 + within(8), quaternion } }),
    );
    const [same, depth] = synthesis.synthesize([0, 0, 0], [0, 0, 0], { camera_front });
    assert(same.sub(camera_front).map(Math.abs).max() <= 1);
    const move = [[within(0.5), within(0.1), -0.5], [within(0.02), within(0.02), within(0.02)], {
      camera_front,
    }] as const;
    const [flat, depths] = synthesis.synthesize(...move),
      [sheet] = synthesis.synthesize(...move, { depth: { camera_front: depth } });
    // About the horizon one cell of the sheet spans many metres, and is itself not exact.
    const near = depths.map((metres) => Number(metres > 0 && metres < 10)).reshape([64, 96, 1]);
    assert(near.sum() > 500 && psnr(flat.mul(near), sheet.mul(near), MIDDLE) > 48);
  }
});

Deno.test("the depth is the new view's, the arguments are left alone, and what is out of sight is black", () => {
  const synthesis = new trace.ViewSynthesis(new trace.CameraParams({ params: STREET_CAMERA })),
    trans = [0, 0.5, 0],
    rot = [0, 0, 0];
  const imgs = { camera_front: NdArray.full([4, 4, 3], 99, "uint8") },
    [, depth] = synthesis.synthesize(trans, rot, imgs);
  assertClose(depth.get(51, 48), (HEIGHT + 0.5) * 60 / 19.5, 1e-3);
  assert.deepEqual([trans, rot], [[0, 0.5, 0], [0, 0, 0]]);
  assert.deepEqual(synthesis.synthesize(trans, [0, Math.PI, 0], imgs).map((each) => each.max()), [0, 0]);
  assert.throws(
    () => synthesis.synthesize(trans, rot, { camera_back: imgs.camera_front }),
    /"camera_back".*"camera_front"/,
  );
});

Deno.test("cropping moves the centre and the region with the corner", () => {
  const camera = new trace.CameraParams({ params: { ...STREET_CAMERA, roi: [30, 20, 60, 80] } });
  camera.crop(10, 6, 62, 90);
  assert.deepEqual([camera.getK().get(0, 2), camera.getK().get(1, 2), camera.getRoi({ axis: "xy" })], [41.5, 21.5, [
    14,
    20,
    74,
    50,
  ]]);
  assert.throws(() => camera.crop(0, 0, 53, 10), /within 52 rows/);
});

Deno.test("a second camera fills in what the first never saw", async () => {
  using folder = await streetCopy();
  {
    using video = new VideoWriter(join(folder.path, "camera_left.mp4"), { width: 96, height: 64, frameRate: 10 });
    for (let frame = 0; frame < 16; frame++) video.write(streetView([0, frame, 0], 0.8)[0]);
  }
  Deno.copyFileSync(join(folder.path, "camera_front.csv"), join(folder.path, "camera_left.csv"));
  const left = { ...STREET_CAMERA, quaternion: trace.euler2quat([0, 0.8, 0]) };
  const cameras = Object.entries({ camera_front: STREET_CAMERA, camera_left: left }).map(([name, properties]) => ({
    kind: "camera" as const,
    name,
    properties,
  }));
  Deno.writeTextFileSync(join(folder.path, "params.xml"), rigXml(cameras));
  const [truth] = streetView([0, 4, 0.5]);
  assert(psnr(await viewFrom(folder.path, [0, 0, 0.5]), truth, MIDDLE) > 33);
  assert.equal((await viewFrom(folder.path, [0, 0, 0.5], { source_cameras: [] })).slice(":", ":20").max(), 0);
});

Deno.test("recorded flow carries the walls on between two frames", async () => {
  using folder = scratchFolder();
  const [truth] = streetView([0, 4.45, 0]), walls = [10, 4, 40, 30];
  const flowing = psnr(
    await viewFrom(await writeStreet(folder.path, { frames: 7, flow: true }), [0, 0, 0], {}, 100.445),
    truth,
    walls,
  );
  const still = psnr(await viewFrom(await sharedStreet(), [0, 0, 0], {}, 100.445), truth, walls);
  assert(flowing > still + 4, `${flowing} dB against ${still}`);
});

Deno.test("a virtual object stands on the ground, is recoloured, and is hidden by what the lidar saw", async () => {
  using world = await trace.World.open([await sharedStreet()]);
  const car = world.spawnAgent();
  car.reset(0, 0, 0);
  const show = (config: Partial<trace.CameraConfig>, pose: number[]) => {
    const camera = new trace.Camera(car, config);
    camera.updateSceneObject("board", BOARD, pose);
    const image = camera.capture(100);
    camera.close();
    return { image, reds: image.slice("...", 1).map((green) => Number(green === 0)).sum(), depth: camera.depth! };
  };
  const plain = show({ recoloring_factor: 0 }, [0, 10, 0]);
  assert.equal(plain.reds, 12 * 18);
  assertClose(plain.depth.get(32, 48), 10, 1e-4);
  assertClose(show({}, [0, 10, 0]).image.slice(32, 48).data, [165, 65, 65], 6);
  assert(show({ recoloring_factor: 0 }, [8, 14, 0]).reds > 50);
  assert.equal(show({ recoloring_factor: 0, depth_mode: "LIDAR" }, [8, 14, 0]).reds, 0);
});

Deno.test("frames in between, made in whole numbers, are biinterp's within two levels", () => {
  const random = new Random(6), [first, second] = [0, 1].map((along) => streetView([0, along, 0])[0]);
  const [forward, backward] = [0, 1].map(() => NdArray.zeros([64, 96, 2]).map(() => random.uniform(-5, 5)));
  for (const t of [0, 0.3, 0.9, 1]) {
    const error = frameBetween(pairOf([first, second], [forward, backward]), t).sub(
      trace.biinterp(first, second, forward, backward, t, 0, 1),
    );
    assert(error.slice("6:58", "6:90").map(Math.abs).max() <= 2, `at ${t}`);
  }
});
