import assert from "node:assert/strict";
import { LidarStateObservation, MetaDriveEnv } from "../../mod.ts";

Deno.test("vehicleState is the observation up to its navigation", () => {
  using env = new MetaDriveEnv({ map: "S", physics: "planar", log_level: "ERROR" });
  env.reset();
  const { obs } = env.step([0.3, 1]), own = new LidarStateObservation(env.engine).vehicleState(env.agent);
  assert.deepEqual(own.data, obs.data.slice(0, 9));
  assert.deepEqual(own.entries, obs.entries.slice(0, 9));
});
