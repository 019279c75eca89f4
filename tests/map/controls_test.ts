import assert from "node:assert/strict";
import * as api from "../../mod.ts";
import { assertClose } from "../close.ts";

const LINES = [[[0, 0, 1, 4, 0], [20, 0, 1, 4, 0]], [[0, 0, 1, 4, 0], [20, 0, 1, 4, 0]]];

Deno.test("a control replays its states, then keeps the last, and a copy runs on its own", () => {
  const lights = new api.TrafficLightControl(LINES, { replayStates: [[[0, 2], [1, 0]], [[2, 2], [2, 1]]] });
  const copy = lights.copy();
  for (const time of [1, 5]) {
    lights.step(time);
    assert.deepEqual(lights.state.toList(), [[2, 0], [2, 1]]);
  }
  assert.deepEqual([copy.state.toList(), copy.totalReplayTime], [[[0, 1], [2, 2]], 2]);
  assert.deepEqual(copy.extend(2, { inPlace: false }).state.toList(), [[0, 1], [0, 1], [2, 2], [2, 2]]);
  assert.deepEqual(copy.selectBatchElements([1]).replayStates.toList(), [[[2, 2], [2, 1]]]);
  assert.equal(copy.pos.shape[0], 1);
});

Deno.test("only a rear on a red light that is not masked is a violation", () => {
  const cars = [[2, 0, 4, 2, 0], [22, 0, 4, 2, 0], [2, 3.1, 4, 2, 0], [-2, 0, 4, 2, Math.PI]], agents = [cars, cars];
  const lights = new api.TrafficLightControl(LINES, { mask: [[true, false], [true, true]] });
  lights.setState([[0, 0], [1, 0]]);
  assert.deepEqual(lights.computeViolation(agents).toList(), [[1, 0, 0, 1], [0, 1, 0, 0]]);
  for (const Control of [api.BaseTrafficControl, api.StopSignControl, api.YieldControl]) {
    assert.equal(new Control(LINES).computeViolation(agents).max(), 0);
  }
});

Deno.test("a control with the wrong shapes or states names the argument", () => {
  const lights = new api.TrafficLightControl(LINES);
  assert.throws(() => new api.YieldControl([[[0, 0, 1]]]), /pos of shape \(1, 1, 3\)/);
  assert.throws(() => new api.YieldControl(LINES, { mask: [[true]] }), /mask of shape \(1, 1\).*\(2, 2\)/);
  assert.throws(() => lights.setState([[0, 3], [0, 0]]), /state: the index 3 is out of range for 3/);
  assert.throws(() => lights.computeViolation([[[0, 0, 4, 2, 0]]]), /agentState of shape \(1, 1, 5\)/);
  assert.throws(() => lights.to("cuda" as never), /"cpu" only/);
});

Deno.test("one long tick equals many short ones, and a cycle that takes no time is refused", () => {
  const [long, short] = [0, 1].map(() => api.findMapConfig("roadbook_town")!.trafficLightController!);
  for (const lights of [long, short]) lights.reset(new api.Random(3));
  long.tick(1000.25);
  for (let i = 0; i < 4001; i++) short.tick(0.25);
  assert.deepEqual([long.currentState, long.timeRemaining], [short.currentState, short.timeRemaining]);
  const phase = { actorStates: {}, sequenceNumber: 0, duration: 0, nextState: 0 };
  assert.throws(() => new api.TrafficLightStateMachine([phase]), /takes no time/);
});

Deno.test("normalizeAngle gives [-π, π) for numbers, lists and arrays", () => {
  assertClose(api.normalizeAngle([Math.PI, -Math.PI, 7, 0]), [-Math.PI, -Math.PI, 7 - 2 * Math.PI, 0]);
  assertClose(api.normalizeAngle(api.NdArray.from([-4])).data, [2 * Math.PI - 4], 1e-6);
});
