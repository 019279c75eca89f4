import { drive } from "../play.ts";
import { effect } from "./effect.ts";

const shape = (env) => env.first.obs.shape;

/** The rows of the trail's pixels, after a drive that is long enough to fill it. */
function trailRows(env) {
  const trail = drive(env, [0, 1], 45).obs.slice("...", 1);
  return [...trail.data].flatMap((value, i) => value > 0 ? [Math.floor(i / trail.shape[1])] : []);
}

const span = (env) => trailRows(env).at(-1) - 42;
const NO_TRAFFIC = { traffic_density: 0 };

export const tables = {
  TopDownMetaDrive: {
    resolution_size: effect(32, shape, [32, 32, 5]),
    frame_stack: effect(1, shape, [84, 84, 3]),
    post_stack: effect(2, (env) => trailRows(env).length, 2, NO_TRAFFIC),
    frame_skip: effect(2, span, (after, before) => after > 0.3 * before && after < 0.6 * before, NO_TRAFFIC),
    distance: effect(60, span, (after, before) => Math.abs(after - before / 2) <= 1, NO_TRAFFIC),
  },
  TopDownSingleFrameMetaDriveEnv: {
    resolution_size: effect(84, shape, [84, 84, 3]),
  },
};
