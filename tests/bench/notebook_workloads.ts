/** Top-down observations against MetaDrive's, and the cost of a GIF. */
import { Gif, IDMPolicy, MetaDriveEnv, TopDownMetaDrive } from "../../mod.ts";
import { millisecondsPer, timeEnv, timePeer, type Workload } from "./harness.ts";

export const workloads: Record<string, Workload> = {
  "top-down"(seconds) {
    const peer = { name: "MetaDrive", value: timePeer("top-down", seconds).agent_steps_per_s };
    return (["rapier", "planar"] as const).map((physics) => {
      using env = new TopDownMetaDrive({ num_scenarios: 1000, start_seed: 1010, physics, log_level: "ERROR" });
      const step = () => {
        const { terminated, truncated } = env.step([0, 1]);
        return terminated || truncated;
      };
      const ours = timeEnv(() => env.reset(), step, seconds).stepsPerSecond;
      return { label: `top-down, ${physics}`, ours, unit: "steps/s", peer, bar: 20 };
    });
  },

  // The picture follows the agent through traffic, so nearly every edge in it moves in every frame. It is hardest
  // where the picture also turns, as through two roundabouts with the heading up.
  gif: (seconds) =>
    ([["CXO", false], ["OO", true]] as const).flatMap(([map, targetAgentHeadingUp]) => {
      using env = new MetaDriveEnv({ map, traffic_density: 0.2, agent_policy: IDMPolicy, log_level: "ERROR" });
      const draw = () => env.render({ screenSize: [400, 400], targetAgentHeadingUp });
      env.reset();
      const frames = Array.from({ length: 300 }, () => (env.step(), draw()));
      const time = millisecondsPer(() => new Gif(frames), seconds) / 1000, size = new Gif(frames).bytes.length / 1e6;
      const label = `GIF of 300 frames at 400×400${targetAgentHeadingUp ? ", turning" : ""}`;
      return [
        { label, ours: time, unit: "s", lowerIsBetter: true, bar: 3 },
        { label: "The size of that GIF", ours: size, unit: "MB", lowerIsBetter: true, bar: 2 },
      ];
    }),
};
