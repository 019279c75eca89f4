import assert from "node:assert/strict";
import * as fc from "fast-check";
import { BaseObservation, Dict, LidarStateObservation, MetaDriveEnv, StateObservation } from "../../mod.ts";
import { boxAt, rayToBox } from "../../lib/geometry/box.ts";
import { Beams } from "../../lib/sensors/beams.ts";
import { assertClose } from "../close.ts";
import { drive, onStraight, STRAIGHT } from "../envs/play.ts";

Deno.test("lidar reads 1 on an empty road, and 0.2 for a barrier 10 m ahead, at every beam count", () => {
  for (let num_lasers = 1; num_lasers <= 360; num_lasers++) {
    using env = new MetaDriveEnv({ ...STRAIGHT, vehicle_config: { lidar: { num_lasers }, show_lidar: true } });
    assert.deepEqual([...env.reset().obs.data.subarray(19)], Array(num_lasers).fill(1));
    env.spawn({ kind: "barrier", position: [15.15, 3.5] });
    assertClose(env.step([0, 0]).obs.get(19), 0.2, 1e-6);
    if (num_lasers < 4 || num_lasers % 90 === 0) {
      assert.deepEqual(env.render({ screenSize: [32, 24] }).shape, [24, 32, 3]);
    }
  }
});

Deno.test("the sweep over a box's span equals a ray cast for every beam", () => {
  const real = (min, max) => fc.integer({ min: min * 997, max: max * 997 }).map((n) => n / 997);
  const box = fc.tuple(real(-30, 30), real(-30, 30), real(-4, 4), real(1, 20), real(1, 5));
  fc.assert(
    fc.property(
      fc.array(box, { maxLength: 4 }),
      real(-4, 4),
      fc.oneof({ weight: 50, arbitrary: fc.integer({ min: 1, max: 300 }) }, {
        weight: 1,
        arbitrary: fc.constant(20_000),
      }),
      (sizes, turn, count) => {
        const boxes = sizes.map(([x, y, heading, length, width]) => boxAt([x, y], heading, length, width));
        const ray = (angle) => ({ x: 0.123, y: -0.456, cos: Math.cos(angle), sin: Math.sin(angle) });
        const beams = new Beams(), out = new Float32Array(count + 2);
        beams.begin(ray(turn), false, count, 25, out, 1);
        for (const box of boxes) beams.hitBox(box);
        const plain = Array.from(
          { length: count },
          (_, i) => Math.min(25, ...boxes.map((box) => rayToBox(ray(turn + 2 * Math.PI * i / count), box))) / 25,
        );
        assertClose(out, [0, ...plain, 0], 1e-5);
      },
    ),
    { seed: 1, numRuns: 1500 },
  );
});

Deno.test("a scan from any pose sees a round cone, and the agent too", () => {
  using env = onStraight({ actors: [{ kind: "cone", position: [5, 23.7] }] });
  const scan = env.engine.getSensor("lidar").perceive({
    position: [5, 13.5],
    heading: Math.PI / 2,
    numLasers: 4,
    distance: 20,
  });
  assertClose(scan.data, [0.5, 1, (10 - 0.926) / 20, 1], 1e-6);
  assert.throws(() => env.engine.getSensor("lidar").perceive({ num_lasers: 4 }), /Did you mean "numLasers"/);
});

Deno.test("the side detector sees solid lines, and the lane-line detector dashes too", () => {
  using env = onStraight();
  const across = (
    name,
    x,
  ) => [...env.engine.getSensor(name).perceive({ position: [x, 2.5], numLasers: 2, distance: 10 }).data];
  assertClose(across("side_detector", 11), [0.625, 0.425], 0.005);
  assertClose(across("lane_line_detector", 11), [0.275, 0.075], 0.005);
  assertClose(across("lane_line_detector", 13), [0.625, 0.425], 0.005, "between two dashes");
});

Deno.test("every entry of an observation has its own name, and measures what it says", () => {
  const vehicle_config = { lidar: { num_others: 2, add_others_navi: true }, spawn_lateral: 0.5 };
  using env = onStraight({ vehicle_config, actors: [{ position: [45, 7], policy: null }] });
  const { obs } = drive(env, [0, 0.5], 20), { agent } = env;
  assert.equal(new Set(obs.entries.map((entry) => entry.name)).size, obs.size);
  const names = [
    "speed",
    "left_edge",
    "right_edge",
    "lane_offset",
    "last_throttle",
    "others[0].ahead",
    "others[0].left",
    "others[0].speed_ahead",
  ];
  assertClose(names.map((name) => obs.measure(name)), [
    agent.speedKmH,
    5.75,
    4.75,
    0.5,
    0.5,
    45 - agent.x,
    4,
    -agent.speedKmH,
  ], 1e-3);
  assert.throws(() => obs.measure("sped"), /Did you mean "speed"/);
});

Deno.test("a user's observation comes from agent_observation or from getSingleObservation", () => {
  class Both extends BaseObservation {
    state = new StateObservation(this.engine);
    lidar = new LidarStateObservation(this.engine);
    get observationSpace() {
      return new Dict({ state: this.state.observationSpace, lidar: this.lidar.observationSpace });
    }
    observe(vehicle) {
      return { state: this.state.observe(vehicle), lidar: this.lidar.observe(vehicle) };
    }
  }
  class Own extends MetaDriveEnv {
    getSingleObservation() {
      return new Both(this.engine);
    }
  }
  for (const env of [new Own(STRAIGHT), new MetaDriveEnv({ ...STRAIGHT, agent_observation: Both })]) {
    assert.equal(
      `${env.observationSpace}`,
      "Dict(state: Box(0, 1, (19,), float32), lidar: Box(0, 1, (259,), float32))",
    );
    assert(env.observationSpace.contains(env.reset().obs));
  }
});
