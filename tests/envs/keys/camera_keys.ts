import assert from "node:assert/strict";
import { RoadMap, SemanticCamera, Semantics } from "../../../mod.ts";
import { bytesOf, pixel, poseOf } from "../../sensors/camera_stage.ts";
import { STRAIGHT } from "../play.ts";
import { effect, envWith } from "./effect.ts";

const SMALL = { ...STRAIGHT, window_size: [40, 30], height_scale: 0 }, IMAGES = { ...SMALL, image_observation: true };
const shape = (env) => env.first.obs.image?.shape, pose = (env) => poseOf(env.mainCamera);
const chase = (value, measure, expected?) => effect(value, measure, expected, SMALL);
const picture = (value) => chase(value, (env) => bytesOf(env.mainCamera));
const above = (value, axis) =>
  chase(
    value,
    (env) => (env.mainCamera.stopTrack({ birdViewOnCurrentPosition: false }), pose(env).position[axis]),
    value,
  );

/** Where the chase looks, in degrees, one step after the car has turned by 30. */
const turned = (value, expected) =>
  effect(
    value,
    (env) => (env.agent.setHeadingTheta(Math.PI / 6), env.step([0, 0]), pose(env).heading),
    expected,
    IMAGES,
  );

/** Generated maps have no crosswalk, so this lays one over the whole road. */
function labelOnCrosswalk(env) {
  const { roads, scenery } = env.currentMap, crosswalks = [[0, -2, 60, -2, 60, 9, 0, 9]];
  env.engine.map = new RoadMap({ roads, linked: true, scenery: () => ({ ...scenery, crosswalks }) });
  return pixel(bytesOf(new SemanticCamera(env.engine, 20, 20)), 19, 10);
}

export const tables = {
  MetaDriveEnv: {
    image_observation: effect(true, shape, [84, 84, 3, 3], SMALL),
    norm_pixel: effect(false, (env) => env.first.obs.image.dtype, "uint8", IMAGES),
    stack_size: effect(5, shape, [84, 84, 3, 5], IMAGES),
    "vehicle_config.image_source": effect("main_camera", shape, [30, 40, 3, 3], IMAGES),
    "vehicle_config.rgb_camera": effect([20, 10], shape, [10, 20, 3, 3], IMAGES),
    "vehicle_config.depth_camera": effect([20, 10], shape, [10, 20, 1, 3], {
      ...IMAGES,
      vehicle_config: { ...STRAIGHT.vehicle_config, image_source: "depth_camera" },
    }),
    "vehicle_config.scale": picture([1, 1, 2]),
    window_size: chase([12, 8], (env) => env.mainCamera.perceive().shape, [8, 12, 3]),
    camera_dist: chase(12, (env) => env.agent.x - pose(env).position[0], 12),
    camera_height: chase(5.2, (env) => pose(env).position[2], (after, before) => Math.abs(after - before - 3) < 1e-9),
    camera_pitch: chase(25, (env) => pose(env).pitch, -25),
    camera_fov: chase(90, (env) => env.mainCamera.getIntrinsics().get(0, 0), 20),
    camera_smooth: turned(false, 30),
    camera_smooth_buffer_size: turned(11, 15),
    use_chase_camera_follow_lane: turned(true, 0),
    top_down_camera_initial_x: above(30, 0),
    top_down_camera_initial_y: above(-8, 1),
    top_down_camera_initial_z: above(70, 2),
    show_skybox: chase(false, (env) => pixel(bytesOf(env.mainCamera), 0, 0), [255, 255, 255]),
    show_terrain: picture(false),
    show_crosswalk: chase(false, labelOnCrosswalk, Semantics.ROAD),
    shadow_range: picture(0),
    // The env sets it, whatever it is given.
    _render_mode(name) {
      using plain = envWith(name, { _render_mode: "offscreen" });
      using seeing = envWith(name, IMAGES);
      assert.deepEqual([plain.config._render_mode, seeing.config._render_mode], ["none", "offscreen"]);
    },
  },
};
