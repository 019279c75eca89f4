/** Small helpers for cars, configs and optical flow. */
import { ArgumentError, describe } from "../../core/errors.ts";
import { checkOptions } from "../../core/suggest.ts";
import type { Car } from "../car.ts";
import type { DynamicsState, StateDynamics } from "../dynamics.ts";
import { Footprint } from "./footprint.ts";
import { type LatLongYaw, relativePose } from "./frames.ts";

export { biinterp, flowBackwarp, img2flow } from "./flow.ts";

/** The ground that a car covers, as seen from `refDynamics`: by default the recorded car beside it. */
export function agent2poly(
  agent: Pick<Car, "egoDynamics" | "humanDynamics" | "length" | "width">,
  options: { refDynamics?: StateDynamics | null } = {},
): Footprint {
  checkOptions("outline a car", options, ["refDynamics"]);
  const pose = relativePose(agent.egoDynamics.numpy(), (options.refDynamics ?? agent.humanDynamics).numpy());
  return new Footprint(pose, agent.length, agent.width);
}

/** The entries of both objects. Where both have a key, the first wins whole. */
export function mergeDict<First extends object, Second extends object>(
  dict1: First,
  dict2: Second,
): First & Omit<Second, keyof First> {
  for (const dict of [dict1, dict2]) {
    if (typeof dict === "object" && dict !== null && !Array.isArray(dict)) continue;
    throw new ArgumentError(`Cannot merge ${describe(dict)}: expected an object.`);
  }
  return { ...dict2, ...dict1 };
}

/** A car's members under VISTA's keys. See {@linkcode Car} for their meanings. */
export type AgentInfo =
  & { trace_path: string; relative_state: LatLongYaw; trace_done: boolean }
  & Record<"ego_dynamics" | "human_dynamics", DynamicsState>
  & Record<`${"" | "human_"}${"speed" | "curvature" | "steering" | "tire_angle"}`, number>
  & Record<"length" | "width" | "wheel_base" | "steering_ratio" | "timestamp" | "frame_number", number>
  & Record<`${"trace" | "segment" | "frame"}_index`, number>;

/** A copy of all that there is to know about a car, as plain data. */
export function fetchAgentInfo(agent: Car): AgentInfo {
  return {
    trace_path: agent.trace.tracePath,
    relative_state: agent.relativeState.numpy(),
    ego_dynamics: agent.egoDynamics.numpy(),
    human_dynamics: agent.humanDynamics.numpy(),
    length: agent.length,
    width: agent.width,
    wheel_base: agent.wheelBase,
    steering_ratio: agent.steeringRatio,
    speed: agent.speed,
    curvature: agent.curvature,
    steering: agent.steering,
    tire_angle: agent.tireAngle,
    human_speed: agent.humanSpeed,
    human_curvature: agent.humanCurvature,
    human_steering: agent.humanSteering,
    human_tire_angle: agent.humanTireAngle,
    timestamp: agent.timestamp,
    frame_number: agent.frameNumber,
    trace_index: agent.traceIndex,
    segment_index: agent.segmentIndex,
    frame_index: agent.frameIndex,
    trace_done: agent.done,
  };
}
