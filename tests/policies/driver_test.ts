import assert from "node:assert/strict";
import { join } from "node:path";
import { driverArrays, FEATURES, writeFeatures } from "../../lib/cli/driver/features.ts";
import { Learner } from "../../lib/cli/driver/learner.ts";
import { Ppo } from "../../lib/cli/driver/ppo.ts";
import { encodeNpz } from "../../lib/formats/npz.ts";
import { ExpertPolicy, FileError, loadExpert, MetaDriveEnv, NdArray, Random } from "../../mod.ts";
import { playSeeds } from "./endings.ts";

const PLANAR = { physics: "planar", log_level: "ERROR" } as const;

function withFile(bytes: Uint8Array, use: (path: string) => void): void {
  const folder = Deno.makeTempDirSync(), path = join(folder, "driver.npz");
  try {
    Deno.writeFileSync(path, bytes);
    use(path);
  } finally {
    Deno.removeSync(folder, { recursive: true });
  }
}

Deno.test("the bundled driver arrives on most unseen seeds, on both kinds of physics", () => {
  assert(playSeeds(200, 30, { physics: "planar" }).arrive_dest! >= 21);
  assert(playSeeds(300, 5, { physics: "rapier" }).arrive_dest! >= 3);
});

Deno.test("it is what loadExpert(), ExpertPolicy and the AI protector use by default", () => {
  const drive = (config: object, act: (env: MetaDriveEnv) => number[] | undefined) => {
    using env = new MetaDriveEnv({ ...PLANAR, ...config });
    env.reset();
    for (let i = 0; i < 50; i++) env.step(act(env));
    return env.agent.position;
  };
  const driver = loadExpert(), direct = drive({}, (env) => driver(env.agent));
  assert(direct[0] > 15);
  assert.deepEqual(drive({ agent_policy: ExpertPolicy }, () => undefined), direct);
  // The protector takes over from the second step.
  const guarded = drive({ use_AI_protector: true, save_level: 1 }, () => [1, -1]);
  assert.deepEqual(guarded, drive({}, (env) => env.episodeStep > 0 ? driver(env.agent) : [1, -1]));
});

Deno.test("a learner's gradient is the slope of its output", () => {
  const random = new Random(0), learner = new Learner([8, 4, 12, 4], 4, random);
  const noise = (length: number) => Float32Array.from({ length }, () => random.normal());
  const input = noise(32), error = noise(16);
  learner.layers[2].kernel.set(noise(48));
  const loss = () => learner.forward(input, 4).reduce((sum, value, i) => sum + value * error[i], 0);
  loss();
  learner.backward(error, 4);
  for (const { kernel, kernelGradient, bias, biasGradient } of learner.layers) {
    for (const [values, gradient] of [[kernel, kernelGradient], [bias, biasGradient]]) {
      values.forEach((value, i) => {
        const [low, high] = [-1e-2, 1e-2].map((change) => (values[i] = value + change, loss()));
        values[i] = value;
        assert(Math.abs((high - low) / 2e-2 - gradient[i]) < 1e-2, `${(high - low) / 2e-2} against ${gradient[i]}`);
      });
    }
  }
});

Deno.test("a trained policy acts from its file as it did on its features", () => {
  const ppo = new Ppo(0), { policy } = ppo, before = policy.layers[0].kernel.slice();
  ppo.round(0);
  assert.notDeepEqual(policy.layers[0].kernel, before);
  using env = new MetaDriveEnv({
    ...PLANAR,
    map: "CX",
    traffic_density: 0.3,
    vehicle_config: { lidar: { num_others: 4 } },
  });
  withFile(encodeNpz(driverArrays(policy)), (path) => {
    const saved = loadExpert(path), bundled = loadExpert(), features = new Float32Array(4 * FEATURES.length);
    env.reset();
    for (let i = 0; i < 120; i++) {
      writeFeatures(env.step(bundled(env.agent)).obs.data, features, 0);
      const expected = policy.forward(features, 4);
      saved(env.agent).forEach((value, k) => assert(Math.abs(value - expected[k]) < 1e-4));
    }
  });
});

Deno.test("a file that is not a driver is refused, with the reason", () => {
  const arrays = driverArrays(new Learner([FEATURES.length, 4, 4, 4], 4, new Random(0))), whole = encodeNpz(arrays);
  const faults = [
    [whole.subarray(0, 200), /whole \.npz archive/],
    [encodeNpz({ other: NdArray.zeros([1]) }), /fc_1\/kernel" is missing/],
    [encodeNpz({ ...arrays, "default_policy/fc_2/bias": NdArray.full([4], NaN) }), /not finite/],
    [encodeNpz({ ...arrays, "default_policy/fc_1/kernel": NdArray.zeros([259, 4]) }), /should take 275 inputs/],
  ] as const;
  for (const [bytes, message] of faults) {
    withFile(
      bytes,
      (path) =>
        assert.throws(() => loadExpert(path), (error) => error instanceof FileError && message.test(error.message)),
    );
  }
});
