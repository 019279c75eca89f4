import assert from "node:assert/strict";
import { MetaDriveEnv, Random } from "../../mod.ts";
import { boxGap } from "../../lib/geometry/box.ts";
import { BACK_ENDS, drive, FAST, onStraight } from "../envs/play.ts";

for (const physics of BACK_ENDS) {
  Deno.test(`cars never pass through each other, at any speed or angle, on ${physics}`, () => {
    const random = new Random(0);
    for (let trial = 0; trial < 20; trial++) {
      using env = onStraight({ physics });
      const { agent } = env, speed = random.uniform(5, 40), heading = trial % 2 ? Math.PI : random.uniform(-3, 3);
      const other = env.spawn({ position: [30, 3.5], heading, speed: trial % 2 ? speed : 0, policy: null });
      agent.setVelocity([speed, 0]);
      let crashed = false;
      for (let step = 0; step < 50 && !crashed; step++) {
        crashed = env.step([0, 1]).info.crash_vehicle;
        assert(boxGap(agent, other) > -0.8 && agent.x < other.x, `trial ${trial}: a gap of ${boxGap(agent, other)} m`);
      }
      assert(crashed && other.crashVehicle, `trial ${trial}`);
    }
  });

  Deno.test(`a waiting car is pushed by a hit, and a fixed barrier is not, on ${physics}`, () => {
    using env = onStraight({ physics, crash_vehicle_done: false, crash_object_done: false });
    const car = env.spawn({ position: [15, 3.5], policy: null }),
      barrier = env.spawn({ kind: "barrier", position: [30, 3.5], static: true });
    drive(env, [0, 1], 100);
    assert(car.x > 25 && car.x < 28 && env.agent.x < car.x - 4, `the car is at ${car.x}`);
    assert.deepEqual(barrier.position, [30, 3.5]);
  });

  Deno.test(`each kind of actor sets its own crash flag on ${physics}`, () => {
    const flags = {
      vehicle: "vehicle",
      cone: "object",
      warning: "object",
      barrier: "object",
      pedestrian: "human",
      cyclist: "human",
      booth: "building",
    };
    for (const [kind, flag] of Object.entries(flags)) {
      using env = onStraight({ physics, actors: [{ kind, position: [20, 3.5], policy: null }] });
      const { info, terminated } = drive(env, [0, 1]);
      assert.deepEqual([terminated, Object.keys(info).filter((key) => key.startsWith("crash_") && info[key])], [true, [
        `crash_${flag}`,
      ]]);
    }
  });

  Deno.test(`the kerb is hit on the same step with and without cameras on ${physics}`, () => {
    const [plain, filmed] = [{}, { image_observation: true, sensors: { rgb_camera: ["RGBCamera", 16, 16] } }].map(
      (config) => {
        using env = onStraight({ physics, out_of_road_done: false, ...config });
        return drive(env, [-0.2, 0.5], 100, ({ info }) => info.crash_sidewalk).info.episode_length;
      },
    );
    assert(plain < 100);
    assert.equal(filmed, plain);
  });

  Deno.test(`a braked car comes to rest on ${physics}`, () => {
    using env = onStraight({ physics });
    drive(env, [0, 1], 30);
    assert(drive(env, [0, -1], 40).info.velocity < 0.01);
  });

  Deno.test(`a road 2 km from the origin is driven and drawn to its end on ${physics}`, () => {
    const map_config = { exit_length: 2100 },
      vehicle_config = { spawn_lane_index: [">>", ">>>", 0], spawn_longitude: 2000 };
    using env = new MetaDriveEnv({
      ...FAST,
      physics,
      map: "C",
      map_config,
      vehicle_config,
      traffic_density: 0,
      agent_policy: "IDMPolicy",
    });
    env.reset();
    assert(drive(env, null, 1000).info.arrive_dest);
    const picture = env.render({ screenSize: [41, 41], scaling: 1, showRoute: false, numStack: 0 });
    const dark = picture.data.filter((value, i) => i % 3 === 1 && value < 130).length;
    assert(env.agent.x > 2000 && dark > 100, `${dark} pixels of road`);
  });
}
