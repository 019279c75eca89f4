/** Where an env meets its cameras. */
import { ConfigError } from "../core/errors.ts";
import type { Engine } from "../engine/engine.ts";
import type { VehicleSpec } from "../engine/vehicle_config.ts";
import { cameraNamed, stackShapeOf } from "../observations/image_observation.ts";
import { BaseCamera, DepthCamera, MainCamera, RGBCamera } from "../sensors/cameras/mod.ts";

/** The name of the main camera among the sensors. */
export const MAIN_CAMERA = "main_camera";

/** The cameras that need no entry in `sensors`, and their size. */
const IMPLIED = [["rgb_camera", RGBCamera], ["depth_camera", DepthCamera]] as const, IMPLIED_SIZE = [84, 84];

/** Adds the cameras that keys other than `sensors` imply, and checks each agent's `image_source`. */
export function addImpliedCameras(engine: Engine, agents: readonly VehicleSpec[]): void {
  const { config, sensors } = engine;
  // The default source names a camera that an env with no images does not have.
  const sources = agents.map((agent) => agent.image_source)
    .filter((source) => config.image_observation || source !== "rgb_camera");
  for (const [name, Camera] of IMPLIED) {
    const sizes = agents.map((agent) => agent[name]).filter((size) => size !== null);
    const [width, height] = sizes[0] ?? IMPLIED_SIZE;
    if (!sensors.has(name) && (sizes.length > 0 || sources.includes(name))) {
      sensors.set(name, new Camera(engine, width, height));
    }
    for (const size of sizes) {
      const camera = cameraNamed(engine, name);
      if (size[0] === camera.width && size[1] === camera.height) continue;
      throw new ConfigError(
        `Cannot set "vehicle_config.${name}" to ${size.join("×")}: the sensor "${name}" is ` +
          `${camera.width}×${camera.height}, and all agents share it. Give each size its own name in "sensors".`,
      );
    }
  }
  const draws = sources.length > 0 || sensors.values().some((sensor) => sensor instanceof BaseCamera);
  config._render_mode = config.use_render ? "onscreen" : draws ? "offscreen" : "none";
  if (!sensors.has(MAIN_CAMERA)) sensors.set(MAIN_CAMERA, new MainCamera(engine));
  if (!(sensors.get(MAIN_CAMERA) instanceof MainCamera)) {
    throw new ConfigError(`Cannot set "sensors.${MAIN_CAMERA}": that name is for a MainCamera. Choose another.`);
  }
  for (const source of sources) stackShapeOf(cameraNamed(engine, source));
}
