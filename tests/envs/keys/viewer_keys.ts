/** These cases need no browser and no GPU. `tests/browser` and `tests/render/gpu` look at the pictures. */
import assert from "node:assert/strict";
import { gaugesOf, panelsOf, settingsOf } from "../../../lib/display/live/readings.ts";
import { momentOf } from "../../../lib/display/viewer/capture.ts";
import { daylightAt } from "../../../lib/render/gpu/daylight.ts";
import { ROW } from "../../../lib/render/gpu/set.ts";
import { daytimeOf } from "../../../lib/sensors/cameras/gpu_link.ts";
import "../../display/live/watch.ts";
import { STRAIGHT } from "../play.ts";
import { type Case, effect, envWith, setting } from "./effect.ts";

const FLAT = { ...STRAIGHT, height_scale: 0 };
const hides = (part: string): Case => effect(false, (env) => settingsOf(env.engine)[part], false);

/** With the key on, an image observation needs the GPU. */
const movesToGpu: Case = (name, path) =>
  assert.throws(() => envWith(name, { image_observation: true }, setting(path, true)), new RegExp(`"${path}".*GPU`));

/** A step can only be late, so this holds on a machine of any speed. */
const paces: Case = (name, path) => {
  using env = envWith(name, FLAT, { use_render: true }, setting(path, 20));
  const start = performance.now();
  for (let step = 0; step < 3; step++) env.step([0, 0]);
  assert(performance.now() - start >= 2 * 250 - 2);
};

function turnsShown(env) {
  const turns = Array.from({ length: 150 }, () => (env.step(), gaugesOf(env.engine)!.turn));
  return turns.some(Boolean);
}

export const tables = {
  MetaDriveEnv: {
    use_render: effect(true, (env) => /^http:\/\/127\.0\.0\.1:/.test(env.liveView?.url), true, FLAT),
    manual_control: effect(true, (env) => env.step([0, 1]).info.acceleration, 0, FLAT),
    controller: (name, path) => {
      using env = envWith(name, FLAT, { manual_control: true }, setting(path, "xbox"));
      assert.equal(settingsOf(env.engine).controller, "xbox");
    },
    force_render_fps: paces,
    interface_panel: effect(["lidar"], (env) => panelsOf(env.engine).map(({ name }) => name), ["lidar"]),
    show_interface: effect(false, (env) => panelsOf(env.engine).length, 0, { interface_panel: ["lidar"] }),
    show_interface_navi_mark: hides("compass"),
    show_fps: hides("fps"),
    show_logo: hides("logo"),
    show_mouse: hides("mouse"),
    "vehicle_config.show_navigation_arrow": effect(false, turnsShown, false, { map: "C", agent_policy: "IDMPolicy" }),
    render_pipeline: movesToGpu,
    image_on_cuda: movesToGpu,
    daytime: effect("01:00", (env) => daylightAt(daytimeOf(env.config)).ambient[0], (night, dusk) => night < dusk / 2, {
      render_pipeline: true,
    }),
    "vehicle_config.light": effect(true, (env) => momentOf(env.engine, [0, 0]).table[ROW.lamps], 1, FLAT),
  } satisfies Record<string, Case>,
};
