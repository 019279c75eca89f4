import assert from "node:assert/strict";
import * as roadbook from "../../mod.ts";
import { wrapAngle } from "../../lib/geometry/angles.ts";
import { assertClose } from "../close.ts";
import { sharedTest } from "../shared.ts";
import { BACK_ENDS, envOf, labelOf, rowsOf } from "./records.ts";

const DYNAMICS = ["max_engine_force", "max_brake_force", "max_steering", "wheel_friction", "max_speed_km_h"];

function assertHolds(ours, theirs, path) {
  if (theirs === null || typeof theirs !== "object" || Array.isArray(theirs)) {
    return assert.deepEqual(ours, theirs, path);
  }
  for (const key in theirs) assertHolds(ours[key], theirs[key], `${path}.${key}`);
}

function assertMap(map, row) {
  assert.deepEqual(map.blocks.map((block) => block.id), row.blocks.map((block) => block.id), labelOf(row));
  // The tapers of a map's ramps all have one address, and come in the same order.
  const lanes = Map.groupBy(map.lanes, (lane) => lane.index.join());
  assert.deepEqual(
    map.lanes.map((lane) => lane.index.join()).sort(),
    row.lanes.map((lane) => lane.index.join()).sort(),
    labelOf(row),
  );
  for (const { index, start, mid, end, length, width, lines } of row.lanes) {
    const lane = lanes.get(index.join()).shift(),
      points = [0, 0.5, 1].flatMap((share) => lane.position(share * lane.length, 0));
    assertClose(
      [...points, lane.length, lane.width],
      [...start, ...mid, ...end, length, width],
      0.01,
      `${labelOf(row)} ${index}`,
    );
    assert.deepEqual(lane.lineTypes, lines, `${labelOf(row)} ${index}`);
  }
}

function assertPose(actor, { position, heading }, label) {
  assertClose(actor.position, position, 0.01, `${label} position`);
  assertClose(wrapAngle(actor.headingTheta - heading), 0, 0.001, `${label} heading`);
}

function assertVehicle(car, row, label) {
  assertPose(car, row, label);
  assert.deepEqual([car.config.vehicle_model, car.config.spawn_lane_index], [row.model, row.lane], label);
  assertClose([car.length, car.width, car.height], row.size, 0.001, `${label} size`);
  assertClose(DYNAMICS.map((key) => car.config[key]), DYNAMICS.map((key) => row[key]), 0.001, `${label} dynamics`);
}

sharedTest("every env has MetaDrive's keys and defaults", () => {
  const rows = rowsOf("config").filter((row) => row.env in roadbook);
  assert(rows.length >= 4);
  for (const { env, defaults: { data_directory: _, ...defaults } } of rows) {
    assertHolds(roadbook[env].defaultConfig().toJSON(), defaults, env);
  }
});

sharedTest("the generator gives MetaDrive's draws", () => {
  for (const { seed, ...row } of rowsOf("random")) {
    const random = new roadbook.Random(seed), times = (length, draw) => Array.from({ length }, draw);
    const ours = [
      times(3, () => random.random()),
      times(3, () => random.randint(0, 10000)),
      times(5, () => random.choice([0, 1, 2, 3], [0.2, 0.3, 0.3, 0.2])),
      times(5, () => random.choice([0, 1, 2])),
      random.uniform(40, 80),
      random.shuffle(times(10, (_, i) => i)),
      times(3, () => random.normal()),
    ];
    assertClose(ours.flat(), Object.values(row).flat(), 1e-11, `seed ${seed}`);
  }
});

sharedTest("a seed gives MetaDrive's map", () => {
  for (const row of rowsOf("maps")) {
    using env = envOf(row, { physics: "planar" });
    assertMap(env.currentMap, row);
  }
});

for (const physics of BACK_ENDS) {
  sharedTest(`a seed gives MetaDrive's agent, route, traffic, objects and first observation on ${physics}`, () => {
    for (const row of rowsOf("spawns")) {
      using env = envOf(row, { physics });
      const label = labelOf(row), { obs } = env.first;
      assertVehicle(env.agent, row.agent, `${label} agent`);
      assert.deepEqual(env.agent.navigation.checkpoints, row.route, label);
      assert.deepEqual([env.traffic.length, env.objects.length], [row.traffic.length, row.objects.length], label);
      env.traffic.forEach((car, i) => assertVehicle(car, row.traffic[i], `${label} car ${i}`));
      env.objects.forEach((object, i) => {
        assert.equal(`traffic${object.kind}`, row.objects[i].kind.toLowerCase(), label);
        assertPose(object, row.objects[i], `${label} object ${i}`);
      });

      // MetaDrive's first scan passes under a truck, so it is compared with a scan that has none.
      const state = obs.size - 240;
      assertClose(obs.data.subarray(0, state), row.obs.slice(0, state), 0.001, `${label} state`);
      for (const car of env.traffic) if (car.model.name === "xl") env.remove(car);
      const clear = env.engine.getSensor("lidar").perceive().data;
      const off = row.obs.slice(state).filter((beam, i) =>
        Math.min(Math.abs(beam - clear[i]), Math.abs(beam - obs.data[state + i])) > 0.001
      );
      assert(off.length <= 2, `${label}: ${off.length} beams differ, more than graze a corner`);
    }
  });
}

sharedTest("the multi-agent envs have MetaDrive's maps, spawn slots, observation sizes and keys", () => {
  for (const row of rowsOf("multi-agent")) {
    using env = envOf(row, { physics: "planar" });
    assertMap(env.currentMap, row);
    assert.deepEqual(env.spawnSlots.map(({ lane, longitude }) => [lane, longitude]), row.spawn_slots, row.env);
    assert.deepEqual(Object.keys(env.first.obs), row.agents, row.env);
    assert.equal(env.first.obs.agent0.size, row.obs_size, row.env);
    const { terminated, info } = env.step(Object.fromEntries(row.agents.map((id) => [id, [0, 1]])));
    assert.deepEqual(Object.keys(info.agent0).sort(), row.info_keys, row.env);
    assert.deepEqual(Object.keys(terminated), row.terminated_keys, row.env);
  }
});
