import assert from "node:assert/strict";
import { LaneletEnv, MetaDriveEnv, ScenarioEnv } from "../../mod.ts";
import { HANDS, type Hands, padAction } from "../../lib/policies/manual_control.ts";
import { assertClose } from "../close.ts";
import "../display/live/watch.ts";

const MANUAL = {
  log_level: "ERROR",
  physics: "planar",
  manual_control: true,
  force_render_fps: 1e6,
  height_scale: 0,
} as const;
const manualTest = (name: string, fn: () => void) =>
  Deno.test({ name, sanitizeOps: false, sanitizeResources: false, fn });

/** Takes some steps with the hands held so, and returns their results. */
function hold(env: MetaDriveEnv | LaneletEnv | ScenarioEnv, hands: Partial<Hands>, length: number) {
  HANDS.set(env.engine, () => ({ steer: 0, pedal: 0, pad: null, autopilot: false, ...hands }));
  return Array.from({ length }, () => env.step());
}

manualTest("keys move the controls by degrees, and a snapshot holds where they are", () => {
  using env = new MetaDriveEnv({ ...MANUAL, map: "S", traffic_density: 0, controller: "xbox" });
  env.reset();
  const after = (hands: Partial<Hands>, steps: number) => hold(env, hands, steps).at(-1)!.info.action;
  assertClose(after({ steer: 1, pedal: 1 }, 8), [0.32, 0.8], 1e-9);
  const snapshot = env.snapshot();
  assertClose(after({}, 1), [0.07, 0.6], 1e-9);
  env.restore(snapshot);
  assertClose(after({ steer: -1, pedal: -1 }, 1), [0.07, -0.5], 1e-9);
  assertClose(after({ steer: -1, pedal: -1 }, 3), [-0.08, -1], 1e-9);
  assertClose(after({ pad: { axes: [0, 0, 0, 0], triggers: [0, 0.5] } }, 3), [0, 0.5], 1e-9);
});

Deno.test("a pad has a dead zone and triggers, and a wheel's untouched pedal is at rest", () => {
  const action = (controller, axes, triggers = [0, 0]) => padAction(controller, { axes, triggers });
  assertClose(action("xbox", [0.04, 0, 0, -0.04]), [0, 0], 1e-9);
  assertClose(action("xbox", [-1, 0, 0, 1]), [Math.SQRT2 - 1, 1 - Math.SQRT2], 1e-9);
  assertClose(action("xbox", [0, 0, 0, -1], [1, 0.25]), [0, -0.75], 1e-9);
  assertClose(action("steering_wheel", [0.5, 0, -1, 0]), [-0.75, 1], 1e-9);
  assertClose(action("steering_wheel", [-1, 0, 1, -0.5]), [1, -0.75], 1e-9);
});

manualTest("the AI protector keeps a person who drifts towards the kerb on the road", () => {
  const lasted = (use_AI_protector: boolean) => {
    using env = new MetaDriveEnv({
      ...MANUAL,
      map: "SSS",
      traffic_density: 0,
      use_AI_protector,
      random_spawn_lane_index: false,
    });
    env.reset({ seed: 0 });
    const results = [...hold(env, { steer: -1, pedal: 1 }, 13), ...hold(env, { pedal: 1 }, 90)];
    return [
      results.some(({ info }) => info.out_of_road),
      results.some(({ info }) => info.takeover && info.manual_control),
    ];
  };
  assert.deepEqual(lasted(false), [true, false]);
  assert.deepEqual(lasted(true), [false, true]);
});

manualTest("the autopilot drives in a town and in a recorded scenario too", () => {
  for (using env of [new LaneletEnv({ ...MANUAL, traffic_density: 0 }), new ScenarioEnv(MANUAL)]) {
    env.reset({ seed: 0 });
    const results = hold(env, { autopilot: true }, 60);
    assert(results.at(-1)!.info.episode_reward > 5 && results.every(({ info }) => !info.out_of_road));
  }
});
