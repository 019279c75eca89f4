import assert from "node:assert/strict";
import { assertClose } from "../close.ts";
import { sharedTest } from "../shared.ts";
import { BACK_ENDS, envOf, labelOf, metaDriveExpert, rowsOf } from "./records.ts";

const ENDINGS = ["arrive_dest", "max_step", "crash_vehicle", "crash_object", "out_of_road"];
const MODEL_OF_LENGTH = { 4.3: "s", 4.6: "m", 4.87: "l", 5.74: "xl" };

/** Plays a row's scenario with its driver, and returns how it ended. */
function play(row, physics, expert) {
  using env = envOf(row, { physics });
  for (;;) {
    const { terminated, truncated, info } = env.step(row.driver === "expert" ? expert(env.agent) : [0, 0]);
    if (terminated || truncated) return ENDINGS.find((ending) => info[ending]);
  }
}

for (const physics of BACK_ENDS) {
  sharedTest(`each model stays within 3% of MetaDrive's path in ten manoeuvres on ${physics}`, () => {
    for (const row of rowsOf("dynamics")) {
      using env = envOf(row, { physics });
      env.agent.setPosition([-100, 200]);
      let driven = 0, worst = 0, [lastX, lastY] = [-100, 200];
      row.x_y_heading_speed.forEach(([x, y], i) => {
        env.step(row.actions[i]);
        driven += Math.hypot(x - lastX, y - lastY);
        worst = Math.max(worst, Math.hypot(env.agent.x - x, env.agent.y - y));
        [lastX, lastY] = [x, y];
      });
      assert(worst < 0.03 * driven, `${row.manoeuvre}, ${labelOf(row)}: ${worst} m off in ${driven} m`);
    }
  });

  // MetaDrive's lidar and contacts find each car where it will be a substep later, which tips a grazing beam or line.
  // With the cars where they are, few beams differ, and with them moved on by that substep, fewer still.
  sharedTest(`MetaDrive's recorded states give its observations and rewards on ${physics}`, () => {
    for (const [row, lead, share] of rowsOf("drives").flatMap((row) => [[row, 0, 0.06], [row, 0.02, 0.02]])) {
      using env = envOf(row, { physics, traffic_density: 0 });
      const { engine, agent } = env;
      let recorded, info, beams = 0, grazing = 0;
      const seen = ({ position, velocity }) => position.map((value, axis) => value + lead * velocity[axis]);
      agent.setStatic();
      engine.directors.push({
        afterMove() {
          const leaving = recorded === row.steps.at(-1) && row.last_info.out_of_road;
          engine.carry(agent, leaving ? seen(recorded) : recorded.position, recorded.heading, recorded.velocity);
          for (const car of env.traffic) env.remove(car);
          for (const { position, heading, velocity, size } of recorded.near ?? []) {
            const vehicle_config = { vehicle_model: MODEL_OF_LENGTH[size[0]], navigation_module: null };
            env.spawn({ position: seen({ position, velocity }), heading, static: true, vehicle_config }).setVelocity(
              velocity,
            );
          }
          engine.world.feel(agent);
        },
      });
      for (const [i, step] of row.steps.entries()) {
        recorded = step;
        const result = env.step(step.action), label = `${labelOf(row)} step ${i}`, last = i === row.steps.length - 1;
        ({ info } = result);
        // A crash is felt during a step, and the cars may have parted by its end.
        const unsure = last && (row.last_info.crash_vehicle || (row.last_info.out_of_road && lead === 0));
        if (!unsure) assertClose(result.reward, step.reward, 0.01, `${label} reward`);
        if (!step.obs || (last && lead > 0)) continue;
        assert.deepEqual(agent.laneIndex, step.lane, label);
        assertClose(info.route_completion, step.route_completion, 0.001, `${label} route completion`);
        result.obs.entries.forEach(({ name }, n) => {
          const listed = result.obs.data[n] > 0,
            atRange = step.near.some((car) => Math.abs(Math.hypot(...agent.toLocal(car.position)) - 51) < 2);
          // That substep also tips a car at the very end of the lidar's range into or out of the list of others.
          if (name.startsWith("others") && atRange && listed !== step.obs[n] > 0) return;
          if (!name.endsWith("]")) {
            return lead > 0 || assertClose(result.obs.data[n], step.obs[n], 0.01, `${label} ${name}`);
          }
          if (step.obs[n] < 1 || result.obs.data[n] < 1) beams++;
          if (Math.abs(result.obs.data[n] - step.obs[n]) > 0.01) grazing++;
        });
      }
      assert(grazing <= share * beams, `${labelOf(row)}: ${grazing} of the ${beams} beams that hit differ`);
      assert.deepEqual(Object.keys(info).sort(), Object.keys(row.last_info).sort());
      for (
        const key of ["arrive_dest", "navigation_command", "episode_length", "policy", ...lead ? ["out_of_road"] : []]
      ) {
        assert.equal(info[key], row.last_info[key], `${labelOf(row)} ${key}`);
      }
      assertClose(info.episode_energy, row.last_info.episode_energy, 0.03, `${labelOf(row)} energy`);
    }
  });

  sharedTest(`MetaDrive's expert and IDM end their episodes as they do in MetaDrive on ${physics}`, () => {
    const expert = metaDriveExpert();
    const groups = Map.groupBy(
      rowsOf("outcomes"),
      (row) => `${row.driver} in ${row.env}${row.config.traffic_density === 0 ? ", no traffic" : ""}`,
    );
    assert.equal(groups.size, 4);
    for (const [name, rows] of groups) {
      const ours = rows.map((row) => play(row, physics, expert)), theirs = rows.map((row) => row.ending);
      const percent = (endings) => 100 * endings.filter((ending) => ending === "arrive_dest").length / rows.length;
      const gain = percent(ours) - percent(theirs), alike = ours.filter((ending, i) => ending === theirs[i]).length;
      const report = `${name}: ${percent(ours).toFixed(0)}% arrive, against ${
        percent(theirs).toFixed(0)
      }%; ${alike} of ${rows.length} end alike`;
      if (Deno.env.has("ROADBOOK_RECORDS")) console.log(report);
      assert(name.startsWith("idm") ? gain >= -10 : Math.abs(gain) <= (name.includes("Safe") ? 15 : 10), report);
      if (name.endsWith("no traffic")) assert(alike >= 0.8 * rows.length, report);
    }
  });
}
