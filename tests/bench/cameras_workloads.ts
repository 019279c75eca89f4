/** Whole steps with an image observation, against MetaDrive's steps with no camera, and frames on maps of two sizes. */
import { type BaseCamera, DepthCamera, InstanceCamera, MetaDriveEnv, RGBCamera, SemanticCamera } from "../../mod.ts";
import { millisecondsPer, type Row, timeEnv, timePeer, type Workload } from "./harness.ts";

/** The peer's `state` case. */
const STATE = { num_scenarios: 1000, start_seed: 1010, traffic_density: 0.05, log_level: "ERROR" } as const;

const KINDS = { RGB: RGBCamera, depth: DepthCamera, semantic: SemanticCamera, instance: InstanceCamera, main: null };

function stepRow(kind: keyof typeof KINDS, width: number, height: number, seconds: number, peerSeconds: number): Row {
  const Camera = KINDS[kind];
  using env = new MetaDriveEnv({
    ...STATE,
    image_observation: true,
    sensors: Camera ? { camera: [Camera, width, height] } : {},
    window_size: [width, height],
    vehicle_config: { image_source: Camera ? "camera" : "main_camera" },
  });
  env.reset({ seed: 1010 });
  const step = () => {
    const { terminated, truncated } = env.step([0, 1]);
    return terminated || truncated;
  };
  return {
    label: `Step with a ${width}×${height} ${kind} observation`,
    ours: timeEnv(() => env.reset(), step, seconds).stepsPerSecond,
    unit: "steps/s",
    peer: { name: "MetaDrive with no camera", value: timePeer("state", peerSeconds).agent_steps_per_s },
  };
}

/** A straight road of this many blocks. Both lengths reach past the haze, so the two frames show the same. */
function frameTime(blocks: number, seconds: number): number {
  using env = new MetaDriveEnv({ map: "S".repeat(blocks), image_observation: true, log_level: "ERROR" });
  env.reset();
  const camera = env.engine.getSensor<BaseCamera>("rgb_camera");
  return millisecondsPer(() => camera.perceive({ toFloat: false }), seconds);
}

export const workloads: Record<string, Workload> = {
  cameras: (seconds) => [
    { ...stepRow("RGB", 84, 84, seconds, seconds), bar: 2 },
    ...(["depth", "semantic", "instance", "main"] as const).map((kind) => stepRow(kind, 84, 84, seconds / 3, seconds)),
    stepRow("RGB", 200, 100, seconds / 3, seconds),
    stepRow("RGB", 800, 600, seconds / 3, seconds),
    {
      label: "84×84 RGB frame on a road of 200 blocks",
      ours: frameTime(200, seconds / 3),
      unit: "ms",
      peer: { name: "20 blocks", value: frameTime(20, seconds / 3) },
      lowerIsBetter: true,
    },
  ],
};
