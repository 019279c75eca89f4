import assert from "node:assert/strict";
import { fileURLToPath } from "node:url";

/** A wrong line must fail to compile, or its `@ts-expect-error` does. */
const PROGRAM = `
import { BaseObservation, BasePolicy, Box, loadExpert, MetaDriveEnv, MultiAgentRoundaboutEnv, NdArray, RGBCamera, SafeMetaDriveEnv, type Vehicle } from "MOD";

using env = new MetaDriveEnv({ num_scenarios: 200, physics: "planar", vehicle_config: { lidar: { num_others: 4 } } });
const { obs, reward, info } = env.step(loadExpert("a.npz")(env.agent));
const numbers: number[] = [obs.data[0], reward, info.route_completion, env.agent.config.max_engine_force, env.config.map_config.lane_num];
env.step(env.actionSpace.sample());
env.agent.navigation.checkpoints[0].length;
// @ts-expect-error
obs.image;
// @ts-expect-error
new MetaDriveEnv({ trafic_density: 0.1 });
// @ts-expect-error
new MetaDriveEnv({ traffic_density: 0.1, vehicle_config: { lidar: { beams: 1 } } });
// @ts-expect-error
new MetaDriveEnv({ num_scenarios: [0, 1] });
// @ts-expect-error
new MetaDriveEnv({ physics: "bullet" });
// @ts-expect-error
new MetaDriveEnv({ cost_to_reward: true });
new SafeMetaDriveEnv({ cost_to_reward: true });

const filmed = new MetaDriveEnv({ image_observation: true, sensors: { rgb_camera: [RGBCamera, 200, 100] } });
filmed.reset().obs.image.shape;
filmed.engine.getSensor("rgb_camera").perceive({ toFloat: false });

class Own extends BaseObservation {
  get observationSpace() { return new Box(0, 1, [1]); }
  observe(vehicle: Vehicle) { return { speed: NdArray.from([vehicle.speed]) }; }
}
class Cruise extends BasePolicy { act() { return [0, this.vehicle.speed < 10 ? 1 : 0]; } }
new MetaDriveEnv({ agent_observation: Own, agent_policy: Cruise }).step().obs.speed.get(0);

const many = new MultiAgentRoundaboutEnv({ agent_configs: { agent0: { agent_policy: "IDMPolicy", mass: 900 } } }).step({ agent0: [0, 1] });
const flags: boolean[] = [many.terminated.__all__, many.info.agent0.crash, many.obs.agent0.measure("speed") > 0];
`;

Deno.test("a wrong key or type fails to compile, and the observation has the type that the config implies", () => {
  const file = Deno.makeTempFileSync({ suffix: ".ts" }), root = new URL("../../", import.meta.url);
  Deno.writeTextFileSync(file, PROGRAM.replace("MOD", `${root}mod.ts`));
  const args = ["check", "--config", fileURLToPath(new URL("deno.json", root)), file];
  const { success, stderr } = new Deno.Command(Deno.execPath(), { args }).outputSync();
  Deno.removeSync(file);
  assert(success, new TextDecoder().decode(stderr));
});
