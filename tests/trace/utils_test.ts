import assert from "node:assert/strict";
import { ArgumentError, NdArray, Random, trace } from "../../mod.ts";
import { decodeFlow, encodeFlow } from "../../lib/trace/utils/flow.ts";
import { assertClose } from "../close.ts";
import { STREET_CAMERA, streetView } from "./fixtures.ts";

Deno.test("Euler angles of every order come back from a quaternion and a matrix as the same rotation", () => {
  const random = new Random(1), orders = "xyz xzy yxz yzx zxy zyx xyx xzx yxy yzy zxz zyz".split(" ");
  for (const seq of [...orders, ...orders.map((order) => order.toUpperCase())]) {
    for (const middle of [0, Math.PI / 2, -Math.PI / 2, Math.PI, random.uniform(-3, 3), random.uniform(-3, 3)]) {
      const angles = [random.uniform(-3, 3), middle, random.uniform(-3, 3)], { data } = trace.rot2mat(angles, { seq });
      assertClose(
        trace.rot2mat(trace.quat2euler(trace.euler2quat(angles, { seq }), { seq }), { seq }).data,
        data,
        1e-6,
        `${seq} ${angles}`,
      );
      const motion = trace.vec2mat([1, 2, 3], angles);
      assertClose(trace.vec2mat(...trace.mat2vec(trace.SE3Inv(trace.SE3Inv(motion)))).data, motion.data, 1e-6);
    }
  }
});

Deno.test("headings are never folded, and angles lose every turn", () => {
  assertClose(trace.computeRelativeLatlongyaw([1, 2, 2], [0, 0, 0]), [1, 2, 2]);
  assertClose(trace.pi2pi(100), 100 - 32 * Math.PI);
  const at = (yaw: number, x = 0) =>
    trace.agent2poly({
      egoDynamics: new trace.StateDynamics({ yaw, x }),
      humanDynamics: new trace.StateDynamics(),
      length: 5,
      width: 2,
    });
  assert(at(2.5).contains([-1.2, -1.6]) && !at(2.5).contains([-1.2, 1.6]));
  assert(at(0).intersects(at(0, 1.9)) && !at(0).intersects(at(0, 2.1)));
});

Deno.test("bounds hold during a step, and a copy keeps them", () => {
  const braking = new trace.StateDynamics({ speed: 1, speedBound: [0, 30], wheelBase: 3.5 }).copy();
  for (let step = 0; step < 3; step++) braking.step(0, -4, 0.5);
  assertClose(braking.numpy(), [0, 0.125, 0, 0, 0], 1e-6);
  assert.deepEqual([braking.speedBound, braking.wheelBase], [[0, 30], 3.5]);
});

Deno.test("a flow survives its picture, and resizing keeps a direction that crosses red", () => {
  const random = new Random(2),
    flow = NdArray.zeros([8, 8, 2]).map(() => random.uniform(-5, 5)),
    { image, longest } = encodeFlow(flow);
  assertClose(decodeFlow(image, [0, longest], 0).data, flow.data, 0.16);
  assertClose(trace.img2flow([[[0, 20, 255], [20, 0, 255]]], [0, 10], { flowSize: [1, 3] }).slice(0, 1).data, [
    9.976,
    0,
  ], 0.01);
  assert(trace.flowBackwarp(image, NdArray.zeros([8, 8, 2]), { usePytorch: true }).equals(image));
});

Deno.test("estimateFlow finds a shift to a fifth of a pixel", () => {
  const random = new Random(3), noise = NdArray.zeros([24, 32, 2]).map(() => random.uniform(0, 255));
  const picture = trace.img2flow(
    NdArray.stack([noise.slice("...", 0), noise.slice("...", 1), NdArray.full([24, 32], 255)], 2),
    [0, 100],
    { flowSize: [96, 128] },
  ).slice("...", 0).add(128);
  const moved = trace.flowBackwarp(picture, NdArray.zeros([96, 128, 2]).add(NdArray.from([-5.5, 2])));
  const inner = trace.estimateFlow(picture, moved).slice("16:80", "16:112");
  assert(inner.sub(NdArray.from([5.5, -2])).map(Math.abs).mean() < 0.2);
});

Deno.test("wrong shapes and values are refused by name", () => {
  const [image, depth] = streetView([0, 0, 0]), flow = NdArray.zeros([3, 3, 2]);
  const synthesis = new trace.ViewSynthesis(new trace.CameraParams({ params: STREET_CAMERA }));
  const synthesise = (camera_front: NdArray, options = {}) =>
    synthesis.synthesize([0, 0, 0], [0, 0, 0], { camera_front }, options);
  const cases: [() => unknown, RegExp][] = [
    [() => trace.rot2mat([0, NaN, 0]), /Euler angles: expected 3 finite/],
    [() => trace.rot2mat([0, 0, 0], "zyx" as never), /options object/],
    [() => trace.SE3Inv([[1, 0], [0, 1]]), /4×4/],
    [() => trace.flowBackwarp(image, flow), /must agree/],
    [() => trace.img2flow(flow, [0, 1]), /\(H, W, 3\)/],
    [() => new trace.CameraParams(), /rigPath/],
    [() => new trace.CameraParams({ params: { width: 4 } as never }), /"height" is missing/],
    [() => new trace.Pointcloud(NdArray.zeros([3, 4])), /x, y and z/],
    [() => new trace.Pointcloud([[1, 2, 3, 0], [4, 5, 6, 0], [7, 8, 9, 0]]), /x, y and z/],
    [() => new trace.CameraParams({ params: { ...STREET_CAMERA, quaterion: [] } as never }), /mean "quaternion"/],
    [() => synthesise(image.mul(1 / 255)), /levels from 0 to 255/],
    [() => synthesise(image, { depth: { camera_frnt: depth } }), /"depth" by camera \("camera_front"\).*"camera_frnt"/],
    [() => trace.drawRangeImage(depth, { width: 0 }), /at least 1 as width/],
  ];
  for (const [call, message] of cases) {
    assert.throws(call, (error) => error instanceof ArgumentError && message.test(error.message), `${message}`);
  }
});
