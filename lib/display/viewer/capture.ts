import type { Engine } from "../../engine/engine.ts";
import { MAIN_CAMERA } from "../../envs/cameras.ts";
import { eyeOf, tableOf } from "../../render/gpu/flatten.ts";
import type { Land } from "../../render/gpu/set.ts";
import { Frustum, placement, sceneOf, viewFrom } from "../../render/scene/mod.ts";
import { guidesOf } from "../../sensors/cameras/guides.ts";
import type { MainCamera } from "../../sensors/cameras/main_camera.ts";
import type { Moment } from "./moment.ts";

/** The world as it is now, with the `show_*` marks. They are sized for the main camera, or for one `height` above. */
export function momentOf(engine: Engine, origin: Land["origin"], height: number = 0): Moment {
  const { view } = engine.getSensor<MainCamera>(MAIN_CAMERA).shot(), agent = engine.trackedAgent;
  const { x, y } = agent ?? new Frustum(view),
    above = { x, y, z: height, headingTheta: 0, pitch: -Math.PI / 2, roll: 0 };
  const marks = guidesOf(
    engine,
    new Frustum(height > 0 ? viewFrom(placement(above), view.width, view.height, 65) : view),
  );
  return {
    table: tableOf([...sceneOf(engine).things, ...marks], origin),
    eye: eyeOf(view, origin),
    agent: agent && [agent.x - origin[0], agent.y - origin[1]],
  };
}
