/** `deno task drive`: drive by hand, in the browser. */
import { parseArgs } from "node:util";
import { formatShape } from "../../core/indexing.ts";
import "../../display/mod.ts";
import { outcomeOf } from "../../display/outcome.ts";
import { LaneletEnv, MetaDriveEnv } from "../../envs/mod.ts";
import { RGBCamera } from "../../sensors/cameras/mod.ts";
import { choice, mapOf, runCommand, wholeNumber } from "./command.ts";

const USAGE = `Usage: deno task drive [OPTIONS]
Drive by hand in the browser, with W A S D or the arrows. T turns the autopilot on, H shows all keys, and Esc quits.

  --observation lidar|rgb_camera            what the agent observes, which a panel shows (lidar)
  --controller keyboard|xbox|steering_wheel (keyboard)
  --map BLOCKS|town                         a count of blocks, letters such as SCXO, or the bundled town (4)
  --seed N                                  the first scenario (0)
  --daytime HH:MM                           the time of day, with lamps on
  --protector                               a trained driver steps in before a crash (not in the town)
  --autopilot                               start with the autopilot on
  --steps N                                 stop after this many steps`;

await runCommand(USAGE, async () => {
  const { values } = parseArgs({
    options: {
      observation: { type: "string", default: "lidar" },
      controller: { type: "string", default: "keyboard" },
      map: { type: "string", default: "4" },
      seed: { type: "string", default: "0" },
      daytime: { type: "string" },
      protector: { type: "boolean", default: false },
      autopilot: { type: "boolean", default: false },
      steps: { type: "string" },
    },
  });
  const observation = choice("observation", values.observation, ["lidar", "rgb_camera"]);
  const steps = values.steps === undefined ? Infinity : wholeNumber("steps", values.steps, 1);
  const seed = wholeNumber("seed", values.seed), { daytime } = values;
  const config = {
    manual_control: true,
    controller: choice("controller", values.controller, ["keyboard", "xbox", "steering_wheel"]),
    ...values.protector && { use_AI_protector: true },
    start_seed: seed,
    num_scenarios: 10_000,
    on_continuous_line_done: false,
    interface_panel: [observation, "dashboard"],
    log_level: "WARNING" as const,
    ...observation === "rgb_camera" &&
      { image_observation: true, sensors: { rgb_camera: [RGBCamera, 400, 300] as const } },
    ...daytime !== undefined &&
      { render_pipeline: true, daytime, vehicle_config: { light: true }, traffic_vehicle_config: { light: true } },
  };
  using env = values.map === "town" ? new LaneletEnv(config) : new MetaDriveEnv({ ...config, map: mapOf(values.map) });
  // Only a camera under `render_pipeline` needs the GPU here, and with it the async calls. The browser draws the rest.
  const waits = daytime !== undefined && observation === "rgb_camera";
  const reset = (seed: number) => waits ? env.resetAsync({ seed }) : env.reset({ seed });
  env.liveView!.autopilot = values.autopilot;

  const { obs } = await reset(seed);
  const parts = "image" in obs ? Object.entries(obs) : [["state", obs] as const];
  console.log(`The observation is ${parts.map(([name, part]) => `${name} ${formatShape(part.shape)}`).join(" and ")}.`);
  for (let step = 0; step < steps; step++) {
    const result = await (waits ? env.stepAsync() : env.step()), { info } = result;
    if (!result.terminated && !result.truncated) continue;
    const line = `Scenario ${env.currentSeed}: ${outcomeOf(result)}, with a reward of ${
      info.episode_reward.toFixed(1)
    }`;
    console.log(env.liveView!.text = line);
    await reset(env.currentSeed + Number(info.arrive_dest));
  }
});
