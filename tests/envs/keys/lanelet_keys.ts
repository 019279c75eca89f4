import { LaneletEnv } from "../../../mod.ts";
import { drive, FAST } from "../play.ts";
import { effect, refused } from "./effect.ts";

const light = new LaneletEnv(FAST).currentMap.stopPoints.find(({ kind }) => kind === "light")!, [lane] = light.lanes;
const ahead = lane.successors.find((next) =>
  Math.abs(next.headingThetaAt(next.length) - next.headingThetaAt(0)) < 0.1
)!;

/** An empty town, with the agent 20 m before a light, to go straight on. */
const AT_LIGHT = {
  traffic_density: 0,
  vehicle_config: {
    spawn_lane_index: lane.index,
    spawn_longitude: lane.length - 20,
    destination: ahead.successors[0].road.to,
  },
};

/** Turns that light red, and measures the step that runs it. */
const onRed = (pick) => (env) => {
  const group = env.trafficLightController.trafficFsms.find((group) => light.id in group.getCurrentActorStates());
  group.setTo(group.states.findIndex((phase) => phase.actorStates[light.id] === "red"), Infinity);
  return pick(drive(env, [0, 1], 60, ({ info }) => info.red_light_violation));
};

/** Moves the agent sideways, and measures a step there. */
const beside = (lateral: number, pick) => (env) => {
  env.agent.setPosition(lane.position(lane.length - 20, lateral));
  return pick(env.step([0, 0]));
};

const ONCOMING = -4, ON_CENTRE_LINE = -1.5;
const penalty = ({ reward, info }) => info.step_reward - reward;
const cost = ({ info }) => info.cost, ends = ({ terminated }) => terminated;
const toGo = ({ agent: { navigation } }) => navigation.totalLength * (1 - navigation.routeCompletion);
const farthest = ({ agent, traffic }) => Math.max(...traffic.map((car) => Math.hypot(...agent.toLocal(car.position))));

export const tables = {
  LaneletEnv: {
    map: refused("roadbook_twon", /Did you mean "roadbook_town"/),
    start_seed: effect(40, (env) => env.currentSeed, 40, { num_scenarios: 1 }),
    route_length: effect([60, 110], toGo, (metres) => metres >= 60 && metres <= 110),
    traffic_density: effect(0.2, (env) => env.traffic.length, (after, before) => Math.abs(after - 2 * before) <= 1, {
      traffic_radius: null,
    }),
    traffic_radius: effect(50, farthest, (after, before) => after > 0 && after <= 50 && before > 80, {
      traffic_density: 0.5,
    }),
    traffic_vehicle_config: effect(
      { vehicle_model: "s" },
      (env) => env.traffic.every((car) => car.length === 4.3),
      true,
    ),
    traffic_lights: effect(false, (env) => env.engine.lights.length, 0),
    on_continuous_line_done: effect(true, beside(ON_CENTRE_LINE, ends), true, AT_LIGHT),
    red_light_penalty: effect(7, onRed(penalty), 7, AT_LIGHT),
    red_light_cost: effect(3, onRed(cost), 3, AT_LIGHT),
    red_light_done: effect(true, onRed(ends), true, AT_LIGHT),
    wrong_way_penalty: effect(4, beside(ONCOMING, penalty), 4, AT_LIGHT),
    wrong_way_cost: effect(2, beside(ONCOMING, cost), 2, AT_LIGHT),
    wrong_way_done: effect(true, beside(ONCOMING, ends), true, AT_LIGHT),
  },
};
