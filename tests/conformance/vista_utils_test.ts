import assert from "node:assert/strict";
import { Logger, trace } from "../../mod.ts";
import { sharedTest } from "../shared.ts";
import { KITTI_TRACE } from "../trace/quality.ts";
import { assertLike, checkCases, type Recorded, recorded } from "./vista.ts";

const ANGLES: Record<string, number> = { "pi": Math.PI, "-pi": -Math.PI, "2pi": 2 * Math.PI };

function dynamicsOf({ steering_bound, speed_bound, wheel_base, ...state }: Recorded): trace.StateDynamics {
  return new trace.StateDynamics({
    ...state,
    steeringBound: steering_bound,
    speedBound: speed_bound,
    wheelBase: wheel_base,
  });
}

sharedTest("every transform gives VISTA's values", () => {
  const { transform } = trace, cases = recorded("utils").transform;
  const calls: Record<string, (input: Recorded) => unknown> = {
    rot2mat: ({ rot, ...options }) => transform.rot2mat(rot, options),
    vec2mat: ({ trans, rot }) => transform.vec2mat(trans, rot),
    euler2quat: ({ euler, ...options }) => transform.euler2quat(euler, options),
    quat2euler: ({ quat, ...options }) => transform.quat2euler(quat, options),
    latlongyaw2vec: ({ latlongyaw }) => transform.latlongyaw2vec(latlongyaw),
    vec2latlongyaw: ({ trans, rot }) => transform.vec2latlongyaw(trans, rot),
    compute_relative_latlongyaw: (input) => transform.computeRelativeLatlongyaw(input.latlongyaw, input.latlongyaw_ref),
    SE3_inv: ({ T_in }) => transform.SE3Inv(T_in),
    mat2vec: ({ mat, ...options }) => transform.mat2vec(mat, options),
    pi2pi: ({ angle }) => transform.pi2pi(ANGLES[angle] ?? angle),
  };
  for (const name in cases) checkCases(cases[name], calls[name], 5e-6);
});

sharedTest("the misc functions give VISTA's values", async () => {
  const { misc } = trace, cases = recorded("utils").misc;
  const at = ([x, y, yaw]: number[]) => new trace.StateDynamics({ x, y, yaw });
  checkCases(cases.merge_dict, ({ dict1, dict2 }) => misc.mergeDict(dict1, dict2));
  checkCases(
    cases.agent2poly,
    ({ ego, human, ref, ...size }) =>
      misc.agent2poly({ egoDynamics: at(ego), humanDynamics: at(human), ...size }, { refDynamics: ref && at(ref) }),
  );
  // VISTA resizes hue and saturation, which is the marked bug, so only the corners of a resized flow compare.
  const corners = (flow: number[][][]) => [flow[0], flow.at(-1)!].map((row) => [row[0], row.at(-1)]);
  const flows = cases.img2flow.map((each: Recorded) =>
    each.input.flow_size ? { ...each, output: corners(each.output) } : each
  );
  checkCases(flows, ({ img, mag_minmax, flow_size }) => {
    const flow = misc.img2flow(img, mag_minmax, { flowSize: flow_size });
    return flow_size ? corners(flow.toList() as number[][][]) : flow;
  }, 1e-5);
  for (const each of cases.flow_backwarp.filter((each: Recorded) => !each.upstream_bug)) {
    checkCases([each], ({ img, flow }) => misc.flowBackwarp(img, flow), each.note?.includes("allow 5") ? 5 : 1);
  }
  checkCases(
    cases.biinterp,
    ({ I0, I1, F_0_1, F_1_0, ts, t0, t1 }) => misc.biinterp(I0, I1, F_0_1, F_1_0, ts, t0, t1),
    1,
  );

  using world = await trace.World.open([KITTI_TRACE]);
  for (const { input, output: { trace_path, timestamp, ...output } } of cases.fetch_agent_info) {
    const car = world.spawnAgent(input.car_config);
    car.reset(0, 0, input.frame_index);
    for (const action of input.actions) car.stepDynamics(action, { dt: input.dt });
    const info = misc.fetchAgentInfo(car);
    assertLike(info, output, "info", 1e-5);
    assertLike(info.timestamp - Number(timestamp), 0, "timestamp", 1e-5);
    assert(info.trace_path.endsWith(trace_path));
  }
});

sharedTest("the log has VISTA's levels and colours, and names the module as the spec says", () => {
  const cases = recorded("utils").logging, levels = Object.keys(cases.levels) as "INFO"[];
  assertLike(trace.logging, cases.levels, "levels");
  try {
    checkCases(
      cases.setLevel,
      ({ level }) => (trace.logging.setLevel(level), levels.filter((each) => new Logger("test").isEnabledFor(each))),
    );
  } finally {
    trace.setLevel("INFO");
  }
  // Bright yellow cannot be read on a notebook's white, so plain yellow stands for it.
  const styles = (line: string) =>
    [...line.matchAll(/\[([\d;]+)m/g)].flatMap((match) => match[1].replace("93", "33").split(";")).filter((code) =>
      code !== "0"
    );
  for (const { input, output } of cases["CustomFormatter.format"]) {
    const line = new trace.CustomFormatter().format({ ...input, time: new Date(1970, 0, 1) });
    assert(line.includes(`00:00:00::${input.level}::trace::hello`), line);
    assert.deepEqual(styles(line), styles(output));
  }
});

sharedTest("the dynamics give VISTA's values", async () => {
  const cases = recorded("utils").dynamics;
  for (
    const name of ["curvature2tireangle", "tireangle2curvature", "curvature2steering", "steering2curvature"] as const
  ) {
    checkCases(cases[name], (input) => trace[name](...Object.values(input) as [number, number, number]));
  }
  checkCases(cases.State, ({ init: [x, y, yaw], update }) => {
    const state = new trace.State({ x, y, yaw }), initial = state.numpy();
    state.update(...update as trace.LatLongYaw);
    const updated = { ...state, numpy: state.numpy() };
    state.reset();
    return { initial, updated, after_reset: state.numpy() };
  });
  for (
    const { input, output: { states, largest_step_error_against_tight_integration: error }, upstream_bug }
      of cases["StateDynamics.step"]
  ) {
    if (upstream_bug) continue;
    const dynamics = dynamicsOf(input.init),
      script = input.script.flatMap((line: Recorded) => Array(line.repeat).fill(line));
    assertLike(
      script.map((line: Recorded) => dynamics.step(line.steering_velocity, line.acceleration, line.dt)),
      states,
      "states",
      1e-5 + 1.1 * error,
    );
  }
  checkCases(cases.update_with_perfect_controller, ({ init, desired, dt }) => {
    const dynamics = dynamicsOf(init);
    return desired.map((state: number[]) => (trace.updateWithPerfectController(state, dt, dynamics), dynamics.numpy()));
  });
  checkCases(cases["StateDynamics.copy"], ({ init }) => {
    const original = dynamicsOf(init), copy = original.copy(), { steeringBound, speedBound, wheelBase } = copy;
    original.reset();
    return {
      state: copy.numpy(),
      steering_bound: steeringBound,
      speed_bound: speedBound,
      wheel_base: wheelBase,
      original_after_reset: original.numpy(),
    };
  });
  using world = await trace.World.open([KITTI_TRACE]);
  checkCases(cases["Car.step_dynamics"], ({ wheel_base, action, dt }) => {
    const car = world.spawnAgent({ wheel_base });
    car.reset(0, 0, 0);
    car.stepDynamics(action, { dt });
    return { ego: car.egoDynamics.numpy(), curvature: car.curvature };
  });
});
